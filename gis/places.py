"""Buildings or areas with attributes, from a table of positions or from a vector layer."""

import re
from collections import Counter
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

_THOUSANDS = re.compile(r"^[1-9]\d{0,2}[.,]\d{3}$")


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
        head = self.frame.head(300)
        for field in name_fields(head):
            names = as_text(head[field])
            worded = any(letter.isalpha() for name in names for letter in name)
            if worded and len(set(names)) > len(names) / 2:
                return self.text(field)
        return list(map(str, self.frame.index))

    def text(self, field: str) -> list[str]:
        return as_text(self.frame[pick_field(self.path, self.frame, field)])

    def numbers(
        self, field: str, *, possible: tuple[float, float], whole: bool = False
    ) -> NDArray[np.float64]:
        """NaN where a cell is blank, no number, or not within the possible range.

        In a column of `whole` numbers, 1.500 and 1,500 are both fifteen hundred.
        """
        cells = self.text(field)
        if whole and not all(cell.endswith((".000", ",000")) for cell in cells if cell):
            cells = [_THOUSANDS.sub(lambda match: re.sub("[.,]", "", match[0]), c) for c in cells]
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


def read_areas(
    path: str | Path, *, field: str | None = None, layer: str | None = None, crs: str | None = None
) -> Places:
    """Shapes with the one field `name`."""
    places = read_places(path, layer=layer, crs=crs)
    names = as_text(places.frame[pick_field(places.path, places.frame, field)])
    return Places(places.path, places.frame[["geometry"]].assign(name=names), places.notes)


def join_by_name(path: Path, areas: Places, *, sheet: str | None = None) -> Places:
    """A table's rows on the areas that they name, in whichever column names the most."""
    table = read_table(path, sheet=sheet)
    area_keys = list(map(_name_key, areas.frame["name"]))
    uses = Counter(area_keys)
    pairs = zip(area_keys, areas.frame.geometry, strict=True)
    shapes = {key: shape for key, shape in pairs if key and uses[key] == 1}
    cells = {name: table.text(name) for name in table.headers if name != "geometry"}
    names = max(cells.values(), key=lambda column: len(shapes.keys() & map(_name_key, column)))
    keys = list(map(_name_key, names))
    rows = Counter(keys)
    found = [shapes.get(key) if rows[key] == 1 else None for key in keys]
    lost = [name for name, shape in zip(names, found, strict=True) if shape is None]
    if len(lost) == len(names):
        raise GisError(
            f"{path}: no column holds the names of {areas.path} ({listed(areas.frame['name'])}). "
            "Spell them alike, or set that layer's `field`."
        )
    doubt = (
        f"{path.name}: rows whose name matches no single polygon, or is repeated, were left out "
        f"({len(lost)} in all: {listed(lost, 20)})."
    )
    frame = gpd.GeoDataFrame(cells, index=table.row_numbers, geometry=found, crs=areas.frame.crs)
    return Places(path, frame[frame.geometry.notna()], (*areas.notes, *[doubt] * bool(lost)))


def _name_key(name: str) -> str:
    """Sumber Agung is Sumberagung."""
    return "".join(name.casefold().split())


def inner_points(shapes: gpd.GeoSeries, crs: Any) -> tuple[NDArray, NDArray]:
    """A point within each shape, in `crs`."""
    points = shapely.point_on_surface(shapes.to_numpy())
    return reproject(shapely.get_x(points), shapely.get_y(points), shapes.crs, crs)
