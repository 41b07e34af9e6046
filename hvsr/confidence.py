"""How far a pick can be trusted, as one number by which a map can weight it.

It ranks picks, and is not a calibrated probability.
"""

from collections.abc import Sequence
from math import prod

from hvsr.evidence import grade
from hvsr.peaks import STRONG, Peak
from phrasing import has_kind

LEAST = 0.1
SHARED = 0.8  # the evidence for a peak that the neighbours share, where its own score is lower
SENSOR_DOUBTS = ("hv.weak_channel", "hv.low_curve", "channels.maybe_swapped", "channels.swapped")
# What each kind of doubt leaves of the confidence. The score has counted "hv.doubtful" already.
_FACTORS = {
    **dict.fromkeys(SENSOR_DOUBTS, 0.4),
    **dict.fromkeys(("hv.outside_band", "hv.below_band", "hv.deep_band", "hv.faint"), 0.5),
    **dict.fromkeys(("hv.repeats", "hv.names_another"), 0.6),
    **dict.fromkeys(("hv.multiple", "hv.low_peak", "hv.unstable", "hv.drift", "hv.rise"), 0.7),
    **dict.fromkeys(("hv.unclear", "hv.unreliable", "hv.broad", "hv.higher"), 0.85),
    **dict.fromkeys(("hv.tone_removed", "hv.tone_on_peak", "hv.directional"), 0.85),
}


def in_peak(peak: Peak, doubts: Sequence[str], *, shared: bool) -> float:
    """`shared` says that the neighbours chose the peak, which settles it against its rivals."""
    if shared:
        others = [
            doubt for doubt in doubts if not has_kind(doubt, "hv.multiple", "hv.names_another")
        ]
        return _discounted(max(peak.score, SHARED), others)
    return _discounted(peak.score, doubts)


def in_flat_curve(highest: float, doubts: Sequence[str]) -> float:
    """The nearer the curve comes to 2, the more likely it hides a slight resonance."""
    return _discounted(0.5 + 0.5 * grade(highest, STRONG, 1.5), doubts)


def _discounted(evidence: float, doubts: Sequence[str]) -> float:
    kinds = (kind for kind in _FACTORS if any(has_kind(doubt, kind) for doubt in doubts))
    return round(max(LEAST, evidence * prod(_FACTORS[kind] for kind in kinds)), 2)
