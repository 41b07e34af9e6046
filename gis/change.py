"""How a surface changed, and whether by more than its uncertainty."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from rasterio.warp import Resampling, reproject

from gis.grid import Grid
from gis.normal import Z_90


def regrid(values: NDArray, source: Grid, target: Grid) -> NDArray:
    """Bilinear, so that a shift of the cells is not read as a change of the ground."""
    if source == target:
        return values
    moved = np.full(target.shape, np.nan, dtype=np.float32)
    reproject(
        values,
        moved,
        src_transform=source.transform,
        src_crs=source.crs,
        src_nodata=np.nan,
        dst_transform=target.transform,
        dst_crs=target.crs,
        dst_nodata=np.nan,
        resampling=Resampling.bilinear,
    )
    return moved


@dataclass(frozen=True)
class Change:
    amount: NDArray  # new over old for a surface in logs, else new minus old; NaN unless in both
    beyond_uncertainty: NDArray[np.bool_] | None  # None without both sd rasters


def compare_surfaces(
    old: NDArray, new: NDArray, old_sd: NDArray | None, new_sd: NDArray | None, *, log: bool
) -> Change:
    """The 90% test takes the two errors as independent. Shared stations make it cautious."""
    amount = new / old if log else new - old
    if old_sd is None or new_sd is None:
        return Change(amount, None)
    shift = np.abs(np.log(amount) if log else amount)
    return Change(amount, shift > Z_90 * np.hypot(old_sd, new_sd))
