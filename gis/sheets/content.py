"""What goes on a sheet. Geometry is in the grid's CRS; all text is ready to print."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import shapely
from numpy.typing import NDArray


@dataclass(frozen=True)
class Points:
    legend: str
    positions: NDArray  # a row of easting and northing for each
    names: Sequence[str]
    marker: str  # matplotlib's


@dataclass(frozen=True)
class Lines:
    """Lines, or the outlines of polygons. With `names`, each polygon is labelled."""

    legend: str
    geometries: Sequence[shapely.Geometry]
    colour: str
    width: float
    dashed: bool = False
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Unit:
    """A polygon that is tinted where nothing covers it, numbered, and named in the legend."""

    name: str
    geometry: shapely.Geometry
    colour: str


@dataclass(frozen=True)
class Backdrop:
    """What a series of sheets shares."""

    project: str
    points: Sequence[Points] = ()
    lines: Sequence[Lines] = ()
    units: Sequence[Unit] = ()
    units_heading: str = ""
    stamp: str = ""  # printed above the map
    crs_label: str = ""
    scale_label: str = "1:{scale}"
    compass: Mapping[str, str] = field(default_factory=lambda: {key: key for key in "NSEW"})
    north: str = "N"  # on the arrow
    margin_m: float = math.inf  # how far beyond the grid these layers reach


@dataclass(frozen=True)
class Ramp:
    colours: Sequence[str]
    ticks: Mapping[str, float]  # a label, and where it stands from 0 to 1


@dataclass(frozen=True)
class Contour:
    label: str
    lines: Sequence[shapely.LineString]
    colour: str


@dataclass(frozen=True)
class Sheet:
    title: str
    description: str
    rgba: NDArray  # a colour for each cell of the grid
    legend_heading: str
    legend: Ramp | Sequence[tuple[str, str]]  # or each class's colour and label
    contours: Sequence[Contour] = ()
    point_colours: Sequence[Sequence[str]] = ()  # for each point of each of the backdrop's groups
    warning: str = ""
    notes: Sequence[tuple[str, str]] = ()  # heading and text
