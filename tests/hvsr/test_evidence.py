"""Every family of simulated sites is picked rightly, and is not once its rule is taken out."""

from functools import cache

import numpy as np
import pytest

from hvsr import evidence, pick
from hvsr.verdict import judge
from tests.hvsr import families
from tests.hvsr.families import is_right

NEEDS = {
    evidence.amplifies: families.weak_horizontals,
    evidence.falls: families.plateau,
    evidence.rises: families.slope,
    evidence.stands_out: families.short_on_rock,
    evidence.is_not_wind: families.steady_tilt,
    evidence.is_steady: families.gusts_on_a_noisy_sensor,
    evidence.is_not_masked: families.drowned,
}


@cache
def measured(family):
    rng = np.random.default_rng(1)
    sites = [family(rng) for _ in range(40 if family is families.short_on_rock else 12)]
    return [(site, families.measure(site, rng)) for site in sites]


def hits(family):
    return np.mean([is_right(judge(each).f0, site.f0) for site, each in measured(family)])


@pytest.mark.parametrize("family", families.FAMILIES)
def test_family_is_picked_rightly_and_no_wrong_pick_is_ok(family):
    assert hits(family) >= 0.9
    for site, each in measured(family):
        result = judge(each)
        if not is_right(result.f0, site.f0):
            assert result.status != "ok"
            assert result.ground != "flat"
            assert (result.confidence or 0) <= 0.5


@pytest.mark.parametrize("rule", evidence.RULES)
def test_each_rule_is_needed(rule, monkeypatch):
    with_rule = hits(NEEDS[rule])
    monkeypatch.setattr(evidence, "RULES", [other for other in evidence.RULES if other is not rule])
    assert hits(NEEDS[rule]) < min(0.9, with_rule)


@pytest.mark.parametrize(
    ("sign", "family"),
    [("trough", families.modest_deep_basin), ("cliff", families.basin_on_a_ramp)],
)
def test_deep_basins_are_known_by_their_high_side(sign, family, monkeypatch):
    with_sign = hits(family)
    monkeypatch.setattr(evidence.Shape, sign, 0)
    assert hits(family) < with_sign - 0.25


def test_a_peak_at_the_start_of_a_curve_is_known_by_its_high_side(monkeypatch):
    """The user's own window length keeps the curve from being carried lower."""
    rng = np.random.default_rng(1)
    sites = [families.very_deep_basin(rng) for _ in range(12)]
    pairs = [(site, families.measure(site, rng, window_s=50)) for site in sites]
    with_sign = sum(is_right(judge(each).f0, site.f0) for site, each in pairs)
    monkeypatch.setattr(evidence.Shape, "plunge", 0)
    assert sum(is_right(judge(each).f0, site.f0) for site, each in pairs) < with_sign - 3


def test_a_doubtful_peak_does_not_stand_alone_on_a_ramp(monkeypatch):
    with_rule = hits(families.kinked_ramp)
    monkeypatch.setattr(pick, "rise_above", lambda *_: None)
    assert hits(families.kinked_ramp) < with_rule - 0.25


def test_a_slight_doubtful_peak_does_not_stand_alone(monkeypatch):
    with_rule = hits(families.swell)
    monkeypatch.setattr(pick, "LEAST_WEIGHT", 0)
    assert hits(families.swell) < with_rule - 0.15


def test_only_a_sound_flat_curve_is_flat_ground():
    grounds = {
        family: {judge(each).ground for _, each in measured(family)}
        for family in (families.rock, families.weak_horizontals, families.drowned)
    }
    assert list(grounds.values()) == [{"flat"}, {None}, {None}]


@pytest.mark.parametrize("hz", [1, 2, 5])
def test_scatter_of_steady_noise_is_as_simulated(hz):
    result = judge(families.measure(families.Site(None, seconds=6000), np.random.default_rng(hz)))
    assert np.log(result.curve.at(hz)[1]) == pytest.approx(
        evidence.steady_scatter(25 * hz, 40), rel=0.12
    )
