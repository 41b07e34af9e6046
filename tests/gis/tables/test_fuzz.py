"""Seeded damage: every input gives a result or our own error.

MICROZONE_FUZZ=20 runs twenty times as many cases.
"""

import math
import os
import random
import zipfile
from contextlib import suppress

import numpy as np
import pytest

from gis.errors import GisError
from gis.tables.angles import parse_angle, split_pair
from gis.tables.numbers import parse_number
from gis.tables.positions import read_positions
from gis.tables.roles import ROLES
from gis.tables.table import read_table
from tests.gis.tables.test_formats import HEADER, ROWS, TEXTS, write_xlsx

SCALE = int(os.environ.get("MICROZONE_FUZZ", "1"))
PIECES = [
    *"\"',;\t|\n\r #-+.°()<>/&=0179eESN\0\ufeff²٣",
    *["1e999", "nan", "LS", "49S", "lat", "x", "f0", "zone", "9" * 400, " " * 400, "POINT ("],
]
KML = (
    '<?xml version="1.0" encoding="UTF-8"?><kml><Placemark><name>a</name><ExtendedData>'
    '<Data name="f0"><value>2</value></Data></ExtendedData>'
    "<Point><coordinates>110.2,-7.5,3</coordinates></Point></Placemark></kml>"
)
SEEDS = [
    *TEXTS.values(),
    KML,
    "x;y;zone\n433.195;9.120.314;49S\n435162;9120010;49M\n",
    '<gpx><wpt lat="-7.5" lon="110.2"><name>a</name><ele>3</ele></wpt></gpx>',
]


def damage(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 5)):
        at, size = rng.randrange(len(data) + 1), rng.choice([0, 0, 1, 1, 4, 40])
        options = [rng.choice(PIECES).encode(), b"", rng.randbytes(size), data[at : at + size] * 3]
        data[at : at + size] = rng.choice(options)
    return bytes(data)


def is_read(path):
    try:
        table = read_table(path)
        for role in ROLES:
            if header := table.find(role):
                assert not np.isinf(table.numbers(header, role).values).any()
        found = read_positions(table)
    except GisError as error:
        assert path.name in str(error)
        return False
    placed = (abs(found.lon) <= 180) & (abs(found.lat) <= 90)
    assert set(np.flatnonzero(~placed)) == set(found.problems)
    return True


@pytest.mark.filterwarnings("error")
def test_damaged_text(tmp_path):
    rng, path, read = random.Random(1), tmp_path / "t.csv", []
    for _ in range(600 * SCALE):
        path.write_bytes(damage(rng.choice(SEEDS).encode(), rng))
        read.append(is_read(path))
    assert 0.3 < np.mean(read) < 0.95


def test_damaged_archives(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("doc.kml"), KML, zipfile.ZIP_DEFLATED)
    write_xlsx(tmp_path / "t.xlsx", data=[HEADER, *ROWS])
    rng = random.Random(2)
    for path in (tmp_path / "t.kmz", tmp_path / "t.xlsx"):
        assert is_read(path)
        whole = path.read_bytes()
        for _ in range(100 * SCALE):
            path.write_bytes(damage(whole, rng))
            is_read(path)


def test_random_cells():
    rng = random.Random(3)
    for _ in range(5000 * SCALE):
        text = "".join(rng.choices(PIECES, k=rng.randint(1, 8)))
        with suppress(GisError):
            assert not math.isinf(parse_number(text))
        with suppress(GisError):
            assert not math.isinf(parse_angle(text)[0])
        with suppress(GisError):
            assert len(split_pair(text)) == 2


def test_any_angle_survives_being_written_out():
    rng = random.Random(4)
    for _ in range(1000 * SCALE):
        d, m, s = rng.randrange(180), rng.randrange(60), rng.randrange(6000) / 100
        form = rng.choice(["{d}°{m}'{s}\"{h}", "{h} {d} {m:02} {s}", "{d}º {m}′ {s}″ {h}"])
        letter, sign = rng.choice([("E", 1), ("BT", 1), ("W", -1), ("bb", -1), ("S", -1)])
        text = form.format(d=d, m=m, s=s, h=letter).replace(".", rng.choice(".,"))
        assert parse_angle(text)[0] == pytest.approx(sign * (d + m / 60 + s / 3600)), text
