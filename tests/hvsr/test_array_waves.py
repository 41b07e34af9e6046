"""Array numerics against hand calculations, simulated truth and a published curve."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.special import j0

from hvsr.array import inversion
from hvsr.array.analysis import analyse, sound_coherencies
from hvsr.array.dispersion import Dispersion, dispersion_curve
from hvsr.array.inversion import Family, invert
from hvsr.array.measures import measure
from hvsr.array.profile import Profile, amplification, rayleigh_velocity, resonance_hz
from hvsr.array.simulate import simulate_session, triangle
from hvsr.array.spac import coherency, rings
from hvsr.errors import HvsrError

GROUND = Profile([8, 22], [170, 300, 900], [400, 1500, 1900])
VS30 = 30 / (8 / 170 + 22 / 300)
ELL = np.array([[0, 0], [10, 0], [25, 0], [50, 0], [0, 15], [0, 40]])


@cache
def palu(radius_m):
    return simulate_session(GROUND, triangle(radius_m), seed=radius_m, duration_s=600)


def exact_curve(profile, low_hz=3.5, high_hz=30):
    frequency_hz = np.geomspace(low_hz, high_hz, 30)
    return Dispersion(frequency_hz, rayleigh_velocity(profile, frequency_hz), np.full(30, 0.03))


def errors(curve):
    return np.abs(curve.velocity_m_s / rayleigh_velocity(GROUND, curve.frequency_hz) - 1)


def changed(session, index, change):
    samples = session.samples.copy()
    samples[index] = change(samples[index])
    return replace(session, samples=samples)


@pytest.fixture
def few_swarms(monkeypatch):
    monkeypatch.setattr(inversion, "SWARMS", ((2, 1), (3, 1)))


def test_averages_and_bedrock_by_hand():
    profile = Profile([10, 5, 25], [100, 700, 300, 800], [300, 1400, 1500, 1600])
    assert profile.travel_time_mean(30) == pytest.approx(30 / (10 / 100 + 5 / 700 + 15 / 300))
    assert profile.thickness_mean(30) == pytest.approx((1000 + 3500 + 4500) / 30)
    assert profile.depth_to(600) == 40  # the stiff lens at 10 m is not bedrock
    assert (profile.depth_to(900), profile.depth_to(50)) == (np.inf, 0)


def test_rayleigh_waves_on_a_poisson_half_space():
    uniform = Profile([10], [300, 300], [300 * 3**0.5] * 2)
    assert rayleigh_velocity(uniform, np.array([2.0, 20])) == pytest.approx(0.9194 * 300, rel=1e-3)


def test_one_layer_resonates_at_a_quarter_wavelength():
    profile = Profile([25], [200, 1000], [400, 2000])
    assert resonance_hz(profile, 3) == pytest.approx(2, rel=0.02)
    soil, rock = profile.density_g_cm3 * [200, 1000]
    expected = 1 / (soil / rock + np.pi * 0.03 / 2)
    assert amplification(profile, np.array([2.0]))[0] == pytest.approx(expected, rel=0.02)


def test_ring_coefficients_follow_j0():
    spokes, sides = rings(coherency(palu(10)), np.geomspace(2, 8, 12))
    assert (spokes.radius_m, spokes.pairs) == (pytest.approx(10), 3)
    assert sides.radius_m == pytest.approx(10 * 3**0.5)
    wavenumber = 2 * np.pi * sides.frequency_hz / rayleigh_velocity(GROUND, sides.frequency_hz)
    assert sides.coefficient == pytest.approx(j0(wavenumber * sides.radius_m), abs=0.07)


def test_palu_layout_gives_back_the_ground():
    analysis = analyse([palu(3), palu(10), palu(30)])
    assert analysis.doubts == ()
    assert errors(analysis.curve).max() < 0.07
    assert 3.6 <= analysis.curve.wavelength_m.min() < 10
    assert 100 < analysis.curve.wavelength_m.max() < 165
    vs30, bedrock = analysis.measures.vs30, analysis.measures.bedrock_depth_m
    assert vs30.value == pytest.approx(VS30, rel=0.1)
    assert vs30.low < VS30 < vs30.high
    assert bedrock.low < 30 < bedrock.high
    assert analysis.measures.vs_mean.value > vs30.value
    assert len({len(profile.vs_m_s) for profile in analysis.family.profiles}) > 2


def test_an_irregular_layout_under_noise_from_one_side():
    session = simulate_session(GROUND, ELL, seed=1, duration_s=600, sector_deg=40, noise=0.4)
    coherencies, doubts = sound_coherencies([session])
    curve = dispersion_curve(coherencies)
    assert doubts == []
    assert len(curve.frequency_hz) > 20 and errors(curve).max() < 0.08
    within = dispersion_curve(coherencies, band_hz=(5, 9)).frequency_hz
    assert 5 <= within[0] < 5.4 and 8.4 < within[-1] <= 9


@pytest.mark.parametrize("index", [0, 2])
@pytest.mark.parametrize(
    ("change", "said", "left"),
    [
        (np.negative, "is reversed", 4),
        (np.zeros_like, "is dead", 3),
        (lambda row: np.random.default_rng(1).normal(size=len(row)), "is dead", 3),
        (lambda row: np.roll(row, 10), "is out of time by +0.10 s", 3),
        (lambda row: np.roll(row, -1800), "is out of time by -18.0", 3),
    ],
)
def test_a_faulty_sensor_is_named(index, change, said, left):
    (checked,), (doubt,) = sound_coherencies([changed(palu(10), index, change)])
    assert doubt.startswith(f"sensor S{index} {said}")
    assert len(checked.sensors) == left
    assert checked.values[20:40].real.min() > 0.7  # at 1-2 Hz all that are left agree


def test_exchanged_positions_are_named():
    session = replace(palu(10), positions_m=triangle(10)[[2, 1, 0, 3]])
    assert sound_coherencies([session])[1] == [
        "sensors S0 and S2 seem to have each other's positions"
    ]


def test_knocks_and_gaps_at_one_sensor_do_no_harm():
    def spoil(row):
        row[5000:9000] = np.nan
        row[20000::9000] = 1e4
        return row

    coherencies, doubts = sound_coherencies([changed(palu(10), 1, spoil)])
    assert doubts == [] and errors(dispersion_curve(coherencies)).max() < 0.1


def test_unrelated_noise_gives_no_curve():
    noise = np.random.default_rng(0).normal(size=palu(10).samples.shape)
    with pytest.raises(HvsrError, match="share no waves"):
        analyse([replace(palu(10), samples=noise)])


def test_too_few_sound_sensors_are_an_error_that_names_the_others():
    with pytest.raises(HvsrError, match=r"fewer than three.*S1 is dead.*S3 is dead"):
        analyse([changed(palu(10), [1, 3], np.zeros_like)])


def test_a_small_array_gives_no_vs30(few_swarms):
    analysis = analyse([palu(3)])
    assert analysis.measures.vs30 is None and analysis.measures.bedrock_depth_m is None
    assert analysis.measures.resolved_depth_m < 10
    assert "do not resolve Vs30" in analysis.doubts[0]


def test_a_line_of_sensors_gives_no_values(few_swarms):
    analysis = analyse([simulate_session(GROUND, ELL[:4], seed=2, duration_s=600)])
    assert analysis.measures.vs30 is None and "in a line" in analysis.doubts[0]


def test_an_f0_that_contradicts_the_curve_is_set_aside(few_swarms):
    analysis = analyse([palu(10), palu(30)], f0_hz=15)
    assert analysis.f0_hz is None and "f0 was not used" in analysis.doubts[0]
    assert analysis.measures.vs30.value == pytest.approx(VS30, rel=0.1)


def test_f0_steers_what_the_curve_leaves_open(few_swarms):
    shallow = exact_curve(GROUND, low_hz=7)
    found = [resonance_hz(invert(shallow, f0_hz=hz).profiles[0], hz) for hz in (1.2, 2.4)]
    assert found == pytest.approx([1.2, 2.4], rel=0.2)


def test_the_seed_fixes_the_family(few_swarms):
    one, same, other = (invert(exact_curve(GROUND), seed=seed).misfits for seed in (1, 1, 2))
    assert np.array_equal(one, same) and not np.array_equal(one, other)


def test_a_stiff_crust_calls_for_reversals(few_swarms):
    crust = Profile([8, 14], [320, 170, 600], [640, 1500, 1600])
    sessions = [simulate_session(crust, triangle(r), seed=r, duration_s=400) for r in (5, 25)]
    analysis = analyse(sessions)
    assert "a soft layer under a stiffer one" in analysis.doubts[0]
    assert np.diff(analysis.family.profiles[0].vs_m_s).min() < 0


@pytest.mark.parametrize(
    ("depths_m", "depth_m", "below_m"),
    [((28, 30, 32), 30, None), ((20, 40, 70), None, 16), ((150, 155, 160), None, 62)],
)
def test_bedrock_is_given_only_where_the_family_agrees_within_reach(depths_m, depth_m, below_m):
    curve = Dispersion(np.array([3, 30]), np.array([450, 180]), np.full(2, 0.03))  # reaches 75 m
    profiles = tuple(Profile([depth], [250, 900], [500, 1800]) for depth in depths_m)
    found = measure(curve, Family(profiles, np.ones(3)))
    values = getattr(found.bedrock_depth_m, "value", None), found.bedrock_below_m
    assert [value and round(value) for value in values] == [depth_m, below_m]
