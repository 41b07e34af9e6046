"""Simulated surveys for scoring the peak picker. No rule is to be tuned on them.

Places are in units of the survey's width, from -0.5 to 0.5.
"""

from dataclasses import replace

import numpy as np

from benchmarks.held_out_sites import noise_hv, sediments, site_of, topsoil, wind_at_f0
from tests.hvsr.families import scattered, spread
from tests.hvsr.layered import HZ
from tests.hvsr.synthetic import bump


def grid(rng):
    side = int(rng.integers(6, 10))
    return scattered(rng, side, 1 / (side - 1)) - 0.5


def scatter(rng):
    return rng.uniform(-0.5, 0.5, (rng.integers(45, 80), 2))


def roads(rng):
    """Three winding roads, crossed by a fourth."""
    along = np.linspace(-0.5, 0.5, rng.integers(11, 17))
    bends = 0.05 * np.sin(6 * along + rng.uniform(0, 6, (4, 1)))
    lines = [np.c_[along, y + bend] for y, bend in zip((-0.33, 0, 0.33), bends[:3], strict=True)]
    places = np.vstack([*lines, np.c_[rng.uniform(-0.3, 0.3) + bends[3], along]])
    return places + rng.normal(0, 0.008, places.shape)


def villages(rng):
    """Six clusters, and a few stations in the fields between them."""
    centres = np.array([(x, y) for x in (-0.35, 0, 0.35) for y in (-0.25, 0.25)])
    places = np.repeat(centres + rng.normal(0, 0.04, (6, 2)), rng.integers(5, 11, 6), axis=0)
    return np.vstack([places + rng.normal(0, 0.06, places.shape), rng.uniform(-0.5, 0.5, (10, 2))])


def field(rng, places, length=0.3):
    """A smooth random field, from -1 to 1 over the stations."""
    values = np.cos(places @ rng.normal(0, 1 / length, (2, 12)) + rng.uniform(0, 7, 12)).sum(1)
    return 2 * (values - values.min()) / np.ptp(values) - 1


def between(rng, places, low, high, length=0.3):
    return low * (high / low) ** (0.5 + field(rng, places, length) / 2)


def patches(rng, places, cover):
    values = field(rng, places, 0.13)
    return values <= np.quantile(values, cover)


def ground(rng, places, f0_hz, a0=(3.5, 6.5), cover=0.0, soil_hz=(4, 9)):
    """Sediments resonating near `f0_hz`, with soft soil on the share `cover` of the stations."""
    heights, soil_heights = between(rng, places, *a0), between(rng, places, 3.2, 8, 0.2)
    soils_hz, top_m_s = between(rng, places, *soil_hz, 0.15), rng.uniform(420, 520)
    covered, sites = patches(rng, places, cover) & (cover > 0), []
    for i, own_hz in enumerate(f0_hz):
        local = rng.lognormal(0, [0.03, 0.08, 0.1, 0.1])  # what no neighbour shares
        layers, soil_a0 = sediments(own_hz * local[0], top_m_s, 1.5), None
        # Nearer than this, the two peaks would merge and f0 would belong to neither layer.
        if covered[i] and soils_hz[i] > 3 * own_hz:
            layers.insert(0, topsoil(soils_hz[i] * local[2], top_m_s / rng.uniform(3.2, 4.4)))
            soil_a0 = soil_heights[i] * local[3]
        curve = noise_hv(rng, layers, 3000, heights[i] * local[1], soil_a0)
        sites.append(site_of(rng, *curve, seconds=int(rng.choice([900, 1200, 1800]))))
    return sites


def windy_days(rng, places, sites, strongest):
    """Two days of five are windy. A day's stations lie together, so neighbours share the wind."""
    order = np.argsort(places @ rng.normal(size=2) + rng.normal(0, 0.08, len(places)))
    days, sites = np.array_split(order, 5), list(sites)
    for day in rng.choice(5, 2, replace=False):
        level, wind_hz = strongest * rng.uniform(0.5, 1), spread(rng, 0.35, 0.9)
        for i in days[day]:
            # At f0 the wind stays under the peak, which would otherwise be lost to anyone.
            most = wind_at_f0(sites[i], 0.7, wind_hz)
            wind, sensor_hz = min(level * rng.uniform(0.6, 1), most), rng.choice([0, 0.25])
            sites[i] = replace(sites[i], wind=wind, wind_hz=wind_hz, sensor_hz=sensor_hz)
    return sites


