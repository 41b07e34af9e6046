"""Site parameters from an H/V peak. Every function takes numbers or arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hvsr.errors import HvsrError

MIN_BOREHOLES = 4


def quarter_wave_thickness_m(f0_hz: ArrayLike, vs_m_s: ArrayLike) -> NDArray:
    """Vs / (4 f0).

    >>> float(quarter_wave_thickness_m(2, 240))
    30.0
    """
    return np.divide(vs_m_s, np.multiply(4, f0_hz))


def bedrock_velocity_m_s(a0: ArrayLike, vs_m_s: ArrayLike) -> NDArray:
    """Vb = A0 Vs, which reads A0 as the impedance contrast."""
    return np.multiply(a0, vs_m_s)


def kg(f0_hz: ArrayLike, a0: ArrayLike) -> NDArray:
    """Nakamura's vulnerability index A0² / f0, in seconds."""
    return np.square(a0) / np.asarray(f0_hz)


def kg_strain(f0_hz: ArrayLike, a0: ArrayLike, vb_m_s: ArrayLike) -> NDArray:
    """A0² / (pi² f0 Vb), in 1e-6 s²/cm. The thresholds of `kg` do not apply to it."""
    vb_cm_s = np.multiply(vb_m_s, 100)
    return 1e6 * kg(f0_hz, a0) / (np.pi**2 * vb_cm_s)


@dataclass(frozen=True)
class ThicknessLaw:
    """Thickness = a f0^b. `sd_ln`, where known, is the error of ln(thickness) at a new site."""

    a: float
    b: float
    sd_ln: float | None = None

    def thickness_m(self, f0_hz: ArrayLike) -> NDArray:
        return self.a * np.asarray(f0_hz, dtype=float) ** self.b


PUBLISHED_LAWS = {
    "ibs_von_seht": ThicknessLaw(96, -1.388),
    "parolai": ThicknessLaw(108, -1.551),
}


def fit_thickness_law(f0_hz: ArrayLike, depth_m: ArrayLike) -> ThicknessLaw:
    """Least squares on the logs, with the error measured on boreholes left out one at a time."""
    pairs = np.array([f0_hz, depth_m], dtype=float)
    if not (np.isfinite(pairs) & (pairs > 0)).all():
        raise HvsrError("Every f0 and depth must be a positive number.")
    ln_f0, ln_depth = np.log(pairs)
    if len(ln_f0) < MIN_BOREHOLES or len(np.unique(ln_f0)) < 3:
        raise HvsrError(
            f"A thickness law needs at least {MIN_BOREHOLES} boreholes with f0, of three or more "
            f"different values; there are {len(ln_f0)}. Add boreholes or use a published law."
        )
    b, ln_a = np.polyfit(ln_f0, ln_depth, 1)
    if b >= 0:
        raise HvsrError(
            "In these boreholes depth does not fall as f0 rises, so no law can be fitted. "
            "Check the two columns, or use a published law."
        )
    centred = ln_f0 - ln_f0.mean()
    leverage = 1 / len(ln_f0) + centred**2 / np.sum(centred**2)
    left_out = (ln_depth - ln_a - b * ln_f0) / (1 - leverage)
    return ThicknessLaw(float(np.exp(ln_a)), float(b), float(np.sqrt(np.mean(left_out**2))))
