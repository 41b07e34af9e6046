"""Buildings or areas with attributes, from a table of positions or from a vector layer."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from gis.crs import LONLAT, reproject
from gis.errors import GisError
from gis.layers import listed, repaired
from gis.tables.cells import is_plain_table
from gis.tables.numbers import decimal_mark, parse_number
from gis.tables.positions import read_positions
from gis.tables.table import read_table
from gis.vector_files import as_text, name_fields, pick_field, read_vector


@dataclass(frozen=True)
class Places:
    path: Path
    frame: gpd.GeoDataFrame  # valid shapes in the file's CRS, indexed by row or feature number
    notes: tuple[str, ...]

    @property
    def fields(self) -> list[str]:
        return [name for name in self.frame.columns if name != "geometry"]

    @property
    def names(self) -> list[str]:
        """From the first field of names that tells most rows apart; else the rows' numbers."""
        for field in name_fields(self.frame.head(1000)):
            names = self.text(field)
            worded = any(letter.isalpha() for name in names[:100] for letter in name)
            if worded and len(set(names)) > len(names) / 2:
                return names
        return list(map(str, self.frame.index))

    def text(self, field: str) -> list[str]:
        return as_text(self.frame[pick_field(self.path, self.frame, field)])

    def numbers(self, field: str, *, possible: tuple[float, float]) -> NDArray[np.float64]:
        """NaN where a cell is blank, no number, or not within the possible range."""
        cells = self.text(field)
        decimal = decimal_mark(cells[:300])
        parsed = dict.fromkeys(cells, np.nan)
        for cell in parsed:
            try:
                parsed[cell] = parse_number(cell, decimal=decimal, possible=possible)
            except GisError:
                continue
        values = np.array([parsed[cell] for cell in cells])
        return np.where((values >= possible[0]) & (values <= possible[1]), values, np.nan)


def read_places(
    path: str | Path,
    *,
    layer: str | None = None,
    crs: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Places:
    """Every row that has a position; a note names those that have none."""
    path, notes = Path(path), list[str]()
    if is_plain_table(path):
        table = read_table(path, columns=columns, sheet=layer)
        positions = read_positions(table, crs=crs)
        cells = {name: table.text(name) for name in table.headers if name != "geometry"}
        points = gpd.points_from_xy(positions.lon, positions.lat)
        frame = gpd.GeoDataFrame(cells, index=table.row_numbers, geometry=points, crs=LONLAT)
        placed = np.isfinite(positions.lon)
    else:
        frame = read_vector(path, layer=layer, crs=crs)
        placed = np.isfinite(frame.bounds).all(axis=1).to_numpy()
        frame.loc[placed, "geometry"] = repaired(path, frame.geometry[placed], notes)
        placed = placed & ~frame.is_empty.to_numpy()
    if not placed.any():
        raise GisError(f"{path} holds nothing with a position. Check the file and its `layer`.")
    if not placed.all():
        notes.append(
            f"{path.name}: rows with no usable position were left out ({(~placed).sum()} in all: "
            f"{listed(map(str, frame.index[~placed]))})."
        )
    return Places(path, frame[placed], tuple(notes))


def inner_points(shapes: gpd.GeoSeries, crs: Any) -> tuple[NDArray, NDArray]:
    """A point within each shape, in `crs`."""
    points = shapely.point_on_surface(shapes.to_numpy())
    return reproject(shapely.get_x(points), shapely.get_y(points), shapes.crs, crs)
