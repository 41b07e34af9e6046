"""Steps survive and basins are followed, and they are not once a rule is taken out."""

from functools import cache

import numpy as np
import pytest

from hvsr import levels, steps
from hvsr.horizons import follow
from tests.hvsr import step_families as kinds
from tests.hvsr.families import is_right

SURVEYS = 6


@cache
def surveyed(family):
    rng, found = np.random.default_rng(1), []
    for _ in range(SURVEYS):
        positions, sites = family(rng)
        found.append((positions, sites, [kinds.candidates(site, rng) for site in sites]))
    return found


def mistakes(family):
    """The shares of the stations that are moved to a wrong peak, and that are left on one."""
    moved, wrong = [], []
    for positions, sites, own in surveyed(family):
        for choice, site, alone in zip(follow(positions, own), sites, own, strict=True):
            moved.append(choice.peak is not None)
            wrong.append(
                not is_right(choice.peak.frequency_hz if choice.peak else alone.f0, site.f0)
            )
    return np.mean(np.logical_and(wrong, moved)), np.mean(np.greater(wrong, moved))


@pytest.mark.parametrize("family", kinds.STEPS + kinds.BASINS)
def test_no_station_is_pulled_across_and_the_basin_is_followed(family):
    pulled, left = mistakes(family)
    # Beside a covered basin, chance can make an echo as high as a weak peak inside.
    assert pulled <= (0.01 if family is kinds.echo_beside_a_covered_basin else 0)
    assert left < 0.05


@pytest.mark.parametrize(
    ("rule", "family"),
    [
        ("faint", kinds.hill_in_a_covered_basin),
        ("sunken", kinds.echo_everywhere),
        ("_dies_out", kinds.wide_echo),
        ("is_faded", kinds.echo_beside_a_covered_basin),
        ("fringe", kinds.strong_echo_along_an_edge),
    ],
)
def test_each_rule_keeps_stations_from_being_pulled_across(rule, family, monkeypatch):
    monkeypatch.setattr(steps, rule, lambda *_: [])
    assert mistakes(family)[0] > 0.08


@pytest.mark.parametrize(
    ("module", "name", "without", "family"),
    [
        (levels, "SLOPE_WEIGHT", 1e9, kinds.half_covered_and_weakening),
        (steps, "APART", -1, kinds.weaker_under_scattered_soil),
        (steps, "geometric_mean", lambda _: 0, kinds.covered_up_to_the_edge),
    ],
)
def test_each_guard_keeps_a_basin_from_being_taken_for_an_echo(
    module, name, without, family, monkeypatch
):
    with_guard = mistakes(family)[1]
    monkeypatch.setattr(module, name, without)
    assert mistakes(family)[1] > with_guard + 0.03


def test_the_order_of_the_stations_changes_no_pick():
    for family in kinds.STEPS:
        positions, _, own = surveyed(family)[0]
        assert follow(positions[::-1], own[::-1]) == follow(positions, own)[::-1]
