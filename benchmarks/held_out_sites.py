"""Simulated single sites for scoring the peak picker. No rule is to be tuned on them.

The noise is a mixture of Rayleigh, Love and body waves in layered ground. A layer is
(thickness in m, Vs in m/s, Vp in m/s), and layers are listed from the top.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from disba import Ellipticity
from scipy.ndimage import gaussian_filter1d

from tests.hvsr.families import Site, spread
from tests.hvsr.layered import HZ, amplification
from tests.hvsr.synthetic import bump

LN_STEP = np.log(HZ[1] / HZ[0])
RAYLEIGH_HZ = np.geomspace(HZ[0], HZ[-1], 64)  # few, since each costs a search for a root


def blur(curve, width):
    """`width` is a standard deviation in ln(f)."""
    return gaussian_filter1d(curve, width / LN_STEP, mode="nearest")


def with_rock(layers, rock_m_s):
    thickness_m, vs, vp = np.array([*layers, (0, rock_m_s, 1.8 * rock_m_s)]).T
    return thickness_m, vs, vp, 1.7 + vs / 3500  # the density is in g/cm3


def rayleigh_share(layers, rock_m_s):
    """The horizontal share of the fundamental mode's energy, which is finite at the peak."""
    thickness_m, vs, vp, density = with_rock(layers, rock_m_s)
    model = Ellipticity(thickness_m / 1e3, vp / 1e3, vs / 1e3, density, dc=0.01)
    ellipticity = model(1 / RAYLEIGH_HZ).ellipticity
    # The angle of the motion passes smoothly through the poles, so it can be interpolated.
    angle = np.unwrap(np.arctan(ellipticity), period=np.pi)
    return np.sin(np.interp(np.log(HZ), np.log(RAYLEIGH_HZ[: len(angle)]), angle)) ** 2


def body_waves(layers, rock_m_s):
    """The amplification of S waves and of P waves."""
    s_layers, p_layers = [(h, vs) for h, vs, _ in layers], [(h, vp) for h, _, vp in layers]
    return amplification(s_layers, rock_m_s, 0.02), amplification(p_layers, 1.8 * rock_m_s, 0.03)


def noise_hv(rng, layers, rock_m_s, a0, soil_a0=None):
    """The fundamental in Hz and the H/V, whose peaks come as near the heights as the ground can."""
    s_wave, p_wave = body_waves(layers, rock_m_s)
    tops = (s_wave[1:-1] > s_wave[2:]) & (s_wave[1:-1] > s_wave[:-2])
    peaks = [(HZ[1 + tops.argmax()], a0)]
    if soil_a0:
        peaks.append((layers[0][1] / (4 * layers[0][0]), soil_a0))
    share, width = rayleigh_share(layers, rock_m_s), rng.uniform(0.04, 0.12)  # uneven bedrock
    # Love waves fill in the trough, and body waves carry the overtones.
    love, body = rng.uniform(0.03, 0.35), spread(rng, 0.08, 0.7) * (s_wave / p_wave) ** 2
    horizontal, vertical = blur(share + love + body / (1 + body / 5), width), blur(1 - share, width)
    # Scattering keeps the vertical from vanishing. Its level is what sets a peak's height.
    bands = [np.abs(np.log(HZ / hz)) < 0.3 for hz, _ in peaks]
    levels = [
        np.max((horizontal / a**2 - vertical)[b]) for b, (_, a) in zip(bands, peaks, strict=True)
    ]
    scatter = np.interp(np.log(HZ), [np.log(hz) for hz, _ in peaks], np.clip(levels, 0.01, 0.5))
    hv = np.sqrt(horizontal / (vertical + scatter))
    return float(HZ[bands[0]][hv[bands[0]].argmax()]), hv


