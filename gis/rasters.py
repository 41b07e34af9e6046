"""Users' grids in any format and CRS, read only where they are asked about."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS

from gis.crs import LONLAT, Bounds, choose_crs, describe, reproject
from gis.errors import GisError
from gis.grid import Grid
from gis.raster_files import open_band

TILE = 512  # no window is much wider than this, however far apart the points are
METRES_A_DEGREE = 111_195.0
FEET = {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 1200 / 3937}


@dataclass(frozen=True)
class Raster:
    """One band. `read(rows, columns)` takes slices within it and gives NaN for nodata."""

    path: Path
    crs: CRS
    transform: Affine
    shape: tuple[int, int]
    read: Callable[[slice, slice], NDArray]
    unit: str = ""

    @property
    def bounds(self) -> Bounds:
        return _bounds(self.transform, self.shape)

    def sample(
        self, x: ArrayLike, y: ArrayLike, *, crs: Any = LONLAT, smooth: bool = False
    ) -> NDArray[np.float64]:
        """Each point's cell, or with `smooth` bilinear; NaN where its own cell has no value."""
        row, column = self.locate(x, y, crs)
        own = self.cells(np.floor(row), np.floor(column))
        if not smooth:
            return own
        top, left = np.floor(row - 0.5), np.floor(column - 0.5)
        rows = np.stack([top, top, top + 1, top + 1])
        columns = np.stack([left, left + 1, left, left + 1])
        corners = self.cells(rows, columns)
        weights = (1 - abs(row - 0.5 - rows)) * (1 - abs(column - 0.5 - columns))
        total = np.where(np.isnan(own), np.nan, (weights * np.isfinite(corners)).sum(axis=0))
        return np.nansum(weights * corners, axis=0) / total

    def on_grid(self, grid: Grid, *, smooth: bool = True) -> NDArray[np.float32]:
        """The value at the centre of each of the grid's cells."""
        easting, northing = np.meshgrid(grid.eastings, grid.northings)
        return self.sample(easting, northing, crs=grid.crs, smooth=smooth).astype(np.float32)

    def require_cover(self, x: ArrayLike, y: ArrayLike, *, crs: Any = LONLAT) -> None:
        """Raise unless some point lies within the raster."""
        if self.holds(*self.locate(x, y, crs)).any():
            return
        x, y = reproject(x, y, crs, self.crs)
        known = np.isfinite(x)
        where = f" (x {x[known][0]:.7g}, y {y[known][0]:.7g})" if known.any() else ""
        raise GisError(
            f"{self.path} covers {describe(self.bounds)} in {self.crs.name}, which misses the "
            f"survey{where}. Give a grid of this area, or its true `crs`."
        )

    def locate(self, x: ArrayLike, y: ArrayLike, crs: Any = LONLAT) -> tuple[NDArray, NDArray]:
        """Fractional rows and columns: the first cell spans 0 to 1."""
        x, y = reproject(x, y, crs, self.crs)
        if self.crs.is_geographic:  # the same meridian, as this raster numbers it
            middle = (self.bounds[0] + self.bounds[2]) / 2
            x = x - 360 * np.round((x - middle) / 360)
        column, row = _apply(~self.transform, x, y)
        return row, column

    def holds(self, row: NDArray, column: NDArray) -> NDArray[np.bool_]:
        column = self._wrapped(column)
        return (row >= 0) & (row < self.shape[0]) & (column >= 0) & (column < self.shape[1])

    def cells(self, row: NDArray, column: NDArray) -> NDArray[np.float64]:
        """The values at whole-numbered rows and columns; NaN off the raster."""
        inside = self.holds(row, column)
        rows, columns = row[inside].astype(int), self._wrapped(column)[inside].astype(int)
        found = np.empty(len(rows))
        for near in _by_tile(rows, columns):
            down, across = rows[near], columns[near]
            top, left = down.min(), across.min()
            window = self.read(slice(top, down.max() + 1), slice(left, across.max() + 1))
            found[near] = window[down - top, across - left]
        values = np.full(inside.shape, np.nan)
        values[inside] = found
        return values

    def nearest_valid(
        self, row: NDArray, column: NDArray, within_m: float
    ) -> tuple[NDArray, NDArray]:
        """The value of the nearest cell that has one, and the metres to its centre; else NaN."""
        from scipy.spatial import KDTree

        values, distances_m = np.full((2, len(row)), np.nan)
        for near in _by_tile(row.astype(int), column.astype(int)):
            points = np.column_stack([row[near], column[near]])
            cell_m = self._cell_m(*points.mean(axis=0))
            reach = np.minimum(within_m / cell_m, self.shape) + 1
            low, high = np.floor(points.min(axis=0) - reach), np.ceil(points.max(axis=0) + reach)
            rows, columns = np.mgrid[low[0] : high[0], low[1] : high[1]]
            window = self.cells(rows, columns)
            valid = np.isfinite(window)
            centres = np.column_stack([rows[valid], columns[valid]]) + 0.5
            metres, index = KDTree(centres * cell_m).query(points * cell_m)
            reached = metres <= within_m
            values[near[reached]] = window[valid][index[reached]]
            distances_m[near[reached]] = metres[reached]
        return values, distances_m

    def converted(self, convert: Callable[[NDArray], NDArray]) -> Raster:
        """The same raster with `convert` applied to every window that is read."""
        return replace(self, read=lambda rows, columns: convert(self.read(rows, columns)))

    def _wrapped(self, column: NDArray) -> NDArray:
        """On a raster that circles the globe, the first column follows the last."""
        if self.crs.is_geographic and self.transform.a:
            circle = round(360 / abs(self.transform.a))
            if self.shape[1] >= circle:
                return column % circle
        return column

    def _cell_m(self, row: float, column: float) -> NDArray:
        """A cell's height and width on the ground at this place."""
        x, y = _apply(self.transform, column + np.array([0, 0, 1]), row + np.array([0, 1, 0]))
        lon, lat = reproject(x, y, self.crs, LONLAT)
        east = ((lon[1:] - lon[0] + 180) % 360 - 180) * np.cos(np.radians(lat[0]))
        return METRES_A_DEGREE * np.hypot(east, lat[1:] - lat[0])


