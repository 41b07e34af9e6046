"""Choosing a model for each training set: the variogram by REML, the drift by cross-validation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from gis.kriging.drift import Drift, Term
from gis.kriging.patches import split
from gis.kriging.reml import Likelihood
from gis.kriging.search import Search
from gis.kriging.variogram import FixedVariogram, Variogram

PLACES_A_BLOCK = 250  # past this, the likelihood is a sum over blocks of neighbours
BLOCKS_SEARCHED = 12
MIN_PLACES_FOR_DRIFT = 8
MIN_GAIN = 0.02  # of the mean squared error; a smaller gain is a tie


@dataclass(frozen=True)
class Model:
    variogram: Variogram
    drift: Drift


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
    models = []
    for training in range(whole.sets):
        terms = _best_drift(searches, training)
        used = searches[terms].columns
        estimate = whole.estimate(searches[terms].best(training), used, training)
        drift = Drift(
            terms, table[:, used], folds != training, estimate.effects, estimate.covariance
        )
        models.append(Model(estimate.variogram, drift))
    return models


def _candidates(terms: tuple[Term, ...], places: int, choose: bool) -> list[tuple[Term, ...]]:
    if not choose:
        return [terms]
    most = len(terms) if places >= MIN_PLACES_FOR_DRIFT else 0
    return [subset for size in range(most + 1) for subset in combinations(terms, size)]


def _best_drift(searches: dict[tuple[Term, ...], Search], training: int) -> tuple[Term, ...]:
    """Add the best term, one at a time, for as long as that clearly lowers the error."""
    chosen, *others = searches
    if not others:
        return chosen
    squares = _inner_squares(searches[chosen], training)
    while wider := _one_more(others, chosen):
        trials = {terms: _inner_squares(searches[terms], training) for terms in wider}
        best = min(trials, key=lambda terms: trials[terms].mean())
        if not _clearly_lower(trials[best], squares):
            break
        chosen, squares = best, trials[best]
    return chosen


def _one_more(
    candidates: Sequence[tuple[Term, ...]], chosen: tuple[Term, ...]
) -> list[tuple[Term, ...]]:
    return [t for t in candidates if len(t) == len(chosen) + 1 and set(chosen) < set(t)]


def _inner_squares(search: Search, training: int) -> NDArray:
    estimate = search.likelihood.estimate(search.best(training), search.columns, training)
    return search.likelihood.inner_errors(estimate, search.columns, training) ** 2


def _clearly_lower(squares: NDArray, simpler: NDArray) -> bool:
    """By more than the standard error of the difference, place by place."""
    gain = simpler - squares
    doubt = gain.std(ddof=1) / math.sqrt(len(gain))
    return bool(gain.mean() > max(doubt, MIN_GAIN * simpler.mean()))
