"""What a curve and its peaks give cause to say, in the clauses of a station's `reason`."""

from collections.abc import Sequence

import numpy as np

from hvsr.curve import Curve
from hvsr.peaks import Band, Peak, rise_above, width_hz
from hvsr.sesame import Criterion, passes, verdict

BROAD = 2.2  # the ratio of the half-power frequencies


def hz(frequency_hz: float) -> str:
    return f"{frequency_hz:.3g}"


def why_no_peak(curve: Curve, band_hz: Band, window_s: float | None) -> str:
    inside = curve.between(*band_hz)
    frequency_hz, mean = curve.frequency_hz[inside], curve.mean[inside]
    span = f"{hz(frequency_hz[0])}-{hz(frequency_hz[-1])} Hz"
    # The lowest frequencies rest on a bin or two, and wander.
    steady = mean[frequency_hz >= min(10 / (window_s or 25), frequency_hz[len(mean) // 2])]
    if steady.max() < 0.5:
        return "no peak: H/V is far below 1, so check the sensor and the channels' gains"
    if steady.max() < 2:
        return f"flat curve: no peak in {span}, likely rock"
    if steady.max() < 1.4 * steady.min():
        return f"flat curve at H/V {np.median(steady):.1f}: no peak in {span}"
    top_hz = frequency_hz[mean.argmax()]
    if top_hz >= frequency_hz[-1] / 1.2:
        return f"no peak in {span}: the curve rises to the upper edge of the band"
    if mean[0] >= 0.5 * mean.max() and top_hz <= max(1, 1.2 * frequency_hz[0]):
        return f"no peak in {span}: the curve is a ramp that rises to the lower edge of the band"
    return f"no clear peak in {span}: only a broad or noisy swell near {hz(top_hz)} Hz"


def peak_doubts(curve: Curve, band_hz: Band, peak: Peak, peaks: Sequence[Peak]) -> list[str]:
    doubts = []
    if peak.amplitude <= 2:
        doubts.append(f"low peak: A0 is {peak.amplitude:.2f}, under 2")
    low_hz, high_hz = width_hz(curve, peak)
    if high_hz > BROAD * low_hz and peak.amplitude > 2:
        doubts.append(f"broad peak: {hz(low_hz)}-{hz(high_hz)} Hz")
    if rivals := [other for other in peaks if _is_rival(other, peak)]:
        listed = ", ".join(hz(rival.frequency_hz) for rival in rivals)
        doubts.append(f"multiple peaks: also at {listed} Hz")
    if (rise_above(curve, band_hz, peak.amplitude * 1.001) or 0) > 1.2 * band_hz[0]:
        doubts.append("a low-frequency rise tops the peak and was passed over")
    elif higher := [p for p in peaks if _overshadows(p, peak) and p not in rivals]:
        top = max(higher, key=lambda p: p.amplitude)
        doubts.append(
            f"the curve is higher near {hz(top.frequency_hz)} Hz, but has no firm peak there"
        )
    if curve.mean[curve.between(*band_hz)][-1] > peak.amplitude:
        doubts.append("the curve is higher at the upper edge of the band than at the peak")
    return doubts


def _overshadows(other: Peak, peak: Peak) -> bool:
    return other.amplitude > 1.1 * peak.amplitude and other.kind != "industrial"


def worth_reporting(peaks: Sequence[Peak], chosen: Peak | None) -> list[Peak]:
    slight = ("ripple", "shoulder")
    return [
        p for p in peaks if p is chosen or p.kind not in slight or (chosen and _is_rival(p, chosen))
    ]


def _is_rival(other: Peak, peak: Peak) -> bool:
    """Whether an analyst might have taken `other` for the resonance."""
    height = other.amplitude / peak.amplitude
    multiple = other.frequency_hz / peak.frequency_hz
    if other is peak or other.kind in ("industrial", "ripple"):
        return False
    if other.kind != "credible":
        return height >= 0.75 and (peak.is_near(other.frequency_hz, 2) or other.frequency_hz > 1)
    if multiple < 1:
        return other.amplitude > 2 or height >= 0.75
    # One soft layer also rings at 3, 5 and 7 times f0, more weakly.
    overtone = multiple > 2.5 and abs(multiple / (2 * (multiple // 2) + 1) - 1) < 0.1
    return height >= (0.9 if overtone else 0.5 if other.amplitude > 2 else 0.75)


def sesame_doubts(criteria: Sequence[Criterion]) -> list[str]:
    doubts = []
    causes = (
        "unreliable curve: the windows are too short for this f0",
        "unreliable curve: too few cycles of f0 were recorded",
        "unreliable curve: the windows scatter widely near f0",
    )
    doubts += [why for why, item in zip(causes, criteria, strict=False) if item.passed is False]
    if verdict(criteria, "clear") is False:
        doubts.append(f"unclear peak: {passes(criteria, 'clear')} of 6 SESAME criteria")
    elif verdict(criteria, "clear") is None:
        doubts.append("the .hv file lacks the spread that the SESAME criteria need")
    return doubts
