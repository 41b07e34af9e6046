import re

import pytest
import yaml

from hvsr.settings import Settings
from microzone.config.loader import load_config
from microzone.config.model import Config
from microzone.config.problems import models_in
from microzone.config.recipes import resolve_hvsr
from microzone.config.reference import PATH, reference
from microzone.errors import InputError

START = "surveys:\n  - stations: stations.csv\n"


@pytest.fixture
def load(tmp_path):
    (tmp_path / "raw" / "new").mkdir(parents=True)
    (tmp_path / "stations.csv").touch()
    (tmp_path / "raw" / "table.csv").touch()

    def load(text, encoding="utf-8"):
        (tmp_path / "survey.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "survey.yaml")

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_what_windows_editors_do(load, tmp_path, encoding):
    text = 'name: “Café”\nsurveys:\n  - stations: "raw\\table.csv"\t\n    recordings: raw\\new\\\n'
    config = load(text.replace("\n", "\r\n"), encoding)
    assert config.name == "Café"
    assert config.surveys[0].stations == tmp_path / "raw" / "table.csv"
    assert config.surveys[0].recordings == tmp_path / "raw" / "new"


@pytest.mark.parametrize("name", ["2016", "2016-05-01", "2016.10", "010", "12:30"])
def test_a_name_stays_as_typed(load, name):
    assert load(f"{START}    name: {name}\n").surveys[0].name == name


def test_numbers_in_any_spelling_and_sections_left_empty(load):
    config = load(f"{START}    hvsr:\nlayers:\ngrid: {{cell_m: 050}}\nhvsr: {{taper: 0.10}}\n")
    assert config.grid.cell_m == 50
    assert resolve_hvsr(config.hvsr).taper == 0.1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("grid:\n  cel_m: 5", "line 4: grid.cel_m: unknown key. Did you mean `cell_m`?"),
        ("hvsr:\n  windows_s: 5", "line 4: hvsr.windows_s: unknown key. Did you mean `window_s`?"),
        ("hvsr: {frequencies: {cont: 5}}", "hvsr.frequencies.cont: unknown key. Did you mean"),
        ("    hvsr: {window_s: -1}", "line 3: surveys[1].hvsr.window_s: should be greater"),
        ("hvsr: {preset: oyoo}", "line 3: hvsr.preset: "),
        ("geology: stations.csv", "line 3: geology: unknown key here. It belongs under `layers`"),
        ("grid:\n  language: id", "line 4: grid.language: unknown key here. It belongs at the top"),
        ("grid: {cell_m: '2,5'}", "grid.cell_m: should be a valid number"),
        ("layers:\n  vs30: gone.grd", "gone.grd does not exist"),
        ("layers:\n  vs30: {path: stations.csv, feld: x}", "Did you mean `field`?"),
        ("site: {thickness: parola}", "line 3: site.thickness: should be 'quarter_wave'"),
        ("site: {thickness: {a: 96, b: 1.3}}", "site.thickness.b: should be less than 0"),
        ("site: {thickness: boreholes}", "needs `layers.boreholes`"),
        ("kriging: {drift: [geology]}", "line 3: kriging.drift: geology needs `layers.geology`"),
        ("    stations: raw/table.csv", "line 3: `stations` is given twice (first on line 2)"),
        ("grid:\n\tcell_m: 5", "Indent with spaces, not tabs"),
        ("  - recordings: raw", "line 3: surveys[2].stations: is required"),
    ],
)
def test_a_mistake_is_named_by_file_line_and_key(load, text, message):
    with pytest.raises(InputError, match=rf"survey\.yaml.*{re.escape(message)}"):
        load(START + text)


def test_all_mistakes_come_at_once(load):
    with pytest.raises(InputError) as error:
        load(f"{START}language: fr\nhvsr: {{taper: 9}}\ngrid: {{cell_m: 0}}")
    assert re.findall(r"line (\d)", str(error.value)) == ["3", "4", "5"]


@pytest.mark.parametrize("text", ["", "station,lon,lat\nS1,1,2", "\0\1\2", "a: &a [*a]"])
def test_what_is_no_config(load, text):
    with pytest.raises(InputError, match=r"survey\.yaml"):
        load(text)


def test_the_shipped_config_is_true_to_the_model(load):
    text = PATH.read_text(encoding="utf-8")
    assert text == reference(), "run: python -m microzone.config.reference"
    shipped, bare = load(text.replace("REQUIRED", "stations.csv")), load(START)
    assert resolve_hvsr(shipped.hvsr) == Settings()
    assert shipped.model_dump(exclude={"hvsr"}) == bare.model_dump(exclude={"hvsr"})
    assert set(yaml.safe_load(text)) == set(Config.model_fields)


def test_every_key_is_described_and_in_the_shipped_config():
    def fields(model):
        for name, field in model.model_fields.items():
            yield name, field
            for inner in models_in(field.annotation):
                yield from fields(inner)

    text = PATH.read_text(encoding="utf-8")
    for name, field in [*fields(Config), *fields(Settings)]:
        assert field.description, name
        assert re.search(rf"\b{name}:", text), name
