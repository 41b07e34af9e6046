"""The coherency between sensors, and SPAC coefficients: its real part averaged over rings."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hvsr.array.session import Session

WINDOW_S = 20
HIGHEST_HZ = 50
# A window is dropped for a sensor whose share of the array's power is this many times its usual.
LOCAL_TRANSIENT = 4
# Distances within this ratio of each other make one ring.
RING_WIDTH = 1.15


@dataclass(frozen=True)
class Coherency:
    """Of one session. `values[f, i, j]` is complex, and 0 where i and j share no window."""

    sensors: tuple[str, ...]
    positions_m: NDArray
    frequency_hz: NDArray
    values: NDArray
    session: str = ""

    def without(self, index: int) -> Self:
        keep = np.delete(np.arange(len(self.sensors)), index)
        return replace(
            self,
            sensors=tuple(self.sensors[i] for i in keep),
            positions_m=self.positions_m[keep],
            values=self.values[:, keep][:, :, keep],
        )

    def reversed(self, index: int) -> Self:
        sign = np.where(np.arange(len(self.sensors)) == index, -1, 1)
        return replace(self, values=self.values * np.outer(sign, sign))

    @property
    def distances_m(self) -> NDArray:
        return np.linalg.norm(self.positions_m[:, None] - self.positions_m, axis=-1)

    def pairs(self, edges_hz: NDArray) -> tuple[NDArray, NDArray]:
        """Each pair's offset (east, north), and its real coherency in each band between edges."""
        first, second = np.nonzero(np.triu(self.values.any(axis=0) & (self.distances_m > 0), 1))
        real = self.values[:, first, second].real
        # Integrating, rather than picking bins, centres even a band narrower than one bin.
        step_hz = self.frequency_hz[1] - self.frequency_hz[0]
        integrals = [
            np.interp(edges_hz, self.frequency_hz + step_hz / 2, step_hz * np.cumsum(pair))
            for pair in real.T
        ]
        offsets_m = self.positions_m[first] - self.positions_m[second]
        return offsets_m, (np.diff(integrals) / np.diff(edges_hz)).T


@dataclass(frozen=True)
class Ring:
    """The SPAC coefficients of pairs about equally far apart."""

    session: str
    radius_m: float
    pairs: int
    frequency_hz: NDArray
    coefficient: NDArray


def coherency(session: Session) -> Coherency:
    """From half-overlapping windows, each whitened so that no passing lorry outweighs the rest."""
    length = round(WINDOW_S * session.rate_hz)
    frequency_hz = np.fft.rfftfreq(length, 1 / session.rate_hz)
    # The recorder's anti-alias filter spoils the top fifth of the spectrum.
    frequency_hz = frequency_hz[frequency_hz <= min(HIGHEST_HZ, 0.4 * session.rate_hz)]
    spectra = np.array([_spectra(row, length)[:, : len(frequency_hz)] for row in session.samples])
    usable = _usable(np.abs(spectra) ** 2)
    whitened = np.array([_whitened(*sensor) for sensor in zip(spectra, usable, strict=True)])
    by_frequency = np.ascontiguousarray(whitened.transpose(2, 0, 1))
    cross = by_frequency @ by_frequency.conj().transpose(0, 2, 1)
    power = np.abs(by_frequency) ** 2 @ usable.T.astype(np.float32)  # of i, while j is usable
    scale = np.sqrt(power * power.transpose(0, 2, 1))
    values = np.divide(cross, scale, out=np.zeros_like(cross), where=scale > 0)
    return Coherency(session.sensors, session.positions_m, frequency_hz, values, session.name)


def rings(coherency: Coherency, edges_hz: NDArray) -> list[Ring]:
    offsets_m, real = coherency.pairs(edges_hz)
    distances_m = np.linalg.norm(offsets_m, axis=1)
    centres_hz = np.sqrt(edges_hz[1:] * edges_hz[:-1])
    found, left = [], np.ones(len(distances_m), bool)
    while left.any():
        ring = left & (distances_m <= RING_WIDTH * distances_m[left].min())
        radius_m, mean = float(distances_m[ring].mean()), real[:, ring].mean(axis=1)
        found.append(Ring(coherency.session, radius_m, int(ring.sum()), centres_hz, mean))
        left &= ~ring
    return found


def _spectra(samples: NDArray, length: int) -> NDArray:
    # Differencing removes the offset and keeps the strong microseism from leaking upward.
    windows = sliding_window_view(np.diff(samples, prepend=samples[0]), length)[:: length // 2]
    spread = np.nanmax(np.abs(windows), initial=1e-30)
    return np.fft.rfft((windows / spread * np.hanning(length)).astype(np.float32))


def _usable(power: NDArray) -> NDArray:
    """By sensor and window: no gap, not flat, and no transient that the other sensors lack."""
    level = power[:, :, : power.shape[2] // 2].sum(axis=2, dtype=float)
    relative = np.ma.masked_array(level, ~(level > 0))
    relative = relative / np.ma.median(relative, axis=1)[:, None]
    relative = relative / np.ma.median(relative, axis=0)
    return np.ma.filled((relative < LOCAL_TRANSIENT) & (relative > 1e-3), False)


def _whitened(spectra: NDArray, usable: NDArray) -> NDArray:
    """Divided by the amplitude over a wide band: a narrow one would bias the coherency."""
    spectra = np.where(usable[:, None], spectra, 0)
    bins = np.arange(spectra.shape[1])
    half = np.maximum(12, bins // 5)
    low, high = np.maximum(bins - half, 0), np.minimum(bins + half, bins[-1])
    total = np.cumsum(np.abs(spectra).astype(float) ** 2, axis=1)
    amplitude = np.sqrt((total[:, high] - total[:, low]) / (high - low)).astype(np.float32)
    return np.divide(spectra, amplitude, out=np.zeros_like(spectra), where=amplitude > 0)
