"""The low peaks of a survey that lose to a higher one at their station, and their surroundings."""

from collections.abc import Iterator
from dataclasses import dataclass

from hvsr.levels import amplitude_at
from hvsr.peaks import Peak
from hvsr.sharing import STEEP_HORIZON, Survey

BARE = 0.8  # of the higher peak's amplitude: a station with less has no such layer
LEAST_BARE = 4  # so many show how high the basin's peak is


@dataclass(frozen=True, eq=False)
class Low:
    index: int
    peak: Peak
    higher: Peak  # the next that is stronger, or the station's own choice


class Lows:
    """`around` and `alike` stay as they are at the start. The rest follows the survey."""

    def __init__(self, survey: Survey) -> None:
        self.survey, self.places = survey, survey.places
        self._all = {
            (index, peak.frequency_hz): Low(index, peak, higher)
            for index, held in enumerate(survey.held)
            for peak in held
            if (higher := _stronger(survey, index, peak))
        }
        # The stations of the district that have the same low peak.
        self.around = {
            low: survey.sharing(low.index, low.peak, stations=self.places.district[low.index])
            for low in self
        }
        self.alike = {low: self._alike(low) for low in self}  # and the same higher one

    def __iter__(self) -> Iterator[Low]:
        return iter(self._all.values())

    def at(self, index: int, peak: Peak) -> Low | None:
        return self._all.get((index, peak.frequency_hz))

    def is_held(self, low: Low) -> bool:
        return low.peak in self.survey.held[low.index]

    def inside(self, low: Low) -> dict[int, Peak]:
        return self.survey.sharing(low.index, low.peak)

    def outside(self, low: Low) -> list[int]:
        return self.survey.outside(low.index, low.peak, low.higher)

    def _alike(self, low: Low) -> list[Low]:
        others = (self.at(*pair) for pair in self.around[low].items())
        low_hz, high_hz = self.survey.reach_hz(low.index, low.higher, STEEP_HORIZON)
        return [o for o in others if o and low_hz <= o.higher.frequency_hz <= high_hz]

    def bare(self, low: Low, higher_amplitude: float | None = None) -> dict[int, Peak]:
        """The stations of the district that have the low peak alone, and so stand in the basin."""
        own = {n: peak for n, peak in self.around[low].items() if not self.at(n, peak)}
        soil = self.survey.sharing(low.index, low.higher, stations=own, factor=STEEP_HORIZON)
        least = BARE * (higher_amplitude or low.higher.amplitude)
        return {n: peak for n, peak in own.items() if n not in soil or soil[n].amplitude < least}

    def basin_amplitude(self, low: Low) -> float:
        """Without bare stations, the highest are taken, since many may only feel the basin."""
        if len(bare := self.bare(low)) >= LEAST_BARE:
            return amplitude_at(bare, 0.5)
        return amplitude_at({low.index: low.peak} | self.around[low], 0.75)

    def areas(self) -> Iterator[list[Low]]:
        """The groups of alike stations that hang together."""
        seen: set[Low] = set()
        for first in self:
            if first in seen:
                continue
            area = [first]
            seen.add(first)
            for low in area:
                new = [other for other in self.alike[low] if other not in seen]
                seen.update(new)
                area += new
            yield area


def _stronger(survey: Survey, index: int, peak: Peak) -> Peak | None:
    own = survey.own[index]
    if own is None or peak.frequency_hz >= own.frequency_hz:
        return None
    higher = (p for p in survey.held[index] if p.frequency_hz > peak.frequency_hz)
    return next(p for p in higher if p is own or p.amplitude > peak.amplitude)
