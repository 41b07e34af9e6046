"""Single cells: numbers, angles, zones and headers."""

import math

import pytest

from gis.errors import GisError
from gis.tables.angles import parse_angle
from gis.tables.decoding import decode_text
from gis.tables.numbers import decimal_mark, parse_number
from gis.tables.projected import zone_crs
from gis.tables.roles import recognise


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2.5", 2.5),
        ("2,5", 2.5),
        ("0,605", 0.605),
        ("−7,95", -7.95),
        ("-6. 925219", -6.925219),
        ("1,5E-03", 0.0015),
        ("9.120.314", 9120314),
        ("9,120,314.5", 9120314.5),
        ("1.489,77", 1489.77),
        ("9 120 314", 9120314),
        ("'007", 7),
        ("\uff12.\uff15", 2.5),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", " ", "NA", "n/a", "-", "NaN"])
def test_blanks(text):
    assert math.isnan(parse_number(text))


@pytest.mark.parametrize("text", ["inf", "1e999", "1_000", ">20", "1.2.3", "#DIV/0!", "3-4"])
def test_what_is_no_number(text):
    with pytest.raises(GisError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize("text", ["0.9/2.0/9", "2, 5", "2 5", "1.5; 3"])
def test_several_numbers_are_not_one(text):
    with pytest.raises(GisError, match="several values"):
        parse_number(text)


def test_three_digits_after_a_mark_need_evidence():
    assert parse_number("1,234", decimal=",") == 1.234
    assert parse_number("1.234", decimal=",") == 1234
    assert parse_number("1,234", decimal=".", possible=(0, 200)) == 1.234
    with pytest.raises(GisError, match=r"may be 1\.234 or 1234"):
        parse_number("1,234")
    assert decimal_mark(["433.195", "9.120.314"]) == ","
    assert decimal_mark(["1,234", "2.5"]) == "."
    assert decimal_mark(["1,234", "12.03.2016"]) is None


@pytest.mark.parametrize(
    "text",
    [
        "7°57'27\" S",
        "7° 57′ 27.0″ LS",
        "7º57’27,0’’LS",
        "S 7 57 27",
        "S07°57.450'",
        "-7:57:27",
        "7d57m27s S",
        "7.9575 S",
        "-7,9575°",
        "-7.9575 LS",
        "7Â°57'27\"S",
    ],
)
def test_angles(text):
    assert parse_angle(text)[0] == pytest.approx(-7.9575, abs=1e-12)


def test_the_sign_of_an_angle_under_one_degree():
    assert parse_angle("-0°54'00\"")[0] == pytest.approx(-0.9)
    assert parse_angle("0°54' LU") == (pytest.approx(0.9), "lat")
    assert parse_angle("87°30' BB") == (-87.5, "lon")


@pytest.mark.parametrize("text", ["7°75'10\" S", "-7.95 N", "7.5°30'", "N 7 S", "110 394", "lost"])
def test_bad_angles(text):
    with pytest.raises(GisError):
        parse_angle(text)


@pytest.mark.parametrize(
    ("zone", "northing", "code"),
    [
        ("49S", 9120314, 32749),
        ("49 M", 9120314, 32749),
        ("WGS 84 / UTM zone 47N", 400000, 32647),
        ("31U", 5620000, 32631),
        ("11S", 3750000, 32611),  # Los Angeles as a GPS shows it: S is the band
    ],
)
def test_utm_zones(zone, northing, code):
    assert zone_crs(zone, northing) == f"EPSG:{code}"


def test_a_zone_that_is_virginia_or_patagonia_is_not_guessed():
    with pytest.raises(GisError, match=r"EPSG:32718.*EPSG:32618"):
        zone_crs("18S", 4200000)


@pytest.mark.parametrize(
    ("role", "headers"),
    [
        ("station", ["Titik", "Nama Titik", "STATION_ID", "No."]),
        ("lon", ["Bujur", "Longtitude", "Long. (°)", "Bujur (BT)", "lon_deg"]),
        ("f0", ["f0 (Hz)", "fg", "Fo", "f₀ [Hz]", "f0_hz", "Peak Frequency(f0)"]),
        ("a0", ["Amplifikasi", "Ag", "Faktor Amplifikasi (A)", "H/V Amplitude", "f0 amplitude"]),
        ("vs30", ["Vs30 (m/s)", "VS 30", "vs30_m_s"]),
        (
            None,
            ["f0 min", "f0_std", "f0 (std)", "A_max", "Vs", "Sampling frequency", "vs30_source"],
        ),
    ],
)
def test_headers(role, headers):
    assert [(recognise(header) or [None])[0] for header in headers] == [role] * len(headers)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert decode_text("Café;7°57’\r\nMüller\r".encode(encoding)) == "Café;7°57’\nMüller\n"


def test_a_code_page_of_another_script():
    text = "station,place\nS1,Улица Ленина возле школы\nS2,Площадь перед вокзалом\n"
    assert decode_text(text.encode("cp1251")) == text


def test_one_stray_byte_spoils_only_itself():
    assert decode_text("Büré Müller ".encode() + b"\xeb") == "Büré Müller \ufffd"
