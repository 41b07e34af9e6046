"""Families of simulated sites and surveys, recorded in memory. Each site knows its true f0."""

from dataclasses import dataclass

import numpy as np

from hvsr.candidates import Candidates
from hvsr.horizons import follow
from hvsr.loading import Loaded
from hvsr.recording import Recording, Segment
from hvsr.settings import Settings
from hvsr.station import measure_loaded
from hvsr.verdict import judge
from tests.hvsr.synthetic import bump, layer, ramp

RATE_HZ = 50.0


@dataclass(frozen=True)
class Site:
    f0: float | None  # None where the ground has no resonance
    shapes: tuple = ()  # functions of frequency, whose product is the true H/V
    wind: float = 0  # its level on the horizontals at the lowest frequencies, over the ground's
    wind_hz: float = 0.5  # above which the wind dies away
    gusts: float = 0.7  # the standard deviation of the log of the wind's level
    sensor_hz: float = 0  # below which the sensor's own noise is louder than the ground
    tone_hz: float | None = None
    gain: float = 1  # of the horizontals
    seconds: int = 1000


def ellipticity(f0, a0, shoulder=1.0, width=0.22):
    """A Rayleigh wave's peak: a raised low side, and a trough near twice the frequency."""
    peak, trough = bump(f0, a0 / shoulder**0.8, width), bump(2.2 * f0, 0.55, 0.25)
    low_side = lambda hz: 1 + (shoulder - 1) / (1 + (hz / (1.2 * f0)) ** 6)  # noqa: E731
    return lambda hz: peak(hz) * trough(hz) * low_side(hz)


