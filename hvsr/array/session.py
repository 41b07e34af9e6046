"""Sensors that recorded together."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

LEAST_SENSORS = 3


@dataclass(frozen=True)
class Session:
    """Vertical motion on one time axis. NaN marks the samples that a sensor lacks."""

    sensors: tuple[str, ...]
    positions_m: NDArray  # sensor, (east, north)
    samples: NDArray  # sensor, time
    rate_hz: float
    name: str = ""

    @property
    def distances_m(self) -> NDArray:
        return np.linalg.norm(self.positions_m[:, None] - self.positions_m, axis=-1)
