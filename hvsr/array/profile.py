"""A layered Vs profile: its averages, its Rayleigh waves and its resonance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

DAMPING = 0.03


@dataclass(frozen=True)
class Profile:
    """Flat layers over a half-space, so there is one more velocity than thickness.

    >>> profile = Profile(thickness_m=[10], vs_m_s=[100, 400], vp_m_s=[200, 800])
    >>> round(profile.travel_time_mean(30)), profile.thickness_mean(30), profile.depth_to(400)
    (200, 300.0, 10.0)
    """

    thickness_m: ArrayLike
    vs_m_s: ArrayLike
    vp_m_s: ArrayLike

    @property
    def tops_m(self) -> NDArray:
        return np.concatenate([[0.0], np.cumsum(np.asarray(self.thickness_m))])

    @property
    def density_g_cm3(self) -> NDArray:
        """Typical of soils and rocks of that Vs; the waves depend little on it."""
        return np.interp(np.asarray(self.vs_m_s), [100, 400, 800, 2500], [1.7, 1.9, 2.1, 2.5])

    def vs_at(self, depth_m: ArrayLike) -> NDArray:
        return np.asarray(self.vs_m_s)[np.searchsorted(self.tops_m, depth_m, side="right") - 1]

    def travel_time_mean(self, depth_m: float) -> float:
        """The Vs that gives the same vertical travel time: Vs30 for a depth of 30 m."""
        return float(depth_m / np.sum(self._thickness_above(depth_m) / np.asarray(self.vs_m_s)))

    def thickness_mean(self, depth_m: float) -> float:
        """Vs weighted by layer thickness, which is never below the travel-time mean."""
        return float(self._thickness_above(depth_m) @ np.asarray(self.vs_m_s) / depth_m)

    def depth_to(self, vs_m_s: float) -> float:
        """The depth below which Vs stays at or above `vs_m_s`; infinite if there is none."""
        slower = np.flatnonzero(np.asarray(self.vs_m_s) < vs_m_s)
        return float(np.append(self.tops_m, np.inf)[slower[-1] + 1]) if slower.size else 0.0

    def _thickness_above(self, depth_m: float) -> NDArray:
        return np.diff(np.minimum(np.append(self.tops_m, np.inf), depth_m))


def rayleigh_velocity(profile: Profile, frequency_hz: NDArray) -> NDArray:
    """Phase velocity of the fundamental mode at rising frequencies; NaN if it has none."""
    import disba  # numba: a second to load, and some more to compile on first use

    vs = np.asarray(profile.vs_m_s, dtype=float) / 1000
    vp = np.asarray(profile.vp_m_s, dtype=float) / 1000
    thickness = np.append(profile.thickness_m, 0.0) / 1000
    periods = 1 / frequency_hz[::-1]
    try:
        # Mode 0, phase velocity, Dunkin's matrix; a root step small enough not to skip a mode.
        velocity = disba.surf96(
            periods, thickness, vp, vs, profile.density_g_cm3, 0, 0, 2, vs.min() / 25, 0.025
        )
    except (disba.DispersionError, ZeroDivisionError):
        return np.full(len(periods), np.nan)
    return 1000 * velocity[::-1]


def amplification(profile: Profile, frequency_hz: NDArray) -> NDArray:
    """Surface motion over that of outcropping rock, for shear waves from below."""
    vs = np.asarray(profile.vs_m_s) * (1 + 1j * DAMPING)
    impedance = profile.density_g_cm3 * vs
    # Displacement, and stress over angular frequency, carried down from the free surface.
    motion, stress = np.ones(len(frequency_hz), complex), np.zeros(len(frequency_hz), complex)
    for thickness, velocity, z in zip(np.asarray(profile.thickness_m), vs, impedance, strict=False):
        phase = 2 * np.pi * frequency_hz * thickness / velocity
        cos, sin = np.cos(phase), np.sin(phase)
        motion, stress = motion * cos + stress * sin / z, stress * cos - motion * z * sin
    return 1 / np.abs(motion - 1j * stress / impedance[-1])


def resonance_hz(profile: Profile, near_hz: float) -> float:
    """The frequency of the greatest amplification within a factor of three of `near_hz`."""
    frequency_hz = near_hz * _AROUND
    return float(frequency_hz[np.argmax(amplification(profile, frequency_hz))])


_AROUND = np.geomspace(1 / 3, 3, 111)
