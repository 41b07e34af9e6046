"""From a station's recordings to the H/V ratios of its windows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hvsr import lengthening
from hvsr.bands import frequency_grid
from hvsr.consistency import between_channels
from hvsr.errors import HvsrError
from hvsr.findings import too_few_windows
from hvsr.measurement import AZIMUTHS_DEG, Measurement, Ratios
from hvsr.pick import LEAKAGE, leaks_below_hz
from hvsr.recording import Recording
from hvsr.settings import Settings
from hvsr.spectra import Spectra, amplitude_spectra, log_ratios
from hvsr.tones import find_tones, without_tones
from hvsr.windows import Spans, Verdict, Windows, cut_windows
from phrasing import Message


def measure_recordings(
    recordings: Sequence[Recording], settings: Settings, disturbed: Spans, restored: Spans
) -> Measurement:
    """With longer windows where a low peak needs them, and enough of them can be kept."""

    def again(low_hz: float, recipe: Settings) -> Measurement | None:
        for window_s in lengthening.window_lengths_s(low_hz):
            longer = recipe.model_copy(update={"window_s": window_s})
            sessions = [cut_windows(each, longer, disturbed, restored) for each in recordings]
            if count_verdicts(sessions)[Verdict.KEPT] >= settings.min_windows:
                return replace(_measure(sessions, longer), settings=settings)
        return None

    first = _measure(cut_sessions(recordings, settings, disturbed, restored), settings)
    if first.deep_hint_hz:
        lower = again(first.deep_hint_hz, lengthening.with_deep_band(settings))
        if deep := lower and lengthening.if_deep(lower):
            return deep
    if (low_hz := lengthening.short_of_cycles_hz(first)) and (second := again(low_hz, settings)):
        return lengthening.if_confirmed(second, low_hz) or first
    return first


def cut_sessions(
    recordings: Sequence[Recording], settings: Settings, disturbed: Spans, restored: Spans = ()
) -> list[Windows]:
    """The windows of each recording. Loud ones stay where the quiet ones would be too few."""
    _require_length(recordings, settings)
    sessions = [cut_windows(each, settings, disturbed, restored) for each in recordings]
    if count_verdicts(sessions)[Verdict.KEPT] < settings.min_windows:
        for windows in sessions:
            windows.verdicts[windows.verdicts == Verdict.LOUD] = Verdict.KEPT
    return sessions


def count_verdicts(sessions: Sequence[Windows]) -> tuple[int, ...]:
    verdicts = np.concatenate([windows.verdicts for windows in sessions])
    return tuple(np.bincount(verdicts, minlength=len(Verdict)).tolist())


def _require_length(recordings: Sequence[Recording], settings: Settings) -> None:
    longest_s = max(len(part) / some.rate_hz for some in recordings for part in some.segments)
    if longest_s >= settings.window_s - 0.5 / max(some.rate_hz for some in recordings):
        return
    lengths = {"seconds": longest_s, "window_s": settings.window_s}
    if sum(len(some.segments) for some in recordings) == 1:
        raise HvsrError(
            Message(
                "hv.too_short",
                "too short: the recording lasts {seconds:.3g} s, less than one window of "
                "{window_s:g} s",
                **lengths,
            )
        )
    raise HvsrError(
        Message(
            "hv.too_short",
            "too short: the longest stretch without a gap lasts {seconds:.3g} s, less than one "
            "window of {window_s:g} s",
            **lengths,
        )
    )


def _measure(sessions: list[Windows], settings: Settings) -> Measurement:
    counts, duration_s = count_verdicts(sessions), sum(some.duration_s for some in sessions)
    used = [some for some in sessions if some.kept.any()]
    measured = Measurement(
        settings,
        window_s=settings.window_s,
        rate_hz=min(some.recording.rate_hz for some in used or sessions),
        duration_s=duration_s,
        verdict_counts=counts,
        north_is_known=all(some.recording.north_deg is not None for some in used),
        sessions=tuple(sessions),
    )
    if counts[Verdict.KEPT] < 2:
        return replace(measured, obstacle=too_few_windows(counts, duration_s, settings))
    try:
        frequency_hz = frequency_grid(settings, min(some.recording.rate_hz for some in used) / 2)
        spectra = [amplitude_spectra(some, settings, frequency_hz[-1]) for some in used]
        doubts = tuple(
            doubt
            for some, windows in zip(spectra, used, strict=True)
            for doubt in between_channels(some, windows.recording.channels, frequency_hz)
        )
    except HvsrError as error:
        return replace(measured, obstacle=str(error))
    ratios = _ratios(used, spectra, frequency_hz, settings)
    hint_hz = lengthening.deep_hint_hz([some.tightly_tapered() for some in spectra], settings)
    return replace(measured, ratios=ratios, doubts=doubts, deep_hint_hz=hint_hz)


def _ratios(
    sessions: list[Windows], spectra: list[Spectra], frequency_hz: np.ndarray, settings: Settings
) -> Ratios:
    def logs_of(parts: Sequence[Spectra]) -> np.ndarray:
        return np.vstack([log_ratios(part, frequency_hz, settings) for part in parts])

    logs, tones = logs_of(spectra), [find_tones(some) for some in spectra]
    tight = [some.tightly_tapered() for some in spectra]
    return Ratios(
        frequency_hz,
        logs,
        session=np.repeat(np.arange(len(sessions)), [some.kept.sum() for some in sessions]),
        restored=np.concatenate([some.restored[some.kept] for some in sessions]),
        tones_hz=np.array([tone for some in tones for tone in some]),
        toneless=logs_of(list(map(without_tones, spectra, tones))) if any(tones) else None,
        hann=logs_of(tight) if _leaks(tight, frequency_hz, logs, settings) else None,
        by_azimuth=_by_azimuth(sessions, spectra, frequency_hz, settings),
    )


def _leaks(
    tight: list[Spectra], frequency_hz: np.ndarray, logs: np.ndarray, settings: Settings
) -> bool:
    """Whether the curve under a Hann taper is much lower at any frequency that drift reaches."""
    low_hz = frequency_hz[frequency_hz <= leaks_below_hz(settings.taper, settings.window_s)]
    if not len(low_hz):
        return False
    hann = np.vstack([log_ratios(some, low_hz, settings) for some in tight])
    return bool((logs[:, : len(low_hz)] - hann).mean(0).max() > np.log(0.98 * LEAKAGE))


def _by_azimuth(
    sessions: list[Windows], spectra: list[Spectra], frequency_hz: np.ndarray, settings: Settings
) -> np.ndarray | None:
    if not settings.directional:
        return None
    pairs = [(part, s.recording.north_deg or 0) for part, s in zip(spectra, sessions, strict=True)]
    rows = (
        [log_ratios(part, frequency_hz, settings, azimuth - north) for part, north in pairs]
        for azimuth in AZIMUTHS_DEG
    )
    return np.array([np.vstack(parts).mean(0) for parts in rows])
