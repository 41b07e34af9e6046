"""From a grid's CRS to longitude and latitude, with no jump at the antimeridian."""

from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Transformer

from gis.grid import Grid


class LonLat:
    """Longitudes run on past 180 degrees, on the side of the grid's centre."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._transformer = Transformer.from_crs(grid.crs, "EPSG:4326", always_xy=True)
        self._middle_lon = self._transformer.transform(grid.eastings.mean(), grid.northings.mean())[
            0
        ]

    def points(self, easting: ArrayLike, northing: ArrayLike) -> tuple[NDArray, NDArray]:
        lon, lat = self._transformer.transform(np.asarray(easting), np.asarray(northing))
        return lon - 360 * np.round((lon - self._middle_lon) / 360), lat

    def project(self, lon: ArrayLike, lat: ArrayLike) -> tuple[NDArray, NDArray]:
        return self._transformer.transform(np.asarray(lon), np.asarray(lat), direction="INVERSE")

    def lines(self, geometries: ArrayLike) -> list[list[list[float]]]:
        """Lines, or polygons' outlines, as light lists of [lon, lat]: true to a third of a cell."""
        parts = shapely.get_parts(geometries)
        lines = np.concatenate(
            [parts[shapely.get_dimensions(parts) == 1], shapely.get_rings(parts)]
        )
        lines = shapely.simplify(lines, self.grid.cell_m / 3, preserve_topology=False)
        lines = lines[shapely.length(lines) > 0]
        points = np.column_stack(self.points(*shapely.get_coordinates(lines).T)).round(6)
        ends = np.cumsum(shapely.get_num_coordinates(lines))
        return [line.tolist() for line in np.split(points, ends)[:-1]]

    def box(self, bounds: tuple[float, float, float, float]) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees, of a rectangle in the grid's CRS."""
        outline = shapely.segmentize(shapely.box(*bounds), (bounds[2] - bounds[0]) / 20)
        lon, lat = self.points(*shapely.get_coordinates(outline).T)
        return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())

    def warp(self, values: NDArray) -> NDArray:
        """The surface on even steps of longitude and latitude that fill `box(grid.bounds)`."""
        return np.append(values.ravel(), np.float32("nan"))[self._source_cells]

    @cached_property
    def _source_cells(self) -> NDArray[np.intp]:
        west, south, east, north = self.box(self.grid.bounds)
        longest = max(self.grid.shape)
        scale = min(max(longest, 600), 2048) / longest  # viewers blur a small picture
        rows, columns = (max(round(count * scale), 1) for count in self.grid.shape)
        lon = west + (np.arange(columns) + 0.5) / columns * (east - west)
        lat = north - (np.arange(rows) + 0.5) / rows * (north - south)
        # Along a row the projection is so smooth that every sixteenth column gives it.
        knots = np.linspace(lon[0], lon[-1], columns // 16 + 2)
        easting, northing = (
            np.array([np.interp(lon, knots, row) for row in coordinate])
            for coordinate in self.project(*np.meshgrid(knots, lat))
        )
        index = np.arange(self.grid.rows * self.grid.columns).reshape(self.grid.shape)
        return np.nan_to_num(self.grid.sample(index, easting, northing), nan=-1).astype(np.intp)
