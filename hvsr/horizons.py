"""Following one horizon across a survey, where stations have more than one peak.

A horizon is a contrast in the ground, seen as a peak that changes smoothly from station to station.
Neighbours only choose among a station's own peaks. They never make or move one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import geometric_mean, median

import numpy as np

from hvsr import confidence
from hvsr.candidates import Candidates
from hvsr.levels import amplitude_at
from hvsr.measurement import Measurement
from hvsr.neighbourhood import NEIGHBOURS
from hvsr.peaks import CREDIBLE, STRONG, Peak, weight
from hvsr.result import StationResult
from hvsr.sharing import FIRM, LEAST_SUPPORT, STEEP_HORIZON, Peaks, Survey, is_as_sound
from hvsr.steps import SUNKEN, remove_echoes
from hvsr.verdict import judge
from phrasing import Message

MOST = 0.6  # of the neighbours


@dataclass(frozen=True)
class Choice:
    peak: Peak | None  # f0, where the neighbours chose another than the station's own
    supporters: int = 0  # how many neighbours share that peak, or the hidden one
    neighbours: int = 0
    second: Peak | None = None  # f1: a higher horizon that the neighbours share
    hidden_hz: float | None = None  # the neighbours' lower f0, which this curve cannot show
    echo_hz: float | None = None  # a lower peak that was left, as that of a basin beyond a step

    @property
    def matters(self) -> bool:
        """Whether the station's f0 or its `reason` differs from what it would have alone."""
        return bool(self.peak or self.hidden_hz or self.echo_hz)


def follow(positions_m: np.ndarray, sites: Sequence[Candidates]) -> list[Choice]:
    """For each station, the fundamental that its neighbours share.

    `positions_m` has one row of easting and northing for each site. The time taken grows in
    step with the number of stations.
    """
    survey = _Survey(np.asarray(positions_m, float).reshape(-1, 2), sites)
    survey.settle_doubtful_peaks()
    echoes, indices = remove_echoes(survey), range(len(sites))
    lowered = [survey.lowest_shared(index) for index in indices]
    chosen = [survey.past_a_lone_peak(index, lowered) for index in indices]
    seconds = [survey.above(index, peak) for index, peak in enumerate(chosen)]
    choices = [survey.choice(index, chosen, seconds) for index in indices]
    for index, echo in echoes.items():
        if (f0 := chosen[index]) and echo.frequency_hz < f0.frequency_hz:
            choices[index] = replace(choices[index], echo_hz=echo.frequency_hz)
    return choices


def with_choice(measured: Measurement, choice: Choice, own_hz: float | None) -> StationResult:
    """The station judged at the peak that its neighbours chose, with the reason for that."""
    result = judge(measured, follow_hz=choice.peak.frequency_hz if choice.peak else None)
    counts = {"count": choice.supporters, "total": choice.neighbours}
    if choice.echo_hz:
        left = Message(
            "hv.echo",
            "the lower peak at {hz:.2g} Hz was not chosen, because it seems to come from deeper "
            "ground beyond a step",
            hz=choice.echo_hz,
        )
        result = replace(result, remarks=(*result.remarks, left))
    if choice.hidden_hz:
        why = Message(
            "hv.hidden",
            "{count} of {total} neighbours have an f0 near {hz:.2g} Hz, where this curve is too "
            "noisy to show it, so this peak may belong to a shallow layer",
            hz=choice.hidden_hz,
            **counts,
        )
        return replace(result, doubts=(why, *result.doubts), confidence=confidence.LEAST)
    if result.picked_by != "neighbours":
        return result
    alone = Message("hv.alone", "alone, the station would give no f0")
    if own_hz:
        alone = Message("hv.alone", "alone, the station would give {hz:.3g} Hz", hz=own_hz)
    why = Message(
        "hv.followed",
        "this peak was chosen because {count} of {total} neighbours share it ({alone})",
        alone=alone,
        **counts,
    )
    return replace(result, doubts=(why, *result.doubts))


