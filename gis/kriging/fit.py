"""From stations to a fitted and validated surface."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gis.errors import GisError
from gis.kriging.drift import NO_CLASS, make_term, station_columns
from gis.kriging.patches import Patch, make_patches
from gis.kriging.selection import Model, choose_models
from gis.kriging.validation import Validation, assign_folds, group_places, leave_out
from gis.kriging.variogram import FixedVariogram
from gis.limits import check_station_count

MIN_PLACES = 3
SAME_PLACE_M = 0.1


class TooFewPlacesError(GisError):
    """Kriging needs values at three different places."""


@dataclass(frozen=True)
class Surface:
    """Stations that share a position are one place, with the mean of their values."""

    points: NDArray  # easting and northing of each place
    values: NDArray  # ln(value) where `log`
    log: bool
    place: NDArray[np.intp]  # of each station given
    model: Model
    patches: tuple[Patch, ...]
    validation: Validation
    unusable: tuple[str, ...]  # covariates that are mostly unknown, or the same at all places

    @property
    def constant(self) -> bool:
        return bool(np.ptp(self.values) <= 1e-9 * max(np.abs(self.values).max(), 1))


def fit_surface(
    easting: ArrayLike,
    northing: ArrayLike,
    values: ArrayLike,
    *,
    log: bool = True,
    covariates: Mapping[str, ArrayLike] | None = None,
    choose_drift: bool = True,
    variogram: FixedVariogram | None = None,
    cell_m: float | None = None,
) -> Surface:
    """Choose and fit a model, and measure its error by making the whole choice again
    without each station.

    Covariates of integers are classes (-1: none), those of floats are slopes (NaN: unknown).
    Cross-validation picks among them, or with `choose_drift=False` all are used.
    In a clustered survey, stations within 1/300 of its extent (or `cell_m`, if that is less)
    are left out together.

    >>> surface = fit_surface([0, 100, 200, 300, 400], [0] * 5, [1.0, 1.4, 2.0, 2.8, 4.0])
    >>> surface.validation.better_than_mean
    True
    """
    stations = np.column_stack([easting, northing]).astype(float)
    scaled = _scale(np.asarray(values, dtype=float), stations, log)
    keys = np.round(stations / SAME_PLACE_M)
    _, first, place = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    if len(first) < MIN_PLACES:
        raise TooFewPlacesError(f"Kriging needs {MIN_PLACES} different places, not {len(first)}")
    points, means = stations[first], _place_means(scaled, place)
    known = {name: _by_place(np.asarray(of), place) for name, of in (covariates or {}).items()}
    terms = {name: make_term(name, of) for name, of in known.items()}
    columns = {t: station_columns(t, points, known[name]) for name, t in terms.items() if t}
    groups, patches = group_places(points, cell_m), make_patches(points)
    *by_fold, model = choose_models(
        points,
        means,
        assign_folds(groups),
        columns,
        choose_drift=choose_drift,
        fixed=variogram or FixedVariogram(),
    )
    validation = leave_out(points, means, known, patches, groups, by_fold)
    unusable = tuple(name for name, term in terms.items() if term is None)
    return Surface(points, means, log, place, model, patches, validation, unusable)


def _scale(values: NDArray, stations: NDArray, log: bool) -> NDArray:
    check_station_count(len(stations))
    if values.shape != (len(stations),) or not np.isfinite([values, *stations.T]).all():
        raise GisError("Kriging needs a finite easting, northing and value for every station")
    if log and (values <= 0).any():
        raise GisError("Only values above zero have a logarithm: krige these with log=False")
    return np.log(values) if log else values


def _place_means(values: NDArray, place: NDArray[np.intp]) -> NDArray:
    known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return np.bincount(place, np.where(known, values, 0)) / np.bincount(place, known)


def _by_place(covariate: NDArray, place: NDArray[np.intp]) -> NDArray:
    if covariate.shape != place.shape or covariate.dtype.kind not in "biuf":
        raise GisError("A covariate needs a number or an integer class code for every station")
    if covariate.dtype.kind == "f":
        return _place_means(covariate, place)
    codes = np.full(place.max() + 1, NO_CLASS)
    np.maximum.at(codes, place, covariate)
    return codes
