"""Class breaks, round levels and colours."""

from itertools import combinations

import numpy as np
import pytest

from gis.classes import classify, natural_breaks, round_breaks, round_levels
from gis.colours import categories, ramp_rgba


def scatter_within(values, breaks):
    classes = np.digitize(values, breaks)
    return sum(values[classes == c].var() * (classes == c).sum() for c in set(classes))


def test_a_value_on_a_break_belongs_to_the_class_above_even_in_single_precision():
    values = np.array([2.4999, 2.5, 4, 6.667, 6.6669, np.nan], np.float32)
    assert classify(values, [2.5, 4, 6.667]).tolist() == [1, 2, 3, 4, 3, 0]


@pytest.mark.parametrize("seed", range(3))
def test_natural_breaks_are_the_best_of_all_possible_breaks(seed):
    values = np.sort(np.random.default_rng(seed).lognormal(size=13))
    best = min(scatter_within(values, breaks) for breaks in combinations(values[1:], 4))
    assert scatter_within(values, natural_breaks(values)) == pytest.approx(best)


def test_natural_breaks_of_many_skewed_values_are_as_good_as_those_of_mapclassify():
    import mapclassify

    values = np.random.default_rng(1).lognormal(sigma=1.2, size=3000)
    theirs = np.nextafter(mapclassify.FisherJenks(values, 5).bins[:-1], np.inf)
    assert scatter_within(values, natural_breaks(values)) <= 1.001 * scatter_within(values, theirs)


@pytest.mark.parametrize(
    ("values", "expected"), [([], []), ([np.nan], []), ([7] * 2000, []), ([1, 1, 3, 3], [2])]
)
def test_few_distinct_values_give_fewer_breaks(values, expected):
    assert natural_breaks(values) == expected


def test_rounding_keeps_close_breaks_apart():
    assert round_breaks([500.123, 500.456, 731.2], 499, 1000) == [500.12, 500.46, 730]


@pytest.mark.parametrize(
    ("low", "high", "log", "expected"),
    [
        (0, 1, False, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]),
        (-120, 260, False, [-100, -50, 0, 50, 100, 150, 200, 250]),
        (2.93, 3.21, True, [2.95, 3, 3.05, 3.1, 3.15, 3.2]),
        (2.1e-5, 4e-3, True, [5e-5, 1e-4, 2e-4, 5e-4, 1e-3, 2e-3]),
        (5, 5, True, []),
    ],
)
def test_levels_are_round(low, high, log, expected):
    assert round_levels(low, high, log=log) == expected


def test_a_ramp_is_clear_for_nan_and_holds_its_ends_beyond_them():
    colours = ramp_rgba(["#ff0000", "#0000ff"], [-3, 0.5, 9, np.nan])
    assert colours.tolist() == [[255, 0, 0, 255], [128, 0, 128, 255], [0, 0, 255, 255], [0] * 4]


@pytest.mark.parametrize("count", [0, 5, 13, 60])
def test_no_two_categories_share_a_colour(count):
    assert len(set(categories(count))) == count
