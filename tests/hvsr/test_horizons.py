"""Following one horizon: on simulated surveys, and rule by rule on peaks that are written down."""

import re
from dataclasses import replace

import numpy as np
import pytest

from hvsr.candidates import Candidates
from hvsr.horizons import follow, with_choice
from hvsr.peaks import Peak, choose
from hvsr.verdict import judge
from tests.hvsr import families
from tests.hvsr.families import is_right
from tests.hvsr.synthetic import bump

GRID = 300.0 * np.indices((5, 5)).reshape(2, -1).T
MIDDLE = 12


def site(*peaks, **options):
    """From (frequency, amplitude) or (frequency, amplitude, score)."""
    rows = ((*peak, 1.0)[:3] for peak in peaks)
    made = [Peak(hz, a, a, "credible" if s >= 0.5 else "doubtful", s) for hz, a, s in rows]
    own = choose(made, "survey")
    return Candidates(own and own.frequency_hz, tuple(made), **options)


def picks(sites, positions=GRID):
    pairs = zip(follow(positions, sites), sites, strict=True)
    return [choice.peak.frequency_hz if choice.peak else own.f0 for choice, own in pairs]


def middle_among(others, middle):
    return picks([middle if index == MIDDLE else others for index in range(25)])[MIDDLE]


@pytest.mark.parametrize("seed", range(2))
def test_deep_horizon_is_followed_under_a_patchy_layer(seed):
    rng = np.random.default_rng(seed)
    positions, sites = families.patchy_basin(rng)
    alone, followed = families.pick_survey(positions, sites, rng)
    assert np.mean([is_right(a.f0, s.f0, 1.4) for a, s in zip(alone, sites, strict=True)]) < 0.7
    assert np.mean([is_right(f, s.f0, 1.4) for f, s in zip(followed, sites, strict=True)]) >= 0.95
    for f0, own in zip(followed, alone, strict=True):
        assert f0 in [peak.frequency_hz for peak in own.peaks]


@pytest.mark.parametrize("windy", [False, True])
@pytest.mark.parametrize("seed", [0, 2])
def test_no_station_is_pulled_across_a_step(seed, windy):
    rng = np.random.default_rng(seed)
    positions, sites = families.step(rng, windy=windy)
    alone, followed = families.pick_survey(positions, sites, rng)
    assert sum(len(result.peaks) > 1 for result in alone) >= 8
    assert followed == [result.f0 for result in alone]


def test_fundamental_is_taken_even_where_the_higher_peak_is_everywhere():
    sites = [site((0.5, 3), (6, 5))] * 25
    assert set(picks(sites)) == {0.5}
    assert {choice.second.frequency_hz for choice in follow(GRID, sites)} == {6}


def test_a_slight_low_horizon_does_not_displace_a_strong_one():
    assert set(picks([site((1.5, 1.8), (6, 5))] * 25)) == {6}


def test_an_overtone_is_no_second_horizon():
    sites = [site((1, 5), (3.05, 3.5), (5, 2.8))] * 25
    assert {choice.second for choice in follow(GRID, sites)} == {None}


def test_a_second_peak_that_no_neighbour_has_is_no_second_horizon():
    sites = [site((1, 5), *[(8, 3)] * (index == MIDDLE)) for index in range(25)]
    assert {choice.second for choice in follow(GRID, sites)} == {None}


def test_a_second_horizon_has_no_hole_where_its_layer_is_thicker():
    sites = [site((1, 5), (4.2 if index == MIDDLE else 8, 3)) for index in range(25)]
    assert follow(GRID, sites)[MIDDLE].second.frequency_hz == 4.2


def test_neighbours_settle_a_doubtful_low_peak():
    assert middle_among(site((0.45, 4)), site((0.4, 3, 0.3), (6, 4))) == 0.4


def test_humps_that_the_wind_gave_to_all_do_not_settle_each_other():
    assert set(picks([site((0.4, 4, (0.7, 0.3)[n % 2]), (3, 6)) for n in range(25)])) == {3}


def test_a_low_peak_that_is_credible_at_every_station_is_followed():
    assert set(picks([site((0.4, 4, 0.6), (3, 6))] * 25)) == {0.4}


@pytest.mark.parametrize(("score", "f0"), [(0.55, 0.4), (1, 5)])
def test_a_horizon_is_followed_outwards_only_through_peaks_as_sound_as_its_own(score, f0):
    inside, outside = site((0.4, 4, score)), site((0.4, 4, 0.45), (5, 6))
    assert picks([inside if x < 500 else outside for x, _ in GRID])[-3] == f0


def test_a_low_peak_that_no_neighbour_has_gives_way():
    assert middle_among(site((4, 4)), site((0.9, 6), (4.2, 4))) == 4.2
    assert middle_among(site((4, 4)), site((0.9, 3), (4.2, 4))) == 4.2


