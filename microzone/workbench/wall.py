"""Every station's curve on shared frequencies, and how unlike its neighbours each one is."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hvsr.curve import Curve
from hvsr.lengthening import DEEPEST_HZ
from microzone.workbench.places import Places

_POINTS = 96
_NEIGHBOURS, _DRAWN = 8, 3
# Wind raises many curves below this, which says little about a station.
_COMPARED_FROM_HZ = 0.5


@dataclass(frozen=True)
class Wall:
    hz: np.ndarray
    curves: dict[str, np.ndarray]  # 0 stands where there is no value
    neighbours: dict[str, list[str]]
    oddness: dict[str, float]


def make_wall(curves: Mapping[str, Curve], places: Places) -> Wall:
    """Ground changes across a survey, so a curve is odd only if no neighbour has one like it."""
    ends_hz = [(curve.frequency_hz[0], curve.frequency_hz[-1]) for curve in curves.values()]
    low_hz, high_hz = np.median(ends_hz or [(0.2, 25)], axis=0)
    # A few curves may start lower than the rest, to show a very deep basin.
    low_hz = min([low_hz, *(max(first_hz, DEEPEST_HZ) for first_hz, _ in ends_hz)])
    hz = np.geomspace(low_hz, high_hz, _POINTS)
    logs = {id_: _log_at(curve, hz) for id_, curve in curves.items()}
    near = {id_: [n for n in places.around(id_, _NEIGHBOURS) if n in logs] for id_ in logs}
    compared = hz >= _COMPARED_FROM_HZ
    return Wall(
        hz,
        {id_: np.nan_to_num(np.exp(values)).round(2) for id_, values in logs.items()},
        {id_: others[:_DRAWN] for id_, others in near.items()},
        {
            id_: min((_misfit((logs[id_] - logs[other])[compared]) for other in others), default=0)
            for id_, others in near.items()
        },
    )


def _misfit(differences: np.ndarray) -> float:
    known = differences[np.isfinite(differences)]
    return float(np.sqrt(known @ known / max(1, len(known))))


def _log_at(curve: Curve, hz: np.ndarray) -> np.ndarray:
    known = np.log(curve.frequency_hz)
    inside = (hz >= 0.999 * curve.frequency_hz[0]) & (hz <= 1.001 * curve.frequency_hz[-1])
    return np.where(inside, np.interp(np.log(hz), known, np.log(curve.mean)), np.nan)
