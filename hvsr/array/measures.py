"""What a family of profiles says about a site, and what it leaves open."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hvsr.array.dispersion import Dispersion
from hvsr.array.inversion import Family
from hvsr.array.profile import Profile

Z_90 = 1.645
# Errors that move a whole family at once, so that its spread cannot show them: a bias of the
# curve, and ground that is not flat layers.
VS_SD_LN, DEPTH_SD_LN = 0.03, 0.12
# The greatest high / low of a range that still counts as resolved.
WIDEST_VS, WIDEST_DEPTH = 1.5, 2.2
# Vs30 is close to the velocity of Rayleigh waves this long, so the curve must reach them.
VS30_WAVELENGTH_M = 40


@dataclass(frozen=True)
class Estimate:
    """The family's geometric mean, and its 90% range."""

    value: float
    low: float
    high: float

    @property
    def sd_ln(self) -> float:
        return float(np.log(self.high / self.low) / (2 * Z_90))


@dataclass(frozen=True)
class Measures:
    """None is what the data do not resolve."""

    resolved_depth_m: float  # half the longest wavelength: below it the curve says nothing
    vs30: Estimate | None = None
    vs_mean: Estimate | None = None  # of the top 30 m, weighted by thickness
    bedrock_depth_m: Estimate | None = None
    bedrock_below_m: float | None = None  # where the depth is open: it is at least this
    sediment_vs: Estimate | None = None  # the travel-time mean down to bedrock


def resolved_depth_m(curve: Dispersion) -> float:
    return float(curve.wavelength_m.max() / 2)


def measure(curve: Dispersion, family: Family, *, bedrock_vs_m_s: float = 600) -> Measures:
    reach_m = resolved_depth_m(curve)

    def each(quantity: Callable[[Profile], float]) -> NDArray:
        return np.array([quantity(profile) for profile in family.profiles])

    vs30 = vs_mean = sediment_vs = None
    if reach_m >= 30 and curve.wavelength_m.min() <= VS30_WAVELENGTH_M:
        vs30 = _estimate(each(lambda p: p.travel_time_mean(30)), VS_SD_LN, WIDEST_VS)
        vs_mean = _estimate(each(lambda p: p.thickness_mean(30)), VS_SD_LN, WIDEST_VS)

    depths_m = each(lambda p: p.depth_to(bedrock_vs_m_s))
    bedrock = _estimate(depths_m, DEPTH_SD_LN, WIDEST_DEPTH)
    if bedrock and curve.wavelength_m.min() / 3 <= bedrock.value <= reach_m:
        depth_m = bedrock.value
        sediment_vs = _estimate(each(lambda p: p.travel_time_mean(depth_m)), VS_SD_LN, WIDEST_VS)
        return Measures(reach_m, vs30, vs_mean, bedrock, None, sediment_vs)
    shallowest_m = min(np.quantile(depths_m, 0.05, method="nearest"), reach_m)
    return Measures(
        reach_m, vs30, vs_mean, None, shallowest_m * np.exp(-Z_90 * DEPTH_SD_LN) or None
    )


def _estimate(values: NDArray, shared_sd_ln: float, widest: float) -> Estimate | None:
    low, high = np.quantile(values, [0.05, 0.95], method="nearest")
    if low <= 0 or not np.isfinite(high):
        return None
    # Not the median, which would jump between the wet and the dry models.
    value = np.exp(np.log(np.clip(values, low, high)).mean())
    down, up = np.exp(np.hypot(np.log([value / low, high / value]), Z_90 * shared_sd_ln))
    if down * up > widest:
        return None
    return Estimate(float(value), float(value / down), float(value * up))
