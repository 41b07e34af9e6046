"""Load a results folder's project in real QGIS, check every layer, and render it.

    /usr/bin/python3 tests/qgis_check.py RESULTS PICTURES

Run by hand with the Python that has QGIS (Debian: python3-qgis). It needs no display. PICTURES
gets a PNG of the project as it opens, its legend, and each class layer. Exits 1 on any problem.
"""

import os
import sys
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from qgis import core
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QImage, QPainter


def render(project, layers, extent):
    settings = core.QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1000, 1000))
    settings.setExtent(extent)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def render_legend(project):
    visible = [node.layer() for node in project.layerTreeRoot().findLayers() if node.isVisible()]
    tree = core.QgsLayerTree()
    for layer in visible:
        tree.addLayer(layer)
    model = core.QgsLayerTreeModel(tree)
    image = QImage(500, 1000, QImage.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    context = core.QgsRenderContext.fromQPainter(painter)
    painter.scale(context.scaleFactor(), context.scaleFactor())
    core.QgsLegendRenderer(model, core.QgsLegendSettings()).drawLegend(context)
    painter.end()
    return image


def problems_of(project, layer, folder):
    if not layer.isValid():
        yield "is not valid"
        return
    if layer.crs() != project.crs():
        yield "is not in the project's CRS"
    if folder not in Path(layer.source().split("|")[0]).resolve().parents:
        yield "lies outside the results folder"
    if isinstance(layer, core.QgsVectorLayer):
        renderer, context = layer.renderer().clone(), core.QgsRenderContext()
        renderer.startRender(context, layer.fields())
        drawn = [renderer.willRenderFeature(feature, context) for feature in layer.getFeatures()]
        renderer.stopRender(context)
        if not all(drawn):
            yield f"has no symbol for {drawn.count(False)} of its features"
    elif render(project, [layer], layer.extent()) == render(project, [], layer.extent()):
        yield "draws nothing"


def main(folder, pictures):
    project = core.QgsProject.instance()
    if not project.read(str(folder / "microzonation.qgz")) or not project.crs().isValid():
        sys.exit(f"QGIS cannot read the project or its CRS: {project.error()}")
    nodes = project.layerTreeRoot().findLayers()
    problems = [
        f"{node.name()} {problem}"
        for node in nodes
        for problem in problems_of(project, node.layer(), folder)
    ]
    rasters = [node.layer() for node in nodes if isinstance(node.layer(), core.QgsRasterLayer)]
    extent = rasters[0].extent()
    pictures.mkdir(parents=True, exist_ok=True)
    shown = [node.layer() for node in nodes if node.isVisible()]
    render(project, shown, extent).save(str(pictures / "project.png"))
    render_legend(project).save(str(pictures / "legend.png"))
    for node in nodes:
        if "layername=zones" in node.layer().source():
            render(project, [node.layer()], extent).save(str(pictures / f"{node.layerId()}.png"))
    summary = f"QGIS {core.Qgis.QGIS_VERSION}: {len(nodes)} layers, {len(problems)} problems"
    sys.stdout.write("\n".join([*problems, summary, ""]))
    project.clear()
    return 1 if problems else 0


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    application = core.QgsApplication([], False)
    application.initQgis()
    sys.exit(main(*(Path(argument).resolve() for argument in sys.argv[1:])))
