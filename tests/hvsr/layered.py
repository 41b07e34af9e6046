"""Simulated sites and surveys on layered ground.

H/V is the amplification of S waves over that of P waves, both rising vertically.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from tests.hvsr.families import Site, scattered, spread
from tests.hvsr.synthetic import bump, ramp

HZ = np.geomspace(0.05, 25, 680)


def amplification(layers, half_space, damping):
    """Of layers given as (thickness in m, velocity in m/s) from the top. Density is uniform."""
    up = down = np.ones(len(HZ), complex)
    below = [*(velocity for _, velocity in layers[1:]), half_space]
    for (thickness_m, velocity), under in zip(layers, below, strict=True):
        phase = np.exp(2j * np.pi * HZ * thickness_m / (velocity * (1 + 1j * damping)))
        up, down, ratio = up * phase, down / phase, velocity / under
        mean, half = (up + down) / 2, ratio * (up - down) / 2
        up, down = mean + half, mean - half
    return 1 / np.abs(up)


def layered(layers, rock_m_s):
    """The true f0 is the first peak over 2 of the curve without noise."""
    p_layers = [(thickness_m, max(1500, 2 * vs)) for thickness_m, vs in layers]
    hv = amplification(layers, rock_m_s, 0.03) / amplification(p_layers, 1.8 * rock_m_s, 0.01)
    tops = HZ[1:-1][(hv[1:-1] > hv[:-2]) & (hv[1:-1] > hv[2:]) & (hv[1:-1] > 2)]
    return Site(float(tops[0]) if len(tops) else None, (lambda hz: np.interp(hz, HZ, hv),))


def gradient(depth_m, top_m_s):
    tops = np.linspace(0, depth_m, 8, endpoint=False)
    return [(depth_m / 8, top_m_s * (1 + top / 20) ** 0.22) for top in tops]


def soil_on_rock(rng):
    return layered(gradient(spread(rng, 6, 90), rng.uniform(140, 280)), rng.uniform(1000, 2200))


def basin(rng):
    layers = gradient(spread(rng, 200, 480), rng.uniform(280, 380))
    return replace(layered(layers, rng.uniform(2400, 3200)), seconds=1800)


def very_deep_basin(rng):
    layers = gradient(spread(rng, 620, 900), rng.uniform(340, 380))
    return replace(layered(layers, rng.uniform(2800, 3400)), seconds=1800)


def basin_below_the_band(rng):
    """As under Jakarta: f0 is 0.12 to 0.2 Hz."""
    layers = gradient(spread(rng, 1000, 1600), rng.uniform(340, 380))
    return replace(layered(layers, rng.uniform(3200, 3600)), seconds=1800)


def basin_under_soft_soil(rng):
    soil = (spread(rng, 4, 12), rng.uniform(110, 170))
    layers = [soil, *gradient(spread(rng, 120, 420), rng.uniform(400, 520))]
    return replace(layered(layers, rng.uniform(2600, 3200)), seconds=1800)


def in_weather(site, rng):
    weather = {"wind_hz": rng.uniform(0.25, 0.8), "sensor_hz": rng.uniform(0, 0.35)}
    return replace(site, wind=spread(rng, 1.5, 12), gusts=rng.uniform(0.3, 1), **weather)


def soil_in_wind(rng):
    return in_weather(soil_on_rock(rng), rng)


def basin_in_wind(rng):
    return in_weather(basin(rng), rng)


def soil_near_a_machine(rng):
    return replace(soil_on_rock(rng), tone_hz=spread(rng, 1, 18))


def short_recording(rng):
    return replace(soil_on_rock(rng), seconds=300)


def weathered_rock(rng):
    return layered([(spread(rng, 3, 40), rng.uniform(900, 1200))], 1500)


def rock_in_wind(rng):
    return in_weather(weathered_rock(rng), rng)


def rock_on_a_tilting_sensor(rng):
    """Tilt lifts the curve's low end, and the ocean's Rayleigh waves press it under 1."""
    tilt = ramp(spread(rng, 5, 40), rng.uniform(0.07, 0.14))
    rock = weathered_rock(rng)
    return replace(rock, shapes=(*rock.shapes, tilt, bump(0.35, 0.6, 0.5)), seconds=1800)


FAMILIES = (
    soil_on_rock,
    basin,
    very_deep_basin,
    basin_below_the_band,
    basin_under_soft_soil,
    soil_in_wind,
    basin_in_wind,
    soil_near_a_machine,
    short_recording,
    weathered_rock,
    rock_in_wind,
    rock_on_a_tilting_sensor,
)


def patchy_basin(rng, side=7):
    """A bowl 150 to 400 m deep. Soft soil covers two thirds of it, and some days are windy."""
    positions_m, sites = scattered(rng, side, 500), []
    waves = rng.normal(0, 4, (2, 2))
    for place in positions_m / positions_m.max():
        layers = gradient(400 - 500 * min(0.5, np.sum((place - 0.5) ** 2)), 450)
        if np.sin(waves @ place).sum() > -0.5:
            layers.insert(0, (spread(rng, 4, 9), rng.uniform(100, 150)))
        site = replace(layered(layers, 3000), seconds=1500)
        sites.append(replace(site, wind=rng.choice([0, 0, 0, 2.5])))
    return positions_m, sites


def fault(rng, side=7):
    """The bedrock steps from 60 m to 250 m under soft soil, across a line at any angle."""
    positions_m, angle = scattered(rng, side, 500), rng.uniform(0, np.pi)
    deep = (positions_m - positions_m.mean(0)) @ [np.cos(angle), np.sin(angle)] > 0
    depths_m = np.where(deep, 250, 60) * rng.uniform(0.92, 1.08, len(deep))
    return positions_m, [
        layered([(spread(rng, 3, 6), 130), *gradient(depth_m, 420)], 2800) for depth_m in depths_m
    ]


def basin_edge(rng, side=7):
    """Soil lies on rock beside a basin, whose waves are felt there and fade over 600 m."""
    positions_m, angle, sites = scattered(rng, side, 300), rng.uniform(0, np.pi), []
    for out_m in (positions_m - positions_m.mean(0)) @ [np.cos(angle), np.sin(angle)]:
        deep = layered(gradient(220 * rng.uniform(0.92, 1.08), 400), 2800)
        near = layered(gradient(spread(rng, 12, 16), 200), 1800)
        felt = 0.55 * np.exp(-max(out_m, 0) / 600) * (2 * deep.f0 > HZ)
        echo = 1 + felt * (deep.shapes[0](HZ) - 1)
        shapes = (*near.shapes, partial(np.interp, xp=HZ, fp=echo))
        sites.append(deep if out_m < 0 else replace(near, shapes=shapes))
    return positions_m, sites


def rough_bedrock(rng, side=7):
    """No two neighbours are alike, so a pick that agrees with them may well be wrong."""
    positions_m = scattered(rng, side, 500)
    return positions_m, [
        layered([(spread(rng, 3, 14), 140), *gradient(spread(rng, 25, 300), 420)], 2800)
        for _ in positions_m
    ]


SURVEYS = (patchy_basin, fault, basin_edge, rough_bedrock)
