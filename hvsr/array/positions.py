"""Whether the waves bear out the sensors' positions."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from hvsr.array.spac import Coherency

LEAST_UNEXPLAINED = 0.3
LEAST_GAIN = 3


def is_line(positions_m: NDArray) -> bool:
    length, width = np.linalg.svd(positions_m - positions_m.mean(axis=0), compute_uv=False)
    return bool(width < 0.15 * length)


def exchanged(coherency: Coherency) -> tuple[int, int] | None:
    """Two sensors that fit far better at each other's places.

    Under long waves from any side, a pair's loss of coherency is a quadratic form in its offset.
    """
    count = len(coherency.sensors)
    if count < 4:
        return None
    first, second = np.triu_indices(count, 1)
    real = coherency.values[3:, first, second].real
    typical = np.quantile(real, 0.25, axis=1)
    # The band in which coherency has begun to fall, and has not yet fallen far.
    falling = np.cumsum(typical >= 0.95 * typical.max()) > 0
    fallen = np.cumsum(falling & (typical < 0.4)) > 0
    band = falling & ~fallen & (typical < 0.9 * typical.max())
    if band.sum() < 5:
        return None
    loss = -real[band].mean(axis=0)

    def unexplained(swap: tuple[int, int]) -> float:
        places = coherency.positions_m.copy()
        places[list(swap)] = places[list(swap[::-1])]
        x, y = (places[first] - places[second]).T
        design = np.column_stack([np.ones(len(x)), x * x, x * y, y * y])
        fit = np.linalg.lstsq(design, loss)[0]
        if fit[1] + fit[3] <= 0:  # coherency does not grow with distance
            return 1.0
        return float(np.var(loss - design @ fit) / np.var(loss))

    best = min(combinations(range(count), 2), key=unexplained)
    as_given = unexplained((0, 0))
    return best if as_given > max(LEAST_UNEXPLAINED, LEAST_GAIN * unexplained(best)) else None
