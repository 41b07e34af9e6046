"""Which peaks the stations of a survey have in common with their neighbours."""

from collections.abc import Callable, Iterable, Sequence
from math import sqrt
from statistics import median

import numpy as np

from hvsr.candidates import Candidates
from hvsr.evidence import WIND_BELOW_HZ
from hvsr.neighbourhood import Neighbourhood
from hvsr.peaks import CREDIBLE, STRONG, Band, Peak, overtones, weight

SAME_HORIZON = 1.5  # the factor by which a horizon's frequency may differ between neighbours
STEEP_HORIZON = 2.25  # and on a steep floor, where nothing speaks against it
DOUBLE_PEAK = 1.6  # two tops of one curve within this factor belong to one horizon
LEAST_SUPPORT = 2
FIRM = 0.8  # the score from which a low peak is trusted without its neighbours
LIKE_SCORE = 0.75  # of its supporters' score: such a peak is as sound as those that are trusted

Peaks = list[list[Peak]]  # of each station, by rising frequency


class Survey:
    """Stations are known by their place in `sites`."""

    def __init__(self, positions_m: np.ndarray, sites: Sequence[Candidates]) -> None:
        self.sites = sites
        self.own = [next((p for p in s.peaks if p.frequency_hz == s.f0), None) for s in sites]
        self.options = list(map(_options, sites, self.own))
        # The peaks that are taken to be of the ground under each station. Doubtful ones join them
        # as they are settled, and those that are only felt from across a step leave them.
        self.held = [
            [peak for peak in options if peak is own or _needs_no_support(peak)]
            for options, own in zip(self.options, self.own, strict=True)
        ]
        speaks = [site.flat or bool(some) for site, some in zip(sites, self.options, strict=True)]
        self.places = Neighbourhood(positions_m, np.flatnonzero(speaks))

    def revise(self, revised: Callable[[int], list[Peak]]) -> None:
        """Change what each station holds. A change may change its neighbours in turn."""
        waiting = set(range(len(self.sites)))
        while waiting:
            changes = {i: peaks for i in waiting if (peaks := revised(i)) != self.held[i]}
            for index, peaks in changes.items():
                self.held[index] = peaks
            waiting = {other for index in changes for other in self.places.heard_by[index]}

    def sharing(
        self,
        index: int,
        peak: Peak,
        among: Peaks | None = None,
        *,
        factor: float = SAME_HORIZON,
        stations: Iterable[int] | None = None,
    ) -> dict[int, Peak]:
        """The stations with the same horizon: by default, the neighbours that hold it."""
        stations = self.places.near[index] if stations is None else stations
        low_hz, high_hz = self.reach_hz(index, peak, factor)
        among = among or self.held
        return {n: p for n in stations for p in among[n] if low_hz <= p.frequency_hz <= high_hz}

    def lacking(self, index: int, peak: Peak, stations: Sequence[int] | None = None) -> list[int]:
        """The neighbours that could have shown the horizon, and show no trace of it."""
        stations = self.places.near[index] if stations is None else stations
        having = self.sharing(index, peak, self.options, stations=stations)
        others = (n for n in stations if n not in having and not self._passes_over(n, peak))
        return [n for n in others if self.sites[n].blind_below_hz < peak.frequency_hz]

    def _passes_over(self, index: int, peak: Peak) -> bool:
        """A station that is fixed on a higher peak says nothing against one that it shows too."""
        site = self.sites[index]
        return site.fixed and any(
            own.is_candidate and own.is_near(peak.frequency_hz, SAME_HORIZON) for own in site.peaks
        )

    def outside(self, index: int, peak: Peak, higher: Peak) -> list[int]:
        """The neighbours without the horizon, whose fundamental is this station's higher peak."""
        having, traces = self.sharing(index, peak), self.sharing(index, peak, self.options)
        others = [n for n in traces if n not in having] + self.lacking(index, peak)
        return [n for n in others if self.rests_on(n, higher)]

    def rests_on(self, index: int, peak: Peak) -> bool:
        lowest = next((p for p in self.held[index] if p.amplitude >= STRONG), self.own[index])
        return bool(lowest and lowest.is_near(peak.frequency_hz, SAME_HORIZON))

    def above(self, index: int, peak: Peak | None) -> list[Peak]:
        """The station's strong, credible peaks above one, without that one's overtones."""
        if peak is None:
            return []
        ringing = overtones(self.sites[index].peaks, peak)
        higher = (p for p in self.held[index] if p.frequency_hz > peak.frequency_hz)
        return [p for p in higher if p.amplitude >= STRONG and p not in ringing]

    def is_same(self, index: int, peak: Peak, other: Peak, factor: float = SAME_HORIZON) -> bool:
        low_hz, high_hz = self.reach_hz(index, peak, factor)
        return low_hz <= other.frequency_hz <= high_hz

    def reach_hz(self, index: int, peak: Peak, factor: float) -> Band:
        """Where a neighbour's peak is near this one, and nearer than to the station's others."""
        hz = peak.frequency_hz
        low_hz, high_hz = hz / factor, hz * factor
        for other in self.options[index]:
            if other.frequency_hz < hz:
                low_hz = max(low_hz, sqrt(hz * other.frequency_hz))
            elif other.frequency_hz > hz:
                high_hz = min(high_hz, sqrt(hz * other.frequency_hz))
        return low_hz, high_hz


def is_as_sound(peak: Peak, support: dict[int, Peak]) -> bool:
    return peak.score >= LIKE_SCORE * median(other.score for other in support.values())


def _needs_no_support(peak: Peak) -> bool:
    """One windy day can give many neighbours a hump that is just credible."""
    return peak.score >= (FIRM if peak.frequency_hz < WIND_BELOW_HZ else CREDIBLE)


def _options(site: Candidates, own: Peak | None) -> list[Peak]:
    """One peak for each horizon at the station. A fixed station has none below its f0."""
    options = [own] if own else []
    lowest_hz = (site.f0 or np.inf) if site.fixed else 0
    for peak in sorted(site.peaks, key=weight, reverse=True):
        apart = not any(peak.is_near(other.frequency_hz, DOUBLE_PEAK) for other in options)
        if peak.is_candidate and apart and peak.frequency_hz > lowest_hz:
            options.append(peak)
    return sorted(options, key=lambda peak: peak.frequency_hz)
