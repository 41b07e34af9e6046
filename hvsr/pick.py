"""From one station's windows to its curve and its f0."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hvsr.curve import Curve
from hvsr.findings import hz
from hvsr.peaks import Band, Peak, choose, find_peaks
from hvsr.settings import Settings
from hvsr.spectra import Spectra, amplitude_spectra, log_ratios
from hvsr.tones import find_tones, without_tones
from hvsr.windows import Windows

TONE_REACH = 1.3  # how far from a tone its bump or notch can make a peak
TONE_TOLERANCE = 1.5  # a tone that changes A0 by more is taken out of the curve


@dataclass(frozen=True)
class Analyst:
    """What the station table says about one station."""

    f0: float | None = None
    search_hz: Band | None = None
    disturbed: str | None = None


@dataclass(frozen=True, eq=False)
class Pick:
    curve: Curve
    peak: Peak | None
    peaks: list[Peak]
    logs: np.ndarray | None = None  # ln(H/V), a row a kept window
    doubts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    without_tones: Curve | None = None


@dataclass(frozen=True)
class Picker:
    settings: Settings
    analyst: Analyst
    band_hz: Band
    window_s: float | None

    def from_curve(self, curve: Curve, logs: np.ndarray | None = None) -> Pick:
        """A curve from a file keeps its own frequencies, so that f0 is the one Geopsy gave."""
        peaks = find_peaks(curve, self.band_hz, window_s=self.window_s, refine=logs is not None)
        if self.analyst.f0:
            f0 = self.analyst.f0
            same = [p for p in peaks if p.is_near(f0, 1.1)]
            prominence = max((p.prominence for p in same), default=1.0)
            peak = Peak(f0, float(curve.at(f0)[0]), prominence, "set")
            peaks = sorted([peak, *(p for p in peaks if p not in same)], key=_frequency)
            return Pick(curve, peak, peaks, logs)
        chosen = choose(peaks, self.settings.peak, self.window_s)
        if chosen is None and self.analyst.search_hz and peaks:
            # The analyst says that the peak is here, so the best on offer is taken.
            chosen = max(peaks, key=lambda p: (p.kind != "ripple", p.amplitude))
            doubt = "the peak in the analyst's search band barely stands out"
            return Pick(curve, chosen, peaks, logs, (doubt,))
        return Pick(curve, chosen, peaks, logs)

    def from_spectra(self, frequency_hz: np.ndarray, spectra: Sequence[Spectra]) -> Pick:
        logs = np.vstack([log_ratios(some, frequency_hz, self.settings) for some in spectra])
        return self.from_curve(Curve.from_windows(frequency_hz, logs), logs)

    def past_tones(
        self, pick: Pick, windows: Sequence[Windows], spectra: Sequence[Spectra]
    ) -> Pick:
        """Where a machine tone lies near a peak, see which peaks are left without it."""
        tones = [find_tones(some) for some in spectra]
        standing = [p for p in pick.peaks if p.kind not in ("ripple", "shoulder")]
        tones_hz = [tone for some in tones for tone in some]
        if not any(peak.is_near(tone, TONE_REACH) for peak in standing for tone in tones_hz):
            return pick
        hann = self.settings.model_copy(update={"taper": 0.5, "directional": False})
        bridged = [
            without_tones(amplitude_spectra(some, hann), lines)
            for some, lines in zip(windows, tones, strict=True)
        ]
        return _reconcile(pick, self.from_spectra(pick.curve.frequency_hz, bridged), tones_hz)


def _reconcile(raw: Pick, clean: Pick, tones_hz: list[float]) -> Pick:
    """Keep the curve as measured, unless a tone makes or hides the very peak that is mapped."""

    def gain(peak: Peak) -> float:
        """What tones do to the curve at this peak."""
        if not any(peak.is_near(tone, TONE_REACH) for tone in tones_hz):
            return 1.0
        return float(raw.curve.at(peak.frequency_hz)[0] / clean.curve.at(peak.frequency_hz)[0])

    def survives(peak: Peak) -> bool:
        return any(p.kind == "credible" and p.is_near(peak.frequency_hz, 1.1) for p in clean.peaks)

    made = [
        p for p in raw.peaks if p.kind in ("credible", "weak") and gain(p) > 1.2 and not survives(p)
    ]
    industrial = [replace(peak, kind="industrial") for peak in made]
    named = tuple(
        f"industrial peak at {hz(p.frequency_hz)} Hz (a machine tone) was passed over" for p in made
    )
    left = [peak for peak in raw.peaks if peak not in made]
    wanted = clean.peak
    if wanted is None:
        untouched = raw.peak in left and not any(
            raw.peak and raw.peak.is_near(tone, TONE_REACH) for tone in tones_hz
        )
        peak = raw.peak if untouched else None
    elif raw.peak in left and all(abs(np.log(gain(p))) < 0.15 for p in (raw.peak, wanted) if p):
        peak = raw.peak
    else:
        twins = [p for p in left if p.kind != "ripple" and p.is_near(wanted.frequency_hz, 1.08)]
        peak = max(twins, key=lambda p: p.amplitude, default=None)
        if peak is None or abs(np.log(gain(peak))) > np.log(TONE_TOLERANCE):
            tone = _nearest(tones_hz, wanted)
            doubt = f"an industrial tone at {hz(tone)} Hz was taken out of the curve"
            peaks = sorted(clean.peaks + industrial, key=_frequency)
            return replace(clean, peaks=peaks, doubts=(*clean.doubts, doubt))
    doubts = raw.doubts
    if peak and abs(np.log(gain(peak))) > 0.15:
        tone, change = _nearest(tones_hz, peak), 100 * (gain(peak) - 1)
        doubts += (f"an industrial tone at {hz(tone)} Hz changes A0 by {change:+.0f}%",)
    # A tone that stands as high as the resonance is a doubt; a lesser one is only mentioned.
    loud = peak is None or any(p.amplitude > 0.75 * peak.amplitude for p in made)
    peaks = sorted(left + industrial, key=_frequency)
    doubts, remarks = (doubts + named, ()) if loud else (doubts, named)
    return Pick(raw.curve, peak, peaks, raw.logs, doubts, remarks, clean.curve)


def _nearest(tones_hz: list[float], peak: Peak) -> float:
    return min(tones_hz, key=lambda tone: abs(np.log(tone / peak.frequency_hz)))


def _frequency(peak: Peak) -> float:
    return peak.frequency_hz