def open_raster(
    path: str | Path, *, field: str | None = None, layer: str | None = None, crs: str | None = None
) -> Raster:
    """Open anything that GDAL reads, `x y value` text, or a ShakeMap grid.xml.

    `field` picks a band (by number or name), a variable or a column; `layer` a variable or a
    GeoPackage's table. `crs` overrides the file's. A grid with neither must be in degrees.
    """
    path = Path(path)
    band = open_band(path, field, layer)
    chosen = choose_crs(path, band.crs, crs, _bounds(band.transform, band.shape))
    return Raster(path, chosen, band.transform, band.shape, band.read, band.unit)


def open_dem(
    path: str | Path, *, field: str | None = None, layer: str | None = None, crs: str | None = None
) -> Raster:
    """A raster of heights in metres, converted where the file says that they are in feet."""
    dem = open_raster(path, field=field, layer=layer, crs=crs)
    metres = FEET.get(dem.unit.lower(), 1.0)
    return replace(dem.converted(lambda heights: heights * metres), unit="m")


def _apply(to: Affine, x: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
    """Written out, since the operator for it differs between versions of affine."""
    return to.a * x + to.b * y + to.c, to.d * x + to.e * y + to.f


def _bounds(transform: Affine, shape: tuple[int, int]) -> Bounds:
    x, y = _apply(transform, np.array([0, 0, 1, 1]) * shape[1], np.array([0, 1, 0, 1]) * shape[0])
    return x.min(), y.min(), x.max(), y.max()


def _by_tile(rows: NDArray, columns: NDArray) -> Iterator[NDArray]:
    """The indices of the points in each tile that has any."""
    tiles = (rows // TILE) * 2**32 + columns // TILE
    order = np.argsort(tiles, kind="stable")
    if order.size:
        yield from np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1)
