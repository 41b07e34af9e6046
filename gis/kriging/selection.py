"""Choosing a model for each training set: the variogram by REML, the drift by cross-validation."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from gis.kriging.drift import Drift, Term
from gis.kriging.patches import split
from gis.kriging.reml import Likelihood, Trial, precision
from gis.kriging.search import Search
from gis.kriging.variogram import FixedVariogram, Variogram
from gis.normal import Z_90

PLACES_A_BLOCK = 250  # past this, the likelihood is a sum over blocks of neighbours
BLOCKS_SEARCHED = 12
MIN_PLACES_FOR_DRIFT = 8
NOISE_LIMIT = 2.0  # in standard deviations of the nugget
NOISE_PASSES = 25
MIN_SD_FACTOR = 0.7
CALIBRATION_PLACES = 100  # at which the errors seen weigh as much as the normal distribution


@dataclass(frozen=True)
class Model:
    variogram: Variogram
    drift: Drift
    residuals: NDArray  # at every place: the value less the drift
    excess: NDArray  # the part of each residual that is not kriged: noise past the limit
    sd_factor: float  # on the kriging sd, so that 90% intervals hold 90% of skewed errors too


def choose_models(
    points: NDArray,
    values: NDArray,
    folds: NDArray[np.intp],
    columns: dict[Term, NDArray],
    *,
    choose_drift: bool,
    fixed: FixedVariogram,
) -> list[Model]:
    """A model for each fold, chosen and fitted without it, and last one from all the places."""
    table = np.column_stack([*columns.values(), values - np.median(values)])
    owners = [term for term in columns for _ in range(term.width)]
    blocks = [block for block, _, _ in split(points, PLACES_A_BLOCK)]
    whole = searched = Likelihood(points, table, folds, blocks, fixed.sill)
    if len(blocks) > BLOCKS_SEARCHED:
        spread = np.linspace(0, len(blocks) - 1, BLOCKS_SEARCHED).astype(int)
        searched = Likelihood(points, table, folds, [blocks[i] for i in spread], fixed.sill)
    searches = {
        terms: Search(searched, [i for i, term in enumerate(owners) if term in terms], fixed)
        for terms in _candidates(tuple(columns), len(points), choose_drift)
    }
    # A sill or nugget that was given by hand is taken at its word.
    adjustable = fixed.sill is None and fixed.nugget_fraction is None
    models = []
    for training in range(whole.sets):
        terms, trial = _best_drift(searches, training)
        used = searches[terms].columns
        estimate = whole.estimate(trial.variogram, used, training)
        drift = Drift(
            terms, table[:, used], folds != training, estimate.effects, estimate.covariance
        )
        residuals = values - drift.columns @ drift.effects
        excess = np.zeros(len(values))
        for block in blocks if adjustable else []:
            kept = block[drift.fitted_on[block]]
            excess[kept] = _excess_noise(points[kept], residuals[kept], estimate.variogram)
        sd_factor = _sd_factor(trial) if adjustable else 1.0
        models.append(Model(estimate.variogram, drift, residuals, excess, sd_factor))
    return models


def _candidates(terms: tuple[Term, ...], places: int, choose: bool) -> list[tuple[Term, ...]]:
    if not choose:
        return [terms]
    most = len(terms) if places >= MIN_PLACES_FOR_DRIFT else 0
    return [subset for size in range(most + 1) for subset in combinations(terms, size)]


def _best_drift(
    searches: dict[tuple[Term, ...], Search], training: int
) -> tuple[tuple[Term, ...], Trial]:
    """Add the best term, one at a time, for as long as that clearly lowers the error."""
    chosen = next(iter(searches))
    trial = searches[chosen].best(training)
    while wider := [t for t in searches if len(t) == len(chosen) + 1 and set(chosen) < set(t)]:
        trials = {terms: searches[terms].best(training) for terms in wider}
        best = min(trials, key=lambda terms: np.mean(trials[terms].errors ** 2))
        if not trials[best].beats(trial):
            break
        chosen, trial = best, trials[best]
    return chosen, trial


def _excess_noise(points: NDArray, residuals: NDArray, variogram: Variogram) -> NDArray:
    """Huber's rule on the nugget, so that one mispicked peak does not colour its surroundings.

    Where the nugget is small, an extreme value is taken for real ground and is left whole.
    """
    to_noise = variogram.nugget_fraction * precision(points, variogram)[0]
    limit = NOISE_LIMIT * (variogram.nugget_fraction * variogram.sill) ** 0.5
    excess = np.zeros(len(points))
    for _ in range(NOISE_PASSES):
        noise = excess + to_noise @ (residuals - excess)
        excess = noise - np.clip(noise, -limit, limit)
    return excess


def _sd_factor(trial: Trial) -> float:
    seen = np.quantile(np.abs(trial.errors) / trial.sd, 0.9, method="weibull") / Z_90
    weight = len(trial.errors) / (len(trial.errors) + CALIBRATION_PLACES)
    return max(float(1 + weight * (seen - 1)), MIN_SD_FACTOR)
