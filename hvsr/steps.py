"""Telling a basin under soft soil from shallow ground that only feels a basin beyond a step.

Both give a low peak under a stronger, higher one. But soil leaves the basin's peak as high as it
is, and lies wherever it happens to. An echo is weaker, and keeps to the outside of the basin.

Each rule finds echoes, and has a simulated family of steps whose stations are pulled across
without it: see tests/hvsr/test_steps.py.
"""

from collections.abc import Collection
from math import exp, inf
from statistics import fmean, geometric_mean, median

from hvsr.levels import amplitude_at, scatter, share_kept
from hvsr.lows import LEAST_BARE, Low, Lows
from hvsr.peaks import Peak, weight
from hvsr.sharing import LEAST_SUPPORT, Survey, is_as_sound

# As shares of the amplitude in the basin:
FAINT = 0.6
SUNKEN = 0.8  # the mean of an area, or of a basin's edge, that stands beyond a step
WEAKER = 0.85  # a station that belongs to such an edge
SLIGHTLY_WEAKER = 0.93  # the mean of an area beyond which the low peak dies out

NEAREST = 4  # the neighbours that show whether two kinds of station keep apart
APART = 0.2  # by how much more often stations of one kind have their own kind next to them
TWO_SIDES = 0.7  # the share of the neighbours that stand on one or the other side of a step


def remove_echoes(survey: Survey) -> dict[int, Peak]:
    """Take the echoes from the peaks that the stations hold, and give the lowest of each."""
    lows = Lows(survey)

    def unfaded(index: int) -> list[Peak]:
        pairs = ((peak, lows.at(index, peak)) for peak in survey.held[index])
        return [peak for peak, low in pairs if not (low and is_faded(lows, low))]

    for rules in (faint, sunken), (fringe,):
        for low in {low for rule in rules for low in rule(lows)}:
            survey.held[low.index].remove(low.peak)
        # A station that stays counts as outside for its neighbours, so a wide echo is traced.
        survey.revise(unfaded)
    return {low.index: low.peak for low in reversed(list(lows)) if not lows.is_held(low)}


def faint(lows: Lows) -> list[Low]:
    """Far weaker than in the basin, and not at one station alone."""

    def is_faint(low: Low) -> bool:
        share = low.peak.amplitude / lows.basin_amplitude(low)
        return share < FAINT and share < exp(-3 * scatter(lows.around[low], lows.places))

    def has_company(low: Low) -> bool:
        near = lows.places.near[low.index]
        others = sum(other in weak and other.index in near for other in lows.alike[low])
        return others + len(lows.outside(low)) >= NEAREST or _dies_out(lows, [low])

    weak = set(filter(is_faint, lows))
    return list(filter(has_company, weak))


def sunken(lows: Lows) -> list[Low]:
    """The low peak drops just where the higher one sets in. Soil would not do that."""
    return [low for area in lows.areas() if len(area) > 2 for low in _sunken_part(lows, area)]


def _sunken_part(lows: Lows, area: list[Low]) -> list[Low]:
    amplitude = median(low.higher.amplitude for low in area)
    bare = {n: peak for low in area for n, peak in lows.bare(low, amplitude).items()}
    around = {n: peak for low in area for n, peak in lows.around[low].items()}
    around |= {low.index: low.peak for low in area}
    covered = {n: peak for n, peak in around.items() if n not in bare}
    if len(bare) < LEAST_BARE or not covered:
        return []
    kept = share_kept(bare, covered, lows.places)
    is_apart = _share_next_to(lows, bare, bare) - _share_next_to(lows, covered, bare) >= APART
    if not ((kept < SUNKEN and is_apart) or (kept < SLIGHTLY_WEAKER and _dies_out(lows, area))):
        return []
    # Soil may cover the basin next to its edge, and there the low peak is at full strength.
    least = min(SLIGHTLY_WEAKER * amplitude_at(bare, 0.5), amplitude_at(bare, 0.1))
    return [low for low in area if weight(low.peak) < least]


def _share_next_to(lows: Lows, stations: Collection[int], kind: Collection[int]) -> float:
    return fmean([n in kind for i in stations for n in lows.places.near[i][:NEAREST]] or [0])


def _dies_out(lows: Lows, area: list[Low]) -> bool:
    """Whether stations without a trace of the low peak stand together near the area."""
    survey = lows.survey
    beyond = {
        n
        for low in area
        for n in survey.lacking(low.index, low.peak, lows.places.district[low.index])
        if survey.rests_on(n, low.higher)
    }
    return sum(_share_next_to(lows, [n], beyond) >= 0.5 for n in beyond) >= LEAST_SUPPORT


def is_faded(lows: Lows, low: Low) -> bool:
    """At a basin's edge, and less sound than inside, or weaker as that edge is on the whole."""
    if not _is_at_an_edge(lows, low) or not (inside := lows.inside(low)):
        return False
    if not is_as_sound(low.peak, inside):
        return True
    usual = lows.basin_amplitude(low)
    if low.peak.amplitude >= WEAKER * usual:
        return False
    edge = [o for o in lows.alike[low] if not lows.is_held(o) or _is_at_an_edge(lows, o)]
    return geometric_mean(each.peak.amplitude for each in (low, *edge)) < SUNKEN * usual


def _is_at_an_edge(lows: Lows, low: Low) -> bool:
    """One neighbour may lack the low peak by chance."""
    return len(lows.outside(low)) >= LEAST_SUPPORT


def fringe(lows: Lows) -> list[Low]:
    """However strong: where a basin is bare, a higher peak only along its edge is not of soil."""
    outside = {low: len(lows.outside(low)) for low in lows if lows.is_held(low)}

    def reaches_into_the_basin(low: Low) -> bool:
        # Where the edge is certain, even one neighbour beyond it shows that a station stands there.
        most = 0 if _dies_out(lows, [low]) else 1
        inner = [other for other in (low, *lows.alike[low]) if outside.get(other, inf) <= most]
        return len(inner) >= LEAST_SUPPORT

    edge = (
        low for low, count in outside.items() if count > 1 or (count and _dies_out(lows, [low]))
    )
    beside = {n for low in edge for n in (low.index, *lows.places.heard_by[low.index])}
    near = (low for low in outside if low.index in beside and _has_two_sides(lows, low))
    return [low for low in near if lows.bare(low) and not reaches_into_the_basin(low)]


def _has_two_sides(lows: Lows, low: Low) -> bool:
    """On rough bedrock the neighbours are of many kinds, and there is no edge to keep to."""
    near, inside = lows.places.near[low.index], lows.inside(low)
    sided = sum(n in inside or lows.survey.rests_on(n, low.higher) for n in near)
    return sided >= TWO_SIDES * len(near)
