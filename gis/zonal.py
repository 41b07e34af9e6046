"""Which cells belong to each of a set of polygons, for statistics by area."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.features import rasterize

from gis.grid import Grid


@dataclass(frozen=True)
class Footprint:
    """The cells of one polygon. They share its true area, so their parts add up to it exactly."""

    cells: NDArray[np.intp]  # indices into the flattened grid
    km2: float  # of the polygon's part on the grid

    def take(self, values: NDArray) -> NDArray:
        return values.ravel()[self.cells]

    def km2_of(self, count: float) -> float:
        """The area that `count` of its cells stand for."""
        return float(self.km2 * (count / self.cells.size)) if self.cells.size else 0.0

    def class_km2(self, classes: NDArray[np.uint8], count: int) -> list[float]:
        """The area in each of the classes 1 to `count`."""
        return [self.km2_of(n) for n in np.bincount(self.take(classes), minlength=count + 1)[1:]]


def footprints(polygons: Sequence[shapely.Geometry], grid: Grid) -> list[Footprint]:
    """A cell belongs to the polygon that holds its centre. The polygons must not overlap.

    One too small to hold any centre takes the cell under it.
    """
    on_grid = shapely.intersection(np.asarray(polygons), shapely.box(*grid.bounds))
    areas_m2 = shapely.area(on_grid)
    burnt = [(polygon, code) for code, polygon in enumerate(polygons, 1) if areas_m2[code - 1] > 0]
    codes = np.zeros(grid.shape, np.int32)
    if burnt:
        rasterize(burnt, out=codes, transform=grid.transform)
    order = np.argsort(codes, axis=None, kind="stable")
    ends = np.cumsum(np.bincount(codes.ravel(), minlength=len(polygons) + 1))
    return [
        Footprint(cells if cells.size or not area else _cell_under(part, grid), area / 1e6)
        for cells, part, area in zip(np.split(order, ends[:-1])[1:], on_grid, areas_m2, strict=True)
    ]


def _cell_under(polygon: shapely.Geometry, grid: Grid) -> NDArray[np.intp]:
    point = shapely.point_on_surface(polygon)
    cell = (grid.north - point.y) // grid.cell_m, (point.x - grid.west) // grid.cell_m
    return np.array([np.ravel_multi_index((int(cell[0]), int(cell[1])), grid.shape, mode="clip")])
