"""One station, from its files to a verdict."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hvsr.bands import frequency_grid, search_band
from hvsr.consistency import Finding, between_channels, between_repeats, by_azimuth, over_thirds
from hvsr.curve import Curve, pool
from hvsr.disturbed import parse_disturbed
from hvsr.errors import HvsrError
from hvsr.findings import hz, peak_doubts, sesame_doubts, why_no_peak, worth_reporting
from hvsr.formats.geopsy import HvFile
from hvsr.outliers import own_band, typical_windows
from hvsr.peaks import Band, highest_hz, near
from hvsr.pick import Analyst, Pick, Picker
from hvsr.read import Paths, read_files
from hvsr.recording import Recording, assemble
from hvsr.result import StationResult
from hvsr.sesame import sesame_criteria
from hvsr.settings import Settings
from hvsr.spectra import Spectra, amplitude_spectra
from hvsr.traces import Reading
from hvsr.windows import Verdict, Windows, cut_windows

MIN_RATE_HZ = 5


def process_station(
    paths: Paths,
    settings: Settings | None = None,
    *,
    f0: float | None = None,
    search_hz: Band | None = None,
    disturbed: str | None = None,
) -> StationResult:
    """H/V of one station's recordings or .hv files. The keywords are the analyst's word.

    Files that cannot be used give an excluded station with the cause, not an exception.
    """
    settings = settings or Settings()
    analyst = Analyst(f0, search_hz, disturbed)
    doubts: list[str] = []
    try:
        reading, files = _read(paths, settings)
        doubts += reading.doubts
        if reading.traces:
            sessions = _cut(reading, settings, analyst, doubts)
            result = _from_windows(sessions, settings, analyst)
        else:
            result = _from_files(files, settings, analyst)
        if reading.warnings:
            result.details["reader_warnings"] = reading.warnings[0]
    except HvsrError as error:
        result = StationResult((str(error),))
    return _marked(replace(result, doubts=(*result.doubts, *doubts)), analyst)


def check_station(
    paths: Paths, settings: Settings | None = None, *, disturbed: str | None = None
) -> str | None:
    """Why the files could not give a curve, or None. Nothing is filtered or transformed."""
    plain = (settings or Settings()).model_copy(update={"rejection": "none", "bandpass_hz": None})
    doubts: list[str] = []
    try:
        reading, _ = _read(paths, plain)
        doubts += reading.doubts
        if reading.traces:
            _require_windows(_cut(reading, plain, Analyst(disturbed=disturbed), doubts), plain)
    except HvsrError as error:
        return StationResult((str(error), *doubts)).reason
    return None


def _read(paths: Paths, settings: Settings) -> tuple[Reading, list[HvFile]]:
    return read_files(paths, columns=settings.columns, sample_rate_hz=settings.sample_rate_hz)


def _cut(
    reading: Reading, settings: Settings, analyst: Analyst, doubts: list[str]
) -> list[Windows]:
    """The windows of each session. What had to be passed over is added to `doubts`."""
    disturbed = parse_disturbed(analyst.disturbed or "")
    fastest_hz = max(trace.rate_hz for trace in reading.traces)
    if fastest_hz < MIN_RATE_HZ:
        raise HvsrError(
            f"the sample rate of {fastest_hz:.3g} Hz is too low for H/V: "
            f"it shows nothing above {fastest_hz / 2:.3g} Hz"
        )
    traces = [trace for trace in reading.traces if trace.rate_hz >= MIN_RATE_HZ]
    recordings, left_out = assemble(traces, channels=settings.channels)
    doubts += left_out
    end_s = max(recording.end_s for recording in recordings)
    if any(start_s >= end_s for start_s, _ in disturbed):
        doubts.append("a disturbed time lies after the end: count from the recording's start")
    _require_length(recordings, settings)
    return [cut_windows(recording, settings, disturbed) for recording in recordings]


def _require_length(recordings: Sequence[Recording], settings: Settings) -> None:
    longest_s = max(len(part) / some.rate_hz for some in recordings for part in some.segments)
    if longest_s < settings.window_s - 0.5 / max(some.rate_hz for some in recordings):
        whole = sum(len(some.segments) for some in recordings) == 1
        what = "the recording lasts" if whole else "the longest stretch without a gap lasts"
        raise HvsrError(
            f"too short: {what} {longest_s:.3g} s, less than one window of {settings.window_s:g} s"
        )


def _require_windows(sessions: Sequence[Windows], settings: Settings) -> None:
    counts = Counter(np.concatenate([some.verdicts for some in sessions]).tolist())
    kept = counts.pop(Verdict.KEPT, 0)
    if kept >= settings.min_windows:
        return
    if counts:
        cause = ", ".join(f"{n} {Verdict(why).label}" for why, n in counts.most_common())
        if kept + counts[Verdict.TRANSIENT] >= settings.min_windows:
            cause += ": raise sta_lta.max_ratio to keep more"
    else:
        cause = f"the recording is too short, {_duration_s(sessions):.0f} s"
    raise HvsrError(f"too few windows: {kept} usable, {settings.min_windows} needed ({cause})")


def _duration_s(sessions: Sequence[Windows]) -> float:
    return sum(some.duration_s for some in sessions)


def _from_windows(sessions: list[Windows], settings: Settings, analyst: Analyst) -> StationResult:
    used = [some for some in sessions if some.kept.any()]
    result = StationResult(horizontals=settings.horizontals, window_s=settings.window_s)
    try:
        if sum(int(some.kept.sum()) for some in used) < 2:
            _require_windows(sessions, settings)
        result = _analyse(used, settings, analyst)
        _require_windows(sessions, settings)
    except HvsrError as error:
        if analyst.f0 and result.f0:
            result = replace(result, doubts=(str(error), *result.doubts))
        else:
            # The curve, if there is one, stays on view.
            result = replace(result, doubts=(str(error),), remarks=(), f0=None, a0=None)
            result = replace(result, peaks=(), sesame=(), f0_sd_hz=None, details={})
    kept = sum(int(some.kept.sum()) for some in sessions)
    result.details["windows_rejected"] = sum(len(some.verdicts) for some in sessions) - kept
    result.details["duration_s"] = round(_duration_s(sessions))
    result.details["sample_rate_hz"] = min(some.recording.rate_hz for some in sessions)
    return replace(result, windows=kept, sessions=tuple(sessions))


def _analyse(sessions: list[Windows], settings: Settings, analyst: Analyst) -> StationResult:
    nyquist_hz = min(some.recording.rate_hz for some in sessions) / 2
    frequency_hz = frequency_grid(settings, nyquist_hz)
    wanted = settings.frequencies
    shown = np.flatnonzero((frequency_hz >= wanted.min_hz) & (frequency_hz <= wanted.max_hz))
    band_hz = search_band(frequency_hz[shown], settings, analyst, nyquist_hz)
    picker = Picker(settings, analyst, band_hz, settings.window_s)
    spectra = [amplitude_spectra(some, settings, frequency_hz[-1]) for some in sessions]
    findings = [
        between_channels(some, windows.recording.channels, frequency_hz)
        for some, windows in zip(spectra, sessions, strict=True)
    ]
    pick = picker.from_spectra(frequency_hz, spectra)
    # Without a peak there is nothing for a window to be untypical of.
    if settings.rejection in ("frequency_domain", "both") and pick.peak:
        spectra = _reject_outliers(pick, picker, sessions, spectra)
        pick = picker.from_spectra(frequency_hz, [some for some in spectra if some.tight.size])
    result = _with_window_statistics(pick, settings)
    findings += _consistency(pick, picker, sessions, spectra)
    result = _judged(result, pick, picker, findings)
    if (analyst.search_hz or settings.search_hz or band_hz)[1] > nyquist_hz:
        cut = f"the search band was cut at {hz(band_hz[1])} Hz, below Nyquist"
        result = replace(result, remarks=(*result.remarks, cut))
    assert pick.logs is not None
    return replace(result, curve=pick.curve.part(shown), window_curves=np.exp(pick.logs[:, shown]))


def _with_window_statistics(pick: Pick, settings: Settings) -> StationResult:
    result = StationResult(horizontals=settings.horizontals)
    if pick.peak is None or pick.logs is None:
        return result
    own_hz = highest_hz(pick.curve.frequency_hz, pick.logs, near(pick.peak.frequency_hz))
    return replace(result, f0_windows_hz=float(own_hz.mean()), f0_sd_hz=float(own_hz.std(ddof=1)))


def _consistency(
    pick: Pick, picker: Picker, sessions: list[Windows], spectra: list[Spectra]
) -> list[Finding]:
    assert pick.logs is not None
    frequency_hz, parts = pick.curve.frequency_hz, _by_session(pick.logs, sessions)
    repeats = [part for part in parts if len(part) >= picker.settings.min_windows and parts[1:]]
    findings = [between_repeats([Curve.from_windows(frequency_hz, x) for x in repeats], picker)]
    if pick.peak:
        findings.append(over_thirds(frequency_hz, pick.logs, pick.peak.frequency_hz))
    if pick.peak and picker.settings.directional:
        norths_deg = [some.recording.north_deg for some in sessions]
        findings.append(by_azimuth(spectra, norths_deg, pick.peak.frequency_hz, picker))
    return findings


def _reject_outliers(
    pick: Pick, picker: Picker, sessions: list[Windows], spectra: list[Spectra]
) -> list[Spectra]:
    """Mark the outliers in `sessions`, and give the spectra of the other windows."""
    assert pick.peak and pick.logs is not None
    band_hz = own_band(pick.curve, pick.peak, picker.band_hz)
    deviations = picker.settings.frequency_domain_sd
    typical = typical_windows(pick.curve.frequency_hz, pick.logs, band_hz, deviations)
    masks = _by_session(typical, sessions)
    for windows, mask in zip(sessions, masks, strict=True):
        windows.verdicts[np.flatnonzero(windows.kept)[~mask]] = Verdict.OUTLIER
    return list(map(Spectra.only, spectra, masks))


def _by_session(rows: np.ndarray, sessions: list[Windows]) -> list[np.ndarray]:
    return np.split(rows, np.cumsum([some.kept.sum() for some in sessions])[:-1])


def _from_files(files: list[HvFile], settings: Settings, analyst: Analyst) -> StationResult:
    curves = [file.curve for file in files]
    curve = pool(curves) if curves[1:] else curves[0]
    window_s = min((file.window_s or 0) for file in files) or None
    band_hz = search_band(curve.frequency_hz, settings, analyst, nyquist_hz=None)
    picker = Picker(settings, analyst, band_hz, window_s)
    pick = picker.from_curve(curve)
    named = None if files[1:] else files[0].f0
    if named and pick.peak is None:
        # The curve may end before the peak's trough; Geopsy's choice then settles it.
        weak = (p for p in pick.peaks if p.kind == "weak" and p.amplitude > 2)
        pick = replace(pick, peak=next((p for p in weak if p.is_near(named, 1.1)), None))
    # A file's spread belongs to the peak that it names.
    spreads = [
        file.f0_sd_hz
        for file in files
        if pick.peak and file.f0 and file.f0_sd_hz and pick.peak.is_near(file.f0, 1.1)
    ]
    combinations = {file.horizontals for file in files}
    result = StationResult(
        windows=curve.windows,
        horizontals=combinations.pop() if len(combinations) == 1 else None,
        f0_sd_hz=max(spreads, default=None),
    )
    doubts = []
    if curve.windows and curve.windows < settings.min_windows:
        cause = f"too few windows: {curve.windows} usable, {settings.min_windows} needed (.hv file)"
        if not analyst.f0:
            return replace(result, doubts=(cause,), curve=curve, window_s=window_s)
        doubts.append(cause)
    if analyst.disturbed:
        doubts.append("disturbed times cannot be cut from a .hv file")
    if pick.peak and named and not pick.peak.is_near(named, 1.1):
        doubts += [f"the .hv file names another f0, {hz(named)} Hz"] * (not analyst.f0)
    findings = [between_repeats(curves, picker), Finding(doubts=tuple(doubts))]
    return _judged(result, pick, picker, findings)


def _judged(
    result: StationResult, pick: Pick, picker: Picker, findings: list[Finding]
) -> StationResult:
    curve, peak = pick.curve, pick.peak
    if peak is None:
        doubts = [why_no_peak(pick.without_tones or curve, picker.band_hz, picker.window_s)]
        criteria = result.sesame
    else:
        f0, a0 = peak.frequency_hz, peak.amplitude
        criteria = sesame_criteria(
            curve, f0, a0, window_s=picker.window_s, f0_sd_hz=result.f0_sd_hz
        )
        doubts = peak_doubts(curve, picker.band_hz, peak, pick.peaks) + sesame_doubts(criteria)
        result = replace(result, f0=f0, a0=a0)
    return replace(
        result,
        doubts=(*doubts, *pick.doubts, *(doubt for some in findings for doubt in some.doubts)),
        remarks=pick.remarks,
        curve=curve,
        peaks=tuple(worth_reporting(pick.peaks, peak)),
        sesame=criteria,
        window_s=picker.window_s,
        details={name: value for some in findings for name, value in some.columns.items()},
    )


def _marked(result: StationResult, analyst: Analyst) -> StationResult:
    given = {
        "f0": analyst.f0,
        "search band": analyst.search_hz,
        "disturbed times": (analyst.disturbed or "").strip(" -"),
    }
    names = [name for name, value in given.items() if value]
    remarks = tuple(f"{name} set by the analyst" for name in names)
    details = result.details | {"set_by_analyst": ", ".join(names)} if names else result.details
    return replace(result, remarks=result.remarks + remarks, details=details)
