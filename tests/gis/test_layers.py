import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString, Point, Polygon, box

from gis import vector_files
from gis.crs import reproject
from gis.errors import GisError
from gis.grid import Grid
from gis.layers import burn, codes_at, read_boundary, read_lines, read_regions
from tests.gis.ground_files import write_layer

UTM = "EPSG:32749"
X, Y = 500_000, 9_100_000
AREA = (X, Y, X + 4000, Y + 4000)


def km_box(west, south, east, north):
    return box(X + 1000 * west, Y + 1000 * south, X + 1000 * east, Y + 1000 * north)


def areas_km2(features):
    return dict(zip(features.frame["name"], (features.frame.area / 1e6).round(2), strict=True))


def test_oyo_stations_fall_on_the_published_formations(data):
    table = pd.read_csv(data / "oyo/published.csv")
    x, y = reproject(table["longitude"], table["latitude"], 4326, UTM)
    area = (x.min() - 2000, y.min() - 2000, x.max() + 2000, y.max() + 2000)
    geology = read_regions(data / "oyo/geologi_yogyakarta.geojson", UTM, area, field="NAME")
    counts = geology.frame["name"].iloc[codes_at(geology.frame, x, y)].value_counts()
    assert {name.replace("Formasi", "").split()[0]: n for name, n in counts.items()} == {
        "Wonosari": 14,
        "Nglanggran": 7,
        "Sambipitu": 3,
    }
    assert geology.frame.is_valid.all()
    assert geology.frame.area.sum() == pytest.approx(geology.frame.union_all().area)


def test_the_smaller_polygon_wins_an_overlap_and_names_are_dissolved(tmp_path):
    shapes = [km_box(1, 1, 2, 2), km_box(0, 0, 4, 3), km_box(0, 3, 8, 4), km_box(0, 0, 1, 1)]
    path = write_layer(tmp_path / "a.gpkg", shapes, unit=["inlier", "clay", "clay ", None])
    found = read_regions(path, UTM, AREA, field="UNIT")
    assert areas_km2(found) == {"clay": 15, "inlier": 1}
    assert list(found.frame["full_km2"]) == pytest.approx([19, 1], rel=1e-3)
    assert found.notes == (
        "a.gpkg: polygons with no name were left out (1 in all).",
        "a.gpkg: polygons overlap on 1 km², where the smaller one was kept (inlier > clay).",
    )
    assert list(codes_at(found.frame, [X + 1500, X + 10, X - 10, np.nan], [Y + 1500] * 4)) == [
        1,
        0,
        -1,
        -1,
    ]
    codes = burn(found.frame, Grid(UTM, X - 1000, Y + 2000, 1000, rows=2, columns=3))
    assert codes.tolist() == [[-1, 0, 1], [-1, 0, 0]]


def test_a_crossed_ring_keeps_both_lobes(tmp_path):
    bow = Polygon([(X, Y), (X + 2000, Y + 2000), (X + 2000, Y), (X, Y + 2000)])
    path = write_layer(tmp_path / "a.gpkg", [bow, Point(X, Y), None], code=[3.0, 4.0, 5.0])
    found = read_regions(path, UTM, AREA)
    assert areas_km2(found) == {"3": 2}
    assert found.notes[1:] == (
        "a.gpkg: features with no shape were left out (1 in all).",
        "a.gpkg: points and lines were left out (1 in all).",
        "a.gpkg: invalid polygons were repaired (1 in all).",
    )


@pytest.mark.parametrize("east", [(-180, -179), (180, 181)])
def test_regions_across_the_antimeridian(tmp_path, east):
    shapes = [box(179, -18, 180, -16), box(east[0], -18, east[1], -16)]
    path = write_layer(tmp_path / "a.geojson", shapes, "EPSG:4326", name=["a", "b"])
    x, y = reproject([179.999, -179.999], -17, 4326, "EPSG:32760")
    area = (x[0] - 2000, y[0] - 2000, x[0] + 2000, y[0] + 2000)
    frame = read_regions(path, "EPSG:32760", area).frame
    assert list(codes_at(frame, x, y)) == [0, 1]
    assert frame.area.sum() == pytest.approx(16e6, rel=1e-4)


def test_a_long_edge_follows_its_parallel(tmp_path):
    shapes = [box(-170, 60, 170, 80), box(-170, 0, 170, 60)]
    path = write_layer(tmp_path / "a.geojson", shapes, "EPSG:4326", name=["north", "south"])
    x, y = reproject(9, [60.00001, 59.99999], 4326, "EPSG:32632")
    area = (x[0] - 50_000, y[0] - 50_000, x[0] + 50_000, y[0] + 50_000)
    assert list(codes_at(read_regions(path, "EPSG:32632", area).frame, x, y)) == [0, 1]


