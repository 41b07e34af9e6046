"""Point layers (GeoPackage, shapefile, GeoJSON) as tables."""

import warnings
from pathlib import Path

from gis.errors import GisError
from gis.tables.sheet import MAX_ROWS, Sheet, cell_text

_GEOMETRY = {"easting": "geometry x", "northing": "geometry y"}


def read_point_layers(path: Path) -> list[Sheet]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError
    from shapely.errors import ShapelyError

    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = [
                _read_layer(path, name)
                for name, kind in pyogrio.list_layers(path)
                if kind and ("Point" in kind or kind == "Unknown")
            ]
    except (DataSourceError, DataLayerError, ShapelyError, ValueError) as error:
        raise GisError(f"{path} cannot be read as a table or a point layer: {error}") from error
    if not sheets:
        raise GisError(f"{path} holds no points. Give a point layer, or a table with coordinates.")
    return sheets


def _read_layer(path: Path, name: str) -> Sheet:
    import shapely
    from pyogrio.raw import read

    meta, _, wkb, fields = read(
        path, layer=name, max_features=MAX_ROWS + 1, datetime_as_string=True
    )
    rows = [(0, [*_GEOMETRY.values(), *map(str, meta["fields"])])]
    for index, shape in enumerate(shapely.from_wkb(wkb, on_invalid="ignore")):
        vertices = shapely.get_coordinates(shape)
        position = vertices[0] if len(vertices) == 1 else (None, None)
        values = (*position, *(column[index] for column in fields))
        rows.append((index + 1, [cell_text(value) for value in values]))
    return Sheet(rows, name=str(name), decimal=".", geometry=_GEOMETRY, crs=meta["crs"])
