"""From one station's windows to its curve and its f0."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hvsr.curve import Curve
from hvsr.findings import hz
from hvsr.peaks import Band, Peak, choose, find_peaks
from hvsr.settings import Settings
from hvsr.spectra import Spectra, log_ratios
from hvsr.tones import find_tones, without_tones

SAME_PEAK = 1.1  # two curves' peaks within this factor are one
LEAKAGE = 1.3  # a peak this much higher than under a Hann taper is not the ground's
TONE_REACH = 1.6  # how far from a tone its bump or notch can make a peak
TONE_NOTICE = 1.2  # a tone that changes A0 by more than this factor is named
TONE_TOLERANCE = 1.5  # and by more than this, taken out of the curve

Clauses = tuple[str, ...]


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
    doubts: Clauses = ()
    remarks: Clauses = ()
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
        pick = self._as_measured(frequency_hz, spectra)
        return self._past_tones(self._past_leakage(pick, spectra), spectra)

    def _as_measured(self, frequency_hz: np.ndarray, spectra: Sequence[Spectra]) -> Pick:
        logs = np.vstack([log_ratios(some, frequency_hz, self.settings) for some in spectra])
        return self.from_curve(Curve.from_windows(frequency_hz, logs), logs)

    def _past_leakage(self, pick: Pick, spectra: Sequence[Spectra]) -> Pick:
        """Long-period tilt leaks through a short taper, and can raise a hump of its own."""
        peak, curve = pick.peak, pick.curve
        taper_s = self.settings.taper * self.settings.window_s
        if peak is None or peak.kind == "set" or peak.frequency_hz * taper_s > 1.5:
            return pick
        tight = self._as_measured(curve.frequency_hz, [some.tightly_tapered() for some in spectra])

        def leaks(top: Peak) -> bool:
            level, sigma = tight.curve.at(top.frequency_hz)
            noise = 3 * np.log(sigma) / np.sqrt(curve.windows or 1)
            return bool(np.log(top.amplitude / level) > max(np.log(LEAKAGE), noise))

        if not leaks(peak):
            return pick
        doubt = f"long-period drift raises the curve near {hz(peak.frequency_hz)} Hz"
        wanted = tight.peak
        twins = [p for p in pick.peaks if wanted and p.is_near(wanted.frequency_hz, SAME_PEAK)]
        twins.sort(key=lambda p: -p.amplitude)
        if wanted is None or not twins or leaks(twins[0]):
            return replace(tight, doubts=(*tight.doubts, f"{doubt}, so a Hann taper was used"))
        twin = replace(twins[0], prominence=wanted.prominence, kind=wanted.kind)
        others = [p for p in pick.peaks if p not in (peak, twins[0])]
        peaks = sorted([twin, *others], key=_frequency)
        return replace(pick, peak=twin, peaks=peaks, doubts=(*pick.doubts, doubt))

    def _past_tones(self, pick: Pick, spectra: Sequence[Spectra]) -> Pick:
        """Where machines run, see which peaks are left without their tones."""
        tones = [find_tones(some) for some in spectra]
        tones_hz = [tone for some in tones for tone in some]
        if not any(self.band_hz[0] / 1.2 < tone < self.band_hz[1] * 1.2 for tone in tones_hz):
            return pick
        bridged = list(map(without_tones, spectra, tones))
        return _Tones(
            pick, self._as_measured(pick.curve.frequency_hz, bridged), tones_hz
        ).reconciled()


@dataclass(frozen=True)
class _Tones:
    """The same windows picked with machine tones and without."""

    raw: Pick
    clean: Pick
    frequencies_hz: list[float]

    def reconciled(self) -> Pick:
        """Keep the curve as measured, unless a tone makes or hides the very peak that is mapped."""
        made = [peak for peak in self.raw.peaks if self._makes(peak)]
        left = [peak for peak in self.raw.peaks if peak not in made]
        industrial = [replace(peak, kind="industrial") for peak in made]
        peak, wanted = self.raw.peak, self.clean.peak
        if peak in made or any(self._effect(p) > TONE_NOTICE for p in (peak, wanted) if p):
            twins = [p for p in left if wanted and p.is_near(wanted.frequency_hz, SAME_PEAK)]
            peak = max(twins, key=lambda p: p.amplitude, default=None)
            if wanted and (
                not peak or peak.kind == "ripple" or self._effect(peak) > TONE_TOLERANCE
            ):
                doubt = (
                    f"an industrial tone at {self._nearest(wanted)} Hz was taken out of the curve"
                )
                peaks = sorted(self.clean.peaks + industrial, key=_frequency)
                return replace(self.clean, peaks=peaks, doubts=(*self.clean.doubts, doubt))
        doubts, remarks = self._findings(peak, made)
        peaks = sorted(left + industrial, key=_frequency)
        return Pick(self.raw.curve, peak, peaks, self.raw.logs, doubts, remarks, self.clean.curve)

    def _findings(self, peak: Peak | None, made: list[Peak]) -> tuple[Clauses, Clauses]:
        doubts = self.raw.doubts
        if peak and self._effect(peak) > TONE_NOTICE:
            change = 100 * (self._gain(peak) - 1)
            doubts += (
                f"an industrial tone at {self._nearest(peak)} Hz changes A0 by {change:+.0f}%",
            )
        named = tuple(
            f"industrial peak at {hz(p.frequency_hz)} Hz (a machine tone) was passed over"
            for p in made
        )
        # A tone that stands as high as the resonance is a doubt; a lesser one is only mentioned.
        loud = peak is None or any(p.amplitude > 0.75 * peak.amplitude for p in made)
        return (doubts + named, ()) if loud else (doubts, named)

    def _makes(self, peak: Peak) -> bool:
        standing = (p for p in self.clean.peaks if p.kind in ("credible", "set"))
        # A very loud tone leaves a small bump even when bridged.
        loud = self._gain(peak) > 3
        standing = (p for p in standing if p is self.clean.peak or not loud)
        survives = any(p.is_near(peak.frequency_hz, SAME_PEAK) for p in standing)
        return peak.kind in ("credible", "weak") and self._gain(peak) > 1.2 and not survives

    def _gain(self, peak: Peak) -> float:
        at_hz = peak.frequency_hz
        if not any(peak.is_near(tone_hz, TONE_REACH) for tone_hz in self.frequencies_hz):
            return 1.0
        return float(self.raw.curve.at(at_hz)[0] / self.clean.curve.at(at_hz)[0])

    def _effect(self, peak: Peak) -> float:
        return max(self._gain(peak), 1 / self._gain(peak))

    def _nearest(self, peak: Peak) -> str:
        return hz(min(self.frequencies_hz, key=lambda tone_hz: abs(tone_hz - peak.frequency_hz)))


def _frequency(peak: Peak) -> float:
    return peak.frequency_hz
