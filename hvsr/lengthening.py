"""When a low peak calls for longer windows, and for a curve that starts lower."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, log

import numpy as np

from hvsr.curve import Curve
from hvsr.measurement import Measurement
from hvsr.peaks import SIDE, STRONG, find_peaks
from hvsr.settings import Frequencies, Settings
from hvsr.spectra import Spectra, log_ratios
from hvsr.verdict import judge
from phrasing import Message

LEAST_CYCLES = 10  # of f0 in one window, as SESAME asks
SPARE_CYCLES = 12  # the peak may move a little once the windows are longer
DEEP_HZ = 0.25  # the default band cannot show both sides of a peak under this
PROBED_HZ = np.linspace(0.12, 0.96, 22)  # the lowest that a window of 25 s shows
DEEPEST_HZ = 0.08  # where the curve then starts
LOWEST_F0_HZ = 0.11  # a top under this has too short a low side to be told from tilt
DEEP_TROUGH, DEEP_FALL = 1.1, 2.5  # such a peak falls to this H/V, and by at least this factor
DEEP_PROMINENCE = 1.3  # tilt raises the curve there too, but does not let it down again


def window_lengths_s(low_hz: float) -> list[float]:
    """The better first."""
    return [5.0 * ceil(cycles / low_hz / 5) for cycles in (SPARE_CYCLES, LEAST_CYCLES)]


def deep_hint_hz(tight: Sequence[Spectra], settings: Settings) -> float | None:
    """Where a very deep basin may ring: H/V is high at the band's start, and soon falls to 1.

    The spectra are under a Hann taper, since tilt would leak through a short one into the trough.
    """
    has_band = settings.search_hz or settings.bandpass_hz or settings.frequencies != Frequencies()
    if has_band or not settings.lengthen_windows:
        return None
    hv = np.exp(np.vstack([log_ratios(some, PROBED_HZ, settings) for some in tight]).mean(0))
    top = hv[PROBED_HZ < DEEP_HZ].argmax()
    trough = hv[top:][PROBED_HZ[top:] <= SIDE * PROBED_HZ[top]].min()
    is_deep = trough < DEEP_TROUGH and hv[top] >= max(STRONG, DEEP_FALL * trough)
    return float(PROBED_HZ[top]) if is_deep else None


def with_deep_band(settings: Settings) -> Settings:
    """The same frequencies, carried on downwards."""
    wanted = settings.frequencies
    step = log(wanted.max_hz / wanted.min_hz) / (wanted.count - 1)
    more = int(log(wanted.min_hz / DEEPEST_HZ) / step)
    lower = {"min_hz": wanted.min_hz / float(np.exp(more * step)), "count": wanted.count + more}
    return settings.model_copy(update={"frequencies": wanted.model_copy(update=lower)})


def if_deep(measured: Measurement) -> Measurement | None:
    """The measurement on the deep band, if that shows a resonance with both its sides."""
    if measured.ratios is None:
        return None
    measured = replace(measured, min_hz=float(measured.ratios.frequency_hz[0]))
    peak = next((each for each in judge(measured).peaks if each.kind == "credible"), None)
    if not peak or not LOWEST_F0_HZ <= peak.frequency_hz <= DEEP_HZ:
        return None
    if peak.prominence < DEEP_PROMINENCE or peak.amplitude < STRONG:
        return None
    doubt = Message(
        "hv.deep_band",
        "the curve was carried down to {low_hz:.2g} Hz to show the peak of a very deep basin, so "
        "check that the sensor records such low frequencies",
        low_hz=measured.min_hz,
    )
    remark = _longer_windows(measured, peak.frequency_hz)
    return replace(measured, doubts=(*measured.doubts, doubt), remarks=(remark,))


def short_of_cycles_hz(measured: Measurement) -> float | None:
    """The lowest possible f0 that has too few cycles in a window, if there is one."""
    settings, ratios = measured.settings, measured.ratios
    if ratios is None or not settings.lengthen_windows:
        return None
    lowest_hz = max(settings.frequencies.min_hz, (settings.search_hz or (0,))[0])
    peaks = find_peaks(
        Curve.from_windows(ratios.frequency_hz, ratios.logs),
        (lowest_hz, LEAST_CYCLES / settings.window_s),
        window_s=settings.window_s,
        smoothing_b=settings.smoothing_b,
    )
    return next((peak.frequency_hz for peak in peaks if peak.is_candidate), None)


def if_confirmed(longer: Measurement, low_hz: float) -> Measurement | None:
    """A hump made by wind is no reason to have fewer windows for the real peak."""
    result = judge(longer)
    same = (peak for peak in result.peaks if peak.is_near(low_hz, 1.3))
    if any(peak.kind == "credible" or peak.frequency_hz == result.f0 for peak in same):
        return replace(longer, remarks=(_longer_windows(longer, low_hz),))
    return None


def _longer_windows(measured: Measurement, low_hz: float) -> Message:
    return Message(
        "hv.longer_windows",
        "windows of {window_s:g} s were used, to hold enough cycles of the peak near {hz:.2g} Hz",
        window_s=measured.window_s,
        hz=low_hz,
    )
