"""Machine tones: spectral lines far narrower than any resonance of the ground."""

from functools import lru_cache

import numpy as np

from hvsr.spectra import Spectra

# Below this bin a line cannot be told from the microseism.
FIRST_BIN = 10
# Below this bin the running median spans an octave or more, so a line must also be sharp.
SHARP_BIN = 25
# From this bin on no ground resonance is as narrow as a line, even if the vertical is spared.
NARROW_BIN = 100
MARGIN_BINS = 3


def find_tones(spectra: Spectra) -> list[float]:
    """The frequencies of lines that stand on the vertical and a horizontal alike."""
    mean = spectra.mean
    excess = mean / (_floor(mean) + 1e-30)
    horizontal = excess[1:].max(0)
    is_line = (excess[0] > 2) & (horizontal > 2)
    is_line[NARROW_BIN:] |= horizontal[NARROW_BIN:] > 8
    low = np.arange(min(SHARP_BIN, len(is_line) - 2))
    is_line[low] &= mean[0, low] > 1.5 * np.maximum(mean[0, low - 2], mean[0, low + 2])
    is_line[:FIRST_BIN] = False
    runs = np.flatnonzero(np.diff(is_line, prepend=False, append=False)).reshape(-1, 2)
    return [(a + int(horizontal[a:b].argmax())) * spectra.step_hz for a, b in runs.tolist()]


def without_tones(spectra: Spectra, tones_hz: list[float]) -> Spectra:
    """Bridge each line with the level beside it, in the spectra where lines do not leak."""
    amplitudes = spectra.tight.copy()
    mean = amplitudes.mean(1)
    raised = (mean > 1.5 * _floor(mean)).any(0)
    count = len(raised)
    for tone_hz in tones_hz:
        first = last = min(round(tone_hz / spectra.step_hz), count - 1)
        while first > 2 * MARGIN_BINS and raised[first - 1]:
            first -= 1
        while last < count - 1 and raised[last + 1]:
            last += 1
        first, last = first - MARGIN_BINS + 1, min(last + MARGIN_BINS, count)
        before = amplitudes[..., first - MARGIN_BINS : first].mean(-1, keepdims=True)
        beyond = amplitudes[..., last : last + MARGIN_BINS]
        after = beyond.mean(-1, keepdims=True) if beyond.size else before
        amplitudes[..., first:last] = before + (after - before) * np.linspace(0, 1, last - first)
    return Spectra(spectra.step_hz, amplitudes, amplitudes, None)


def _floor(mean: np.ndarray) -> np.ndarray:
    """A running median, 8 bins or 8% to either side."""
    return np.sort(mean[:, _neighbours(mean.shape[1])], axis=-1)[..., 8]


@lru_cache(maxsize=8)
def _neighbours(count: int) -> np.ndarray:
    bins = np.arange(count)[:, None]
    return np.clip(
        np.rint(bins + np.arange(-8, 9) * np.maximum(1, bins / 100)), 0, count - 1
    ).astype(int)
