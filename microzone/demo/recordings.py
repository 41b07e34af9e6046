"""Simulated ambient noise at the demo's stations."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from microzone.demo.array import write_recording
from microzone.demo.basin import Column

RATE_HZ = 100


def write_station(
    path: Path,
    ground: Column,
    rng: np.random.Generator,
    transients: int = 0,
    *,
    dead: bool = False,
    duration_s: int = 1200,
) -> None:
    count = RATE_HZ * duration_s
    frequency_hz = np.fft.rfftfreq(count, 1 / RATE_HZ)
    source = 1 / np.sqrt(1 + (frequency_hz / 4) ** 2)
    horizontal = source * ground.hv(frequency_hz)
    spectra = np.fft.rfft(rng.standard_normal((3, count))) * [source, horizontal, horizontal]
    samples = np.fft.irfft(spectra, count)
    for _ in range(transients):
        _add_passing_truck(samples, rng)
    if dead:
        samples[0] = 0
    channels = dict(zip(("HHZ", "HHN", "HHE"), samples, strict=True))
    write_recording(path, path.stem, channels, start_s=0, rate_hz=RATE_HZ)


def _add_passing_truck(samples: NDArray, rng: np.random.Generator) -> None:
    seconds = np.arange(6 * RATE_HZ) / RATE_HZ
    burst = np.hanning(len(seconds)) * np.sin(2 * np.pi * rng.uniform(5, 14) * seconds)
    start = rng.integers(samples.shape[1] - len(burst))
    samples[:, start : start + len(burst)] += np.outer(rng.uniform(8, 20, 3), burst)
