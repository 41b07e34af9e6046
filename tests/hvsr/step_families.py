"""Simulated surveys across a step, and over basins that only look like one.

Their curves are drawn directly, with the noise of 40 windows, which is quicker than recording them.
Places are in units of the stations' spacing.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from hvsr.candidates import Candidates
from hvsr.curve import Curve
from hvsr.formats.geopsy import HvFile
from hvsr.measurement import Measurement
from hvsr.settings import Settings
from hvsr.verdict import judge
from tests.hvsr.families import Site, scattered, spread
from tests.hvsr.synthetic import bump

HZ = np.geomspace(0.2, 25, 160)
SPREAD = np.clip(0.25 / np.sqrt(HZ), 0.15, None)  # of ln(H/V) between windows
SPACING_M = 300


def candidates(site, rng):
    noise = gaussian_filter1d(rng.normal(size=len(HZ)), 2)
    mean = np.prod([shape(HZ) for shape in site.shapes], 0)
    curve = Curve(HZ, mean * np.exp(noise / noise.std() * SPREAD / 40**0.5), np.exp(SPREAD), 40)
    return Candidates.of(judge(Measurement(Settings(), files=(HvFile(curve),))))


def places(rng):
    """The positions, and how far each lies beyond a line at any angle."""
    positions, angle = scattered(rng, 7, 1) - 3, rng.uniform(0, 2 * np.pi)
    return positions, positions @ [np.cos(angle), np.sin(angle)]


def two_peaks(rng, positions, beyond, low_shares, covered, scatter=0.06):
    """The basin lies where `beyond` is negative. Its peak has the share `low_shares` everywhere.

    The higher peak is the fundamental beyond the step, and that of soil where the basin is covered.
    """
    low_hz, sites = spread(rng, 0.5, 1.1), []
    high_hz = low_hz * spread(rng, 4, 8)
    for is_beyond, share, has_soil in zip(beyond > 0, low_shares, covered, strict=True):
        a_low, a_high, shift = rng.lognormal(0, [scatter, scatter, 0.04])
        shapes = [bump(low_hz * shift, max(1, 5 * share * a_low))]
        shapes += [bump(high_hz * shift, 6.5 * a_high)] * int(is_beyond or has_soil)
        sites.append(Site(shift * (high_hz if is_beyond else low_hz), tuple(shapes)))
    return SPACING_M * positions, sites


def echo(beyond, share, reach):
    return np.select([beyond < 0, beyond < reach], [1, share], 0)


def strong_echo_along_an_edge(rng):
    """One row of stations feels a bare basin at full strength."""
    positions, beyond = places(rng)
    return two_peaks(rng, positions, beyond, echo(beyond, 1, 0.8), np.zeros(49))


def wide_echo(rng):
    """Two rows feel a bare basin, and hardly more weakly."""
    positions, beyond = places(rng)
    return two_peaks(rng, positions, beyond + 1, echo(beyond + 1, 0.86, 2.2), np.zeros(49), 0.03)


def echo_everywhere(rng):
    """Every station beyond the step shows the basin's peak."""
    positions, beyond = places(rng)
    return two_peaks(rng, positions, beyond, echo(beyond, 0.68, 9), np.zeros(49))


def echo_beside_a_covered_basin(rng):
    """All stations have the higher peak, so only the strength of the low one tells the side."""
    positions, beyond = places(rng)
    return two_peaks(rng, positions, beyond, echo(beyond, 0.68, 1.3), np.ones(49))


def hill_in_a_covered_basin(rng):
    """Neither is any station bare, nor does any lack the basin's peak."""
    positions, _ = places(rng)
    beyond = 1.9 - np.hypot(*positions.T)
    return two_peaks(rng, positions, beyond, echo(beyond, 0.48, 9), np.ones(49))


def covered_up_to_the_edge(rng):
    """There is no echo. The basin's peak is uneven, and low at some stations of the edge."""
    positions, beyond = places(rng)
    return two_peaks(rng, positions, beyond - 1, echo(beyond - 1, 0, 0), np.ones(49), 0.13)


def half_covered_and_weakening(rng):
    """There is no step. The basin's peak weakens smoothly, towards the side that has soil."""
    positions, across = places(rng)
    return two_peaks(rng, positions, np.full(49, -1), np.exp(-0.09 * across), across > 0)


def weaker_under_scattered_soil(rng):
    """There is no step, since the stations with a weaker peak stand among the others."""
    positions, _ = places(rng)
    covered = rng.random(49) < 0.5
    return two_peaks(rng, positions, np.full(49, -1), np.where(covered, 0.7, 1), covered)


STEPS = (
    strong_echo_along_an_edge,
    wide_echo,
    echo_everywhere,
    echo_beside_a_covered_basin,
    hill_in_a_covered_basin,
    covered_up_to_the_edge,
)
BASINS = (half_covered_and_weakening, weaker_under_scattered_soil)
