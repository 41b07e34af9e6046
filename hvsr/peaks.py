"""Finding a curve's peaks, and choosing the one that is the site's resonance.

A peak is judged by its prominence: its height as a multiple of the higher of the two troughs
that part it from higher ground or from the ends of the curve. The edge of the band and the
wiggles of a ramp have next to none, however high they are.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hvsr.curve import Curve

Band = tuple[float, float]

SIGNIFICANT = 1.25  # the least prominence that is reported
CREDIBLE = 1.4  # the least that may be f0
FIRM = 1.8  # the least where wind and tilt also make humps
STANDARD_ERRORS = 3.5  # by which a peak must clear its troughs
RISE_BELOW_HZ = 1.0  # where wind, tilt and a sensor's own noise raise the horizontals
RISE_HIDES_HZ = 2.0  # a rise that tops a peak up to here may hide the real one
NEAR = 1.5  # a window's or a part's own peak is sought within this factor of f0


@dataclass(frozen=True)
class Peak:
    frequency_hz: float
    amplitude: float
    prominence: float
    # credible: may be f0. weak: real but slight. shoulder: the other half of a double peak.
    # industrial: made by a machine tone. ripple: within the noise. set: the analyst's.
    kind: Literal["credible", "weak", "shoulder", "industrial", "ripple", "set"]

    def is_near(self, frequency_hz: float, factor: float) -> bool:
        return 1 / factor <= frequency_hz / self.frequency_hz <= factor


def find_peaks(
    curve: Curve, band_hz: Band, *, window_s: float | None = None, refine: bool = True
) -> list[Peak]:
    """Every local maximum in the band, by rising frequency. Troughs may lie outside the band."""
    logs = np.log(curve.mean)
    # Where a file gives no spread, prominence alone decides.
    error = np.nan_to_num(np.log(curve.sigma)) / np.sqrt(curve.windows or 20)
    # The error is itself uncertain where windows are few.
    needed = STANDARD_ERRORS + 10 / (curve.windows or 20)
    inside = curve.between(*band_hz)
    tops = 1 + np.flatnonzero((logs[1:-1] > logs[:-2]) & (logs[1:-1] >= logs[2:]))
    tops = tops[(tops >= inside.start) & (tops < inside.stop)]
    lefts, rights = troughs(logs, tops)
    bases = np.where(logs[lefts] > logs[rights], lefts, rights)
    heights = logs[tops] - logs[bases]
    clearances = heights / np.maximum(np.hypot(error[tops], error[bases]), 1e-9)
    places = _vertices(curve, tops) if refine else (curve.frequency_hz[tops], curve.mean[tops])
    peaks = []
    rows = np.column_stack([*places, np.exp(heights), clearances, curve.mean[lefts]])
    for hz, amplitude, prominence, errors, low in rows.tolist():
        peak = Peak(hz, amplitude, prominence, "ripple")
        if peak.prominence >= SIGNIFICANT and errors >= needed and peak.amplitude > 1:
            credible = _is_credible(peak, curve, band_hz, window_s, low)
            peak = replace(peak, kind="credible" if credible else "weak")
        elif peak.prominence >= 1.1 and errors >= 2:
            peak = replace(peak, kind="shoulder")
        peaks.append(peak)
    return peaks


def troughs(logs: np.ndarray, tops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lowest point on each side of each top, before the curve climbs above it or ends."""
    index, top = np.arange(len(logs)), tops[:, None]
    higher = logs > logs[top]
    first = np.where(higher & (index < top), index, 0).max(1, keepdims=True)
    last = np.where(higher & (index > top), index, len(logs)).min(1, keepdims=True)
    left, right = (index >= first) & (index <= top), (index >= top) & (index < last)
    return np.where(left, logs, np.inf).argmin(1), np.where(right, logs, np.inf).argmin(1)


def _is_credible(
    peak: Peak, curve: Curve, band_hz: Band, window_s: float | None, low_trough: float
) -> bool:
    # A curve that only comes back to 1 between two troughs shows no amplification.
    if peak.prominence < CREDIBLE or (peak.amplitude < 1.3 and peak.prominence < 3):
        return False
    few_cycles = window_s is not None and peak.frequency_hz < 10 / window_s
    if few_cycles or (peak.frequency_hz < RISE_BELOW_HZ and low_trough > 2):
        return peak.prominence >= FIRM
    rise_end_hz = rise_above(curve, band_hz, peak.amplitude)
    return rise_end_hz is None or rise_end_hz < RISE_HIDES_HZ


def rise_above(curve: Curve, band_hz: Band, level: float) -> float | None:
    """Up to what frequency a rise at the low end of the band stays above `level`, if it does."""
    inside = curve.between(*band_hz)
    hz, mean = curve.frequency_hz[inside], curve.mean[inside]
    above = np.flatnonzero(mean > level)
    # It must reach the low end: there the curve is at least most of the way up.
    if not len(above) or hz[above[0]] > RISE_BELOW_HZ or mean[: above[0] + 1].min() < 0.7 * level:
        return None
    below = np.flatnonzero(mean[above[0] :] <= level)
    return float(hz[above[0] + below[0] - 1] if len(below) else hz[-1])


def choose(peaks: list[Peak], which: str, window_s: float | None) -> Peak | None:
    credible = [peak for peak in peaks if peak.kind == "credible"]
    if which == "lowest":
        return next(iter(credible), None)

    def weight(peak: Peak) -> float:
        """The amplitude, discounted unless the curve falls to half on both sides."""
        few_cycles = window_s is not None and peak.frequency_hz < 10 / window_s
        on_a_rise = peak.frequency_hz < RISE_BELOW_HZ and peak.amplitude / peak.prominence > 2.5
        trust = 0.6 if on_a_rise else 0.75 if few_cycles else 1
        return peak.amplitude * min(1, np.log2(peak.prominence)) * trust

    return max(credible, key=weight, default=None)


def width_hz(curve: Curve, peak: Peak) -> Band:
    """Where the curve stays above the peak's half-power level."""
    hz = curve.frequency_hz
    low = curve.mean < peak.amplitude / np.sqrt(2)
    before, after = hz[low & (hz < peak.frequency_hz)], hz[low & (hz > peak.frequency_hz)]
    return float(before[-1] if len(before) else hz[0]), float(after[0] if len(after) else hz[-1])


def highest_hz(frequency_hz: np.ndarray, rows: np.ndarray, band_hz: Band) -> np.ndarray:
    """Each row's highest local maximum in the band; without one, its highest point there."""
    inside = np.flatnonzero((frequency_hz >= band_hz[0]) & (frequency_hz <= band_hz[1]))
    if not len(inside):
        return np.full(len(rows), np.nan)
    values = rows[:, inside]
    before = rows[:, np.maximum(inside - 1, 0)]
    after = rows[:, np.minimum(inside + 1, rows.shape[1] - 1)]
    is_top = (values > before) & (values > after)
    is_top[~is_top.any(1)] = True
    return frequency_hz[inside[np.where(is_top, values, -np.inf).argmax(1)]]


def near(frequency_hz: float) -> Band:
    return frequency_hz / NEAR, frequency_hz * NEAR


def _vertices(curve: Curve, tops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The tops of parabolas in logs, so that f0 is not tied to the frequency grid."""
    before, at, after = np.log(curve.mean[tops + np.array([[-1], [0], [1]])])
    shift = (before - after) / (2 * (before - 2 * at + after))
    step = curve.frequency_hz[tops + 1] / curve.frequency_hz[tops]
    return curve.frequency_hz[tops] * step**shift, np.exp(at - (before - after) * shift / 4)
