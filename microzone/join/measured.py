"""Measured ground: arrays, Vs30 points and boreholes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gis.extent import project
from gis.grid import Grid
from gis.tables.positions import read_positions
from gis.tables.table import Table, read_table
from microzone.config.base import Layer
from microzone.errors import InputError
from microzone.files import read_json
from microzone.job import Job
from microzone.join.rows import Row, column, nearest_within, plain, positions

SAME_BEDROCK_RATIO = 2


@dataclass(frozen=True)
class Measurement:
    source: str
    easting: float
    northing: float
    vs30: float | None
    sediment_vs: float | None = None
    bedrock_depth_m: float | None = None


@dataclass(frozen=True)
class Borehole:
    name: str
    easting: float
    northing: float
    depth_m: float
    f0: float | None


def places(points: Sequence[Measurement | Borehole]) -> NDArray[np.float64]:
    return np.array([[point.easting, point.northing] for point in points]).reshape(-1, 2)


def read_vs30_points(layer: Layer | None, crs: str) -> tuple[list[Measurement], list[str]]:
    """The points, and a note on the rows that cannot be used."""
    if layer is None:
        return [], []
    _, points, notes = _read_points(layer, "vs30", crs)
    return [Measurement(f"measured at {name}", *rest) for _, name, *rest in points], notes


def read_boreholes(layer: Layer | None, crs: str) -> tuple[list[Borehole], list[str]]:
    if layer is None:
        return [], []
    table, points, notes = _read_points(layer, "depth", crs)
    header = table.find("f0")
    f0 = table.numbers(header, "f0").values if header else np.full(len(table), np.nan)
    return [Borehole(*rest, f0=plain(f0[row])) for row, *rest in points], notes  # type: ignore[misc]


def _read_points(layer: Layer, role: str, crs: str) -> tuple[Table, list[Any], list[str]]:
    """Each usable row as its index, name, easting, northing and value."""
    columns = {role: layer.field} if layer.field else {}
    table = read_table(layer.path, columns=columns, sheet=layer.layer)
    header = table.find(role)
    if header is None:
        raise InputError(
            f"{layer.path}: no {role} column among {', '.join(table.headers)}. "
            "Name it with `field` in the config."
        )
    where, values = read_positions(table, crs=layer.crs), table.numbers(header, role)
    cells = np.column_stack([*project(where.lon, where.lat, crs), values.values])
    usable = np.isfinite(cells).all(axis=1) & (values.values > 0)
    named = table.find("station")
    names = table.text(named) if named else [""] * len(table)
    points = [
        (row, names[row] or f"row {table.row_numbers[row]}", *cells[row].tolist())
        for row in np.flatnonzero(usable)
    ]
    lost = [str(table.row_numbers[row]) for row in np.flatnonzero(~usable)]
    note = (
        f"{layer.path.name}: {len(lost)} rows lack a position or a positive {header}, and are "
        f"not used: {', '.join(lost[:12] + ['...'] * (len(lost) > 12))}."
    )
    return table, points, [note] if lost else []


def read_measurements(job: Job, grid: Grid) -> list[Measurement]:
    """Arrays and Vs30 points. A national table may be given, so only those near the map count."""
    points, notes = read_vs30_points(job.config.layers.vs30_points, grid.crs)
    job.notes += notes
    for path in job.results.glob("arrays/*/summary.json"):
        array = read_json(path)
        if array["status"] != "excluded":
            (easting,), (northing,) = project([array["lon"]], [array["lat"]], grid.crs)
            values = (array[key] for key in ("vs30", "sediment_vs", "bedrock_depth_m"))
            points.append(Measurement(f"array {array['name']}", easting, northing, *values))
    west, south, east, north = grid.bounds
    near = [p for p in points if west <= p.easting <= east and south <= p.northing <= north]
    if len(near) < len(points):
        job.note(
            f"{len(points) - len(near)} arrays or Vs30 points lie off the map and are not used."
        )
    return near


def lend_to_stations(rows: Sequence[Row], points: Sequence[Measurement], within_m: float) -> None:
    """A measurement nearby beats a grid, but not the station's own value in the table."""
    without = [row for row in rows if row.cells["vs30"] is None]
    for name in ("vs30", "sediment_vs"):
        lenders = [point for point in points if getattr(point, name) is not None]
        nearest = nearest_within(positions(without), places(lenders), within_m)
        for row, index in zip(without, nearest, strict=True):
            if index >= 0:
                row.cells[name] = getattr(lenders[index], name)
                if name == "vs30":
                    row.cells["vs30_source"], row.borrowed_vs30 = lenders[index].source, True


def without_other_bedrock(
    job: Job, points: Sequence[Measurement], rows: Sequence[Row]
) -> list[Measurement]:
    """An array's engineering bedrock may lie far above the contrast that resonates.

    Kriging the two together would put a false shoal in the thickness map.
    """
    known = [row for row in rows if row.mapped and row.cells.get("thickness") is not None]
    kept = list(points)
    for index, point in enumerate(points):
        if point.bedrock_depth_m is None or not known:
            continue
        (nearest,) = nearest_within(places([point]), positions(known), np.inf)
        thickness_m = column(known, "thickness")[nearest]
        if not 1 / SAME_BEDROCK_RATIO <= point.bedrock_depth_m / thickness_m <= SAME_BEDROCK_RATIO:
            kept[index] = replace(point, bedrock_depth_m=None)
            job.note(
                f"The thickness map does not use {point.source}: it finds bedrock at "
                f"{point.bedrock_depth_m:.0f} m, but the nearest station's f0 gives "
                f"{thickness_m:.0f} m."
            )
    return kept
