import numpy as np
import pytest
from affine import Affine
from pyproj import Geod, Transformer

from gis.grid import Grid
from gis.rasters import open_raster
from gis.vs30 import Vs30Map, vs30_from_slope
from tests.gis.ground_files import write_raster


@pytest.fixture
def coast(tmp_path):
    """Cells of 1 km along the equator, the first centred on 111 E."""
    values = [[600, 603, 601, 210, 600.5, 0, 3]]
    transform = Affine(1000, 0, 499_500, 0, -1000, 500)
    return open_raster(write_raster(tmp_path / "a.tif", values, transform, "EPSG:32649"))


def test_water_takes_the_nearest_land_within_reach_and_says_so(coast):
    lon = 111 + np.array([0, 1500, 3000, 4000, 5800, 9000]) / 111_275
    found = Vs30Map.from_grid(coast).at(lon, np.zeros(6), land_within_m=2000)
    np.testing.assert_equal(found.vs30, [np.nan, 210, 210, 600.5, 600.5, np.nan])
    assert found.interpolated[3] == pytest.approx(600.5, rel=0.01)
    assert found.source[:3] == ["", "grid, nearest land 1499 m away", "grid"]
    assert found.doubt[0] == "no Vs30: the Vs30 grid has water or no data for 2000 m around"
    assert "nearest land 1499 m" in found.doubt[1]
    assert found.doubt[2:4] == ["", ""]
    assert found.doubt[5] == "no Vs30: outside the Vs30 grid"


def test_600_is_ground_where_the_user_says_so(coast):
    assert Vs30Map.from_grid(coast, water=()).at(111, 0).vs30 == [600]


def test_cells_follow_the_same_rule_as_points(coast):
    grid = Grid("EPSG:32649", west=499_500, north=500, cell_m=1000, rows=1, columns=5)
    cells = Vs30Map.from_grid(coast).on_grid(grid, land_within_m=1200)
    np.testing.assert_allclose(cells, [[np.nan, np.nan, 210, 210, 600.5]])


def test_cells_are_interpolated_between_land_and_never_toward_water(coast):
    grid = Grid("EPSG:32649", west=502_000, north=500, cell_m=1000, rows=1, columns=2)
    cells = Vs30Map.from_grid(coast).on_grid(grid)
    np.testing.assert_allclose(cells, [[210, np.sqrt(210 * 600.5)]], rtol=1e-6)


def test_nearest_land_on_a_real_coast_agrees_with_a_geodesic_search(data):
    raster = open_raster(data / "vs30/napa_vs30.grd")
    values = raster.read(slice(0, 361), slice(0, 481))
    rows, columns = np.nonzero(values != 600)
    lon, lat = -122.531, 37.752  # in the sea off San Francisco
    here = np.full(len(rows), lon), np.full(len(rows), lat)
    metres = Geod(ellps="WGS84").inv(*here, -124 + columns / 120, 40 - rows / 120)[2]
    found = Vs30Map.from_grid(raster).at([lon, -124], [lat, 37], land_within_m=3000)
    assert raster.sample(lon, lat) == 600
    np.testing.assert_equal(found.vs30, [values[rows, columns][metres.argmin()], np.nan])
    assert float(found.source[0].split()[-3]) == pytest.approx(metres.min(), rel=0.005)


def test_land_is_found_across_the_antimeridian(tmp_path):
    values = np.full((1, 36000), 600)
    values[0, 0] = 250
    path = write_raster(tmp_path / "a.tif", values, Affine(0.01, 0, -180, 0, -0.01, 0.005))
    assert Vs30Map.from_grid(open_raster(path)).at(179.995, 0).vs30 == [250]


def test_slope_table():
    between = np.sqrt(0.018 * 0.05)
    expected = [180, 240, np.sqrt(360 * 490), 760, 900, np.nan]
    np.testing.assert_allclose(vs30_from_slope([0, 3.5e-3, between, 0.14, 0.5, np.nan]), expected)
    assert vs30_from_slope(0.013, crust="stable") == pytest.approx(490)


def test_slope_is_taken_at_30_arc_seconds_not_at_the_dems_own_scale(tmp_path):
    """A plane of slope 0.018 at 60 N under bumps that are ten times as steep."""
    y, x = np.mgrid[0:9000:30, 0:9000:30]
    bumps = np.random.default_rng(0).normal(0, 5, x.shape)
    transform = Affine(30, 0, 500_000, 0, -30, 6_660_000)
    path = write_raster(
        tmp_path / "a.tif", 0.0144 * x + 0.0108 * y + bumps, transform, "EPSG:32632"
    )
    easting, northing = [504_500, 500_050, 520_000], [6_655_500] * 3
    lon, lat = Transformer.from_crs(32632, 4326, always_xy=True).transform(easting, northing)
    found = Vs30Map.from_slope(open_raster(path)).at(lon, lat)
    np.testing.assert_allclose(found.vs30, [360, 360, np.nan], rtol=0.02)
    assert found.source[0] == "slope, active crust"
    assert found.doubt[2] == "no Vs30: outside the DEM"