def stepped(rng, places, out, deep_hz, ratio, reach=0.0, **layers):
    """The ground is deep where the distance `out` is negative. Each side is felt over `reach`."""
    deep_side_hz = deep_hz * 1.12 ** field(rng, places)
    shallow_side_hz = deep_hz * ratio * 1.12 ** field(rng, places)
    sites = ground(rng, places, np.where(out < 0, deep_side_hz, shallow_side_hz), **layers)
    if not reach:
        return sites
    others_hz = np.where(out < 0, shallow_side_hz, deep_side_hz)
    # The long waves of the deep side carry further than the short ones of the shallow side.
    fade = np.exp(-np.abs(out) / np.where(out < 0, reach / 2, reach))
    shares = fade * rng.uniform(0.6, 0.85, len(out))
    return [feeling(*each) for each in zip(sites, others_hz, shares, strict=True)]


def feeling(site, other_hz, share):
    """Raise the curve at `other_hz` by `share` of the way to the top of the site's own peak."""
    own = site.shapes[0](HZ)
    top, level = site.shapes[0]([site.f0, other_hz])
    echo = ((level + share * (top - level)) ** 2 - level**2) * (bump(other_hz, 2, 0.14)(HZ) - 1)
    return replace(site, shapes=(lambda hz: np.interp(hz, HZ, np.sqrt(own**2 + echo)),))


def across(rng, places, turn=np.pi):
    """Distances across and along a line through the centre, turned by up to `turn` radians."""
    angle = rng.uniform(-turn, turn)
    return places @ [np.cos(angle), np.sin(angle)], places @ [-np.sin(angle), np.cos(angle)]


def half_covered_basin(rng):
    """An uneven deep basin on a grid, about half of it under soft soil."""
    places, deepest_hz = grid(rng), spread(rng, 0.3, 0.5)
    f0_hz = between(rng, places, deepest_hz, 1.9 * deepest_hz, 0.4)
    return 4000 * places, ground(rng, places, f0_hz, (2.8, 5.5), rng.uniform(0.35, 0.6))


def mostly_covered_basin(rng):
    """Villages on a basin whose own peak is the higher at only a few stations."""
    places, deepest_hz = villages(rng), spread(rng, 0.35, 0.7)
    f0_hz = between(rng, places, deepest_hz, 1.7 * deepest_hz, 0.4)
    return 6000 * places, ground(rng, places, f0_hz, (2.6, 4.2), rng.uniform(0.75, 0.92))


def windy_basin(rng):
    """A partly covered basin, surveyed along roads, with some windy days."""
    places, deepest_hz = roads(rng), spread(rng, 0.38, 0.6)
    f0_hz = between(rng, places, deepest_hz, 1.7 * deepest_hz, 0.4)
    sites = ground(rng, places, f0_hz, (3.2, 5.5), rng.uniform(0.5, 0.75), (3.5, 11))
    return 5000 * places, windy_days(rng, places, sites, 5)


def thinning_basin(rng):
    """A partly covered basin that thins, without a step, to a shallow margin."""
    places = scatter(rng)
    x, y = across(rng, places)
    out = x + 0.4 * y**2
    f0_hz = spread(rng, 0.35, 0.5) * spread(rng, 6, 10) ** ((out - out.min()) / np.ptp(out)) ** 1.6
    return 5000 * places, ground(rng, places, f0_hz, (3, 5.5), rng.uniform(0.5, 0.7), (6, 13))


def plain_fault(rng):
    """A straight fault of small throw, under stations scattered at random."""
    places = scatter(rng)
    out = across(rng, places)[0] + rng.uniform(-0.15, 0.15)
    return 3000 * places, stepped(rng, places, out, spread(rng, 0.5, 2), spread(rng, 2, 3.2))


def curved_basin_edge(rng):
    """A steep, winding edge, beside which each side feels the other."""
    places = grid(rng)
    x, y = across(rng, places)
    out = x + 0.12 * np.sin(7 * y + rng.uniform(0, 7)) - rng.uniform(0, 0.15)
    return 3000 * places, stepped(rng, places, out, spread(rng, 0.4, 0.9), spread(rng, 4, 8), 0.16)


def buried_valley(rng):
    """Roads cross a winding valley a few stations wide, which is felt on its shoulders."""
    places = roads(rng)
    x, y = across(rng, places, 0.4)
    out = np.abs(x + 0.08 * np.sin(5 * y + rng.uniform(0, 7))) - rng.uniform(0.11, 0.19)
    return 2000 * places, stepped(rng, places, out, spread(rng, 0.8, 1.6), spread(rng, 2.5, 5), 0.1)