def ripple(rng, size=0.06):
    """No real curve is as smooth as a model's: sources and scatterers leave a lasting mark."""
    marks = blur(rng.normal(size=2 * len(HZ)), 0.12)[len(HZ) // 2 :][: len(HZ)]
    return np.exp(size * marks / marks.std())


def site_of(rng, f0, hv, seconds=1200):
    return Site(f0, (partial(np.interp, xp=HZ, fp=hv * ripple(rng)),), seconds=seconds)


def sediments(f0_hz, top_m_s, stiffening=1.6):
    """Three saturated layers that stiffen downwards, thick enough to resonate near `f0_hz`."""
    vs, shares = top_m_s * stiffening ** np.array([0, 0.6, 1]), np.array([0.2, 0.35, 0.45])
    depth_m = 0.25 * stiffening**0.3 / (f0_hz * np.sum(shares / vs))
    return [(depth_m * s, v, min(1300 + 1.2 * v, 4 * v)) for s, v in zip(shares, vs, strict=True)]


def topsoil(f_hz, vs_m_s):
    return (vs_m_s / (4 * f_hz), vs_m_s, 3.5 * vs_m_s)


def in_wind(site, rng, low, high):
    weather = {"wind_hz": spread(rng, 0.25, 0.9), "gusts": rng.uniform(0.3, 1.1)}
    return replace(site, wind=spread(rng, low, high), **weather)


def shallow_soil(rng, low_hz=1.2, high_hz=14):
    """Soil on rock, from a modest contrast to a strong one."""
    top_m_s, a0 = rng.uniform(130, 280), spread(rng, 2.6, 8.5)
    layers = sediments(spread(rng, low_hz, high_hz), top_m_s, rng.uniform(1.1, 1.7))
    rock_m_s = layers[-1][1] * (2 + 0.45 * a0)
    return site_of(rng, *noise_hv(rng, layers, rock_m_s, a0))


def deep_basin(rng, low_hz=0.33, high_hz=0.7):
    """Hundreds of metres of sediment, resonating between 0.3 and 0.7 Hz."""
    layers = sediments(spread(rng, low_hz, high_hz), rng.uniform(330, 480), rng.uniform(1.3, 1.9))
    rock_m_s, a0 = rng.uniform(2700, 3300), spread(rng, 3, 8)
    return site_of(rng, *noise_hv(rng, layers, rock_m_s, a0), seconds=1800)


def very_deep_basin(rng):
    """A peak between 0.2 and 0.3 Hz, whose low side is mostly off the curve."""
    return replace(deep_basin(rng, 0.245, 0.3), seconds=2400)


def basin_under_soft_soil(rng):
    """Two contrasts, either of which may give the higher peak."""
    top_m_s = rng.uniform(420, 560)
    soil = topsoil(spread(rng, 3.5, 13), top_m_s / rng.uniform(2.8, 4.5))
    layers = [soil, *sediments(spread(rng, 0.33, 1.1), top_m_s, rng.uniform(1.3, 1.7))]
    rock_m_s, a0 = rng.uniform(2700, 3300), spread(rng, 3, 6)
    return site_of(rng, *noise_hv(rng, layers, rock_m_s, a0, spread(rng, 3, 8)), seconds=1800)


def soil_in_wind(rng):
    """Wind lifts the low end, often above the peak, and the sensor's noise may bend it down."""
    site = in_wind(shallow_soil(rng, low_hz=2.2), rng, 2, 14)
    return replace(site, sensor_hz=rng.choice([0, rng.uniform(0.15, 0.35)]))


def wind_at_f0(site, share, wind_hz):
    """The level of wind that reaches `share` of the peak's height at the fundamental."""
    return share * site.shapes[0](site.f0) * (1 + (site.f0 / wind_hz) ** 2.5)


def lake_bed_in_gusts(rng):
    """Clay over gravel in a deep basin. Gusts fill in both sides of the peak, trough included."""
    f0_hz, clay_m_s = spread(rng, 0.33, 0.9), rng.uniform(230, 330)
    clay_share = rng.uniform(0.2, 0.4)  # of a quarter period
    gravel = sediments(f0_hz / (1 - clay_share / 2), clay_m_s * rng.uniform(1.5, 2), 1.4)
    layers = [(clay_share * clay_m_s / (4 * f0_hz), clay_m_s, 1500), *gravel]
    curve = noise_hv(rng, layers, rng.uniform(2500, 3100), spread(rng, 3.6, 7.5))
    site = site_of(rng, *curve, seconds=int(rng.integers(1200, 2400)))
    wind_hz, sensor_hz = site.f0 * spread(rng, 0.6, 1.8), site.f0 * rng.choice([0, 0.3, 0.45])
    wind, gusts = wind_at_f0(site, rng.uniform(0.3, 0.65), wind_hz), rng.uniform(0.5, 1.2)
    return replace(site, wind=wind, wind_hz=wind_hz, gusts=gusts, sensor_hz=sensor_hz)


def foreland_trough(rng):
    """Compacting fill that resonates at 0.12 to 0.2 Hz, half the time under looser alluvium."""
    f0, a0, tops = 0, spread(rng, 3.2, 7), np.linspace(0, 1, 5, endpoint=False)
    while not 0.12 <= f0 <= 0.2:
        vs = rng.uniform(520, 760) * (1 + 6 * tops) ** rng.uniform(0.2, 0.4)
        depth_m = spread(rng, 900, 2400)
        layers, soil_a0 = [(depth_m / 5, v, 1100 + 1.4 * v) for v in vs], None
        if rng.random() < 0.5:
            layers.insert(0, topsoil(spread(rng, 0.8, 3), vs[0] / rng.uniform(2.2, 3.2)))
            soil_a0 = spread(rng, 2.5, 5.5)
        f0, hv = noise_hv(rng, layers, rng.uniform(3200, 3700), a0, soil_a0)
    seconds = int(rng.integers(1600, 4000))
    if rng.random() < 0.35:  # a buried sensor
        return site_of(rng, f0, hv, seconds)
    # Tilt shows against the vertical, so most of all in the gap between the two microseisms.
    primary = bump(rng.uniform(0.055, 0.07), spread(rng, 1.2, 3), 0.18)
    secondary = bump(rng.uniform(0.17, 0.27), spread(rng, 2.5, 7), 0.4)
    tilt = HZ ** -rng.uniform(1, 2) / (primary(HZ) * secondary(HZ))
    tilt *= spread(rng, 0.08, 0.3) * np.interp(f0, HZ, hv / tilt)
    site = site_of(rng, f0, np.hypot(hv, tilt), seconds)
    # Passing loads tilt the ground in bursts, and some sensors are noisy at such periods.
    bursts = {"wind": wind_at_f0(site, spread(rng, 0.02, 0.1), 0.045), "wind_hz": 0.045}
    return replace(site, gusts=rng.uniform(0.6, 1.2), sensor_hz=rng.choice([0, 0.075]), **bursts)


def noisy_sensor(rng):
    """A geophone's own noise drags the curve to 1 below the peak, and takes some of its height."""
    site = shallow_soil(rng, 0.6, 3) if rng.random() < 0.5 else deep_basin(rng, 0.4, 0.8)
    return replace(site, sensor_hz=min(site.f0 * rng.uniform(0.5, 0.85), 1.2))


def machine_tone(rng):
    """A machine's line, well below or well above the resonance."""
    site = shallow_soil(rng, 1, 9)
    tones_hz = np.geomspace(1, 19, 200)
    return replace(site, tone_hz=rng.choice(tones_hz[np.abs(np.log(tones_hz / site.f0)) > 0.5]))


def short_recording(rng):
    """Five to seven minutes on soil, so that the mean curve is rough."""
    return replace(shallow_soil(rng, 0.8, 12), seconds=int(rng.integers(300, 420)))


def rock(rng):
    """Weathered rock, whose curve wanders but stays under 2."""
    rock_m_s = rng.uniform(1200, 2400)
    vs = rock_m_s / rng.uniform(1.1, 1.7)
    _, hv = noise_hv(rng, [(vs / (4 * spread(rng, 3, 20)), vs, 1.9 * vs)], rock_m_s, a0=2)
    hv = hv * ripple(rng, 0.1)
    hv *= min(rng.uniform(1, 1.35), 1.65 / hv.max())
    return Site(None, (partial(np.interp, xp=HZ, fp=hv),), seconds=1200)


def rock_in_wind(rng):
    """Wind on rock, bent into a hump where the sensor is noisy."""
    site = in_wind(rock(rng), rng, 2, 12)
    return replace(site, sensor_hz=rng.choice([0, rng.uniform(0.15, 0.35)]))


FAMILIES = (
    shallow_soil,
    deep_basin,
    very_deep_basin,
    foreland_trough,
    basin_under_soft_soil,
    soil_in_wind,
    lake_bed_in_gusts,
    noisy_sensor,
    machine_tone,
    short_recording,
    rock,
    rock_in_wind,
)
