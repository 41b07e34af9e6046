"""Basins that ring near or under the lowest frequency of the default curve."""

from dataclasses import replace

import numpy as np
import pytest

from hvsr import lengthening
from hvsr.verdict import judge
from microzone.stages.hvsr import store
from tests.hvsr import families, layered
from tests.hvsr.families import Site, ellipticity, is_right
from tests.hvsr.synthetic import bump

JAKARTA_LIKE = Site(0.15, (ellipticity(0.15, 5),), seconds=1800)


def results(family, count=12):
    rng = np.random.default_rng(1)
    sites = [family(rng) for _ in range(count)]
    return [(site, judge(families.measure(site, rng))) for site in sites]


@pytest.mark.parametrize("family", [layered.very_deep_basin, layered.basin_below_the_band])
def test_the_peak_is_among_the_stations_own(family):
    """An overtone may be higher. The neighbours then choose the fundamental."""
    for site, result in results(family):
        assert result.ground == "resonant"
        assert is_right(result.f0, site.f0) or result.status == "flagged"
    found = [any(is_right(p.frequency_hz, s.f0) for p in r.peaks) for s, r in results(family)]
    assert np.mean(found) >= 0.9


def test_the_station_says_that_its_curve_starts_lower(tmp_path):
    measured = families.measure(JAKARTA_LIKE, np.random.default_rng(0))
    (tmp_path / "a.npz").write_bytes(store.pack(measured))
    for result in judge(measured), judge(store.unpack(tmp_path / "a.npz", measured.settings)):
        assert (result.f0, result.a0) == pytest.approx((0.15, 5), rel=0.15)
        assert result.window_s * result.f0 > 10
        assert result.curve.frequency_hz[0] == pytest.approx(0.08, rel=0.03)
        assert "the curve was carried down to 0.08" in result.reason


@pytest.mark.parametrize(
    "settings",
    [{"window_s": 25}, {"frequencies": {"min_hz": 0.3}}, {"search_hz": (0.2, 20)}],
)
def test_a_band_or_a_window_that_the_user_set_is_kept(settings):
    result = judge(families.measure(JAKARTA_LIKE, np.random.default_rng(0), **settings))
    assert result.f0 is None
    assert result.curve.frequency_hz[0] >= 0.2


def test_a_recording_too_short_for_longer_windows_names_the_doubt():
    short = replace(JAKARTA_LIKE, shapes=(*JAKARTA_LIKE.shapes, bump(4, 5)), seconds=350)
    result = judge(families.measure(short, np.random.default_rng(0)))
    assert (result.f0, result.status) == (pytest.approx(4, rel=0.1), "flagged")
    assert result.reason.count("a deep resonance may lie near or below 0.2 Hz") == 1


def test_tilt_is_no_deep_basin(monkeypatch):
    assert {result.f0 for _, result in results(layered.rock_on_a_tilting_sensor, 30)} == {None}
    monkeypatch.setattr(lengthening, "DEEP_PROMINENCE", 1)
    monkeypatch.setattr(lengthening, "LOWEST_F0_HZ", 0)
    assert any(result.f0 for _, result in results(layered.rock_on_a_tilting_sensor, 30))