def test_a_large_file_is_read_by_box_to_the_same_result(tmp_path, monkeypatch):
    path = write_layer(
        tmp_path / "a.gpkg", [km_box(0, 0, 1, 1), km_box(50, 0, 51, 1)], name=[*"ab"]
    )
    monkeypatch.setattr(vector_files, "WHOLE_FILE_BYTES", 0)
    assert list(vector_files.read_vector(path, near=(UTM, AREA))["name"]) == ["a"]
    assert areas_km2(read_regions(path, UTM, AREA)) == {"a": 1}


def test_a_zipped_shapefile_in_a_folder_without_its_code_page(tmp_path):
    write_layer(tmp_path / "units.shp", [km_box(0, 0, 1, 1)], name=["Grès"])
    write_layer(tmp_path / "faults.shp", [LineString([(X, Y), (X + 9000, Y)])], name=["Opak"])
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("__MACOSX/peta/._units.shp", "")
        for suffix in ("shp", "shx", "dbf", "prj"):
            for file in tmp_path.glob(f"*.{suffix}"):
                archive.write(file, f"peta/{file.name}")
    assert areas_km2(read_regions(tmp_path / "a.zip", UTM, AREA)) == {"Grès": 1}
    faults = read_lines(tmp_path / "a.zip", UTM, AREA).frame
    assert (list(faults["name"]), list(faults.length)) == (["Opak"], [4000])


def test_what_is_ambiguous_or_missing_is_named(tmp_path):
    path = write_layer(tmp_path / "a.shp", [km_box(0, 0, 1, 1)], unit=["clay"], age=["Holocene"])
    with pytest.raises(GisError, match=r"several fields.*unit \(clay\), age \(Holocene\)"):
        read_regions(path, UTM, AREA)
    with pytest.raises(GisError, match="has no field rock"):
        read_regions(path, UTM, AREA, field="rock")
    with pytest.raises(GisError, match="nothing in the survey's area"):
        read_regions(path, "EPSG:32750", AREA, field="unit")
    (tmp_path / "a.prj").unlink()
    with pytest.raises(GisError, match="Give its `crs`"):
        read_regions(path, UTM, AREA, field="unit")
    assert areas_km2(read_regions(path, UTM, AREA, field="unit", crs=UTM)) == {"clay": 1}
    (tmp_path / "a.shx").unlink()
    with pytest.raises(GisError, match=r"with its \.shx"):
        read_regions(path, UTM, AREA, field="unit", crs=UTM)


def test_several_layers_need_a_choice(tmp_path):
    for name in ("old", "new"):
        path = write_layer(tmp_path / "a.gpkg", [km_box(0, 0, 1, 1)], layer=name, name=[name])
    with pytest.raises(GisError, match="Set `layer` to one of: old, new"):
        read_regions(path, UTM, AREA)
    assert areas_km2(read_regions(path, UTM, AREA, layer="new")) == {"new": 1}


def test_geojson_in_metres_is_not_taken_for_degrees(tmp_path):
    (tmp_path / "a.geojson").write_text(shapely.to_geojson(km_box(0, 0, 1, 1)))
    with pytest.raises(GisError, match="Give its `crs`"):
        read_boundary(tmp_path / "a.geojson", UTM)
    assert areas_km2(read_boundary(tmp_path / "a.geojson", UTM, crs=UTM)) == {"boundary": 1}


def test_a_boundary_drawn_as_a_line_in_kml(tmp_path):
    ring = gpd.GeoSeries([km_box(0, 0, 2, 1).boundary], crs=UTM).to_crs(4326)
    path = write_layer(tmp_path / "a.kml", ring, "EPSG:4326")
    assert areas_km2(read_boundary(path, UTM)) == {"boundary": 2}


def test_faults_far_away_are_a_note_and_not_an_error(data):
    found = read_lines(data / "oyo/java_faultmodel.geojson", UTM, (0, 8e6, 1000, 8.001e6))
    assert found.frame.empty
    assert "no line comes near" in found.notes[0]


def test_villages_of_one_name_stay_apart_and_the_villages_of_a_district_do_not(tmp_path):
    shapes = [km_box(0, 0, 1, 1), km_box(1, 0, 2, 1), km_box(3, 0, 4, 2)]
    fields = {"village": ["Sumber", "Muntuk", "Sumber"], "district": ["Dlingo", "Dlingo", "Patuk"]}
    gpd.GeoDataFrame(fields, geometry=shapes, crs=UTM).to_file(tmp_path / "v.gpkg")
    villages, districts = (
        read_regions(tmp_path / "v.gpkg", UTM, AREA, field=field, split_namesakes=True)
        for field in fields
    )
    assert areas_km2(villages) == {"Muntuk": 1, "Sumber (Dlingo)": 1, "Sumber (Patuk)": 2}
    assert areas_km2(districts) == {"Dlingo": 2, "Patuk": 2}
