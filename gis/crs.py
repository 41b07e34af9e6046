"""Deciding which CRS a user's file is in."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError

from gis.errors import GisError

LONLAT = "EPSG:4326"
Bounds = tuple[float, float, float, float]  # west, south, east, north


def choose_crs(path: Path, stated: Any, given: str | None, bounds: Bounds | None) -> CRS:
    """The user's CRS, else the file's, else WGS84 where the coordinates can only be degrees.

    `bounds` is None where it is not known, as for an empty layer.
    """
    try:
        crs = CRS.from_user_input(given or stated) if given or stated else None
    except CRSError:
        raise GisError(
            f"{path}: the CRS {given or stated} is not known. Give `crs` as in EPSG:32749."
        ) from None
    if crs is not None and crs.is_projected:
        return crs
    if bounds is not None and not _fits_degrees(bounds):
        raise GisError(
            f"{path} states no projected CRS, and its coordinates ({describe(bounds)}) are not "
            "longitude and latitude, in that order. Give its `crs`, as in EPSG:32749."
        )
    if crs is not None and not crs.is_geographic:
        raise GisError(f"{path} is in a local CRS ({crs.name}). Give its `crs`, as in EPSG:32749.")
    return crs or CRS(LONLAT)


def _fits_degrees(bounds: Bounds) -> bool:
    west, south, east, north = bounds
    # The edge of a global grid lies half a cell past the pole.
    return west >= -361 and east <= 361 and south >= -91 and north <= 91


def describe(bounds: Bounds) -> str:
    west, south, east, north = bounds
    return f"x {west:.7g} to {east:.7g}, y {south:.7g} to {north:.7g}"


def reproject(x: ArrayLike, y: ArrayLike, source: Any, target: Any) -> tuple[NDArray, NDArray]:
    """Points in another CRS, x first; NaN where a point has no place in it."""
    transformer = Transformer.from_crs(source, target, always_xy=True)
    points = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    # pyproj takes an array of one element for a scalar, so give it one more.
    xs, ys = (np.append(axis, np.nan) for axis in points)
    moved = np.array(transformer.transform(xs, ys))[:, :-1]
    moved[:, ~np.isfinite(moved).all(axis=0)] = np.nan
    return moved[0].reshape(points[0].shape), moved[1].reshape(points[0].shape)
