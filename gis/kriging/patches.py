"""Cutting a large survey into pieces small enough to solve."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

EXACT_UP_TO = 600  # places; past this, kriging is local
PLACES_A_PATCH = 100  # in its core
NEIGHBOURS = 40  # that any point of a patch can count on
OVERLAP = 0.15  # on each side, in widths of the core
PROBES_A_SIDE = 9


@dataclass(frozen=True)
class Patch:
    """A box, and the places that are used to krige in and just around it."""

    members: NDArray[np.intp]
    low: NDArray  # infinite on the outer sides of the survey
    high: NDArray
    overlap_m: NDArray

    def weights(self, points: NDArray) -> tuple[NDArray[np.intp], NDArray]:
        """The points within reach, and a weight that fades smoothly across the box's edges."""
        start, stop = self.low - self.overlap_m, self.high + self.overlap_m
        easting, northing = points.T
        near = np.flatnonzero((easting > start[0]) & (easting < stop[0]))
        near = near[(northing[near] > start[1]) & (northing[near] < stop[1])]
        depth = np.minimum(points[near] - start, stop - points[near]) / (2 * self.overlap_m)
        ramp = np.minimum(depth, 1)
        return near, (ramp * ramp * (3 - 2 * ramp)).prod(axis=1)


def make_patches(points: NDArray) -> tuple[Patch, ...]:
    """Overlapping patches that cover the plane: one alone for a small survey."""
    far = np.full(2, np.inf)
    if len(points) <= EXACT_UP_TO:
        return (Patch(np.arange(len(points)), -far, far, np.ones(2)),)
    tree = KDTree(points)
    return tuple(_patch(tree, *box) for box in split(points, PLACES_A_PATCH))


def split(points: NDArray, size: int) -> list[tuple[NDArray[np.intp], NDArray, NDArray]]:
    """Boxes with equal numbers of points, at most `size`: their indices and two corners each."""
    far = np.full(2, np.inf)
    pending = [(np.arange(len(points)), -far, far)]
    boxes = []
    while pending:
        inside, low, high = pending.pop()
        parts = math.ceil(len(inside) / size)
        if parts == 1:
            boxes.append((inside, low, high))
            continue
        axis = np.ptp(points[inside], axis=0).argmax()
        inside = inside[np.argsort(points[inside, axis], kind="stable")]
        cut = len(inside) * (parts // 2) // parts
        edge = points[inside[cut - 1 : cut + 1], axis].mean()
        on_axis = np.arange(2) == axis
        pending.append((inside[:cut], low, np.where(on_axis, edge, high)))
        pending.append((inside[cut:], np.where(on_axis, edge, low), high))
    return boxes


def _patch(tree: KDTree, core: NDArray[np.intp], low: NDArray, high: NDArray) -> Patch:
    # Sized by its places: a box can reach far over empty ground.
    first, last = tree.data[core].min(axis=0), tree.data[core].max(axis=0)
    overlap_m = OVERLAP * np.maximum(last - first, (last - first).max() / 4)
    start = np.maximum(low, tree.mins) - overlap_m
    stop = np.minimum(high, tree.maxes) + overlap_m
    probes = np.stack(np.meshgrid(*np.linspace(start, stop, PROBES_A_SIDE).T), axis=-1)
    around = tree.query(np.vstack([probes.reshape(-1, 2), tree.data[core]]), k=NEIGHBOURS)[1]
    inside = np.flatnonzero(((tree.data >= start) & (tree.data <= stop)).all(axis=1))
    # Beside a dense cluster, the overlap could hold more places than can be solved at once.
    inside = inside[:: math.ceil(len(inside) / EXACT_UP_TO)]
    return Patch(np.union1d(around, inside), low, high, overlap_m)
