"""Rasters, contours, zones and footprints lie where the values are."""

import numpy as np
import pytest
import rasterio
import shapely
from rio_cogeo.cogeo import cog_validate

from gis.contours import contour_lines
from gis.geotiff import write_geotiff
from gis.grid import Grid
from gis.lonlat import LonLat
from gis.zonal import footprints
from gis.zones import zone_polygons

GRID = Grid("EPSG:32749", west=430_000, north=9_120_000, cell_m=50, rows=30, columns=40)


def plane(easting, northing):
    """It differs in every cell, so that a flip or a shift of any size shows."""
    return (easting - 430_000) + 0.013 * (northing - 9_100_000)


def on_cells(field, grid=GRID):
    return field(*np.meshgrid(grid.eastings, grid.northings))


def test_gdal_reads_each_place_its_own_value_with_no_flip_or_half_cell_shift(tmp_path):
    write_geotiff(tmp_path / "a.tif", on_cells(plane), GRID)
    centres = np.array([(430_025, 9_119_975), (431_975, 9_119_975), (430_575, 9_118_525)])
    with rasterio.open(tmp_path / "a.tif") as raster:
        for corner in ((24, 24), (-24, 24), (24, -24), (-24, -24)):
            read = [value for (value,) in raster.sample(centres + corner)]
            assert read == pytest.approx(plane(*centres.T), abs=1e-3)


@pytest.mark.parametrize("dtype", [np.float32, np.uint8])
def test_a_raster_large_enough_to_need_overviews_is_a_strict_cog(tmp_path, dtype):
    grid = Grid("EPSG:32749", 430_000, 9_120_000, 10, 700, 1100)
    values = np.ones(grid.shape, dtype)
    write_geotiff(tmp_path / "a.tif", values, grid, "Hz", {"method": "<Kriging> & co"})
    assert cog_validate(tmp_path / "a.tif", strict=True, quiet=True) == (True, [], [])
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert raster.overviews(1)
        assert raster.units == ("Hz",)
        assert raster.tags()["method"] == "<Kriging> & co"


def test_the_contours_of_a_cone_are_its_circles():
    apex = np.array([430_900, 9_119_300])
    cone = on_cells(lambda east, north: np.hypot(east - apex[0], north - apex[1]))
    lines = contour_lines(cone, GRID, [300, 600, 1e6])
    assert list(lines) == [300, 600]
    for level, (ring,) in lines.items():
        assert ring.is_ring
        radii = np.hypot(*(shapely.get_coordinates(ring) - apex).T)
        assert radii == pytest.approx(level, abs=1.1)  # a half-cell shift would be 25


def test_contours_stop_at_cells_that_are_not_mapped():
    values = on_cells(plane)
    values[10:20] = np.nan
    (lines,) = contour_lines(values, GRID, [1000]).values()
    points = shapely.get_coordinates(lines)
    assert len(lines) == 2
    assert plane(*points.T) == pytest.approx(1000)
    assert np.isfinite(GRID.sample(values, *points.T)).all()


def test_zones_of_the_most_ragged_classes_are_valid_and_tile_the_mapped_cells():
    classes = np.random.default_rng(0).choice(4, GRID.shape, p=[0.1, 0.6, 0.2, 0.1]).astype("u1")
    zones = zone_polygons(classes, GRID)
    assert list(zones) == [1, 2, 3]
    for code, zone in zones.items():
        assert zone.is_valid
        assert zone.area == (classes == code).sum() * 2500
        assert (
            on_cells(lambda x, y, z=zone: shapely.contains_xy(z, x, y)) == (classes == code)
        ).all()
    assert shapely.union_all(list(zones.values())).area == (classes > 0).sum() * 2500


def test_footprints_share_out_true_areas_and_lose_no_small_polygon():
    half_outside = shapely.box(429_000, 9_119_890, 430_110, 9_120_000)
    tiny = shapely.box(431_001, 9_119_001, 431_011, 9_119_011)
    outside = shapely.box(0, 0, 10, 10)
    first, second, third = footprints([half_outside, tiny, outside], GRID)
    assert (first.cells.tolist(), first.km2) == ([0, 1, 40, 41], pytest.approx(0.0121))
    assert (second.cells.tolist(), second.km2) == ([19 * 40 + 20], pytest.approx(1e-4))
    assert (third.cells.size, third.km2, third.km2_of(0)) == (0, 0, 0)
    classes = np.ones(GRID.shape, np.uint8)
    classes[0, :2] = 0, 2
    assert first.class_km2(classes, 3) == pytest.approx([0.0121 / 2, 0.0121 / 4, 0])


def test_longitudes_do_not_jump_at_the_antimeridian():
    fiji = Grid("EPSG:32760", west=810_000, north=8_140_000, cell_m=500, rows=30, columns=40)
    lonlat = LonLat(fiji)
    west, _, east, _ = lonlat.box(fiji.bounds)
    assert east - west == pytest.approx(0.19, abs=0.01)
    assert abs(abs(west + east) / 2 - 180) < 0.05
    assert np.isfinite(lonlat.warp(np.ones(fiji.shape))).mean() > 0.9
