"""Reading the wanted layer and field of a vector file, in the file's own CRS."""

import warnings
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS, Transformer

from gis.crs import Bounds, choose_crs, describe
from gis.errors import GisError

ZIPPED_SUFFIXES = {".shp", ".gpkg", ".geojson", ".json", ".kml", ".tab", ".fgb"}
MAX_UNPACKED_BYTES = 4 * 2**30
WHOLE_FILE_BYTES = 20 * 2**20  # a smaller file is quicker read whole than opened twice
NAME_FIELDS = {"name", "nama"}
# What GDAL adds to every KML layer.
KML_FIELDS = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def read_vector(
    path: Path,
    *,
    layer: str | None = None,
    crs: str | None = None,
    kind: str = "",
    near: tuple[Any, Bounds] | None = None,
) -> gpd.GeoDataFrame:
    """A layer's features in two dimensions, indexed by their number in the file.

    `kind` (Point, Line or Polygon) picks among several layers. `near` is a CRS and an area in
    it: features far from that may be left unread.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on mended rings
            source, name = _pick_layer(path, layer, kind)
            box = _read_box(path, source, name, crs, near) if near else None
            frame = pyogrio.read_dataframe(
                source, layer=name, bbox=box, force_2d=True, fid_as_index=True, on_invalid="fix"
            )
    except (DataSourceError, DataLayerError, zipfile.BadZipFile, UnicodeError, OSError) as error:
        raise GisError(
            f"{path} cannot be read as a vector layer ({str(error).partition(';')[0]}). Give a "
            "GeoPackage, GeoJSON in UTF-8, KML, or a shapefile with its .shx, .dbf and .prj."
        ) from None
    if not isinstance(frame, gpd.GeoDataFrame):
        raise GisError(f"{path} is a table with no shapes. Give a GIS layer.")
    frame = frame.drop(columns=list(KML_FIELDS), errors="ignore")
    points, owner = shapely.get_coordinates(frame.geometry.to_numpy(), return_index=True)
    frame.loc[frame.index[owner[~np.isfinite(points).all(axis=1)]], "geometry"] = None
    bounds = tuple(frame.total_bounds) if np.isfinite(frame.total_bounds).all() else None
    return frame.set_crs(choose_crs(path, frame.crs, crs, bounds), allow_override=True)


def pick_field(path: Path, frame: pd.DataFrame, field: str | None) -> str:
    """The field asked for, in any letter case; else the only one that can hold names."""
    fields = [name for name in frame.columns if name != "geometry"]
    if not fields:
        raise GisError(f"{path} has no fields. If it is a shapefile, put its .dbf beside it.")
    if field is None:
        found = name_fields(frame)
    else:
        alike = [name for name in fields if name.strip().lower() == field.strip().lower()]
        found = [field] if field in fields else alike
    if len(found) == 1:
        return found[0]
    problem = f"has no field {field}" if field else "has several fields"
    listed = ", ".join(f"{name}{_example(frame[name])}" for name in fields)
    raise GisError(f"{path} {problem}. Set `field` to one of: {listed}.")


def name_fields(frame: pd.DataFrame) -> list[str]:
    """The fields that may hold names: one called so, else those of text, else any not empty."""
    filled = [name for name in frame.columns if name != "geometry" and any(as_text(frame[name]))]
    named = [name for name in filled if name.lower() in NAME_FIELDS]
    worded = [name for name in filled if not pd.api.types.is_numeric_dtype(frame[name])]
    return named or worded or filled


def as_text(cells: Any) -> list[str]:
    """Cells as trimmed text: 3.0 is "3", and a missing cell is empty."""
    return [_cell_text(cell) for cell in cells]


def boxes_in(crs: CRS, area_crs: Any, area: Bounds) -> list[Bounds]:
    """Boxes in `crs` that hold the area, however a layer in degrees numbers its longitudes."""
    transformer = Transformer.from_crs(area_crs, crs, always_xy=True)
    west, south, east, north = transformer.transform_bounds(*area, densify_pts=21)
    if not np.isfinite([west, south, east, north]).all():
        return []
    turns: Sequence[int] = (0,)
    if crs.is_geographic:
        east, turns = east + 360 * (east < west), (-360, 0, 360)
    pad = 0.01 * max(east - west, north - south)
    return [(west + turn - pad, south - pad, east + turn + pad, north + pad) for turn in turns]


def _cell_text(cell: Any) -> str:
    if cell is None or (np.isscalar(cell) and pd.isna(cell)) or cell is pd.NA or cell is pd.NaT:
        return ""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    with suppress(UnicodeError):  # a shapefile in UTF-8 that lost its .cpg is read as Latin-1
        text = text.encode("latin-1").decode("utf-8")
    return " ".join(text.split())


def _example(cells: pd.Series) -> str:
    text = next((text for text in as_text(cells.head(50)) if text), "")
    return f" ({text[:30]})" if text else ""


def _pick_layer(path: Path, layer: str | None, kind: str) -> tuple[str, str | None]:
    if layer is None and path.suffix.lower() in {".geojson", ".json", ".shp"}:
        return str(path), None  # one layer, and listing it would parse a GeoJSON once more
    layers = [
        (source, name, shape)
        for source in _sources(path)
        for name, shape in pyogrio.list_layers(source)
    ]
    spatial = [entry for entry in layers if entry[2]] or layers
    if layer is None:
        found = [entry for entry in spatial if kind in (entry[2] or "")] or spatial
    else:
        found = [entry for entry in spatial if entry[1].lower() == layer.lower()]
    if len(found) == 1:
        return found[0][:2]
    if not spatial:
        raise GisError(f"{path} holds no vector layer. Give a shapefile, GeoPackage or GeoJSON.")
    problem = f"has no single layer named {layer}" if layer else "holds several layers"
    names = ", ".join(name for _, name, _ in spatial)
    raise GisError(f"{path} {problem}. Set `layer` to one of: {names}.")


def _sources(path: Path) -> list[str]:
    """The file, or a zip's members: GDAL alone looks no deeper than the archive's top folder."""
    if path.suffix.lower() != ".zip":
        return [str(path)]
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise GisError(f"{path} unpacks to over 4 GB. Unpack it, and give the layer itself.")
    names = [PurePosixPath(member.filename) for member in members]
    layers = {name for name in names if name.suffix.lower() in ZIPPED_SUFFIXES}
    layers |= {name.parent for name in names if name.parent.suffix.lower() == ".gdb"}
    shapefiles = {name for name in layers if name.suffix.lower() == ".shp"}
    # Copernicus packs each layer in several formats.
    copies = {name for name in layers - shapefiles if name.with_suffix(".shp") in shapefiles}
    wanted = sorted(name for name in layers - copies if not name.name.startswith("._"))
    return [f"/vsizip/{path}/{name}" for name in wanted]


def _read_box(
    path: Path, source: str, name: str | None, crs: str | None, near: tuple[Any, Bounds]
) -> Bounds | None:
    """The box to read of a large file, or None for all of it."""
    if path.stat().st_size <= WHOLE_FILE_BYTES:
        return None
    info = pyogrio.read_info(source, layer=name)
    if info["total_bounds"] is None:
        return None
    extent = shapely.box(*info["total_bounds"])
    boxes = boxes_in(choose_crs(path, info["crs"], crs, extent.bounds), *near)
    met = [box for box in boxes if extent.intersects(shapely.box(*box))]
    return met[0] if len(met) == 1 else None


def misses_survey(path: Path, frame: gpd.GeoDataFrame) -> GisError:
    bounds = tuple(frame.total_bounds)
    where = f" It covers {describe(bounds)} in {frame.crs.name}." * bool(np.isfinite(bounds).all())
    return GisError(
        f"{path} has nothing in the survey's area.{where} "
        "Give a layer of this area, or its true `crs`."
    )
