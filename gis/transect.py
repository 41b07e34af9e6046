"""A line across the map: values along it, and where points lie beside it."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from gis.grid import Grid


@dataclass(frozen=True)
class Transect:
    """A polyline in a CRS in metres.

    >>> along, aside = Transect(shapely.LineString([(0, 0), (10, 0)])).locate([4], [3])
    >>> float(along[0]), float(aside[0])
    (4.0, 3.0)
    """

    line: shapely.LineString

    def points(self, along_m: ArrayLike) -> tuple[NDArray, NDArray]:
        points = shapely.line_interpolate_point(self.line, np.asarray(along_m))
        easting, northing = shapely.get_coordinates(points).T
        return easting, northing

    def locate(self, easting: ArrayLike, northing: ArrayLike) -> tuple[NDArray, NDArray]:
        """How far along the line each point's nearest place is, and how far from it the point."""
        points = shapely.points(np.asarray(easting, float), np.asarray(northing, float))
        return shapely.line_locate_point(self.line, points), shapely.distance(self.line, points)

    def crossings(self, other: shapely.Geometry) -> NDArray:
        """How far along the line `other` meets it."""
        return np.unique(self.locate(*shapely.get_coordinates(self.line.intersection(other)).T)[0])

    def sample(self, grid: Grid, values: NDArray, along_m: ArrayLike) -> NDArray:
        """Interpolated between the centres of the cells; NaN in a cell without a value."""
        easting, northing = self.points(along_m)
        column = (easting - grid.west) / grid.cell_m - 0.5
        row = (grid.north - northing) / grid.cell_m - 0.5
        total, weights = np.zeros(len(row)), np.zeros(len(row))
        for r in (np.floor(row), np.floor(row) + 1):
            for c in (np.floor(column), np.floor(column) + 1):
                centre = grid.west + (c + 0.5) * grid.cell_m, grid.north - (r + 0.5) * grid.cell_m
                corner = grid.sample(values, *centre)
                weight = np.isfinite(corner) * (1 - np.abs(row - r)) * (1 - np.abs(column - c))
                total += weight * np.nan_to_num(corner)
                weights += weight
        mapped = np.isfinite(grid.sample(values, easting, northing))
        return np.divide(total, weights, out=np.full(len(row), np.nan), where=mapped)
