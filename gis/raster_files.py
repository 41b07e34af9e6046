"""Finding the wanted band of a grid file, and where its cells lie."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from affine import Affine
from numpy.typing import NDArray
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from gis.errors import GisError
from gis.text_grids import TextGrid, fit_axes, read_shakemap, read_xyz

# Marks for "no data" that files often use without declaring them.
UNDECLARED_NODATA = (-9999, -32767, -32768, -99999, -999999)
AXIS_NAMES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))
TEXT_SUFFIXES = {".xyz", ".txt", ".csv", ".tsv", ".dat"}
# Text with one of these headers goes to GDAL. Its XYZ driver is strict about order and spacing.
GRIDS_IN_TEXT = (b"ncols", b"dsaa", b"north:")


@dataclass(frozen=True)
class Band:
    crs: Any  # None where the file states none
    transform: Affine
    shape: tuple[int, int]
    read: Callable[[slice, slice], NDArray]
    unit: str


def open_band(path: Path, field: str | None, layer: str | None) -> Band:
    head = _head(path)
    if head.startswith(b"PK\x03\x04"):
        raise GisError(f"{path} is a zip archive. Unpack it, and give the grid that it holds.")
    if b"<shakemap_grid" in head:
        return _from_text(read_shakemap(path, field))
    if head.startswith(b"CDF") and b"xysize" in head:
        return _from_old_gmt(path)
    has_header = any(word in head[:200].lower() for word in GRIDS_IN_TEXT)
    if path.suffix.lower() in TEXT_SUFFIXES and not has_header and not _is_envi(path):
        return _from_text(read_xyz(path, field))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            return _from_gdal(path, field, layer)
    except RasterioError as error:
        if b"\0" not in head:
            return _from_text(read_xyz(path, field))
        raise _unreadable(path, error) from None


def _head(path: Path) -> bytes:
    if path.is_dir():  # an ArcInfo grid is a folder
        return b"\0"
    try:
        with path.open("rb") as file:
            return file.read(2048)
    except OSError as error:
        raise GisError(f"{path} cannot be opened: {error.strerror}.") from None


def _is_envi(path: Path) -> bool:
    return path.with_suffix(".hdr").exists()


def _from_text(grid: TextGrid) -> Band:
    values = _without_marks(grid.values)
    rows, columns = values.shape
    return Band(None, grid.transform, (rows, columns), lambda *part: values[part], grid.unit)


def _from_old_gmt(path: Path) -> Band:
    """GMT 3's netCDF, one long row from the north-west, for which rasterio ships no driver."""
    from scipy.io import netcdf_file

    try:
        with netcdf_file(path, mmap=False) as file:
            z = file.variables["z"]
            keys = "x_range", "y_range", "spacing", "dimension"
            (west, _), (_, north), (dx, dy), (columns, rows) = (file.variables[k][:] for k in keys)
            values = z[:].reshape(rows, columns)
    except (KeyError, ValueError, TypeError, IndexError) as error:
        raise _unreadable(path, error) from None
    half = 0 if getattr(z, "node_offset", 0) else 0.5  # the range is of edges, or of centres
    scale, offset = getattr(z, "scale_factor", 1), getattr(z, "add_offset", 0)

    def read(*part: slice) -> NDArray:
        return _without_marks(values[part].astype(float)) * scale + offset

    transform = Affine(dx, 0, west - half * dx, 0, -dy, north + half * dy)
    return Band(None, transform, (int(rows), int(columns)), read, "")


def _from_gdal(path: Path, field: str | None, layer: str | None) -> Band:
    dataset = rasterio.open(path)
    if not dataset.count:
        names = [name.rpartition(":")[2].strip("/") for name in dataset.subdatasets]
        dataset = rasterio.open(dataset.subdatasets[_pick(path, names, layer or field)])
        field = field if layer else None
    transform = dataset.transform
    if transform.is_identity:  # what rasterio gives for a file that GDAL could not place
        dataset, transform = _place_netcdf(path, dataset)
    if dataset.colorinterp[0].name == "red":
        raise GisError(f"{path} is a colour picture, not a grid of values. Give the data grid.")
    band = _band_number(path, dataset, field)
    read = partial(_read_window, path, dataset, band)
    return Band(dataset.crs, transform, dataset.shape, read, dataset.units[band - 1] or "")


def _band_number(path: Path, dataset: Any, field: str | None) -> int:
    if field is None:
        return 1
    if field.isdecimal() and int(field) in dataset.indexes:
        return int(field)
    variable = dataset.tags(1).get("NETCDF_VARNAME")
    names = [name or variable or str(n) for n, name in enumerate(dataset.descriptions, start=1)]
    return _pick(path, names, field) + 1


def _pick(path: Path, names: Sequence[str], wanted: str | None) -> int:
    lower = [name.lower() for name in names]
    if wanted is None or wanted.lower() not in lower:
        problem = f"has no grid named {wanted}" if wanted else "holds several grids"
        raise GisError(f"{path} {problem}. Set `field` to one of: {', '.join(names)}.")
    return lower.index(wanted.lower())


def _place_netcdf(path: Path, dataset: Any) -> tuple[Any, Affine]:
    """Place a netCDF grid by its axis variables, which GDAL ignores when they lack attributes."""
    for names in AXIS_NAMES if dataset.driver == "netCDF" else ():
        try:
            x, y = (rasterio.open(f'NETCDF:"{path}":{name}').read(1).ravel() for name in names)
        except RasterioError:
            continue
        if (len(y), len(x)) == dataset.shape:
            # GDAL would turn the rows over whichever way y runs; keep them as they are stored.
            with rasterio.Env(GDAL_NETCDF_BOTTOMUP="NO"):
                return rasterio.open(dataset.name), fit_axes(path, x, y)
    raise GisError(
        f"{path} does not say where its cells lie. Georeference it, or save it as a GeoTIFF."
    )


def _read_window(path: Path, dataset: Any, band: int, rows: slice, columns: slice) -> NDArray:
    window = (rows.start, rows.stop), (columns.start, columns.stop)
    try:
        with rasterio.Env():
            stored = dataset.read(band, window=window, masked=True)
    except RasterioError as error:
        raise _unreadable(path, error) from None
    values = _without_marks(stored.astype(float).filled(np.nan))
    return values * dataset.scales[band - 1] + dataset.offsets[band - 1]  # GDAL leaves them packed


def _without_marks(values: NDArray) -> NDArray:
    return np.where(np.isin(values, UNDECLARED_NODATA) | (abs(values) > 1e30), np.nan, values)


def _unreadable(path: Path, error: Exception) -> GisError:
    return GisError(
        f"{path} cannot be read as a grid ({error.__cause__ or error}). "
        "Check that it is whole, or save it as a GeoTIFF."
    )
