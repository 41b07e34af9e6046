"""Print sheets: each surface over the geology, and its classes over the districts."""

import numpy as np
from numpy.typing import NDArray

from gis.colours import channels
from gis.contours import contour_lines
from gis.sheets.atlas import Atlas
from gis.sheets.content import Contour, Ramp, Sheet
from microzone.job import Job
from microzone.maps import Map, Scheme, load_maps, number
from microzone.products.backdrop import backdrops
from microzone.text import Translator

Notes = list[tuple[str, str]]


def run(job: Job) -> None:
    t, grid = Translator(job.config.language), job.results.grid
    over_geology, over_districts = (Atlas(grid, backdrop) for backdrop in backdrops(job, t))
    for map_ in load_maps(job.results):
        values, notes = map_.read(job.results), _notes(job, map_, t)
        sheet = _surface_sheet(job, map_, values, notes, t)
        over_geology.save(sheet, job.path(f"sheets/{map_.name}"))
        main, *others = map_.schemes
        sheet = _class_sheet(map_, main, values, notes)
        over_districts.save(sheet, job.path(f"sheets/{map_.name}_zones"))
        for scheme in others:
            sheet = _class_sheet(map_, scheme, values, notes)
            over_districts.save(sheet, job.path(f"sheets/{map_.class_raster(scheme)}"))


def _surface_sheet(job: Job, map_: Map, values: NDArray, notes: Notes, t: Translator) -> Sheet:
    contours = [
        Contour(number(level), list(lines), _contrasting(map_.rgba(level)))
        for level, lines in contour_lines(values, job.results.grid, map_.levels).items()
    ]
    return Sheet(
        map_.label,
        map_.description,
        map_.rgba(values),
        t("{title}, logarithmic scale", title=map_.title) if map_.log else map_.title,
        Ramp(map_.colours, {number(tick): float(map_.fraction(tick)) for tick in map_.ticks}),
        contours,
        map_.warning or "",
        notes,
    )


def _class_sheet(map_: Map, scheme: Scheme, values: NDArray, notes: Notes) -> Sheet:
    palette = np.array(
        [(0, 0, 0, 0), *((*channels(each), 255) for each in scheme.colours)], np.uint8
    )
    return Sheet(
        map_.label,
        map_.description,
        palette[scheme.classify(values)],
        scheme.title,
        list(zip(scheme.colours, scheme.labels, strict=True)),
        warning=map_.warning or "",
        notes=notes,
    )


def _contrasting(rgba: NDArray) -> str:
    lightness = rgba[:3] @ np.array([0.3, 0.59, 0.11])
    return "#222222" if lightness > 110 else "#ffffff"


def _notes(job: Job, map_: Map, t: Translator) -> Notes:
    notes = [
        (t("Method"), map_.method),
        (t("Validation"), _validation(job, map_.name, t)),
        (t("Limits"), " ".join(map_.caveats)),
    ]
    return [(heading, text) for heading, text in notes if text]


def _validation(job: Job, name: str, t: Translator) -> str:
    """The map's own error, or that of the maps it is made from."""
    path = f"surfaces/{name}.json"
    surface = job.results.json(path) if job.results.find(path) else {}
    check = surface.get("validation")
    if not check:
        errors = ((each, _validation(job, each, t)) for each in surface.get("derived_from", ()))
        return " ".join(f"{source}: {error}" for source, error in errors if error)
    unit = check.get("error_unit", "ln")
    text = t(
        "RMS error at {n} places left out: {error} (the mean alone: {mean}). "
        "The 90% intervals held {share} of them.",
        n=check["n"],
        error=f"{check['rmse_ln']:.2f} {t('in ln') if unit == 'ln' else unit}",
        mean=f"{check['rmse_ln_mean_only']:.2f}",
        share=f"{check['coverage_90']:.0%}",
    )
    if unit != "ln":
        return text
    return f"{text} " + t(
        "The typical error is a factor of {factor}.", factor=f"{np.exp(check['rmse_ln']):.2f}"
    )
