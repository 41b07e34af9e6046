import numpy as np

from gis.change import compare_surfaces, regrid
from gis.grid import Grid


def test_a_change_counts_only_beyond_both_errors():
    # 1.645 * hypot(0.3, 0.4) = 0.82, a ratio of 2.28.
    old, new = np.array([1.0, 1, 2.3, np.nan]), np.array([2.2, 2.3, 1, 1])
    change = compare_surfaces(old, new, np.full(4, 0.3), np.full(4, 0.4), log=True)
    np.testing.assert_allclose(change.amount, [2.2, 2.3, 1 / 2.3, np.nan])
    assert change.beyond_uncertainty.tolist() == [False, True, True, False]


def test_a_plane_is_the_same_plane_on_shifted_cells():
    source, target = Grid("EPSG:32749", 0, 60, 10, 6, 6), Grid("EPSG:32749", 13, 44, 7, 3, 3)
    plane = [(grid.eastings + 2 * grid.northings[:, None]) for grid in (source, target)]
    np.testing.assert_allclose(regrid(plane[0], source, target), plane[1], rtol=1e-5)
