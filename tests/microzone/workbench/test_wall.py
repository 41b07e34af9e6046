import numpy as np
import pytest

from hvsr.curve import Curve
from microzone.workbench.places import Places
from microzone.workbench.wall import make_wall
from tests.hvsr.synthetic import bump


def curve(first_hz, f0):
    hz = np.geomspace(first_hz, 25, 200)
    return Curve(hz, bump(f0, 5)(hz), np.full(200, 1.3), 30)


def test_the_peak_of_one_very_deep_station_is_on_the_wall():
    wall = make_wall({"A": curve(0.2, 2), "B": curve(0.2, 3), "C": curve(0.08, 0.14)}, Places([]))
    assert wall.hz[wall.curves["C"].argmax()] == pytest.approx(0.14, rel=0.05)
    assert not wall.curves["A"][wall.hz < 0.19].any()
