import numpy as np
import pytest
import shapely

from gis.grid import Grid
from gis.transect import Transect

BENT = Transect(shapely.LineString([(5, 5), (35, 5), (35, 65)]))
GRID = Grid("EPSG:32749", west=0, north=40, cell_m=10, rows=4, columns=4)


def test_points_are_moved_onto_a_bent_line():
    along, aside = BENT.locate([15, 39, -1], [8, 25, 5])
    assert along.tolist() == [10, 50, 0] and aside.tolist() == [3, 4, 6]
    assert BENT.crossings(shapely.LineString([(20, 0), (20, 20), (50, 20)])).tolist() == [15, 45]


def test_a_plane_is_sampled_exactly_and_gaps_stay_gaps():
    plane = GRID.eastings + 100 * GRID.northings[:, None]
    assert BENT.sample(GRID, plane, [0, 7, 42]) == pytest.approx([505, 512, 1735])
    plane[3, 1] = np.nan
    assert BENT.sample(GRID, plane, [4, 7, 80]) == pytest.approx([505, np.nan, np.nan], nan_ok=True)
