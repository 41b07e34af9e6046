"""Sorting a surface into classes, and round numbers for their breaks and for contours."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

_GROUPS = 256  # a larger surface is reduced to about twice this many runs of sorted values
_LOG_SERIES = ((1, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


def classify(values: ArrayLike, breaks: Sequence[float]) -> NDArray[np.uint8]:
    """Class numbers from 1, and 0 for NaN. A value on a break belongs to the class above it.

    >>> classify([1, 2.5, 9, np.nan], [2.5, 4])
    array([1, 2, 3, 0], dtype=uint8)
    """
    values = np.asarray(values)
    classes = np.array(~np.isnan(values), dtype=np.uint8)
    for edge in breaks:
        classes += values >= float(edge)  # in the array's precision: float32 6.667 is on its break
    return classes


def natural_breaks(values: ArrayLike, *, classes: int = 5) -> list[float]:
    """The Fisher-Jenks breaks, which leave the least variance within classes.

    Each lies midway between two classes. Few distinct values give fewer breaks.

    >>> natural_breaks([1, 2, 3, 11, 12, 13, 40], classes=3)
    [7.0, 26.5]
    """
    values = np.asarray(values)
    ordered = np.sort(values[np.isfinite(values)]).astype(float)
    if ordered.size == 0:
        return []
    cuts = _candidate_cuts(ordered)
    sums = np.concatenate([[0], np.cumsum(ordered - ordered.mean())])[cuts]
    counts = cuts[None, :] - cuts[:, None]
    # Least variance within classes is most variance between them: the sum of (class sum)² / n.
    gain = np.where(counts > 0, (sums - sums[:, None]) ** 2 / np.maximum(counts, 1), -np.inf)
    best, starts = gain[0], []
    for _ in range(min(classes, len(cuts) - 1) - 1):
        totals = best[:, None] + gain
        starts.append(totals.argmax(axis=0))
        best = totals.max(axis=0)
    breaks, end = [], len(cuts) - 1
    for start in reversed(starts):
        end = start[end]
        breaks.append(float(ordered[cuts[end] - 1] + ordered[cuts[end]]) / 2)
    return breaks[::-1]


def _candidate_cuts(ordered: NDArray) -> NDArray:
    """Where a class may start: evenly by rank and, for the sake of long tails, by value."""
    if ordered.size <= 2 * _GROUPS:
        starts = ordered
    else:
        by_value = np.linspace(ordered[0], ordered[-1], _GROUPS)
        starts = np.concatenate([ordered[:: ordered.size // _GROUPS], by_value])
    return np.unique([0, *np.searchsorted(ordered, starts), ordered.size])


def round_breaks(breaks: Sequence[float], low: float, high: float) -> list[float]:
    """Shorten each break, moving it by at most a twentieth of the narrower class beside it.

    >>> round_breaks([1.2345, 17.89], 0.5, 60)
    [1.2, 18.0]
    """
    widths = np.diff([low, *breaks, high])
    slacks = np.minimum(widths[:-1], widths[1:]) / 20
    return [
        next(short for n in range(1, 18) if abs((short := _digits(edge, n)) - edge) <= slack)
        for edge, slack in zip(breaks, slacks, strict=True)
    ]


def round_levels(low: float, high: float, *, log: bool = False, most: int = 10) -> list[float]:
    """At most `most` round numbers strictly between `low` and `high`.

    >>> round_levels(3, 52, most=6), round_levels(0.4, 60, log=True)
    ([10.0, 20.0, 30.0, 40.0, 50.0], [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0])
    """
    if not high > low:
        return []
    if log and low > 0 and high / low > 4:
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for series in _LOG_SERIES:
            levels = [float(f"{digit}e{decade}") for decade in decades for digit in series]
            levels = [level for level in levels if low < level < high]
            if len(levels) <= most:
                return levels
        return levels[:: math.ceil(len(levels) / most)]
    least = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(decade * digit for digit in (1, 2, 2.5, 5, 10) if decade * digit >= least)
    multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
    return [level for n in multiples if low < (level := _digits(n * step, 12)) < high]


def _digits(value: float, count: int) -> float:
    return float(f"{value:.{count}g}")
