"""Predicting each place without it, and what that says about the map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.special import stdtrit

from gis.kriging.drift import design
from gis.kriging.patches import Patch
from gis.kriging.reml import precision
from gis.kriging.selection import Z_90, Model

ONE_AT_A_TIME_UP_TO = 60  # places; past this, models are refitted in ten folds
MIN_SKILL = 0.05  # a map must lower the mean's error by this share to count as better
CHANCE_SKILL = 1.2  # over the number of places: what a small survey often gains by luck
ROUNDING = 1e-9  # all the error that a constant surface has
WILD_CHANCE = 0.0005  # that a sound station lies as far out


@dataclass(frozen=True)
class Validation:
    """For each place, on the scale that is kriged: ln(value), or else the value's own unit."""

    observed: NDArray
    predicted: NDArray
    sd: NDArray

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean((self.observed - self.predicted) ** 2)))

    @property
    def rmse_mean_only(self) -> float:
        """The error of predicting each place by the mean of the others."""
        count = len(self.observed)
        return float(self.observed.std() * count / (count - 1))

    @property
    def coverage_90(self) -> float:
        return float(np.mean(np.abs(self.observed - self.predicted) <= Z_90 * self.sd))

    @property
    def better_than_mean(self) -> bool:
        skill = max(MIN_SKILL, CHANCE_SKILL / len(self.observed))
        return self.rmse < (1 - skill) * self.rmse_mean_only - ROUNDING


def assign_folds(count: int) -> NDArray[np.intp]:
    if count <= ONE_AT_A_TIME_UP_TO:
        return np.arange(count)
    return np.random.default_rng(0).permutation(count) % 10


def leave_out(
    points: NDArray,
    values: NDArray,
    covariates: Mapping[str, NDArray],
    patches: Sequence[Patch],
    folds: NDArray[np.intp],
    models: Sequence[Model],
) -> Validation:
    """Krige each place from all the others, under the model of its fold, in closed form."""
    predicted, variance, total = np.zeros((3, len(points)))
    for patch in patches:
        near, weights = patch.weights(points)
        # A place that was thinned out of a patch's overlap is left to its own patch.
        member = np.isin(near, patch.members)
        near, weights = near[member], weights[member]
        inverses: dict = {}
        for fold in np.unique(folds[near]):
            model, ours = models[fold], folds[near] == fold
            shape = replace(model.variogram, sill=1.0)
            if shape not in inverses:
                inverses[shape] = precision(points[patch.members], shape)[0]
            mean, spread = _without_each(near[ours], patch, inverses[shape], model, covariates)
            predicted[near[ours]] += weights[ours] * mean
            variance[near[ours]] += weights[ours] * spread
        total[near] += weights
    return Validation(values, predicted / total, np.sqrt(variance / total))


def _without_each(
    places: NDArray[np.intp],
    patch: Patch,
    inverse: NDArray,
    model: Model,
    covariates: Mapping[str, NDArray],
) -> tuple[NDArray, NDArray]:
    drift, rows = model.drift, np.searchsorted(patch.members, places)
    diagonal = inverse.diagonal()[rows]
    weights = -inverse[rows] / diagonal[:, None]
    weights[np.arange(len(rows)), rows] = 0
    columns = drift.columns[patch.members]
    here = design(drift.terms, {name: covariates[name][places] for name in drift.names}, len(rows))
    trend, trend_variance = drift.at(here, weights @ columns)
    residual = weights @ (model.residuals - model.excess)[patch.members]
    variance = model.variogram.sill / diagonal + trend_variance
    return trend + residual, variance * model.sd_factor**2


def find_wild(points: NDArray, residuals: NDArray, sd: NDArray, least: float) -> NDArray[np.bool_]:
    """Stations whose left-out residual is beyond chance, and larger than `least`."""
    score = residuals / np.maximum(sd, 1e-12)
    limit = -stdtrit(max(len(np.unique(points, axis=0)) - 2, 1), WILD_CHANCE / 2)
    wild = (np.abs(score) > limit) & (np.abs(residuals) > least)
    # A wild station drags its neighbours' predictions along: they seem to err the other way.
    around = KDTree(points).query(points, k=min(7, len(points)))[1]
    opposed = score[around] * score[:, None] < 0
    worse = np.abs(score[around]) > np.abs(score[:, None])
    return wild & ~(wild[around] & opposed & worse).any(axis=1)
