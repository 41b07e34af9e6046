"""A simulated noise field of Rayleigh waves over a known profile."""

import numpy as np
from numpy.typing import NDArray

from hvsr.array.profile import Profile, amplification, rayleigh_velocity
from hvsr.array.session import Session

SOURCES = 24


def triangle(radius_m: float) -> NDArray:
    """The Palu layout: a centre, and the corners of an equilateral triangle around it."""
    azimuth = np.radians([0, 120, 240])
    return np.vstack([[0, 0], radius_m * np.column_stack([np.sin(azimuth), np.cos(azimuth)])])


def simulate_session(
    profile: Profile,
    positions_m: NDArray,
    *,
    seed: int,
    duration_s: float = 1200,
    rate_hz: float = 100,
    noise: float = 0.15,
    sector_deg: float = 360,
) -> Session:
    """Plane waves of the fundamental mode from sources of unequal strength within a sector.

    `noise` is each sensor's own, as a share of the waves' amplitude near 5 Hz. The waves fade
    below 1 Hz and above 20 Hz, so the ends of the band are noisy, as they are in the field.
    """
    random = np.random.default_rng(seed)
    count = round(duration_s * rate_hz)
    frequency_hz = np.fft.rfftfreq(count, 1 / rate_hz)
    knots_hz = np.geomspace(0.1, rate_hz / 2, 200)
    velocity = np.interp(frequency_hz, knots_hz, rayleigh_velocity(profile, knots_hz))
    wavenumber = (2 * np.pi * frequency_hz / velocity).astype(np.float32)
    azimuths = random.uniform(0, 2 * np.pi) + np.radians(sector_deg) * random.random(SOURCES)
    strengths = random.lognormal(0, 0.7, SOURCES)

    spectra = np.zeros((len(positions_m), len(frequency_hz)), np.complex64)
    for azimuth, strength in zip(azimuths, strengths / np.linalg.norm(strengths), strict=True):
        along_m = (positions_m - positions_m.mean(axis=0)) @ [np.sin(azimuth), np.cos(azimuth)]
        phase = np.outer(along_m.astype(np.float32), wavenumber)
        source = np.float32(strength) * _white(random, len(frequency_hz))
        spectra += source * (np.cos(phase) - 1j * np.sin(phase))
    spectra *= _source_spectrum(frequency_hz)
    spectra += np.float32(noise) * _white(random, *spectra.shape)
    samples = np.fft.irfft(spectra, count) * np.sqrt(count)
    names = tuple(f"S{index}" for index in range(len(positions_m)))
    return Session(names, np.asarray(positions_m, dtype=float), samples, rate_hz)


def simulate_horizontals(profile: Profile, session: Session, *, seed: int) -> NDArray:
    """North and east motion for one sensor, whose H/V is the profile's amplification."""
    count = session.samples.shape[1]
    frequency_hz = np.fft.rfftfreq(count, 1 / session.rate_hz)
    level = np.hypot(_source_spectrum(frequency_hz) * amplification(profile, frequency_hz), 0.15)
    spectra = level * _white(np.random.default_rng(seed), 2, len(frequency_hz))
    return np.fft.irfft(spectra, count) * np.sqrt(count)


def _source_spectrum(frequency_hz: NDArray) -> NDArray:
    return frequency_hz / np.hypot(frequency_hz, 0.7) / np.hypot(1, frequency_hz / 20)


def _white(random: np.random.Generator, *shape: int) -> NDArray:
    return random.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0]
