"""How far a statistic of neighbouring, and so dependent, places can be trusted.

A block bootstrap takes blocks to be independent. They are not when damage clusters at the
scale of the survey, and its intervals are then far too narrow. So each interval is the wider
of the bootstrap's and one from a fitted model of the damage's spatial correlation.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

BLOCKS = 16  # resampled by the bootstrap
PATCHES = 128  # whose means the correlation model is fitted to
FEWEST_PLACES = 8
RESAMPLES = 1000
RANGES = np.geomspace(0.03, 1.3, 7)  # as shares of the typical distance between patches
CLUSTERED_SHARES = np.array([0, 0.1, 0.25, 0.45, 0.65, 0.8, 0.9, 0.97])  # of the variance


@dataclass(frozen=True)
class Spread:
    """The error of a statistic: a mixture of Student's t distributions."""

    scales: NDArray
    weights: NDArray
    freedom: float

    def p_value(self, departure: float) -> float:
        """The chance of an error this large, either way."""
        tails = 2 * stdtr(self.freedom, -abs(departure) / np.maximum(self.scales, 1e-12))
        return float(self.weights @ tails)

    def half_width(self) -> float:
        """Of the 95% interval, up to 2: all our statistics lie between -1 and 1."""
        low, high = 0.0, 2.0
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if self.p_value(middle) > 0.05 else (low, middle)
        return high


@dataclass(frozen=True)
class Blocks:
    block: NDArray  # of each place
    draws: NDArray  # resamples by blocks: how often each was drawn
    patch: NDArray  # of each place
    eigenvalues: NDArray  # of each candidate correlation matrix of the patches
    eigenvectors: NDArray

    def resampled_sums(self, values: NDArray) -> NDArray:
        return self.draws @ np.bincount(self.block, values)

    def bootstrap(self, resampled: NDArray) -> Spread:
        """From a statistic's value in each resample, allowing for there being few blocks."""
        sizes = np.bincount(self.block)
        freedom = max(sizes.sum() ** 2 / (sizes @ sizes) - 1, 1)
        known = resampled[np.isfinite(resampled)]
        scale = known.std() * np.sqrt(1 + 1 / freedom) if known.size else np.inf
        return Spread(np.array([scale]), np.ones(1), freedom)

    def modelled(self, x: NDArray, y: NDArray, weight: NDArray, covariates: NDArray) -> Spread:
        """The error of sum(weight x y), where x is centred and y may cluster in space.

        Every candidate correlation is weighed by its restricted likelihood, given what x and
        the covariates leave of y. It is weighed also by the variance that it implies, since
        chance agreement with the map hides the very clustering that caused it.
        """
        totals = np.bincount(self.patch, weight)
        terms = x, y, x**2, *covariates.T  # without x², a curved response looks like clustering
        means = np.array([np.bincount(self.patch, weight * term) for term in terms]) / totals
        within = weight * (x - means[0, self.patch]) * (y - means[1, self.patch])
        root = np.sqrt(np.bincount(self.patch))  # a mean of more places has less noise
        design = _basis(np.column_stack([root, *(np.delete(means, 1, axis=0) * root)]))
        columns = np.column_stack([design, means[1] * root, means[0] * totals / root])
        turned = self.eigenvectors.transpose(0, 2, 1) @ columns
        shares = CLUSTERED_SHARES[:, None]
        variances = shares * self.eigenvalues[:, None] + 1 - shares
        whitened = turned[:, None, :, :-1] / np.sqrt(variances)[..., None]
        pivots = abs(np.diagonal(np.linalg.qr(whitened, mode="r"), axis1=2, axis2=3)) + 1e-12
        freedom = len(root) - design.shape[1]
        likelihood = (
            -np.log(variances).sum(axis=2) / 2
            - np.log(pivots[..., :-1]).sum(axis=2)
            - freedom * np.log(pivots[..., -1])
        )
        between = (turned[:, None, :, -1] ** 2 * variances).sum(axis=2) * pivots[..., -1] ** 2
        variance = between / freedom + (np.bincount(self.patch, within) ** 2).sum() + 1e-30
        weights = np.exp(likelihood - likelihood.max()) * variance
        return Spread(np.sqrt(variance).ravel(), (weights / weights.sum()).ravel(), freedom)


def make_blocks(easting: NDArray, northing: NDArray) -> Blocks | None:
    """None where there are too few distinct places for any interval."""
    return _cached_blocks(np.column_stack([easting, northing]).astype(float).tobytes())


@lru_cache(maxsize=2)  # every map is compared at the same places
def _cached_blocks(coordinates: bytes) -> Blocks | None:
    points = np.frombuffer(coordinates).reshape(-1, 2)
    patch = _partition(points, PATCHES)
    sizes = np.bincount(patch)
    if len(sizes) < FEWEST_PLACES:
        return None
    block = _partition(points, BLOCKS)
    count = block.max() + 1
    draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    x, y = (np.bincount(patch, axis) / sizes for axis in points.T)
    distances = np.hypot(x[:, None] - x, y[:, None] - y)
    lags = distances / np.sqrt((distances**2).mean()) / RANGES[:, None, None]
    correlations = np.concatenate([np.exp(-lags), np.exp(-(lags**2) / 2)])  # rough and smooth
    root = np.sqrt(sizes / sizes.mean())
    eigenvalues, eigenvectors = np.linalg.eigh(correlations * np.outer(root, root))
    return Blocks(block, draws.astype(float), patch, np.maximum(eigenvalues, 0), eigenvectors)


def _partition(points: NDArray, count: int) -> NDArray:
    """Compact groups: keep halving the fullest and widest, so that cuts fall between villages."""

    def bulk(members: NDArray) -> float:
        width = np.ptp(points[members], axis=0).max() if members.size else 0
        return len(members) * points[members].std(axis=0).max() if width > 1e-6 else 0

    groups = [np.arange(len(points))]
    bulks = [bulk(groups[0])]
    while len(groups) < count and max(bulks) > 0:
        largest = int(np.argmax(bulks))
        members, _ = groups.pop(largest), bulks.pop(largest)
        along = points[members, points[members].std(axis=0).argmax()]
        halves = [members[along < along.mean()], members[along >= along.mean()]]
        groups += halves
        bulks += map(bulk, halves)
    labels = np.zeros(len(points), dtype=int)
    for label, members in enumerate(groups):
        labels[members] = label
    return labels


def _basis(columns: NDArray) -> NDArray:
    """Orthonormal columns with the same span, less any that repeat the others."""
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, sizes > 1e-9 * sizes[0]]
