"""How well each phase velocity explains the coherency of a session's pairs.

Waves from all sides give a pair r apart the real coherency J0(k r). Waves from a few sides
scatter it about J0 in a way that the layout fixes: pairs that point the same way err together.
Weighting by that covariance is, for a ring, the usual average over azimuth; for an irregular
layout it does the same job, and widens the answer where the layout cannot.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import j0

from hvsr.array.spac import Coherency

# Frequencies, velocities and wavenumbers share one logarithmic step, so that every
# (frequency, velocity) falls on a wavenumber and each covariance is factored once.
STEP = 0.01
STEPS_A_BAND = 6
FREQUENCY_HZ = 0.3 * np.exp(STEP * STEPS_A_BAND * np.arange(85))
EDGES_HZ = 0.3 * np.exp(STEP * STEPS_A_BAND * (np.arange(86) - 0.5))
VELOCITY_M_S = 50 * np.exp(STEP * np.arange(440))

# Neither is known, so every combination is tried.
SOURCES = np.array([8, 60, 500])  # from how many directions the noise comes
SCATTER = np.geomspace(0.02, 0.2, 6)  # each pair's own error
SCALE_SD = 0.3  # sensor noise scales every coherency down from 1 by about this much
LEAST_SCALE = 0.25
MOST_PAIRS = 120


def log_odds(coherency: Coherency) -> NDArray:
    """By frequency and velocity: the log odds of such waves against no coherent waves at all."""
    bands = np.count_nonzero(EDGES_HZ[1:] <= coherency.frequency_hz[-1])
    odds = np.zeros((len(FREQUENCY_HZ), len(VELOCITY_M_S)))
    offsets_m, real = _thinned(*coherency.pairs(EDGES_HZ[: bands + 1]))
    steps = STEPS_A_BAND * np.arange(bands)[:, None] - np.arange(len(VELOCITY_M_S))
    distinct = np.unique(steps)
    wavenumbers = 2 * np.pi * FREQUENCY_HZ[0] / VELOCITY_M_S[0] * np.exp(STEP * distinct)
    chunks = np.array_split(wavenumbers, len(offsets_m) // 4 + 1)  # to bound the memory
    waves = np.concatenate([_log_likelihood(real, offsets_m, chunk) for chunk in chunks])
    squares = np.sum(real**2, axis=1, keepdims=True)
    nothing = _log_mean(-squares / (2 * SCATTER**2) - len(offsets_m) * np.log(SCATTER))
    odds[:bands] = waves[steps - distinct[0], np.arange(bands)[:, None]] - nothing[:, None]
    return odds


def _thinned(offsets_m: NDArray, real: NDArray) -> tuple[NDArray, NDArray]:
    """At most `MOST_PAIRS`, spread over all distances: the cost grows as their cube."""
    order = np.argsort(np.linalg.norm(offsets_m, axis=1), kind="stable")
    keep = order[np.unique(np.linspace(0, len(order) - 1, MOST_PAIRS).round().astype(int))]
    return offsets_m[keep], real[:, keep]


def _log_likelihood(real: NDArray, offsets_m: NDArray, wavenumbers: NDArray) -> NDArray:
    """By wavenumber and band, averaged over the unknown sources and scatter."""
    isotropic = j0(np.outer(wavenumbers, np.linalg.norm(offsets_m, axis=1)))
    # The covariance of cos(k . offset) between two pairs, for one wave of random azimuth.
    spans = [offsets_m[:, None] - offsets_m, offsets_m[:, None] + offsets_m]
    covariance = j0(wavenumbers[:, None, None, None] * np.linalg.norm(spans, axis=-1)).mean(axis=1)
    covariance -= isotropic[:, :, None] * isotropic[:, None]
    spread, axes = np.linalg.eigh(covariance)
    variance = np.maximum(spread, 0)[..., None, None] / SOURCES[:, None] + SCATTER**2
    weight = 1 / variance.reshape(*spread.shape, -1)

    # Weighted least squares for the scale, by wavenumber, band and combination.
    seen, model = real @ axes, isotropic[:, None] @ axes
    seen_seen, seen_model, model_model = (
        product @ weight + SCALE_SD**-2 for product in (seen**2, seen * model, model**2)
    )
    scale = np.clip(seen_model / model_model, LEAST_SCALE, 1)
    misfit = seen_seen - 2 * scale * seen_model + scale**2 * model_model
    return _log_mean((np.log(weight).sum(axis=1)[:, None] - misfit) / 2)


def _log_mean(logs: NDArray) -> NDArray:
    top = logs.max(axis=-1)
    return top + np.log(np.exp(logs - top[..., None]).mean(axis=-1))
