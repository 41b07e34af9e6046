import numpy as np
import pytest

from hvsr.scenario import PeriodRule, resonance_probability, resonates, shear_strain


def test_strain_by_hand_in_si_units():
    """20 s × 2.5 m/s² is 50 m/s; over π² × 600 m/s it is a pure number."""
    assert shear_strain(20, 250) == pytest.approx(0.6 * 50 / (9.869604 * 600))
    assert shear_strain(20, 250, vb_m_s=1200, efficiency=1) == pytest.approx(50 / 11843.5, rel=1e-5)


def test_strain_is_about_kg_times_gal_in_millionths_as_nakamura_has_it():
    assert shear_strain(1, 1) == pytest.approx(1e-6, rel=0.02)


def test_the_resonant_height_has_the_grounds_period():
    rule = PeriodRule(a=0.17, b=0.75)
    assert rule.period_s(rule.storeys([0.5, 4])) == pytest.approx([2, 0.25])
    assert list(resonates([0.39, 0.4, 0.6, 0.61], 2)) == [False, True, True, False]


def test_the_chance_of_resonance_agrees_with_sampling():
    f0 = 2 * np.exp(np.random.default_rng(0).normal(0, 0.4, 100_000))
    assert resonance_probability(0.7, 2, 0.4) == pytest.approx(resonates(0.7, f0).mean(), abs=0.005)
