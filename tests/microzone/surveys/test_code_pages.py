"""Station tables with too little text to show their code page."""

import pytest
import yaml

from microzone.config.loader import load_config
from microzone.errors import InputError
from microzone.surveys.inventory import build_inventory
from phrasing import has_kind

NAMES = ["成都1", "成都2", "成都3"]  # in GBK these bytes are also Korean


def table(names, header="station,lon,lat,f0"):
    rows = (f"{name},104.0{n},30.6{n * n},2.5" for n, name in enumerate(names))
    return "\n".join([header, *rows])


def read(folder, content, **keys):
    (folder / "a.csv").write_bytes(content)
    config = folder / "survey.yaml"
    config.write_text(yaml.safe_dump({"surveys": [{"stations": "a.csv", **keys}]}), "utf-8")
    inventory = build_inventory(load_config(config))
    return inventory.stations, [n for n in inventory.notes if has_kind(n, "table.encoding")]


@pytest.mark.parametrize("saved_as", ["gbk", "utf-8-sig"])
def test_a_stated_code_page_gives_the_names_unless_a_mark_overrules_it(tmp_path, saved_as):
    stations, notes = read(tmp_path, table(NAMES).encode(saved_as), encoding="gbk")
    assert ([station.station for station in stations], notes) == (NAMES, [])


def test_a_joined_table_has_its_own_code_page(tmp_path):
    results = "station,a0\n" + "".join(f"{name},{n + 3}\n" for n, name in enumerate(NAMES))
    (tmp_path / "b.csv").write_bytes(results.encode("gbk"))
    stations, _ = read(tmp_path, table(NAMES).encode(), join={"path": "b.csv", "encoding": "936"})
    assert [(s.station, s.a0) for s in stations] == list(zip(NAMES, [3, 4, 5], strict=True))


@pytest.mark.parametrize(
    ("name", "saved_as", "keys"),
    [("成都", "gbk", {}), ("中山", "cp950", {}), ("Café", "cp1252", {"encoding": "utf-8"})],
)
def test_a_note_shows_doubtful_text_as_it_was_read(tmp_path, name, saved_as, keys):
    stations, [note] = read(tmp_path, table([name, "B", "C"]).encode(saved_as), **keys)
    assert f"'{stations[0].station}'" in note


def test_a_degree_sign_needs_no_note(tmp_path):
    content = table("ABC", "station,lon (°),lat (°),f0").encode("cp1252")
    assert read(tmp_path, content)[1] == []


def test_a_header_that_is_not_found_points_to_the_code_page(tmp_path):
    content = table("ABC", "station,lon,lat,频率").encode("gbk")
    with pytest.raises(InputError, match="encoding: gbk"):
        read(tmp_path, content, columns={"f0": "频率"})
    stations, _ = read(tmp_path, content, columns={"f0": "频率"}, encoding="gbk")
    assert stations[0].f0 == 2.5
