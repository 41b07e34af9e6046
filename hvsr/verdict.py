"""From what was measured at a station to its pick, its doubts and its status."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hvsr import confidence
from hvsr.bands import band_for_files, require_on_curve, search_band, usable_band
from hvsr.consistency import Finding, between_repeats, of_windows, window_peaks
from hvsr.curve import Curve, pool
from hvsr.errors import HvsrError
from hvsr.findings import (
    FLAT,
    below_band,
    few_windows,
    outside_band,
    peak_doubts,
    sesame_doubts,
    steady_part,
    too_few_windows,
    why_no_peak,
    worth_reporting,
)
from hvsr.measurement import Measurement, Ratios
from hvsr.outliers import own_band, typical_windows
from hvsr.peaks import SAME_PEAK, STRONG, Band, Peak
from hvsr.pick import Analyst, Pick, Picker, StatedGround
from hvsr.result import Cell, StationResult
from hvsr.sesame import sesame_criteria
from hvsr.windows import Verdict
from phrasing import Message, has_kind, phrase

_SET_BY_ANALYST = {
    "f0": Message("hv.analyst", "f0 set by the analyst"),
    "search band": Message("hv.analyst", "search band set by the analyst"),
    "ground": Message("hv.analyst", "kind of ground set by the analyst"),
    "disturbed times": Message("hv.analyst", "disturbed times set by the analyst"),
    "restored windows": Message("hv.analyst", "windows restored by the analyst"),
}


def judge(
    measured: Measurement,
    *,
    f0: float | None = None,
    search_hz: Band | None = None,
    ground: StatedGround | None = None,
    follow_hz: float | None = None,
) -> StationResult:
    """Choose the station's peak and judge it. No file is read.

    `f0`, `search_hz` and `ground` are the analyst's word. `follow_hz` is the station's own peak
    that its neighbours share.
    """
    stated_flat = ground in ("flat", "rock")
    analyst = Analyst() if stated_flat else Analyst(f0, search_hz, ground)
    try:
        if measured.ratios:
            result = _from_ratios(measured, measured.ratios, analyst, follow_hz)
        elif measured.files:
            result = _from_files(measured, analyst, follow_hz)
        else:
            raise HvsrError(measured.obstacle)
    except HvsrError as error:
        result = StationResult((str(error), *measured.doubts), window_s=measured.window_s)
        if measured.verdict_counts:
            result = _with_windows(result, measured)
    if stated_flat:
        flat = Message(FLAT, "flat curve: the analyst found no resonance")
        result = replace(_without_pick(result, [flat]), ground="flat", confidence=1.0)
    return _marked(result, measured, replace(analyst, ground=ground))


def _from_ratios(
    measured: Measurement, ratios: Ratios, analyst: Analyst, follow_hz: float | None
) -> StationResult:
    assert measured.rate_hz is not None
    settings, frequency_hz, nyquist_hz = (
        measured.settings,
        ratios.frequency_hz,
        measured.rate_hz / 2,
    )
    min_hz, max_hz = measured.min_hz or settings.frequencies.min_hz, settings.frequencies.max_hz
    shown = np.flatnonzero((frequency_hz >= min_hz) & (frequency_hz <= max_hz))
    require_on_curve(analyst.f0, frequency_hz[shown])
    asked_hz = analyst.search_hz or settings.search_hz or (0, frequency_hz[shown[-1]])
    band_hz = search_band(frequency_hz[shown], asked_hz, settings, nyquist_hz)
    picker = Picker(settings, analyst, band_hz, measured.window_s, follow_hz)
    pick = picker.from_ratios(ratios)
    # Without a peak there is nothing for a window to be untypical of.
    if settings.rejection in ("frequency_domain", "both") and pick.peak and pick.logs is not None:
        own_hz = own_band(pick.curve, pick.peak, band_hz)
        typical = typical_windows(frequency_hz, pick.logs, own_hz, settings.frequency_domain_sd)
        typical |= ratios.restored
        measured, ratios = _without_outliers(measured, typical), ratios.only(typical)
        pick = picker.from_ratios(ratios)
    assert pick.logs is not None
    findings = [*of_windows(measured, ratios, pick, picker), _unseen_basin(measured, pick, band_hz)]
    result = _judged(window_peaks(pick, picker), measured, pick, picker, findings)
    if asked_hz[1] > nyquist_hz:
        cut = Message(
            "hv.band_cut", "the search band was cut at {hz:.3g} Hz, below Nyquist", hz=band_hz[1]
        )
        result = replace(result, remarks=(*result.remarks, cut))
    few = too_few_windows(measured.verdict_counts, measured.duration_s, settings)
    result = _with_windows(_obstructed(result, measured, few, analyst), measured)
    return replace(result, curve=pick.curve.part(shown), window_curves=np.exp(pick.logs[:, shown]))


def _unseen_basin(measured: Measurement, pick: Pick, band_hz: Band) -> Finding:
    """Longer windows did not confirm a high start, and the peak lies beyond its trough."""
    hint_hz = measured.deep_hint_hz
    is_unseen = hint_hz and not (pick.peak and pick.peak.is_near(hint_hz, 2.5))
    return Finding(doubts=(below_band(band_hz),) if is_unseen else ())


def _without_outliers(measured: Measurement, typical: np.ndarray) -> Measurement:
    counts, lost = list(measured.verdict_counts), int(np.count_nonzero(~typical))
    counts[Verdict.KEPT], counts[Verdict.OUTLIER] = len(typical) - lost, lost
    sessions = []
    for windows in measured.sessions:
        kept, verdicts = np.flatnonzero(windows.kept), windows.verdicts.copy()
        verdicts[kept[~typical[: len(kept)]]] = Verdict.OUTLIER
        typical = typical[len(kept) :]
        sessions.append(replace(windows, verdicts=verdicts))
    return replace(measured, verdict_counts=tuple(counts), sessions=tuple(sessions))


def _with_windows(result: StationResult, measured: Measurement) -> StationResult:
    kept, *rejected = measured.verdict_counts
    details: dict[str, Cell] = {
        "windows_rejected": sum(rejected),
        "duration_s": round(measured.duration_s),
        "sample_rate_hz": measured.rate_hz,
        "window_s": measured.window_s,
    }
    return replace(
        result,
        windows=kept,
        horizontals=measured.settings.horizontals,
        details=result.details | details,
        sessions=measured.sessions,
    )


def _from_files(measured: Measurement, analyst: Analyst, follow_hz: float | None) -> StationResult:
    settings, files = measured.settings, measured.files
    curves = [file.curve for file in files]
    curve = pool(curves) if curves[1:] else curves[0]
    stated_hz = None if files[1:] else files[0].f0
    require_on_curve(analyst.f0, curve.frequency_hz)
    given_hz = analyst.search_hz or settings.search_hz
    asked_hz = given_hz or band_for_files(settings, analyst.f0 or stated_hz)
    band_hz = search_band(curve.frequency_hz, asked_hz, settings, nyquist_hz=None)
    window_s = min((file.window_s or 0) for file in files) or None
    picker = Picker(settings, analyst, band_hz, window_s, follow_hz, stated_hz)
    pick = picker.from_curve(curve)
    peak, doubts = pick.peak, []
    if peak and stated_hz and not (analyst.f0 or peak.is_near(stated_hz, SAME_PEAK)):
        doubts.append(
            Message("hv.names_another", "the .hv file names another f0, {hz:.3g} Hz", hz=stated_hz)
        )
    if peak and not (analyst.f0 or given_hz):
        deeper = _strong_peaks(curve, picker, (0, band_hz[0]))
        doubts += [outside_band(other, band_hz) for other in deeper[:1]]
    # A file's spread belongs to the peak that it names.
    own = [file for file in files if peak and file.f0 and peak.is_near(file.f0, SAME_PEAK)]
    combinations = {file.horizontals for file in files}
    result = StationResult(
        windows=curve.windows,
        horizontals=combinations.pop() if len(combinations) == 1 else None,
        f0_sd_hz=max((file.f0_sd_hz for file in own if file.f0_sd_hz), default=None),
    )
    findings = [between_repeats(curves, picker), Finding(doubts=tuple(doubts))]
    few = None
    if curve.windows and curve.windows < settings.min_windows:
        few = few_windows(curve.windows, settings, phrase(".hv file"))
    return _obstructed(_judged(result, measured, pick, picker, findings), measured, few, analyst)


def _strong_peaks(curve: Curve, picker: Picker, band_hz: Band) -> list[Peak]:
    peaks = picker.peaks(curve, band_hz)
    return [peak for peak in peaks if peak.kind == "credible" and peak.amplitude >= STRONG]


def _judged(
    result: StationResult,
    measured: Measurement,
    pick: Pick,
    picker: Picker,
    findings: list[Finding],
) -> StationResult:
    found = (doubt for some in findings for doubt in some.doubts)
    columns = {name: value for some in findings for name, value in some.columns.items()}
    result = replace(
        result,
        doubts=(*pick.doubts, *found, *measured.doubts),
        remarks=(*pick.remarks, *measured.remarks),
        curve=pick.curve,
        peaks=worth_reporting(pick.peaks, pick.peak),
        window_s=picker.window_s,
        details=columns | result.details,
    )
    if pick.peak:
        return _with_peak(result, pick, pick.peak, picker)
    nyquist_hz = measured.rate_hz / 2 if measured.rate_hz else None
    return _with_no_peak(result, pick.without_tones or pick.curve, picker, nyquist_hz)


def _with_peak(result: StationResult, pick: Pick, peak: Peak, picker: Picker) -> StationResult:
    f0, a0, whole = peak.frequency_hz, peak.amplitude, picker.settings.sesame_band == "whole"
    criteria = sesame_criteria(
        pick.curve,
        f0,
        a0,
        window_s=picker.window_s,
        f0_sd_hz=result.f0_sd_hz,
        band_hz=picker.band_hz if whole else None,
    )
    own = peak_doubts(pick.curve, picker.band_hz, peak, pick.peaks)
    doubts = tuple(dict.fromkeys((*own, *sesame_doubts(criteria), *result.doubts)))
    shared = picker.follow_hz is not None and peak.is_near(picker.follow_hz, SAME_PEAK)
    trust = 1.0 if peak.kind == "set" else confidence.in_peak(peak, doubts, shared=shared)
    result = replace(result, f0=f0, a0=a0, sesame=criteria, doubts=doubts, confidence=trust)
    return replace(result, ground="resonant", picked_by="neighbours" if shared else "station")


def _with_no_peak(
    result: StationResult, curve: Curve, picker: Picker, nyquist_hz: float | None
) -> StationResult:
    """The ground is flat only where a sound sensor shows no resonance on the whole curve."""
    band_hz = picker.band_hz
    usable_hz = usable_band(curve.frequency_hz, picker.settings, nyquist_hz)
    if usable_hz != band_hz and (beyond := _strong_peaks(curve, picker, usable_hz)):
        cause = outside_band(max(beyond, key=lambda peak: peak.amplitude), band_hz)
        cause = Message("hv.no_peak", "no peak: {cause}", cause=cause)
    else:
        cause = why_no_peak(curve, band_hz, picker.window_s, picker.settings.smoothing_b)
    kinds = (*confidence.SENSOR_DOUBTS, "hv.repeats", "hv.below_band")
    unsound = any(has_kind(doubt, *kinds) for doubt in result.doubts)
    result = replace(result, doubts=(cause, *result.doubts))
    if unsound or not has_kind(cause, FLAT):
        return result
    highest = float(steady_part(curve, band_hz, picker.window_s).max())
    trust = confidence.in_flat_curve(highest, result.doubts)
    return replace(result, ground="flat", confidence=trust, picked_by="station")


def _obstructed(
    result: StationResult, measured: Measurement, few: str | None, analyst: Analyst
) -> StationResult:
    """A curve that cannot be trusted stays on view, but gives an f0 only on the analyst's word."""
    causes = [cause for cause in (measured.obstacle, few) if cause]
    if not causes:
        return result
    if analyst.f0:
        return replace(result, doubts=(*causes, *result.doubts))
    return replace(_without_pick(result, [*causes, *measured.doubts]), peaks=())


def _without_pick(result: StationResult, doubts: Sequence[str]) -> StationResult:
    of_recording = ("windows_rejected", "duration_s", "sample_rate_hz", "window_s")
    return StationResult(
        tuple(doubts),
        windows=result.windows,
        curve=result.curve,
        peaks=result.peaks,
        horizontals=result.horizontals,
        window_s=result.window_s,
        details={name: cell for name, cell in result.details.items() if name in of_recording},
        sessions=result.sessions,
        window_curves=result.window_curves,
    )


def _marked(result: StationResult, measured: Measurement, analyst: Analyst) -> StationResult:
    given = {"f0": analyst.f0, "search band": analyst.search_hz, "ground": analyst.ground}
    decided = [name for name, value in given.items() if value]
    names = [*decided, *measured.set_by_analyst]
    return replace(
        result,
        remarks=(*result.remarks, *(_SET_BY_ANALYST[name] for name in names)),
        details=result.details
        | measured.details
        | ({"set_by_analyst": ", ".join(names)} if names else {}),
        picked_by="analyst" if decided and result.ground else result.picked_by,
    )
