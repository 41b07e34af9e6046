"""What is measured at a station before any peak is chosen.

It holds all that is needed to judge any peak, so a changed pick never reads a recording again.
"""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from hvsr.formats.geopsy import HvFile
from hvsr.result import Cell
from hvsr.settings import Settings
from hvsr.windows import Windows

AZIMUTHS_DEG = np.arange(0, 180, 10)


@dataclass(frozen=True, eq=False)
class Ratios:
    """ln(H/V) of the kept windows, with one row for each window."""

    frequency_hz: np.ndarray
    logs: np.ndarray
    session: np.ndarray  # which of the station's recordings each window is from
    restored: np.ndarray  # which windows the analyst keeps
    tones_hz: np.ndarray
    toneless: np.ndarray | None = None  # with the machine tones bridged, where there are any
    hann: np.ndarray | None = None  # under a Hann taper, where drift leaks through the usual one
    by_azimuth: np.ndarray | None = None  # the mean over windows along each of AZIMUTHS_DEG

    def only(self, keep: np.ndarray) -> Self:
        names = ("logs", "session", "restored", "toneless", "hann")
        rows = {name: getattr(self, name) for name in names}
        return replace(self, **{name: x[keep] for name, x in rows.items() if x is not None})


@dataclass(frozen=True, eq=False)
class Measurement:
    """A station's window ratios or finished curves. With neither, `obstacle` says why."""

    settings: Settings
    ratios: Ratios | None = None
    files: tuple[HvFile, ...] = ()
    obstacle: str | None = None  # why no f0 is picked, unless the analyst gives one
    doubts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    set_by_analyst: tuple[str, ...] = ()
    window_s: float | None = None  # as used, which may be longer than the settings ask
    min_hz: float | None = None  # where the curve starts, if lower than the settings ask
    deep_hint_hz: float | None = None  # where a very deep basin may ring
    rate_hz: float | None = None
    duration_s: float = 0.0
    verdict_counts: tuple[int, ...] = ()  # how many windows have each `Verdict`
    north_is_known: bool = True
    details: dict[str, Cell] = field(default_factory=dict)
    sessions: tuple[Windows, ...] = field(default=(), repr=False)  # the samples, for plots only
