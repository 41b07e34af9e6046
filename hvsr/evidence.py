"""The evidence that a top of an H/V curve is a resonance of the ground.

Each rule asks one physical question, and answers from 0 (no) to 1 (yes). A peak's score is the
product of the answers. Every rule has a simulated family of sites that is picked wrongly without
it: see tests/hvsr/test_evidence.py.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import exp, log, prod, sqrt

WIND_BELOW_HZ = 1.0  # where wind, tilt and a sensor's own noise raise the horizontals
GUSTY = 0.35  # more scatter of ln(H/V) than this, beyond that of steady noise, comes from gusts
TROUGH = 0.85  # wind only adds to the horizontals, so it cannot bring H/V as low as this
RISE_HIDES_HZ = 2.0  # a rise that tops a peak up to here may hide the real one


@dataclass(frozen=True)
class Shape:
    """What the curve does around one top. A side ends at higher ground, or two octaves away."""

    frequency_hz: float
    amplitude: float
    before: float  # the lowest H/V on the low side
    after: float  # and on the high side
    errors_before: float  # the standard errors by which the top clears the low side
    errors_after: float
    windows: int
    scatter: float  # of ln(H/V) between windows, beyond what steady noise would give
    rise_end_hz: float | None  # up to where a rise at the low end of the curve tops it
    is_lowest: bool  # no higher ground lies at lower frequencies
    room: float  # its frequency as a multiple of the curve's first
    octave: float  # the lowest H/V within an octave above it
    error: float  # the standard error of ln(H/V) at the top

    @cached_property
    def trough(self) -> float:
        """How surely the trough of a strong contrast follows: the horizontal motion vanishes."""
        return grade(self.after, 1.15, TROUGH)

    @cached_property
    def plunge(self) -> float:
        """How surely the high side alone shows a deep basin's peak, whose low side stays high."""
        into_trough = self.trough * grade(self.amplitude / self.after, 4, 6)
        # Where the curve starts on the peak, a steep fall will do. Wind dies away more slowly.
        steep = grade(self.amplitude / self.octave, 1.7, 2.5) * grade(self.octave, 2.6, 1.8)
        cut_short = grade(self.room, 1.65, 1.35) * grade(self.amplitude, 2.4, 3.4) * steep
        return max(self.is_lowest * max(into_trough, cut_short), self.cliff)

    @cached_property
    def cliff(self) -> float:
        """How surely a low peak drops to about 1 within an octave. Wind dies away more slowly."""
        if self.frequency_hz > WIND_BELOW_HZ:
            return 0.0
        return grade(self.amplitude / max(1, self.octave), 3, 4) * grade(self.octave, 1.5, 1.15)


def grade(value: float, no: float, yes: float) -> float:
    """0 at `no`, 1 at `yes`, and straight between them on a log scale."""
    return min(1.0, max(0.0, log(max(value, 1e-9) / no) / log(yes / no)))


def amplifies(shape: Shape) -> float:
    """A curve that only comes back to 1 between two troughs shows no amplification."""
    return grade(shape.amplitude / exp(shape.error), 1.15, 1.82)


def falls(shape: Shape) -> float:
    """Above a resonance the curve comes down. The wiggles of a plateau do not."""
    return grade(shape.amplitude / shape.after, 1.2, 1.8)


def rises(shape: Shape) -> float:
    """Below a resonance the curve comes down too. The wiggles of a ramp do not."""
    # A strong contrast leaves a high shoulder there, but then its trough speaks for it.
    relief = 1 + 0.2 * shape.trough * shape.is_lowest + 0.4 * shape.plunge
    return grade(relief * shape.amplitude / shape.before, 1.15, 1.7)


def stands_out(shape: Shape) -> float:
    """Chance makes tops too, most of all where windows are few and hold few cycles."""
    doubt = 1 + 3 / shape.windows  # the standard error is itself uncertain
    errors = min(1.5 * shape.errors_before + 3.5 * shape.plunge, shape.errors_after)
    return grade(errors, 2 * doubt, 4 * doubt)


def is_not_wind(shape: Shape) -> float:
    """Wind and tilt only add to the horizontals, so their humps stand on a raised curve."""
    if shape.frequency_hz > WIND_BELOW_HZ:
        return 1.0
    isolated = grade(shape.amplitude / shape.before, 1.5, 2.5)
    return 0.35 + 0.65 * max(shape.trough, shape.cliff, isolated, 0.3 * shape.plunge)


def is_steady(shape: Shape) -> float:
    """The ground is the same in every window. Gusts come and go."""
    if shape.frequency_hz > WIND_BELOW_HZ:
        return 1.0
    return max(grade(shape.scatter, 2 * GUSTY, GUSTY), shape.trough)


def is_not_masked(shape: Shape) -> float:
    """Where a rise tops the peak far into the band, the real resonance may lie under it."""
    return 0.0 if (shape.rise_end_hz or 0) >= RISE_HIDES_HZ else 1.0


RULES: tuple[Callable[[Shape], float], ...] = (
    amplifies,
    falls,
    rises,
    stands_out,
    is_not_wind,
    is_steady,
    is_not_masked,
)


def score(shape: Shape) -> float:
    return prod(rule(shape) for rule in RULES)


def steady_scatter(cycles: float, smoothing_b: float) -> float:
    """The standard deviation of ln(H/V) in steady noise, with so many cycles in a window.

    One Fourier bin of Gaussian noise gives 0.76, and smoothing averages several bins.
    """
    bins = 9.5 * cycles / smoothing_b
    return 0.76 / sqrt(max(1.0, bins))