class _Survey(Survey):
    def settle_doubtful_peaks(self) -> None:
        trusted = [list(peaks) for peaks in self.held]

        def with_settled(index: int) -> list[Peak]:
            held = self.held[index]
            options = self.options[index]
            return [p for p in options if p in held or self._is_settled(index, p, trusted)]

        self.revise(with_settled)

    def _is_settled(self, index: int, peak: Peak, trusted: Peaks) -> bool:
        """Wind makes alike humps at many stations, so doubtful peaks cannot settle each other."""
        support, lacking = self.sharing(index, peak), self.lacking(index, peak)
        traces = self.sharing(index, peak, self.options)
        if len(support) < max(LEAST_SUPPORT, 2 * len(lacking)):
            credible = sum(other.score >= CREDIBLE for other in traces.values())
            return peak.score >= CREDIBLE and credible >= NEIGHBOURS - 1
        # Wind only adds to the horizontals, so it cannot have made the basin's peak lower.
        is_as_high = peak.amplitude >= SUNKEN * amplitude_at(support, 0.25)
        if not lacking and is_as_high and is_as_sound(peak, support):
            return True
        others = [n for n in self.places.near[index] if n not in support]
        return not others or self.places.surround(index, self.sharing(index, peak, trusted), others)

    def _outside(self, index: int, peak: Peak) -> list[int]:
        own = self.own[index]
        return self.outside(index, peak, own) if own else []

    def lowest_shared(self, index: int) -> Peak | None:
        own = self.own[index]
        lower = (p for p in self.held[index] if own is None or p.frequency_hz < own.frequency_hz)
        return next((peak for peak in lower if self._is_fundamental(index, peak)), own)

    def _is_fundamental(self, index: int, peak: Peak) -> bool:
        support = self._support(index, peak)
        if len(support) < LEAST_SUPPORT or median(p.amplitude for p in support.values()) < STRONG:
            return False
        lacking = set(self.lacking(index, peak)).intersection(self._outside(index, peak))
        return len(lacking) <= 2 * len(support)

    def _support(self, index: int, peak: Peak) -> dict[int, Peak]:
        support = self.sharing(index, peak)
        if len(support) >= LEAST_SUPPORT or peak.score < FIRM or self._outside(index, peak):
            return support
        return self.sharing(index, peak, factor=STEEP_HORIZON)

    def past_a_lone_peak(self, index: int, lowered: list[Peak | None]) -> Peak | None:
        """A low peak that no neighbour has gives way to a higher one that is the f0 of most."""
        peak = lowered[index]
        higher = self.above(index, peak)
        if peak is None or not higher or self.sites[index].fixed:
            return peak
        if len(self.sharing(index, peak)) > (peak.score < FIRM):
            return peak
        lacking = self.lacking(index, peak)
        for other in higher:
            support = [n for n in lacking if (f0 := lowered[n]) and self.is_same(index, other, f0)]
            if self._prevail(index, support):
                return other
        return peak

    def _prevail(self, index: int, these: list[int]) -> bool:
        """Whether they are most of the station's neighbours, and stand all round it."""
        near = self.places.near[index]
        most = len(these) >= max(LEAST_SUPPORT + 1, MOST * len(near))
        return most and self.places.surround(index, these, near)

    def choice(self, index: int, chosen: list[Peak | None], seconds: list[list[Peak]]) -> Choice:
        peak, count = chosen[index], len(self.places.near[index])
        # A thin layer changes its thickness faster than a basin does.
        support = {p: self.sharing(index, p, seconds, factor=STEEP_HORIZON) for p in seconds[index]}
        shared = (p for p, others in support.items() if len(others) >= LEAST_SUPPORT)
        second = max(shared, key=weight, default=None)
        if peak is not None and peak is not self.own[index]:
            return Choice(peak, len(self._support(index, peak)), count, second)
        if hidden_hz := self._hidden_hz(index, chosen):
            return Choice(None, len(hidden_hz), count, second, geometric_mean(hidden_hz))
        return Choice(None, second=second)

    def _hidden_hz(self, index: int, chosen: list[Peak | None]) -> list[float]:
        """The neighbours' f0, if most lie far below this station's, where its curve is blind."""
        site = self.sites[index]
        if site.fixed or site.f0 is None:
            return []
        below_hz = min(site.blind_below_hz, site.f0 / STEEP_HORIZON)
        f0s = ((n, chosen[n]) for n in self.places.near[index])
        deep = {n: f0.frequency_hz for n, f0 in f0s if f0 and f0.frequency_hz < below_hz}
        return list(deep.values()) if self._prevail(index, list(deep)) else []
