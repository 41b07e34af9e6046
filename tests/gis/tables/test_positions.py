"""Coordinates: projected, ambiguous, wrong and stray."""

import numpy as np
import pytest

from gis.errors import GisError
from gis.tables.positions import read_positions
from gis.tables.strays import find_strays
from gis.tables.table import read_table


@pytest.fixture
def positions(tmp_path):
    def read(text, crs=None, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_positions(read_table(tmp_path / "t.csv", **options), crs=crs)

    return read


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        ("easting,northing\n433195,9120314", "EPSG:32749"),
        ("X;Y\n433.195;9.120.314", "UTM 49S"),
        ("Bujur,Lintang\n433195 mE,9120314 mN", "32749"),
        ("x,y,zone\n433195,9120314,49 M", None),
        ("x,y,zone,hemisphere\n433195,9120314,49,S", None),
        ("easting,northing\n49M 433195,9120314", None),
        ("name,Position\nS1,49 M 433195 9120314", None),
        ("Easting (UTM 49S),Northing (UTM 49S)\n433195,9120314", None),
        ("Koordinat UTM zona 49S\nX,Y\n433195,9120314", None),
    ],
)
def test_utm_gives_the_published_degrees(positions, text, crs):
    found = positions(text, crs)  # Oyo's S-01, which the thesis prints both ways
    assert (found.lon[0], found.lat[0]) == pytest.approx((110.3939, -7.95786), abs=5e-5)


def test_rows_in_two_zones(positions):
    found = positions("x,y,zone\n500000,10000000,48M\n500000,0,49N", "EPSG:32748")
    np.testing.assert_allclose([found.lon, found.lat], [[105, 111], [0, 0]], atol=1e-9)


def test_rows_without_degrees_fall_back_on_metres(positions):
    found = positions("lon,lat,easting,northing\n110.5,-7.5,,\n,,500000,10000000", "UTM 49S")
    np.testing.assert_allclose(found.lon, [110.5, 111])


def test_brussels_in_lambert_matches_its_own_degrees(data):
    path = data / "tables/brussels_survey.csv"
    degrees = read_positions(read_table(path))
    lambert = read_positions(read_table(path, columns={"easting": "Easting"}), crs="EPSG:31370")
    assert lambert.headers == ("Easting", "Northing")
    assert np.median(abs(lambert.lat - degrees.lat) + abs(lambert.lon - degrees.lon)) < 5e-5


@pytest.mark.parametrize(
    ("text", "crs", "message"),
    [
        ("easting,northing\n433195,9120314", None, "no projected CRS is given"),
        ("easting,northing\n433195,9120314", "EPSG:4326", "no projected CRS is given"),
        ("easting,northing,zone\n433195,9120314,49", None, "no projected CRS is given"),
        ("easting,northing\n433195,9120314", "EPSG:99999", "not a known CRS"),
        ("easting,northing\n433195,9120314", "EPSG:31370", "outside the area"),
        ("easting,northing\n433195,9120314", "EPSG:32649", "northern zone.*UTM 49S"),
        ("easting,northing,zone\n433195,9120314,49M", "EPSG:32748", "states UTM zone 49M"),
        ("easting,northing\n9120314,433195", "EPSG:32749", "easting and northing are swapped"),
        ("lon,lat\n-7.95,110.39", None, "latitude and longitude are swapped"),
        ("lon,lat\n50.8 N,4.4 E", None, "latitude and longitude are swapped"),
        ("lon,lat\n41.69,-87.53", None, "seem swapped"),
        ("x,y\n0,0\n25.13,10.56\n48.21,40.77", None, "local origin"),
        ('name,position\na,"50.8, 4.4"', None, "which coordinate comes first"),
        ("lon,lat,longitude\n110.1,-7.1,110.2", None, "several longitude columns"),
        ("name,where\na,here", None, "no coordinates.*'name', 'where'"),
    ],
)
def test_what_is_ambiguous_is_named(positions, text, crs, message):
    with pytest.raises(GisError, match=rf"t\.csv.*{message}"):
        positions(text, crs)


def test_the_remedies_that_messages_give_work(positions):
    assert positions("lon,lat\n-7.95,110.39", columns={"lon": "lat", "lat": "lon"}).lon[0] == 110.39
    assert positions("lon,lat\n41.69,-87.53", "EPSG:4326").lat[0] == -87.53
    assert positions("x,y\n110,-7", "EPSG:4326").lat[0] == -7


def test_one_bad_row_is_that_row_s_problem(positions):
    good = "110.1,-7.1\n" * 3
    found = positions(f"lon,lat\n{good}-7.1,110.1\n0,0\n110.1,lost\n1101,-7.1\n110,1,-7,1\n")
    assert np.isfinite(found.lon).tolist() == [True] * 3 + [False] * 5
    assert found.problems == {
        3: "latitude and longitude are swapped",
        4: "no position",
        5: "latitude 'lost' is not a coordinate",
        6: "position '1101, -7.1' is not a longitude and a latitude",
        7: "the row has 4 cells under 2 headers, look for a stray or missing separator",
    }


def lattice(side, step_km, lon=110.4, lat=-7.9):
    x, y = np.meshgrid(*[np.arange(side) * step_km / 111] * 2)
    return np.column_stack([lon + x.ravel(), lat + y.ravel()])


def strays(*groups, **options):
    return find_strays(*np.vstack(groups).T, **options)


@pytest.mark.parametrize(("side", "step_km"), [(2, 1), (5, 2), (14, 0.07), (100, 0.3)])
def test_a_station_20_km_off_is_a_stray(side, step_km):
    found = strays([[110.4, -7.9 - 20 / 111.19]], lattice(side, step_km))
    assert list(found) == [0]
    assert (found[0].gap_m, found[0].slip) == (pytest.approx(20_000, rel=0.001), None)


def test_the_limit_can_be_set():
    assert not strays([[110.4, -8.08]], lattice(5, 2), beyond_m=25_000)
    assert list(strays([[110.4, -7.93]], lattice(5, 1), beyond_m=2000)) == [0]


@pytest.mark.parametrize("lost", [1, 5, 8])
def test_lost_minus_signs_are_named_however_many(lost):
    points = lattice(4, 2)
    points[:lost, 1] *= -1
    assert {i: s.slip for i, s in strays(points).items()} == dict.fromkeys(range(lost), "latitude")


def test_what_belongs_is_kept():
    assert not strays(lattice(6, 0.5), lattice(2, 0.5, lon=110.9))  # a second town
    assert not strays(lattice(8, 0.2), lattice(3, 9, lon=110.3, lat=-8))  # a sparse surround
    assert not strays(lattice(4, 30))
    across = lattice(4, 2, lon=179.97)
    assert not strays(np.column_stack([(across[:, 0] + 180) % 360 - 180, across[:, 1]]))


def test_a_stray_beside_two_towns_is_still_found():
    assert list(strays([[110.4, -8.1]], lattice(5, 1), lattice(4, 1, lon=111.4))) == [0]
