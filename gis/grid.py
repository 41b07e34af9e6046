"""The cells that every surface of a run shares."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Grid:
    """Square cells in a projected CRS. Row 0 is the northernmost; a value is its cell's centre's.

    >>> grid = Grid("EPSG:32749", west=0, north=20, cell_m=10, rows=2, columns=2)
    >>> grid.sample(np.array([[1.0, 2.0], [3.0, 4.0]]), [15, 99], [15, 15])
    array([ 2., nan])
    """

    crs: str
    west: float
    north: float
    cell_m: float
    rows: int
    columns: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_m, 0, self.west, 0, -self.cell_m, self.north)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north edges."""
        south = self.north - self.rows * self.cell_m
        return self.west, south, self.west + self.columns * self.cell_m, self.north

    @property
    def eastings(self) -> NDArray[np.float64]:
        """The centre of each column."""
        return self.west + (np.arange(self.columns, dtype=np.float64) + 0.5) * self.cell_m

    @property
    def northings(self) -> NDArray[np.float64]:
        """The centre of each row, descending."""
        return self.north - (np.arange(self.rows, dtype=np.float64) + 0.5) * self.cell_m

    def sample(self, values: NDArray, easting: ArrayLike, northing: ArrayLike) -> NDArray:
        """The value of the cell that holds each point; NaN off the grid."""
        column = np.floor((np.asarray(easting, dtype=float) - self.west) / self.cell_m)
        row = np.floor((self.north - np.asarray(northing, dtype=float)) / self.cell_m)
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        sampled = np.full(column.shape, np.nan)
        sampled[inside] = values[row[inside].astype(int), column[inside].astype(int)]
        return sampled