def test_a_fundamental_does_not_give_way_to_its_own_overtone():
    assert middle_among(site((3, 4)), site((1, 5), (3, 3.5))) == 1


def test_neighbours_that_cannot_see_so_low_do_not_vote():
    assert middle_among(site((4, 4), blind_below_hz=1), site((0.6, 6), (4.2, 4))) == 0.6


def test_a_narrow_buried_valley_survives():
    sites = [site((1, 6), (4.5, 4)) if x == 600 else site((4.5, 4)) for x, _ in GRID]
    assert picks(sites) == [each.f0 for each in sites]


@pytest.mark.parametrize(("amplitude", "f0"), [(4, 0.6), (2.8, 5)])
def test_at_a_covered_basins_edge_the_strength_of_its_peak_tells_the_side(amplitude, f0):
    covered, beyond = site((0.6, 4), (5, 5)), site((5, 5))
    columns = [covered] * 2 + [site((0.6, amplitude), (5, 5))] + [beyond] * 2
    assert picks([columns[round(x / 300)] for x, _ in GRID])[MIDDLE] == f0


def across(*columns):
    """The f0 along the middle of five rows of stations, each column of one kind."""
    positions = 300.0 * np.indices((len(columns), 5)).reshape(2, -1).T
    return picks([column for column in columns for _ in range(5)], positions)[2::5]


def test_a_basin_that_is_felt_far_beyond_its_edge_pulls_no_station_across():
    inside, felt, beyond = site((0.6, 5)), site((0.6, 3), (3, 5)), site((3, 5))
    assert across(inside, inside, felt, felt, felt, beyond) == [0.6] * 2 + [3] * 4


def test_a_basin_that_is_covered_up_to_its_edge_is_followed_up_to_it():
    covered, beyond = site((0.6, 4), (5, 6)), site((5, 6))
    assert across(covered, beyond, beyond, beyond) == [0.6, 5, 5, 5]


@pytest.mark.parametrize("hump", [(0.6, 3.5, 0.85), (0.6, 5, 0.65), (0.6, 5)])
def test_between_a_bare_basin_and_windy_ground_no_hump_is_taken(hump):
    inside, windy = site((0.6, 5)), site((0.6, 3.5, 0.3), (3, 6))
    assert across(inside, inside, site(hump, (3, 6)), windy, windy) == [0.6, 0.6, 3, 3, 3]


def test_a_hump_lower_than_the_basins_peak_is_not_settled_where_wind_blinds_the_neighbours():
    inside, blind = site((0.6, 7, 0.8)), site((4, 6), blind_below_hz=1)
    assert across(inside, inside, site((0.6, 4.3, 0.66), (4, 6)), blind, blind)[2] == 4


def test_an_edge_is_kept_where_wind_blinds_most_stations_beyond_it():
    inside, beyond, blind = site((0.6, 5)), site((4, 6)), site((4, 6), blind_below_hz=1)
    sites = [inside if x < 500 else beyond if x > 800 and y > 800 else blind for x, y in GRID]
    sites[MIDDLE] = site((0.6, 4.5), (4, 6))
    assert picks(sites)[MIDDLE] == 4


def test_humps_that_are_just_credible_all_over_one_side_are_no_basin():
    inside, windy = site((0.6, 5)), site((0.6, 4.4, 0.55), (3, 6))
    assert across(inside, inside, windy, windy, windy, windy) == [0.6] * 2 + [3] * 4


def test_under_one_soil_the_stronger_of_two_deep_peaks_is_no_echo():
    deep, shallow = site((0.4, 4.5), (10, 7)), site((1.4, 4), (10, 7))
    between = site((0.4, 3.8, 0.8), (1.4, 3.5), (10, 7))
    assert across(deep, deep, between, shallow, shallow) == [0.4] * 3 + [1.4] * 2


def test_soil_that_reaches_into_a_basin_is_no_echo_at_its_edge():
    bare, covered, beyond = site((0.6, 4)), site((0.6, 4), (5, 6)), site((5, 6))
    assert across(bare, bare, covered, covered, covered, beyond, beyond) == [0.6] * 5 + [5] * 2


def test_a_station_says_which_peak_it_left_to_the_basin():
    ground = families.Site(5, (bump(5, 6), bump(0.6, 3)))
    measured = families.measure(ground, np.random.default_rng(0))
    alone = judge(measured)
    columns = [site((0.6, 5))] * 2 + [Candidates.of(alone)] + [site((5, 6))] * 2
    choice = follow(GRID, [columns[round(x / 300)] for x, _ in GRID])[MIDDLE]
    result = with_choice(measured, choice, alone.f0)
    assert choice.matters
    assert (result.f0, result.picked_by) == (alone.f0, "station")
    assert re.search(r"the lower peak at 0\.(5[5-9]|6\d?) Hz was not chosen", result.reason)


