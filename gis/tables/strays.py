"""Points that do not belong with the rest: a slip of the pen, a lost minus sign."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Slip = Literal["latitude", "longitude", "swap"]

EARTH_RADIUS_M = 6_371_000
MIN_GAP_M = 5000
OTHER_REGION_M = 500_000
_MIN_CLUSTER = 3
_SAMPLE = 200


@dataclass(frozen=True)
class Stray:
    gap_m: float  # to the nearest point that is kept
    slip: Slip | None  # the sign or the swap that would bring it among the others


def to_space(lon: Floats, lat: Floats) -> Floats:
    """Metres from the Earth's centre, so that the antimeridian is no edge."""
    lon, lat = np.radians(lon), np.radians(lat)
    unit = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    return EARTH_RADIUS_M * np.stack(unit, axis=-1)


def nearest_m(points: Floats, others: Floats) -> Floats:
    """For each point of `to_space`, the distance along the ground to the nearest other."""
    rows = max(1, 2_000_000 // len(others))
    blocks = [(points[i : i + rows] @ others.T).max(axis=1) for i in range(0, len(points), rows)]
    return _arc_m(np.concatenate(blocks))


def _arc_m(dot: Floats) -> Floats:
    return EARTH_RADIUS_M * np.arccos(np.clip(dot / EARTH_RADIUS_M**2, -1, 1))


def find_strays(lon: Floats, lat: Floats, *, beyond_m: float | None = None) -> dict[int, Stray]:
    """The strays, by index. A cluster of three or more is none, unless a slip explains it."""
    if len(lon) < _MIN_CLUSTER:
        return {}
    points = to_space(lon, lat)
    reach_m = beyond_m or _usual_reach_m(points)
    groups = _groups(points, reach_m)
    # Many lone points are the sparse edge of a survey, and no slips.
    while not beyond_m and sum(len(g) < _MIN_CLUSTER for g in groups) > max(3, len(lon) / 20):
        if reach_m > OTHER_REGION_M / 10:
            break
        reach_m *= 1.5
        groups = _groups(points, reach_m)
    # Minus signs are lost, not gained: of two equal groups the more negative is the true one.
    groups.sort(key=lambda group: (-len(group), lat[group].mean() + lon[group].mean()))
    main = points[groups[0]]
    slips: dict[int, Slip | None] = {}
    for group in groups[1:]:
        gap_m = nearest_m(points[group], main).min()
        slip = find_slip(lon[group], lat[group], main, min(reach_m, gap_m / 4))
        remote = gap_m > max(OTHER_REGION_M, reach_m * 3) and not beyond_m
        if slip or remote or len(group) < _MIN_CLUSTER:
            slips |= dict.fromkeys(group.tolist(), slip)
    if not slips:
        return {}
    gaps = nearest_m(points[list(slips)], np.delete(points, list(slips), axis=0))
    return {i: Stray(float(gap), slips[i]) for i, gap in zip(slips, gaps, strict=True)}


def find_slip(lon: Floats, lat: Floats, others: Floats, reach_m: float) -> Slip | None:
    mended: dict[Slip, Floats] = {
        "latitude": to_space(lon, -lat),
        "longitude": to_space(-lon, lat),
        "swap": to_space(lat, lon),
    }
    return next((s for s, at in mended.items() if nearest_m(at, others).min() < reach_m), None)


def _usual_reach_m(points: Floats) -> float:
    """The widest gap that belongs in this survey, from medians that strays cannot move."""
    sample = points[:: len(points) // _SAMPLE + 1]
    distances = _arc_m(sample @ sample.T)
    radius_m = np.quantile(distances, 0.5, axis=1, method="lower").min()
    # Several sensors at one site say nothing of the spacing of sites.
    spacings = np.where(distances > max(radius_m / 100, 1), distances, np.inf).min(axis=1)
    spacing_m = min(np.quantile(spacings, 0.5, method="lower"), 2 * radius_m)
    return float(max(MIN_GAP_M, 5 * spacing_m, radius_m * 2 / 3))


def _groups(points: Floats, reach_m: float) -> list[NDArray[np.intp]]:
    """Points linked by steps within reach. One point stands for each small cube, for speed."""
    cubes = np.floor(points / (reach_m / 10))
    _, first, cube_of = np.unique(cubes, axis=0, return_index=True, return_inverse=True)
    nodes, labels = points[first], np.full(len(first), -1)
    for seed in range(len(nodes)):
        front = np.array([seed] if labels[seed] < 0 else [], dtype=np.intp)
        while len(front):
            labels[front] = seed
            free = np.flatnonzero(labels < 0)
            front = free[nearest_m(nodes[free], nodes[front]) <= reach_m] if len(free) else free
    of_point = labels[cube_of.ravel()]
    return [np.flatnonzero(of_point == label) for label in np.unique(of_point)]
