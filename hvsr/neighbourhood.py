"""Which stations stand near one another, and on which side."""

from collections.abc import Collection

import numpy as np
from scipy.spatial import KDTree

NEIGHBOURS = 8
DISTRICT = 32  # so many stations show what is usual in the area
REACH_M = 2000.0  # or three times the survey's usual spacing, where that is more


class Neighbourhood:
    """Stations are known by their row in `positions_m`. Only the `members` have neighbours."""

    def __init__(self, positions_m: np.ndarray, members: np.ndarray) -> None:
        self.positions_m = positions_m
        self.near: list[list[int]] = [[] for _ in positions_m]  # the nearest first
        self.heard_by: list[list[int]] = [[] for _ in positions_m]
        self.district: list[list[int]] = [[] for _ in positions_m]  # however far they are
        if len(members) < 2:
            return
        places_m, count = positions_m[members], min(NEIGHBOURS + 1, len(members))
        distances_m, nearest = KDTree(places_m).query(places_m, min(DISTRICT + 1, len(members)))
        reach_m = max(REACH_M, 3 * np.median(distances_m[:, count // 2]))
        for index, row, row_m in zip(members.tolist(), members[nearest], distances_m, strict=True):
            self.district[index] = [other for other in row.tolist() if other != index]
            within = row[:count][row_m[:count] <= reach_m]
            self.near[index] = [other for other in within.tolist() if other != index]
            for other in self.near[index]:
                self.heard_by[other].append(index)

    def surround(self, index: int, these: Collection[int], others: Collection[int]) -> bool:
        """Whether the station stands among `these` neighbours, and not between them and `others`.

        Beside a step, all of one kind stand on one side, and the others stand on the far side.
        """
        both = [n for n in self.near[index] if n in these or n in others]
        offsets = self.positions_m[both] - self.positions_m[index]
        ways = offsets / np.maximum(np.hypot(*offsets.T), 1.0)[:, None]
        supports = np.array([n in these for n in both])
        towards = ways[supports].sum(0)
        behind = ways @ towards < -0.3 * np.hypot(*towards)
        # At the survey's edge nobody stands behind, and the nearest neighbours decide.
        jury = supports[behind] if behind.any() else supports[:3]
        return bool(jury.mean() >= 0.5)
