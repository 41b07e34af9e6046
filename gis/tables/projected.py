"""Coordinates in a CRS other than WGS84, and UTM zones as people write them."""

import re
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gis.errors import GisError
from gis.tables.numbers import quote

if TYPE_CHECKING:
    from pyproj import CRS

Floats = NDArray[np.float64]

_ZONE = r"(\d{1,2})\s*(north|south|utara|selatan|lu|ls|[c-hj-np-x])"
_ZONE_ALONE = re.compile(rf"(?:wgs\s?84\W*)?(?:utm\W*)?(?:zon[ea]\W*)?{_ZONE}", re.I)
_ZONE_IN_TEXT = re.compile(rf"(?:utm|zon[ea])[\W_]{{0,3}}{_ZONE}(?![a-z])", re.I)
_ZONE_FIRST = re.compile(rf"({_ZONE})\W+(?=\d{{3}})", re.I)
_BAND_S_NORTHINGS_M = (3_540_000, 4_440_000)
# Only in these zones is there land at those northings south of the equator.
_PATAGONIA = range(18, 22)
# Surveys do overrun the edge of a zone.
_MARGIN_DEG = 4


def is_zone(text: str) -> bool:
    return bool(_ZONE_ALONE.fullmatch(text))


def zone_number(text: str) -> int | None:
    """49 for `49M` and for `EPSG:32749`; None for another CRS."""
    match = _ZONE_ALONE.fullmatch(text) or re.fullmatch(r"(?i:epsg\W*)?32[67]([0-5]\d|60)", text)
    return int(match[1]) if match else None


def zones_in(text: str) -> set[str]:
    """The UTM zones that a title or a header states."""
    return {f"{int(number)}{side.upper()}" for number, side in _ZONE_IN_TEXT.findall(text)}


def split_zone(text: str) -> tuple[str, str]:
    """`49M 433195` as its zone and the rest."""
    match = _ZONE_FIRST.match(text)
    return (match[1], text[match.end() :]) if match else ("", text)


def zone_crs(text: str, northing_m: float) -> str:
    """The WGS84 UTM system of `49S`, `49 south` or, with its latitude band, `49M`."""
    match = _ZONE_ALONE.fullmatch(text)
    if not match or not 1 <= int(match[1]) <= 60:
        raise GisError(f"{quote(text)} is not a UTM zone with its hemisphere, such as 49S")
    zone, side = int(match[1]), match[2].lower()
    north, south = f"EPSG:{32600 + zone}", f"EPSG:{32700 + zone}"
    if side == "s" and _BAND_S_NORTHINGS_M[0] <= northing_m <= _BAND_S_NORTHINGS_M[1]:
        if zone in _PATAGONIA:
            raise GisError(
                f"the S of zone {zone}S may mean south (`crs: {south}`) "
                f"or the latitude band S (`crs: {north}`)"
            )
        return north
    is_south = side in ("s", "south", "selatan", "ls") or (len(side) == 1 and side < "n")
    return south if is_south else north


def is_wgs84(crs: str) -> bool:
    return re.sub(r"\W", "", crs).upper() in ("EPSG4326", "4326", "WGS84", "OGCCRS84", "EPSG4979")


def is_geographic(crs: str) -> bool:
    return is_wgs84(crs) or (not is_zone(crs) and _parse(crs).is_geographic)


def _parse(crs: str) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        parsed = CRS.from_user_input(re.sub(r"(?i)^epsg\W*", "EPSG:", crs.strip()))
    except CRSError:
        parsed = None
    if parsed is None or not (parsed.is_geographic or parsed.is_projected):
        raise GisError(f"{quote(crs)} is not a known CRS (write it as EPSG:32749 or UTM 49S)")
    return parsed


def to_wgs84(x: Floats, y: Floats, crs: str) -> tuple[Floats, Floats]:
    """Longitude and latitude; NaN where a point falls far outside the area that the CRS serves."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    source = _parse(crs)
    try:
        transformer = Transformer.from_crs(source, 4326, always_xy=True)
    except ProjError as error:
        raise GisError(f"{quote(crs)} cannot be converted to longitude and latitude") from error
    lon, lat = (np.array(values) for values in transformer.transform(x.tolist(), y.tolist()))
    inside = np.isfinite(lon) & np.isfinite(lat)
    lon, lat = np.where(inside, lon, np.nan), np.where(inside, lat, np.nan)
    if area := source.area_of_use:
        span = (area.east - area.west) % 360 or 360
        inside &= (lon - area.west + _MARGIN_DEG) % 360 <= span + 2 * _MARGIN_DEG
        inside &= (lat >= area.south - _MARGIN_DEG) & (lat <= area.north + _MARGIN_DEG)
    return np.where(inside, lon, np.nan), np.where(inside, lat, np.nan)
