"""What a curve and its peaks give cause to say, in the clauses of a station's `reason`."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hvsr.bands import span
from hvsr.curve import Curve
from hvsr.evidence import GUSTY, TROUGH
from hvsr.peaks import (
    STRONG,
    USUAL_WINDOW_S,
    USUAL_WINDOWS,
    Band,
    Peak,
    gustiness,
    overtones,
    rise_above,
    width_hz,
)
from hvsr.sesame import Criterion, passes, verdict
from hvsr.settings import Settings
from hvsr.windows import Verdict
from phrasing import Message, joined

FLAT = "hv.flat"
BROAD = 2.2  # the ratio of the half-power frequencies
LEVEL = 2.4  # the most by which a flat curve varies, without its highest and lowest tenth
# No ground keeps H/V under this over most of the band: the horizontals have too little gain.
LEAST_MEDIAN = 0.55

_LOW_CURVE = Message(
    "hv.low_curve", "H/V is far below 1, so check the sensor and the channels' gains"
)
_UNRELIABLE = (
    Message("hv.unreliable", "unreliable curve: the windows are too short for this f0"),
    Message("hv.unreliable", "unreliable curve: too few cycles of f0 were recorded"),
    Message("hv.unreliable", "unreliable curve: the windows scatter widely near f0"),
)


def listed(frequencies_hz: Iterable[float], separator: str = ", ") -> str:
    return separator.join(f"{frequency_hz:.3g}" for frequency_hz in frequencies_hz)


def lies_under_one(curve: Curve, band_hz: Band) -> bool:
    """Whether the curve is far below 1 for the most part, and has nothing like a resonance."""
    mean = curve.mean[curve.between(*band_hz)]
    return bool(mean.max() < STRONG and np.median(mean) < LEAST_MEDIAN)


def steady_part(curve: Curve, band_hz: Band, window_s: float | None) -> np.ndarray:
    """H/V in the band without its lowest frequencies, which rest on a bin or two and wander."""
    part = curve.part(curve.between(*band_hz))
    middle_hz = part.frequency_hz[len(part.mean) // 2]
    return part.mean[part.frequency_hz >= min(10 / (window_s or USUAL_WINDOW_S), middle_hz)]


def _is_level(part: Curve, steady: np.ndarray, window_s: float | None, smoothing_b: float) -> bool:
    """Whether nothing in the band could be a resonance, not even its flank."""
    low, middle, high = np.quantile(steady, [0.1, 0.5, 0.9])
    if steady.max() >= STRONG * min(1, middle) or high >= LEVEL * low:
        return False
    # The lowest frequencies may pass 2 by chance or in a breeze, but a deep basin holds them there.
    top = int(part.mean.argmax())
    error = np.nan_to_num(np.log(part.sigma[top])) / np.sqrt(part.windows or USUAL_WINDOWS)
    gusty = gustiness(part, part.frequency_hz[top], window_s, smoothing_b) > GUSTY
    return bool(part.mean[top] < STRONG * (1.5 if gusty else min(1.5, np.exp(error))))


def why_no_peak(curve: Curve, band_hz: Band, window_s: float | None, smoothing_b: float) -> Message:
    part, steady = curve.part(curve.between(*band_hz)), steady_part(curve, band_hz, window_s)
    hz, mean = part.frequency_hz, part.mean
    band, top_hz = span(hz[0], hz[-1]), hz[mean.argmax()]
    if steady.max() < STRONG and np.median(steady) < LEAST_MEDIAN:
        return Message("hv.no_peak", "no peak: {cause}", cause=_LOW_CURVE)
    if _is_level(part, steady, window_s, smoothing_b):
        return Message(
            FLAT,
            "flat curve: no peak in {band} Hz, likely rock, or soil with no sharp base",
            band=band,
        )
    if STRONG <= steady.max() < 1.4 * steady.min():
        return Message(
            "hv.raised_curve",
            "flat curve at H/V {level:.1f}: no peak in {band} Hz, so check the channels' gains",
            level=np.median(steady),
            band=band,
        )
    if top_hz >= hz[-1] / 1.2:
        return Message(
            "hv.no_peak",
            "no peak in {band} Hz: the curve rises to the upper edge of the band",
            band=band,
        )
    if mean[0] >= 0.5 * mean.max() and top_hz <= max(1, 1.2 * hz[0]):
        return Message(
            "hv.no_peak",
            "no peak in {band} Hz: the curve is a ramp that rises to the lower edge of the band",
            band=band,
        )
    return Message(
        "hv.no_peak",
        "no clear peak in {band} Hz: there is only a broad or noisy swell near {hz:.3g} Hz",
        band=band,
        hz=top_hz,
    )


def outside_band(peak: Peak, band_hz: Band) -> Message:
    return Message(
        "hv.outside_band",
        "a peak at {hz:.3g} Hz lies outside the search band of {band} Hz",
        hz=peak.frequency_hz,
        band=span(*band_hz),
    )


def below_band(band_hz: Band) -> Message:
    return Message(
        "hv.below_band",
        "a deep resonance may lie near or below {hz:.3g} Hz: lower frequencies.min_hz and use "
        "longer windows to see it",
        hz=band_hz[0],
    )


def peak_doubts(
    curve: Curve, band_hz: Band, peak: Peak, peaks: Sequence[Peak]
) -> Iterator[Message]:
    if peak.amplitude <= STRONG:
        yield Message("hv.low_peak", "low peak: A0 is {a0:.2f}, under 2", a0=peak.amplitude)
    if lies_under_one(curve, band_hz):
        yield _LOW_CURVE
    if peak.kind == "doubtful":
        yield Message("hv.doubtful", "doubtful peak: wind or chance could have made it")
    low_hz, high_hz = width_hz(curve, peak)
    if high_hz > BROAD * low_hz and peak.amplitude > STRONG:
        yield Message("hv.broad", "broad peak: {band} Hz", band=span(low_hz, high_hz))
    if others := rivals(peaks, peak):
        also = listed(other.frequency_hz for other in others)
        yield Message("hv.multiple", "multiple peaks: also at {hz} Hz", hz=also)
    if _starts_on_a_resonance(curve, band_hz, peak) and not others:
        yield below_band(band_hz)
    elif (rise_above(curve, band_hz, peak.amplitude * 1.001) or 0) > 1.2 * band_hz[0]:
        yield Message("hv.rise", "a low-frequency rise is higher than the peak, and was ignored")
    elif higher := [p for p in peaks if _overshadows(p, peak) and p not in others]:
        yield Message(
            "hv.higher",
            "the curve is higher near {hz:.3g} Hz, but has no firm peak there",
            hz=max(higher, key=lambda p: p.amplitude).frequency_hz,
        )
    if curve.mean[curve.between(*band_hz)][-1] > peak.amplitude:
        yield Message(
            "hv.higher", "the curve is higher at the upper edge of the band than at the peak"
        )


def _starts_on_a_resonance(curve: Curve, band_hz: Band, peak: Peak) -> bool:
    """Whether the curve starts high, and falls into a trough before it comes to the peak."""
    start = curve.mean[curve.between(band_hz[0], min(peak.frequency_hz, 5 * band_hz[0]))]
    # The peak may be that resonance's overtone, and is then not much higher than its flank.
    high = np.clip(0.7 * peak.amplitude, STRONG, 1.5 * STRONG)
    return bool(len(start) and start[0] > high and start.min() < TROUGH)


def _overshadows(other: Peak, peak: Peak) -> bool:
    return other.amplitude > 1.1 * peak.amplitude and other.kind != "industrial"


def worth_reporting(peaks: Sequence[Peak], chosen: Peak | None) -> tuple[Peak, ...]:
    named = [chosen, *rivals(peaks, chosen)] if chosen else []
    return tuple(p for p in peaks if p.kind not in ("ripple", "shoulder") or p in named)


def rivals(peaks: Sequence[Peak], chosen: Peak) -> list[Peak]:
    """The peaks that an analyst might have taken for the resonance."""
    real = [p for p in peaks if p is not chosen and p.kind not in ("industrial", "ripple")]
    ringing = overtones(real, chosen)
    return [other for other in real if other not in ringing and _is_rival(other, chosen)]


def _is_rival(other: Peak, peak: Peak) -> bool:
    height, lower = other.amplitude / peak.amplitude, other.frequency_hz < peak.frequency_hz
    if other.kind == "credible":
        return height >= 0.75 or (other.amplitude > STRONG and (lower or height >= 0.5))
    if lower and other.kind == "doubtful" and other.score >= 0.3:
        return height >= 0.5 and (other.frequency_hz < 1 or height >= 0.75)
    return height >= 0.75 and (peak.is_near(other.frequency_hz, 2) or other.frequency_hz > 1)


def sesame_doubts(criteria: Sequence[Criterion]) -> Iterator[Message]:
    yield from (why for why, c in zip(_UNRELIABLE, criteria, strict=False) if c.passed is False)
    if verdict(criteria, "clear") is False:
        yield Message(
            "hv.unclear",
            "unclear peak: {count} of 6 SESAME criteria",
            count=passes(criteria, "clear"),
        )
    elif verdict(criteria, "clear") is None:
        yield Message("hv.no_spread", "the .hv file lacks the spread that the SESAME criteria need")


def too_few_windows(counts: Sequence[int], duration_s: float, settings: Settings) -> Message | None:
    """Why a recording has too few windows, if it has. `counts` is by `Verdict`."""
    kept = counts[Verdict.KEPT]
    if kept >= settings.min_windows:
        return None
    causes = sorted((why for why in Verdict if why and counts[why]), key=lambda why: -counts[why])
    cause = joined(
        (Message("hv.count", "{count} {what}", count=counts[w], what=w.label) for w in causes), ", "
    )
    if not causes:
        cause = Message("hv.short", "the recording is too short, {s:.0f} s", s=duration_s)
    elif kept + counts[Verdict.TRANSIENT] >= settings.min_windows:
        cause = Message("hv.strict", "{cause}: raise sta_lta.max_ratio to keep more", cause=cause)
    return few_windows(kept, settings, cause)


def few_windows(kept: int, settings: Settings, cause: str) -> Message:
    return Message(
        "hv.few_windows",
        "too few windows: {kept} usable, {needed} needed ({cause})",
        kept=kept,
        needed=settings.min_windows,
        cause=cause,
    )
