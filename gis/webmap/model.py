"""What a web map shows. All text is plain text, and appears as typed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gis.classes import round_levels
from gis.grid import Grid
from gis.legend import Classed
from gis.normal import Z_90

if TYPE_CHECKING:
    import geopandas as gpd

    from gis.webmap.tiles import Background

SPREAD_COLOURS = ("#fcfbfd", "#dadaeb", "#9e9ac8", "#6a51a3", "#3f007d")


def position(values: ArrayLike, low: float, high: float, log: bool) -> NDArray:
    """How far from `low` to `high` each value lies, from 0 to 1."""
    if high <= low:
        return np.where(np.isnan(values), np.nan, 0.5)
    scale = np.log if log else np.asarray
    return (scale(np.clip(values, low, high)) - scale(low)) / (scale(high) - scale(low))


@dataclass(frozen=True)
class Ramp:
    """Evenly spaced colours, as #rrggbb, from `low` to `high`; values beyond take the end's."""

    colours: Sequence[str]
    low: float
    high: float
    log: bool = False

    def position(self, values: NDArray) -> NDArray:
        return position(values, self.low, self.high, self.log)

    def ticks(self) -> list[tuple[float, str]]:
        """Round values for a legend, each with its position."""
        slack = 1e-9 * max(abs(self.low), abs(self.high))  # so that a round end gets its tick
        values = round_levels(self.low - slack, self.high + slack, log=self.log, most=6)
        return [(round(float(self.position(np.array(v))), 4), f"{v:g}") for v in values]


@dataclass(frozen=True)
class Classes:
    """Class k holds breaks[k - 1] <= value < breaks[k]."""

    title: str
    breaks: Sequence[float]
    labels: Sequence[str]
    colours: Sequence[str]
    doubt: NDArray[np.bool_] | None = None  # the cells whose class is not established


@dataclass(frozen=True)
class Surface:
    name: str
    label: str
    values: NDArray  # on the map's grid, NaN where not mapped
    ramp: Ramp
    unit: str = ""
    description: str = ""
    sd: NDArray | None = None
    log_sd: bool = False  # `sd` is that of ln(value)
    classes: Sequence[Classes] = ()
    contours: Mapping[float, Sequence[ArrayLike]] = field(default_factory=dict)  # lon, lat lines
    trust: str = ""  # a few words, under the legend
    remarks: Sequence[str] = ()
    warning: str = ""
    at_markers: NDArray | None = None  # each marker's own value, through all the sets in turn
    gaps: Theme | None = None  # what shows where it has no value
    probability: bool = False  # the values run from 0 to 1, and a click gives a percentage

    def spread(self) -> tuple[NDArray, Ramp] | None:
        """The half-width of each cell's 90% range: a factor if `log_sd`, else in the unit."""
        if self.sd is None or not np.isfinite(self.sd).any():
            return None
        spread = np.exp(Z_90 * self.sd) if self.log_sd else Z_90 * self.sd
        least = 1.0 if self.log_sd else 0.0
        widest = max(
            float(np.nanmax(spread)), 1.5 if self.log_sd else 0.01
        )  # a sure map stays pale
        return spread, Ramp(SPREAD_COLOURS, least, widest, self.log_sd)


@dataclass(frozen=True)
class Theme:
    """A map of kinds, which have no order and no amounts."""

    name: str
    label: str
    cells: Classed
    description: str = ""
    heading: str = ""  # of its legend
    details: Mapping[int, Sequence[tuple[str, str]]] = field(default_factory=dict)  # by code
    remarks: Sequence[str] = ()
    warning: str = ""
    at_markers: NDArray | None = None  # each marker's own code, or 0
    outlines: str = ""  # the title of an overlay that comes and goes with it


@dataclass(frozen=True)
class Overlay:
    """Features in the grid's CRS. Columns read: `name`, `label` (legend class) and `colour`."""

    title: str
    features: gpd.GeoDataFrame
    colour: str = "#333333"  # where the features have none
    fill: float = 0.6  # the opacity of polygons; 0 draws outlines alone
    width: float = 1  # of lines, in pixels
    dashed: bool = False
    merged: bool = False  # a border that two polygons share is drawn once, so its dashes stay open
    named: bool = False  # write the names on the map
    italic: bool = False
    shown: bool = False
    read: Literal["always", "shown", "never"] = "shown"  # when a click names the feature


@dataclass(frozen=True)
class Curve:
    """A curve with a band, over a logarithmic x axis."""

    x: Sequence[float]
    y: Sequence[float | None]
    factor: Sequence[float | None]  # the band runs from y / factor to y * factor
    x_label: str = ""
    y_label: str = ""
    marks: Sequence[float] = ()  # x of the peaks; the first is the main one


@dataclass(frozen=True)
class Card:
    """All that is told about one place."""

    title: str
    status: str = ""
    text: str = ""
    rows: Sequence[tuple[str, str]] = ()
    curve: Curve | None = None
    # Groups of (heading, checks), each check (passed or None, what is asked, what was found).
    checks: Sequence[tuple[str, Sequence[tuple[bool | None, str, str]]]] = ()


@dataclass(frozen=True)
class Markers:
    """Places of one kind, such as stations of one status."""

    title: str
    lon: Sequence[float]
    lat: Sequence[float]
    cards: Sequence[Card]
    shape: Literal["circle", "triangle", "square", "cross"] = "circle"
    colour: str = "#ffffff"  # where a marker has no value on the map that is shown


@dataclass(frozen=True)
class WebMap:
    title: str
    grid: Grid
    surfaces: Iterable[Surface]  # the first is shown on opening; read once, one at a time
    overlays: Sequence[Overlay] = ()  # lowest first
    markers: Sequence[Markers] = ()
    themes: Sequence[Theme] = ()
    view: Literal["Values", "Classes"] = "Values"  # on opening
    banner: str = ""  # always in view
    links: Mapping[str, str] = field(default_factory=dict)  # text: relative address
    backgrounds: Sequence[Background] = ()  # none is fetched until the reader picks it
    language: str = "en"
    words: Mapping[str, str] = field(default_factory=dict)  # translations of `page.WORDS`
