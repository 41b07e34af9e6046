"""A landscape A4 page, drawn on in millimetres from its lower left corner.

It is a list of strokes handed straight to matplotlib's renderers: a figure of ordinary artists
takes three times as long to save, and a run has dozens of sheets.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from gis.sheets.lettering import MM_PER_POINT, font, letters, one_line, width_mm

WIDTH_MM, HEIGHT_MM = 297, 210
DPI = 160
INK = "#111111"
# What lies on what. Within one level, what is drawn later lies on top.
TINT, SURFACE, GRATICULE, CONTOURS, LINES, FRAME, MARKERS, TEXT = range(8)

Box = tuple[float, float, float, float]  # left, bottom, right, top
Stroke = Callable[[Any, Affine2D], None]  # takes a renderer, and millimetres to its units


class Page:
    """Sizes of type and widths of lines are in points."""

    def __init__(self) -> None:
        self._strokes: list[tuple[int, Stroke]] = []

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        style: str = "normal",
        *,
        colour: str = INK,
        centred: bool = False,
        angle: float = 0,
        halo: bool = False,
    ) -> None:
        """From the baseline's start, or about the middle. `style` is normal, bold or italic."""
        text, height = one_line(text), size * MM_PER_POINT
        start = (-width_mm(text, size, style) / 2, -0.36 * height) if centred else (0, 0)
        place = Affine2D().scale(height).translate(*start).rotate_deg(angle).translate(x, y)

        def draw(renderer: Any, to_device: Affine2D) -> None:
            shapes, move = letters(text, style), place + to_device
            if halo:
                renderer.draw_path(_pen(renderer, "#ffffffe8", 1.8), shapes, move)
            if halo or isinstance(renderer, RendererAgg):
                renderer.draw_path(_pen(renderer, colour, 0), shapes, move, to_rgba(colour))
            else:  # in a PDF, text that can be searched and copied
                at = move.transform((0, 0))
                renderer.draw_text(_pen(renderer, colour, 0), *at, text, font(size, style), angle)

        if text.strip():
            self._strokes.append((TEXT, draw))

    def lines(
        self,
        geometries: ArrayLike,
        colour: str,
        width: float,
        level: int = LINES,
        dashes: Sequence[float] = (),
    ) -> None:
        """Lines, or the outlines of polygons."""
        outline = _outline(geometries)

        def draw(renderer: Any, to_device: Affine2D) -> None:
            pen = _pen(renderer, colour, width)
            pen.set_dashes(0, list(dashes) or None)
            renderer.draw_path(pen, outline, to_device)

        if len(outline):
            self._strokes.append((level, draw))

    def fill(self, polygons: ArrayLike, colour: str, level: int = LINES) -> None:
        outline = _outline(shapely.orient_polygons(polygons))  # so that holes stay open

        def draw(renderer: Any, to_device: Affine2D) -> None:
            renderer.draw_path(_pen(renderer, colour, 0), outline, to_device, to_rgba(colour))

        if len(outline):
            self._strokes.append((level, draw))

    def markers(
        self, points: ArrayLike, marker: str, size: float, fill: str, edge: str, width: float = 0.5
    ) -> None:
        shape = MarkerStyle(marker)

        def draw(renderer: Any, to_device: Affine2D) -> None:
            grow = shape.get_transform() + Affine2D().scale(renderer.points_to_pixels(size))
            pen = _pen(renderer, edge, width)
            renderer.draw_markers(
                pen, shape.get_path(), grow, Outline(points), to_device, to_rgba(fill)
            )

        self._strokes.append((MARKERS, draw))

    def image(self, rgba: NDArray, box: Box) -> None:
        """Cell by cell, unblurred; the first row at the top."""

        def draw(renderer: Any, to_device: Affine2D) -> None:
            corners = to_device.transform(np.reshape(box, (2, 2)))
            pen, upward = renderer.new_gc(), rgba[::-1]
            if isinstance(renderer, RendererAgg):
                corner, size = corners[0].round(), np.ptp(corners.round(), axis=0).clip(1)
                pixels = Image.fromarray(upward).resize(
                    size.astype(int).tolist(), Image.Resampling.NEAREST
                )
                renderer.draw_image(pen, int(corner[0]), int(corner[1]), np.array(pixels))
            else:
                renderer.draw_image(
                    pen, *corners[0], upward, Affine2D().scale(*np.ptp(corners, axis=0))
                )

        self._strokes.append((SURFACE, draw))

    @contextmanager
    def temporarily(self) -> Iterator[None]:
        """What is drawn within is rubbed out afterwards."""
        kept = len(self._strokes)
        try:
            yield
        finally:
            del self._strokes[kept:]

    def save(self, stem: Path, title: str) -> None:
        """Write STEM.pdf and STEM.png."""
        stacked = sorted(self._strokes, key=lambda each: each[0])
        drawing = _Drawing([stroke for _, stroke in stacked])
        with matplotlib.rc_context():
            matplotlib.rcdefaults()  # the user's matplotlibrc must not crop or restyle a sheet
            matplotlib.rcParams["pdf.compression"] = 2
            figure = Figure((WIDTH_MM / 25.4, HEIGHT_MM / 25.4), frameon=False)
            figure.add_artist(drawing)
            figure.savefig(f"{stem}.pdf", metadata={"Title": title, "CreationDate": None})
        canvas = RendererAgg(round(WIDTH_MM / 25.4 * DPI), round(HEIGHT_MM / 25.4 * DPI), DPI)
        pixels = np.asarray(canvas.buffer_rgba())
        pixels[:] = 255
        drawing.draw(canvas)
        Image.fromarray(pixels).convert("RGB").save(f"{stem}.png", compress_level=2, dpi=(DPI, DPI))


class _Drawing(Artist):
    def __init__(self, strokes: list[Stroke]) -> None:
        super().__init__()
        self._strokes = strokes

    def draw(self, renderer: Any) -> None:
        to_device = Affine2D().scale(renderer.points_to_pixels(1 / MM_PER_POINT))
        for stroke in self._strokes:
            stroke(renderer, to_device)


def _pen(renderer: Any, colour: str, width: float) -> Any:
    pen = renderer.new_gc()
    pen.set_foreground(colour)
    pen.set_linewidth(width)
    pen.set_snap(False)
    return pen


def _outline(geometries: ArrayLike) -> Outline:
    parts = shapely.get_parts(shapely.get_parts(geometries))  # collections may hold multi-parts
    lines = np.concatenate([parts[shapely.get_dimensions(parts) == 1], shapely.get_rings(parts)])
    points, index = shapely.get_coordinates(lines, return_index=True)
    return Outline(points, np.where(np.diff(index, prepend=-1), Outline.MOVETO, Outline.LINETO))
