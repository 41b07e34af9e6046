"""Where the curve is computed, and where peaks are sought."""

import numpy as np

from hvsr.errors import HvsrError
from hvsr.findings import hz
from hvsr.peaks import Band
from hvsr.pick import Analyst
from hvsr.settings import Settings

# Nearer to Nyquist the anti-alias filter leaves little but the digitiser's noise.
USABLE_NYQUIST = 0.9
# Peaks are judged on at least this band, so that a curve cut short does not hide their troughs.
JUDGED_HZ = (0.2, 25)


def frequency_grid(settings: Settings, nyquist_hz: float) -> np.ndarray:
    """The settings' grid carried on to JUDGED_HZ, less what windows and rate cannot show."""
    wanted = settings.frequencies
    grid = np.geomspace(wanted.min_hz, wanted.max_hz, wanted.count)
    step = max(grid[1] / grid[0], 1.01)
    below = step ** np.arange(-int(np.log(grid[0] / JUDGED_HZ[0]) / np.log(step)), 0)
    above = step ** np.arange(1, 1 + int(np.log(JUDGED_HZ[1] / grid[-1]) / np.log(step)))
    grid = np.concatenate([grid[0] * below, grid, grid[-1] * above])
    grid = grid[(grid >= 1 / settings.window_s) & (grid < nyquist_hz * (1 - 1e-9))]
    if np.count_nonzero((grid >= wanted.min_hz) & (grid <= wanted.max_hz)) < 8:
        raise HvsrError(
            f"windows of {settings.window_s:g} s with a Nyquist frequency of {hz(nyquist_hz)} Hz "
            f"show too little of {wanted.min_hz:g}-{wanted.max_hz:g} Hz"
        )
    return grid


def search_band(
    frequency_hz: np.ndarray, settings: Settings, analyst: Analyst, nyquist_hz: float | None
) -> Band:
    first, last = float(frequency_hz[0]), float(frequency_hz[-1])
    if analyst.f0 and not first <= analyst.f0 <= last:
        raise HvsrError(
            f"the analyst's f0 of {analyst.f0:g} Hz lies outside the curve "
            f"({hz(first)}-{hz(last)} Hz)"
        )
    asked = analyst.search_hz or settings.search_hz or (first, last)
    low, high = max(first, asked[0]), min(last, asked[1])
    if nyquist_hz:
        passed = settings.bandpass_hz or (first, last)
        low, high = max(low, passed[0]), min(high, passed[1], USABLE_NYQUIST * nyquist_hz)
    if np.count_nonzero((frequency_hz >= low) & (frequency_hz <= high)) < 3:
        band = f"the search band {asked[0]:g}-{asked[1]:g} Hz"
        if nyquist_hz and asked[1] > USABLE_NYQUIST * nyquist_hz:
            raise HvsrError(f"{band} lies at or above Nyquist ({hz(nyquist_hz)} Hz)")
        raise HvsrError(f"{band} holds too little of the curve ({hz(first)}-{hz(last)} Hz)")
    return low, high