def buried_hill(rng):
    """A flat-topped hill under a fifth of the stations, which feel the basin around it."""
    places = grid(rng)
    x, y = across(rng, places - rng.uniform(-0.15, 0.15, 2))
    radius = np.hypot(x, 1.4 * y)
    out = np.quantile(radius, rng.uniform(0.15, 0.28)) - radius
    return 3500 * places, stepped(rng, places, out, spread(rng, 0.4, 0.9), spread(rng, 2.5, 6), 0.1)


def corner_under_clay(rng):
    """Two faults meet under a town, whose stations thin outwards. Clay covers both blocks."""
    turns = np.arange(1, rng.integers(56, 81))
    spiral = 0.55 * (turns / len(turns)) ** 0.7 * np.exp(2.4j * turns)
    places = rng.normal(np.c_[spiral.real, spiral.imag], 0.015)
    out = rng.choice([-1, 1]) * (np.maximum(*across(rng, places)) - rng.uniform(0.03, 0.12))
    deep_hz, ratio = spread(rng, 0.32, 0.6), spread(rng, 2, 4)
    layers = {"a0": (2.9, 5), "cover": 1, "soil_hz": deep_hz * ratio * np.array([3.5, 6])}
    return 4500 * places, stepped(rng, places, out, deep_hz, ratio, 0.08, **layers)


def buried_cliff_in_squalls(rng):
    """Arcs of stations cross a cliff with a headland. Wind is worst in the open and on the top."""
    arcs = [r * np.exp(1j * np.linspace(-0.65, 0.65, int(15 * r))) for r in np.linspace(0.4, 1, 6)]
    places = rng.normal(np.c_[np.hstack(arcs).real - 0.7, np.hstack(arcs).imag], 0.02)
    x, y = across(rng, places)
    out = x + rng.uniform(0.15, 0.3) * np.exp(-(((y - rng.uniform(-0.2, 0.2)) / 0.16) ** 2))
    out, deep_hz = out - np.quantile(out, rng.uniform(0.35, 0.6)), spread(rng, 0.36, 0.95)
    sites = stepped(rng, places, out, deep_hz, spread(rng, 2.2, 5), 0.07, a0=(3.3, 6.2), cover=0.2)
    winds = between(rng, places, 1.5, rng.uniform(7, 13), 0.2) * np.where(out < 0, 1, 1.4)
    corners_hz = deep_hz * between(rng, places, 0.7, 1.4)
    sites = [replace(site, sensor_hz=deep_hz * rng.choice([0.2, 0.5])) for site in sites]
    for i in np.flatnonzero(rng.random(len(sites)) < 0.8):  # the rest are recorded in lulls
        most = wind_at_f0(sites[i], rng.uniform(0.35, 0.65), corners_hz[i])
        wind = {"wind": min(winds[i] * rng.lognormal(0, 0.35), most), "wind_hz": corners_hz[i]}
        sites[i] = replace(sites[i], gusts=rng.uniform(0.5, 1.2), **wind)
    return 3800 * places, sites


def fault_staircase(rng):
    """Two steps with a tapering bench between them. Each level feels the one below it."""
    x, y = across(rng, places := grid(rng))
    outs = np.array([x + 0.15 + 0.08 * y, x - 0.15 - 0.15 * y]) + rng.uniform(-0.06, 0.06)
    levels_hz = spread(rng, 0.35, 0.8) * np.cumprod([1, spread(rng, 2, 3.4), spread(rng, 2, 3.4)])
    level, drift = (outs > 0).sum(0), 1.1 ** field(rng, places)
    sites = ground(rng, places, levels_hz[level] * drift, (3.2, 6.5))
    for i in np.flatnonzero(level):
        share = rng.uniform(0.6, 0.85) * np.exp(-outs[level[i] - 1, i] / 0.13)
        sites[i] = feeling(sites[i], levels_hz[level[i] - 1] * drift[i], share)
    return 4000 * places, sites


STEPS = (plain_fault, curved_basin_edge, buried_valley, buried_hill)
STEPS += (corner_under_clay, buried_cliff_in_squalls, fault_staircase)
SURVEYS = (half_covered_basin, mostly_covered_basin, windy_basin, thinning_basin, *STEPS)
