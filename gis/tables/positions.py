"""A table's rows as WGS84 positions."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from gis.errors import GisError
from gis.tables.angles import header_is_negative, parse_angle
from gis.tables.coordinate_columns import Pair, coordinate_pairs, row_zones
from gis.tables.numbers import decimal_mark, parse_number, quote
from gis.tables.projected import (
    Floats,
    is_geographic,
    is_wgs84,
    is_zone,
    split_zone,
    to_wgs84,
    zone_crs,
    zone_number,
)
from gis.tables.table import Table

NO_POSITION = "no position"
SWAPPED = "latitude and longitude are swapped"

# Beyond these nobody builds, but swapping the coordinates of the Americas lands there.
_INHABITED_LAT = (-60, 80)
# Tropical northings of a southern zone, read in the northern one, land above this.
_FAR_NORTH_LAT = 75
_METRE_SUFFIX = re.compile(r"(?<=\d)\s*(m\s?[ENSTU]?|[ENS])$", re.IGNORECASE)


@dataclass(frozen=True)
class Positions:
    """NaN where a row has no usable position; `problems` says why, by row index."""

    lon: Floats
    lat: Floats
    problems: dict[int, str]
    headers: tuple[str, ...] = ()  # the columns that were read


def has_positions(table: Table) -> bool:
    return bool(coordinate_pairs(table))


def read_positions(table: Table, *, crs: str | None = None) -> Positions:
    """Every row's position. `crs` is needed only for projected coordinates that state none.

    A bad row is a problem of that row. What spoils the whole table raises GisError.
    """
    pairs = coordinate_pairs(table)
    if not pairs:
        raise GisError(
            f"{table.path} has no coordinates that are recognised. {table.list_headers()} "
            "Head them lon and lat (or easting and northing), or name them in the config, "
            "as in `columns: {lon: HEADER, lat: HEADER}`."
        )
    try:
        positions = _read_pair(table, pairs[0], crs.strip() if crs else None)
    except GisError as error:
        raise GisError(f"{table.path}: {error}.") from error
    if len(positions.problems) == len(table):
        index = min(positions.problems)
        raise GisError(
            f"{table.path}: no row has a usable position. "
            f"The first is {table.place(index)}: {positions.problems[index]}."
        )
    return _fill_gaps(table, positions, pairs[1:], crs)


def _fill_gaps(
    table: Table, positions: Positions, others: list[Pair], crs: str | None
) -> Positions:
    """Some rows may be given in degrees and others in metres."""
    gaps = [index for index, problem in positions.problems.items() if problem == NO_POSITION]
    if not gaps or not others:
        return positions
    try:
        other = _read_pair(table, others[0], crs)
    except GisError:
        return positions
    lon, lat = positions.lon.copy(), positions.lat.copy()
    lon[gaps], lat[gaps] = other.lon[gaps], other.lat[gaps]
    problems = {i: problem for i, problem in positions.problems.items() if np.isnan(lon[i])}
    return Positions(lon, lat, problems, positions.headers)


def _read_pair(table: Table, pair: Pair, crs: str | None) -> Positions:
    problems = dict(table.layout.problems)
    if _holds_degrees(table, pair, crs):
        lon, lat = _from_degrees(pair, crs or table.sheet.crs, problems)
    else:
        lon, lat = _from_metres(table, pair, crs or table.sheet.crs, problems)
    for index in np.flatnonzero(np.isnan(lon) | np.isnan(lat)).tolist():
        problems.setdefault(index, NO_POSITION)
    lon[list(problems)] = lat[list(problems)] = np.nan
    return Positions(lon, lat, problems, pair.headers)


def _column(
    cells: list[str], label: str, parse: Callable[[str], float], problems: dict[int, str]
) -> Floats:
    values = np.full(len(cells), np.nan)
    for index, cell in enumerate(cells):
        try:
            values[index] = parse(cell)
        except GisError as error:
            problems.setdefault(index, f"{label} {error}")
    return values


def _holds_degrees(table: Table, pair: Pair, crs: str | None) -> bool:
    """Headers mislead: `Bujur` may hold an easting, and `X` a longitude."""
    step = len(pair.x) // 200 + 1
    rows = [(x, y) for x, y in zip(pair.x, pair.y, strict=True) if x and y][::step]
    x, y = (_column([r[k] for r in rows], "", lambda c: parse_angle(c)[0], {}) for k in (0, 1))
    small = (abs(x) <= 360) & (abs(y) <= 360)
    large = (abs(_column([row[1] for row in rows], "", _metres, {})) > 360).sum()
    if not small.any() or small.sum() < large:
        return pair.says_degrees and not large
    stated = crs or table.sheet.crs
    if pair.says_degrees or (stated and is_geographic(stated)):
        return True
    # Metres from a local origin are small too, but they spread widely or are round.
    x, y = x[small], y[small]
    spread = max(np.median(abs(x - np.median(x))), np.median(abs(y - np.median(y))))
    if spread < 2 and not np.allclose([x, y], np.round([x, y], 1), rtol=0, atol=1e-9):
        return True
    raise GisError(
        f"columns {_named(pair)} hold small numbers that may be degrees or metres from a local "
        "origin. If they are degrees, add `crs: EPSG:4326` to the config. If not, give map "
        "coordinates"
    )


def _named(pair: Pair) -> str:
    return " and ".join(map(quote, dict.fromkeys(pair.headers[:2])))


def _angles(
    cells: list[str], header: str, axis: str, problems: dict[int, str]
) -> tuple[Floats, list[bool]]:
    """The degrees, and for each row whether its letter belongs to the other axis."""
    negative = header_is_negative(header, axis)
    crossed: set[str] = set()

    def parse(cell: str) -> float:
        degrees, named = parse_angle(cell)
        if named not in (None, axis):
            crossed.add(cell)
        return -abs(degrees) if negative and named is None else degrees

    values = _column(cells, "longitude" if axis == "lon" else "latitude", parse, problems)
    return values, [cell in crossed for cell in cells]


def _from_degrees(pair: Pair, crs: str | None, problems: dict[int, str]) -> tuple[Floats, Floats]:
    lon, crossed_lon = _angles(pair.x, pair.headers[0], "lon", problems)
    lat, crossed_lat = _angles(pair.y, pair.headers[1], "lat", problems)
    given = np.isfinite(lon) & np.isfinite(lat)
    swapped = (abs(lat) > 90) & (abs(lat) <= 180) & (abs(lon) <= 90) | crossed_lon | crossed_lat
    polar = ((lat < _INHABITED_LAT[0]) | (lat > _INHABITED_LAT[1])) & (abs(lon) <= 90)
    geographic = crs is not None and is_geographic(crs)
    if (swapped & given).sum() > given.sum() / 2:
        raise GisError(_swap_message(pair, swapped & given, SWAPPED))
    if not geographic and polar.sum() > given.sum() / 2:
        cause = "the stations would lie near a pole, so latitude and longitude seem swapped"
        raise GisError(_swap_message(pair, polar, cause) + ". If they do, add `crs: EPSG:4326`")
    for index in np.flatnonzero(swapped & given).tolist():
        problems.setdefault(index, SWAPPED)
    for index in np.flatnonzero((abs(lat) > 90) | (lon < -180) | (lon > 360)).tolist():
        cells = quote(f"{pair.x[index]}, {pair.y[index]}")
        problems.setdefault(index, f"position {cells} is not a longitude and a latitude")
    lon[(lon == 0) & (lat == 0)] = np.nan  # a GPS without a fix
    lon = np.where(lon > 180, lon - 360, lon)
    return to_wgs84(lon, lat, crs) if crs and geographic and not is_wgs84(crs) else (lon, lat)


def _swap_message(pair: Pair, rows: np.ndarray, cause: str) -> str:
    index = int(rows.argmax())
    return (
        f"{cause}: {quote(pair.headers[1])} holds {quote(pair.y[index])} and "
        f"{quote(pair.headers[0])} holds {quote(pair.x[index])}. Exchange the two headers, or "
        f"write `columns: {{lon: {quote(pair.headers[1])}, lat: {quote(pair.headers[0])}}}` "
        "in the config"
    )


def _metres(cell: str, decimal: str | None = ".") -> float:
    return parse_number(_METRE_SUFFIX.sub("", split_zone(cell)[1][:80]), decimal=decimal)


def _from_metres(
    table: Table, pair: Pair, crs: str | None, problems: dict[int, str]
) -> tuple[Floats, Floats]:
    decimal = decimal_mark(pair.x[:300] + pair.y[:300]) or table.decimal
    parse = partial(_metres, decimal=decimal)
    x, y = _column(pair.x, "easting", parse, problems), _column(pair.y, "northing", parse, problems)
    x[(x == 0) & (y == 0)] = np.nan
    given = np.isfinite(x) & np.isfinite(y)
    lon, lat = np.full(len(x), np.nan), np.full(len(x), np.nan)
    if not given.any():
        return lon, lat
    systems = _systems(table, pair, crs, np.where(given, y, np.nan), problems)
    for system in sorted(set(systems.tolist()) - {""}):
        rows = given & (systems == system)
        lon[rows], lat[rows] = to_wgs84(x[rows], y[rows], system)
        outside = rows & np.isnan(lon)
        if outside.sum() > given.sum() / 2:
            raise GisError(_outside_message(pair, x[rows], y[rows], system))
        if zone_number(system) and (lat[rows] > _FAR_NORTH_LAT).mean() > 0.5:
            raise GisError(
                f"{system[:40]} is a northern zone, and puts the stations in the high Arctic. "
                f"South of the equator write `crs: UTM {zone_number(system)}S`. If they do lie "
                "there, give longitude and latitude"
            )
        for index in np.flatnonzero(outside).tolist():
            cells = quote(f"{pair.x[index]}, {pair.y[index]}")
            problems.setdefault(index, f"position {cells} lies outside the area of its CRS")
    return lon, lat


def _systems(
    table: Table, pair: Pair, crs: str | None, northing: Floats, problems: dict[int, str]
) -> np.ndarray:
    """Each row's CRS, or an empty string."""
    given = np.flatnonzero(np.isfinite(northing)).tolist()
    zones = row_zones(table, pair)
    if crs and not is_geographic(crs):
        system = zone_crs(crs, float(np.nanmedian(northing))) if is_zone(crs) else crs
        stated = {zone_number(zone): zone for zone in zones if is_zone(zone)}
        if len(stated) == 1 and zone_number(system) not in (None, *stated):
            raise GisError(
                f"the table states UTM zone {stated.popitem()[1]}, but its CRS is given as "
                f"{crs[:40]}. Mend the one that is wrong"
            )
        # One CRS cannot stand for rows that name several zones.
        if len(stated) < 2:
            return np.full(len(northing), system)
    if not any(zones):
        raise GisError(
            f"columns {_named(pair)} hold projected coordinates ({pair.x[given[0]]}, "
            f"{pair.y[given[0]]}), or degrees that lost their decimal point, and no projected CRS "
            "is given. Add it to the config, as in `crs: EPSG:32749` or `crs: UTM 49S`"
        )
    systems = [""] * len(northing)
    for index in given:
        try:
            systems[index] = zone_crs(zones[index], northing[index])
        except GisError as error:
            problems.setdefault(index, str(error))
    return np.array(systems)


def _outside_message(pair: Pair, x: Floats, y: Floats, crs: str) -> str:
    example = f"({x[0]:.0f}, {y[0]:.0f})"
    if np.isfinite(to_wgs84(y, x, crs)[0]).mean() > 0.5:
        return (
            f"easting and northing are swapped: {example} fits {crs[:40]} only the other way "
            f"round. Exchange the two headers, or write `columns: {{easting: "
            f"{quote(pair.headers[1])}, northing: {quote(pair.headers[0])}}}` in the config"
        )
    return f"the coordinates {example} lie outside the area of {crs[:40]}. Check `crs`"