def test_a_station_without_the_deep_peak_is_no_step():
    sites = [site((0.5, 4))] * 25
    sites[MIDDLE], sites[MIDDLE + 1] = site((0.5, 3), (6, 5)), site((6, 5))
    assert picks(sites)[MIDDLE : MIDDLE + 2] == [0.5, 6]


def test_a_horizon_is_followed_up_a_steep_floor():
    assert middle_among(site((1, 4)), site((1.9, 3), (9, 5))) == 1.9


@pytest.mark.parametrize(("wind", "status"), [(0, "ok"), (7, "flagged")])
def test_a_shallow_peak_is_not_trusted_where_wind_hides_the_neighbours_deep_one(wind, status):
    ground = families.Site(6, (bump(6, 9, 0.12),), wind=wind, wind_hz=0.4)
    measured = families.measure(ground, np.random.default_rng(0))
    alone = judge(measured)
    sites = [Candidates.of(alone) if n == MIDDLE else site((0.5, 4)) for n in range(25)]
    result = with_choice(measured, follow(GRID, sites)[MIDDLE], alone.f0)
    assert (alone.status, result.status, result.f0) == ("ok", status, alone.f0)
    assert result.confidence == (0.1 if wind else 1)


def test_a_step_in_the_deep_horizon_survives_under_one_shallow_layer():
    deep = [0.5 if x < 500 else 1.8 for x, _ in GRID]
    assert picks([site((hz, 3), (9, 5)) for hz in deep]) == deep


def test_no_peak_is_invented_or_moved_and_the_analyst_is_never_overruled():
    deep = site((0.5, 4))
    assert middle_among(deep, site((6, 5))) == 6
    assert middle_among(deep, site((0.62, 3), (6, 5))) == 0.62
    assert middle_among(deep, replace(site((0.5, 3), (6, 5)), fixed=True)) == 6
    assert middle_among(deep, Candidates(None, fixed=True, flat=True)) is None


def test_stations_that_are_fixed_on_the_soil_make_no_step():
    bare, covered = site((0.6, 4)), site((0.6, 4), (5, 6))
    fixed = replace(covered, fixed=True)
    assert across(bare, bare, covered, fixed, fixed) == [0.6] * 3 + [5] * 2


def test_stations_from_a_table_have_a_voice():
    assert middle_among(Candidates.stated(0.5, None), site((0.5, 3), (6, 5))) == 0.5


def test_a_station_far_from_the_others_is_picked_alone():
    sites = [site((0.5, 4))] * 25 + [site((0.5, 3), (6, 5))]
    assert picks(sites, np.vstack([GRID, [20_000, 0]]))[-1] == 6


@pytest.mark.parametrize("count", [0, 1, 2, 12])
def test_few_stations_or_all_at_one_place(count):
    sites = [site((0.5, 3), (6, 5))] * count
    assert picks(sites, np.zeros((count, 2))) == [0.5 if count > 2 else 6] * count


def test_a_doubtful_peak_is_settled_among_peaks_that_were_settled_themselves():
    assert middle_among(site((0.4, 4, 0.7), (3, 6)), site((0.4, 3, 0.2), (3, 6))) == 0.4


def any_survey(rng):
    """Stations of a few kinds, scattered, on a line or in heaps, with some kinds on one side."""

    def kind():
        hz = np.sort(rng.choice([0.15, 0.3, 0.45, 0.7, 1.4, 3, 5, 11], rng.integers(4), False))
        peaks = [(f, rng.uniform(1.6, 7), rng.choice([0.2, 0.55, 0.7, 1, 1])) for f in hz.tolist()]
        return peaks, {"blind_below_hz": rng.choice([0, 0, 1]), "fixed": rng.random() < 0.1}

    count, kinds = rng.integers(1, 60), [kind() for _ in range(rng.integers(1, 5))]
    positions = rng.uniform(0, rng.choice([0, 3000, 3000, 40_000], 2), (count, 2))
    positions = positions.round(rng.choice([0, -3]))
    ranks = positions[:, 0] + rng.normal(0, rng.choice([1, 3000]), count)
    chosen = [kinds[rank * len(kinds) // count] for rank in ranks.argsort().argsort()]
    return positions, [
        site(*((f, a * rng.lognormal(0, 0.1), score) for f, a, score in peaks), **options)
        for peaks, options in chosen
    ]


def test_in_any_survey_only_a_free_stations_own_peaks_are_chosen():
    rng = np.random.default_rng(0)
    for positions, sites in (any_survey(rng) for _ in range(300)):
        for choice, own in zip(follow(positions, sites), sites, strict=True):
            assert {choice.peak, choice.second} <= {None, *own.peaks}
            assert not (own.fixed and choice.matters)
