"""One table in every format and layout gives the same rows."""

import zipfile

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import xlwt

from gis.errors import GisError
from gis.tables import sheet
from gis.tables.cells import read_cells
from gis.tables.positions import read_positions
from gis.tables.table import read_table

HEADER = ["station", "lon", "lat", "f0"]
ROWS = [["007", 110.25, -7.5, 2.5], ["Café", 110.5, -7.75, 1.125], ["S3", 110.75, -7.25, 12]]


def assert_is_the_table(path, **options):
    table = read_table(path, **options)
    positions = read_positions(table)
    names, lon, lat, f0 = zip(*ROWS, strict=True)
    assert table.text(table.find("station")) == list(names)
    np.testing.assert_allclose([positions.lon, positions.lat], [lon, lat], rtol=0, atol=1e-7)
    assert table.numbers(table.find("f0"), "f0").values.tolist() == list(f0)
    return table


TEXTS = {
    "tabs": "station\tlon\tlat\tf0\n007\t110.25\t-7.5\t2.5\nCafé\t110.5\t-7.75\t1.125\n"
    "S3\t110.75\t-7.25\t12",
    "spaces": "# station lon lat f0 (Hz)\n007  110,25 -7,5 2,5\nCafé 110,5 -7,75 1,125\n"
    "S3 110,75 -7,25 12\n",
    "indonesian": "Data titik, lintang, bujur;;;;\n;;;;\nNo;Titik;Bujur;Lintang;fg (Hz)\n"
    "1; 007 ;110,25;-7,5;2,5\n\n2;Café;110,5;-7,75;1,125\n# hari kedua\n3;S3;110,75;-7,25;12 Hz\n",
    "quoted": 'sep=,\n"NAME","Longtitude","Latitude","F0"\n="007","110,25","-7,5","2,5"\n'
    'Café,"110,5","-7,75","1,125"\n"NAME","Longtitude","Latitude","F0"\nS3,"110,75","-7,25",12,\n',
    "sexagesimal": "Titik,Lintang,Bujur,f0\n007,7°30'00\" LS,110°15'00\" BT,2.5\n"
    "Café,7°45' LS,110°30' BT,1.125\nS3,S7 15 0,E110 45 0,12\n",
    "south in the header": "Titik;BT;LS;f0\n007;110,25;7,5;2,5\nCafé;110,5;7,75;1,125\n"
    "S3;110,75;-7,25;12\n",
    "merged header": "Titik;Koordinat;;Frekuensi\n;Bujur;Lintang;(Hz)\n007;110,25;-7,5;2,5\n"
    "Café;110,5;-7,75;1,125\nS3;110,75;-7,25;12\n",
    "merged header, more below": "Titik;Koordinat;;Hasil\n;X;Y;f0\n007;110,25;-7,5;2,5\n"
    "Café;110,5;-7,75;1,125\nS3;110,75;-7,25;12\n",
    "split angles": "station,lat,,,N/S,lon,min,sec,f0\n007,7,30,0,S,110,15,0,2.5\n"
    "Café,7,45,0,S,110,30,0,1.125\nS3,7,15,0,S,110,45,0,12\n",
    "one cell": 'station,Koordinat,f0\n007,"-7.5, 110.25",2.5\nCafé,-7.75 110.5,1.125\n'
    "S3,7°15'0\"S 110°45'0\"E,12\n",
    "wkt": "WKT,name,f0\nPOINT (110.25 -7.5),007,2.5\nPOINT (110.5 -7.75),Café,1.125\n"
    "POINT Z (110.75 -7.25 3),S3,12\n",
    "open quote": 'station,lon,lat,f0,note\n007,110.25,-7.5,2.5,"road\nCafé,110.5,-7.75,1.125,\n'
    "S3,110.75,-7.25,12,\n",
}


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_text_layouts(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    assert_is_the_table(tmp_path / "t.csv")


def write_xlsx(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


def test_xlsx_keeps_its_row_numbers_and_is_told_by_content(tmp_path):
    rows = [[], [None, "Survey"], *([None, *row] for row in [HEADER, *ROWS])]
    table = assert_is_the_table(write_xlsx(tmp_path / "t.csv", notes=[["by us"]], data=rows))
    assert table.place(0) == "t.csv, row 4"


def test_two_sheets_of_stations_need_a_choice(tmp_path):
    path = write_xlsx(tmp_path / "t.xlsx", old=[HEADER, ROWS[0]], new=[HEADER, *ROWS])
    with pytest.raises(GisError, match=r"'old', 'new'.*sheet:"):
        read_table(path)
    assert_is_the_table(path, sheet="New")


def test_xls(tmp_path):
    book = xlwt.Workbook()
    page = book.add_sheet("data")
    for r, row in enumerate([HEADER, *ROWS]):
        for c, value in enumerate(row):
            page.write(r, c, value)
    book.save(tmp_path / "t.xls")
    assert_is_the_table(tmp_path / "t.xls")


def test_ods(tmp_path):
    pyogrio.write_dataframe(pd.DataFrame(ROWS, columns=HEADER), tmp_path / "t.ods")
    assert_is_the_table(tmp_path / "t.ods")


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml", "kmz"])
def test_point_layers_as_gdal_writes_them(tmp_path, suffix):
    frame = pd.DataFrame(ROWS, columns=["Name", *HEADER[1:]])
    points = gpd.GeoDataFrame(frame, geometry=gpd.points_from_xy(frame.lon, frame.lat), crs=4326)
    points["lon"] = 0.5  # stale: the points were moved in a GIS
    path = tmp_path / f"t.{suffix}"
    if suffix in ("kml", "kmz"):
        points.to_file(tmp_path / "t.kml", driver="KML")
    else:
        points.to_crs(32749).to_file(path)
    if suffix == "kmz":
        with zipfile.ZipFile(path, "w") as archive:
            archive.write(tmp_path / "t.kml", "doc.kml")
    assert_is_the_table(path)


def test_real_waypoints_are_the_same_in_gpx_and_kml(data):
    gpx, kml = (
        read_table(data / "gps" / name) for name in ("expertgps.gpx", "earth-expertgps.kml")
    )
    by_gdal = pyogrio.read_dataframe(data / "gps/expertgps.gpx", layer="waypoints")
    assert len(by_gdal) == 86
    for table in (gpx, kml):
        assert table.text("name") == list(by_gdal["name"])
        np.testing.assert_allclose(read_positions(table).lat, by_gdal.geometry.y, rtol=0, atol=1e-6)


def test_a_track_is_no_station_table(data):
    with pytest.raises(GisError, match="a track or route but no waypoints"):
        read_table(data / "gps/around-visnjan-with-car.gpx")


@pytest.mark.parametrize(
    ("name", "role", "rows", "first"),
    [
        ("brussels_boreholes.csv", "depth", 88, 115.5),
        ("christchurch_vs30_points.csv", "vs30", 7402, 179.045489),
    ],
)
def test_real_tables_of_measurements(data, name, role, rows, first):
    table = read_table(data / "tables" / name)
    numbers = table.numbers(table.find(role), role)
    assert (len(table), numbers.values[0]) == (rows, first)
    assert not numbers.problems and not read_positions(table).problems


def test_units_are_converted(tmp_path):
    (tmp_path / "t.csv").write_text("Elevation (ft),Vs30 (km/s)\n1000,0.35\n30 m,350 m/s\n")
    table = read_table(tmp_path / "t.csv")
    assert table.numbers(table.find("elevation"), "elevation").values.tolist() == [304.8, 30]
    assert table.numbers(table.find("vs30"), "vs30").values.tolist() == [350, 350]


@pytest.mark.parametrize(
    "text", ["A 0,5 1\nB 2,5 3,5", "A;0,5;1\nB;2,5;3,5", "A\t0,5\t1\nB\t2,5\t3,5"]
)
def test_cells_without_a_header(tmp_path, text):
    (tmp_path / "t.txt").write_text(f"# sensors, in metres\n{text}")
    assert read_cells(tmp_path / "t.txt") == [(2, ["A", "0,5", "1"]), (3, ["B", "2,5", "3,5"])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"station,lon,lat\n", "no rows below its header"),
        (b"%PDF-1.7\n", "not a table"),
        (b"PK\x03\x04 cut", "damaged or cut short"),
        (b"<gpx><wpt", "damaged or cut short"),
        (b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "entities"),
    ],
)
def test_files_that_hold_no_table(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(GisError, match=rf"t\.csv.*{message}"):
        read_table(tmp_path / "t.csv")


def test_an_archive_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(GisError, match="unpacks to more than"):
        read_table(write_xlsx(tmp_path / "t.xlsx", data=[HEADER, *ROWS]))


def test_a_cell_in_the_far_corner_is_refused_before_memory_runs_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "station", "x"
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(GisError, match="column XFD and row 1048576"):
        read_table(tmp_path / "t.xlsx")
