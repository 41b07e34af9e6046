"""Whether a peak holds over time, between repeats and channels, and round the compass."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hvsr.curve import Curve
from hvsr.errors import HvsrError
from hvsr.findings import hz
from hvsr.peaks import highest_hz, near
from hvsr.pick import Picker
from hvsr.recording import ROLES
from hvsr.spectra import Spectra, log_ratios

F0_AGREEMENT = 1.2  # the ratio of the highest f0 to the lowest
A0_AGREEMENT = 2.0
DIRECTIONAL = 2.0  # the ratio of the strongest azimuth's H/V to the weakest's
AZIMUTH_STEP_DEG = 10
# Over most of the band: how much weaker the vertical, north and east must be to be doubted.
WEAK_CHANNEL = (8, 4, 4)
DEAD_CHANNEL = 30


@dataclass(frozen=True)
class Finding:
    columns: dict[str, Any] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()


def over_thirds(frequency_hz: np.ndarray, logs: np.ndarray, f0: float) -> Finding:
    if len(logs) < 9:
        return Finding()
    thirds = np.array([part.mean(0) for part in np.array_split(logs, 3)])
    peaks_hz = highest_hz(frequency_hz, thirds, near(f0))
    shift = float(np.abs(peaks_hz / f0 - 1).max())
    listed = ", ".join(map(hz, peaks_hz))
    doubts = [f"unstable peak: the thirds of the recording give {listed} Hz"] * (
        shift > F0_AGREEMENT - 1
    )
    heights = np.exp([np.interp(f0, frequency_hz, third) for third in thirds])
    if heights.max() > A0_AGREEMENT * heights.min():
        amplitudes = ", ".join(f"{height:.1f}" for height in heights)
        doubts.append(f"unstable peak: the thirds of the recording give A0 {amplitudes}")
    columns = {
        "f0_thirds_hz": listed.replace(",", ""),
        "f0_thirds_shift_pct": round(100 * shift, 1),
    }
    return Finding(columns, tuple(doubts))


def between_repeats(curves: Sequence[Curve], picker: Picker) -> Finding:
    """Each repeat is picked by itself, as if it were the only one."""
    if len(curves) < 2:
        return Finding()
    peaks = [picker.from_curve(curve).peak for curve in curves]
    found = [peak for peak in peaks if peak]
    listed = ", ".join(hz(peak.frequency_hz) if peak else "none" for peak in peaks[:12])
    columns: dict[str, Any] = {"recordings": len(curves), "f0_repeats_hz": listed.replace(",", "")}
    if not found:
        return Finding(columns)
    ratio = max(p.frequency_hz for p in found) / min(p.frequency_hz for p in found)
    columns["f0_repeats_spread_pct"] = round(100 * (ratio - 1), 1)
    if ratio > F0_AGREEMENT or len(found) < len(peaks):
        return Finding(columns, (f"repeat recordings disagree: f0 is {listed} Hz",))
    amplitudes = [peak.amplitude for peak in found]
    if max(amplitudes) > A0_AGREEMENT * min(amplitudes):
        span = f"{min(amplitudes):.1f} to {max(amplitudes):.1f}"
        return Finding(columns, (f"repeat recordings disagree: A0 ranges from {span}",))
    return Finding(columns)


def between_channels(
    spectra: Spectra, channels: Sequence[str], frequency_hz: np.ndarray
) -> Finding:
    """A sensor that is unplugged still records the digitiser's noise, and gives a curve."""
    bins = (frequency_hz / spectra.step_hz).astype(int)
    logs = np.log(spectra.mean[:, bins] + 1e-30)
    others = np.array([logs[1:].min(0), logs[2], logs[1]])
    weaker = np.exp(np.median(others - logs, axis=1))
    for role, name, times, limit in zip(ROLES, channels, weaker, WEAK_CHANNEL, strict=True):
        if times > DEAD_CHANNEL:
            raise HvsrError(
                f"the {role} channel {name} is dead: {times:.0f} times weaker than the others"
            )
        if times > limit:
            return Finding(
                doubts=(f"the {role} channel {name} is {times:.0f} times weaker than the others",)
            )
    return Finding()


def by_azimuth(
    spectra: Sequence[Spectra], norths_deg: Sequence[float | None], f0: float, picker: Picker
) -> Finding:
    """H/V at f0 along each azimuth, clockwise from north or else from the first horizontal."""
    azimuths = np.arange(0, 180, AZIMUTH_STEP_DEG)
    levels = np.array(
        [
            np.vstack(
                [
                    log_ratios(some, np.array([f0]), picker.settings, azimuth - (north or 0))
                    for some, north in zip(spectra, norths_deg, strict=True)
                ]
            ).mean(dtype=float)
            for azimuth in azimuths
        ]
    )
    # The phase of the half-turn harmonic finds the maximum between the steps.
    phase = np.angle(np.sum(levels * np.exp(2j * np.radians(azimuths))), deg=True)
    azimuth, anisotropy = round(phase / 2) % 180, float(np.exp(np.ptp(levels)))
    columns = {
        "azimuth_deg": azimuth,
        "azimuth_from": "first horizontal" if None in norths_deg else "north",
        "anisotropy": round(anisotropy, 2),
    }
    doubt = f"directional peak: {anisotropy:.1f} times as high along {azimuth}° as across"
    return Finding(columns, (doubt,) * (anisotropy > DIRECTIONAL))