def record(site, rng):
    count = round(site.seconds * RATE_HZ)
    hz = np.maximum(np.fft.rfftfreq(count, 1 / RATE_HZ), 1e-3)

    def coloured(rows, level):
        white = rng.standard_normal((rows, len(hz), 2), np.float32).view(np.complex64)[..., 0]
        return np.fft.irfft(white * level.astype(np.float32), count, norm="ortho")

    horizontal = site.gain * np.prod([np.ones_like(hz), *(s(hz) for s in site.shapes)], axis=0)
    own = np.minimum(site.sensor_hz / hz, 30) ** 3
    ground = np.array([np.ones_like(hz), horizontal, horizontal])
    motion = coloured(3, np.hypot(ground, np.minimum(own, 30)))
    if site.wind:
        knots = rng.normal(0, site.gusts, site.seconds // 40)
        level = np.exp(np.interp(np.linspace(0, len(knots) - 1, count), range(len(knots)), knots))
        motion[1:] += level * coloured(2, site.wind / (1 + (hz / site.wind_hz) ** 2.5))
    if site.tone_hz:
        line = np.sin(2 * np.pi * site.tone_hz * np.arange(count) / RATE_HZ)
        motion += np.outer([0.5, 6, 6], np.sqrt(site.tone_hz) * line)
    return Recording(RATE_HZ, (Segment(0.0, tuple(motion)),), ("Z", "N", "E"))


def measure(site, rng, **settings):
    return measure_loaded(Loaded([record(site, rng)], [], []), Settings(**settings))


def is_right(found_hz, true_hz, factor=1.25):
    if found_hz is None or true_hz is None:
        return found_hz is true_hz
    return 1 / factor < found_hz / true_hz < factor


def spread(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def one_layer(rng):
    f0 = spread(rng, 0.6, 12)
    return Site(f0, (layer(f0, rng.uniform(3, 7)),))


def deep_basin(rng):
    """A broad peak on a high shoulder, and a lesser peak of a shallow layer, as at Grenoble."""
    f0, a0 = spread(rng, 0.3, 0.6), rng.uniform(4, 6)
    deep = ellipticity(f0, a0, shoulder=a0 / rng.uniform(1.35, 1.7))
    return Site(f0, (deep, bump(spread(rng, 6, 15), 0.7 * a0)), seconds=1500)


def modest_deep_basin(rng):
    """As a deep basin, but too low for a steep fall. Only its trough tells it from wind."""
    f0, a0 = spread(rng, 0.35, 0.6), rng.uniform(2.6, 3)
    deep = ellipticity(f0, a0, shoulder=a0 / rng.uniform(1.45, 1.7))
    return Site(f0, (deep, bump(spread(rng, 6, 15), 0.75 * a0)), seconds=2000)


def very_deep_basin(rng):
    """The curve starts on the flank of the peak, so only its high side can be seen."""
    f0 = rng.uniform(0.235, 0.25)
    return Site(f0, (ellipticity(f0, 7, shoulder=2, width=0.3), bump(3, 3)), seconds=1500)


def basin_on_a_ramp(rng):
    """Wind fills in the low side of a deep peak, and tops it at the start of the curve."""
    f0, a0 = spread(rng, 0.5, 0.8), rng.uniform(4.5, 6)
    weather = {"wind": 2 * a0, "wind_hz": 0.5 * f0, "gusts": 0.4}
    return Site(f0, (ellipticity(f0, a0, width=0.25),), seconds=1500, **weather)


def two_contrasts(rng):
    f0, a0 = spread(rng, 0.6, 2), rng.uniform(4, 7)
    return Site(f0, (ellipticity(f0, a0), bump(f0 * spread(rng, 5, 9), 0.7 * a0)))


def wind(rng):
    f0 = spread(rng, 2.5, 10)
    return Site(f0, (bump(f0, rng.uniform(3, 5)),), wind=spread(rng, 5, 15), seconds=1500)


def gusts_on_a_noisy_sensor(rng):
    """The sensor's own noise bends the wind's ramp down again, into a hump."""
    f0, hump = spread(rng, 2.5, 10), {"wind_hz": 0.55, "sensor_hz": rng.uniform(0.28, 0.36)}
    shapes = (bump(f0, rng.uniform(3, 4)),)
    return Site(f0, shapes, wind=spread(rng, 8, 14), gusts=1.0, seconds=1500, **hump)


def steady_tilt(rng):
    """A hump that is the same in every window, on a curve that stays raised around it."""
    f0, hump_hz = spread(rng, 4, 10), rng.uniform(0.4, 0.6)
    shapes = (bump(f0, 3), ramp(3.5, 1.2), bump(hump_hz, rng.uniform(1.45, 1.6), 0.25))
    return Site(f0, shapes, seconds=1500)


def drowned(rng):
    """A storm hides the resonance, and leaves only a slight peak of the topsoil."""
    shapes = (bump(1.5, 3), bump(spread(rng, 11, 15), 2.6))
    return Site(None, shapes, wind=spread(rng, 30, 50), wind_hz=1.3)


def slope(rng, kink=1.3):
    """Poor coupling: the curve falls over the whole band, with a kink on the way."""
    kink_hz = spread(rng, 2, 5)
    ledge = lambda hz: 1 + 2 / (1 + (hz / (1.3 * kink_hz)) ** 8)  # noqa: E731
    return Site(None, (ramp(5, 0.4), ledge, bump(kink_hz, kink, 0.15)), seconds=1500)


def kinked_ramp(rng):
    """A slope with a kink so strong that, on a level curve, it would pass for a doubtful peak."""
    return slope(rng, kink=1.4)


def swell(rng):
    """The curve swells a little above 2 over several octaves."""
    return Site(None, (bump(spread(rng, 3, 5), 2.0, 1.05),), seconds=2000)


def plateau(rng):
    """A loose sensor: the curve climbs to a level, overshoots it a little, and stays there."""
    edge_hz = spread(rng, 3, 8)
    step = lambda hz: 1 + 2 / (1 + (edge_hz / hz) ** 8)  # noqa: E731
    return Site(None, (step, bump(1.4 * edge_hz, 1.25, 0.15)))


def machine(rng):
    f0 = spread(rng, 1.5, 4)
    return Site(f0, (bump(f0, 4),), tone_hz=f0 * rng.choice([0.4, 3.3]))


def rock(rng):
    return Site(None, (bump(spread(rng, 1, 10), rng.uniform(1, 1.4), 0.6),))


def short_on_rock(rng):
    return Site(None, gain=1.4, seconds=275)


def weak_horizontals(rng):
    """A faulty sensor: the whole curve lies under 1, but for a bump that reaches it."""
    return Site(None, (bump(spread(rng, 2, 8), 3.4, 0.12),), gain=0.3)


FAMILIES = (
    one_layer,
    deep_basin,
    modest_deep_basin,
    very_deep_basin,
    basin_on_a_ramp,
    two_contrasts,
    wind,
    gusts_on_a_noisy_sensor,
    steady_tilt,
    drowned,
    slope,
    kinked_ramp,
    swell,
    plateau,
    machine,
    rock,
    short_on_rock,
    weak_horizontals,
)


def scattered(rng, side, spacing_m=400):
    """Stations on a grid of side by side, each moved by up to 40% of the spacing."""
    grid = np.indices((side, side)).reshape(2, -1).T
    return spacing_m * (grid + rng.uniform(-0.4, 0.4, grid.shape))


def patchy_basin(rng, side=7):
    """A deep basin. A shallow layer covers it in patches, and its peak is often the higher."""
    positions_m, sites = scattered(rng, side), []
    for x, y in positions_m / positions_m.max():
        f0 = 0.35 * 2.2 ** ((x - 0.5) ** 2 * 2 + y * 0.6)
        shapes = [ellipticity(f0, rng.uniform(2.6, 4.5), shoulder=rng.uniform(1, 1.7))]
        if np.sin(7 * x + 1) * np.cos(5 * y) > -0.45:
            shapes.append(bump(spread(rng, 5, 8), rng.uniform(3, 6.5)))
        sites.append(Site(f0, tuple(shapes), wind=rng.choice([0, 0, 2]), seconds=1200))
    return positions_m, sites


def step(rng, side=7, *, windy=False):
    """A fault between 0.6 and 3 Hz. Stations beside it also feel the other side's resonance."""
    positions_m, angle, sites = scattered(rng, side), rng.uniform(0, np.pi), []
    for across_m in (positions_m - positions_m.mean(0)) @ [np.cos(angle), np.sin(angle)]:
        f0, other_hz = (0.6, 3) if across_m < 0 else (3, 0.6)
        f0 *= rng.uniform(0.95, 1.05)
        shapes = [bump(f0, rng.uniform(4.5, 5.5))]
        if windy and across_m > 0:
            shapes += [ramp(2.5, 1.2), bump(0.6, 1.6, 0.25)]
        elif abs(across_m) < 300:
            shapes.append(bump(other_hz, rng.uniform(2.5, 3.3)))
        sites.append(Site(f0, tuple(shapes)))
    return positions_m, sites


def pick_survey(positions_m, sites, rng):
    """Each station's result alone, and its f0 once the neighbours have had their say."""
    alone = [judge(measure(site, rng)) for site in sites]
    choices = follow(positions_m, [Candidates.of(result) for result in alone])
    pairs = zip(choices, alone, strict=True)
    return alone, [choice.peak.frequency_hz if choice.peak else own.f0 for choice, own in pairs]
