"""The picker on simulated layered ground, whose curves have overtones and uneven troughs."""

from functools import cache

import numpy as np
import pytest

from hvsr import steps
from hvsr.candidates import Candidates
from hvsr.horizons import follow
from hvsr.verdict import judge
from tests.hvsr import families, layered
from tests.hvsr.families import is_right


@pytest.mark.parametrize("family", layered.FAMILIES)
def test_no_wrong_pick_is_ok_and_no_resonant_ground_is_flat(family):
    rng = np.random.default_rng(1)
    for site in [family(rng) for _ in range(6)]:
        result = judge(families.measure(site, rng))
        assert is_right(result.f0, site.f0) or (result.status != "ok" and result.ground != "flat")


@cache
def surveyed(layout, seed):
    rng = np.random.default_rng(seed)
    positions, sites = layout(rng)
    return positions, sites, [Candidates.of(judge(families.measure(s, rng))) for s in sites]


def rights(layout, seed=0):
    """Which stations are right alone, and which in the survey."""
    positions, sites, own = surveyed(layout, seed)
    pairs = zip(follow(positions, own), own, strict=True)
    picks = [
        (each.f0, choice.peak.frequency_hz if choice.peak else each.f0) for choice, each in pairs
    ]
    return np.transpose(
        [[is_right(hz, s.f0, 1.4) for hz in f0s] for f0s, s in zip(picks, sites, strict=True)]
    )


@pytest.mark.parametrize("layout", layered.SURVEYS)
def test_the_survey_mends_picks_and_spoils_none(layout):
    alone, final = rights(layout)
    assert not any(alone & ~final)
    assert final.mean() >= (0.85 if layout is layered.rough_bedrock else 0.95)


def test_rough_bedrock_is_no_step(monkeypatch):
    def right_in_four_surveys():
        return sum(rights(layered.rough_bedrock, seed)[1].sum() for seed in range(4))

    with_guard = right_in_four_surveys()
    monkeypatch.setattr(steps, "TWO_SIDES", 0)
    assert right_in_four_surveys() < with_guard
