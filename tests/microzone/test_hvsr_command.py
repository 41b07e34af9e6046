import json
import sys

import numpy as np
import pytest

from hvsr.plot import plot_station
from hvsr.station import process_station
from microzone.cli import main
from microzone.config.recipes import preset_names, resolve_hvsr
from tests.hvsr.synthetic import bump, noise, write


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    motion = noise(bump(2, 5, 0.1), seconds=600)
    motion[0, 9000:9150] *= 20
    return write(tmp_path_factory.mktemp("command") / "site $1^$.mseed", motion)


@pytest.fixture
def hvsr(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["microzone", "hvsr", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit:
            main()
        return exit.value.code, *capsys.readouterr()

    return call


def test_json_curve_and_plot(hvsr, recording, tmp_path):
    changes = ["--set", "frequencies.count=64", "--set", "search_hz=1,9", "--preset", "makassar"]
    outputs = ["--hv", tmp_path / "new/a.hv", "--plot", tmp_path / "a.png"]
    status, out, _ = hvsr(recording, "--json", *changes, *outputs)
    row = json.loads(out)
    assert (status, row["status"], row["windows"]) == (0, "ok", 28)
    assert (row["f0"], row["period"]) == pytest.approx((2, 0.5), rel=0.05)
    assert row["kg"] == pytest.approx(row["a0"] ** 2 / row["f0"])
    assert (row["settings"]["window_s"], row["settings"]["search_hz"]) == (20.48, [1, 9])
    assert np.loadtxt(tmp_path / "new/a.hv").shape == (64, 4)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_summary_states_horizontals_and_criteria(hvsr, recording):
    _, out, _ = hvsr(recording)
    assert "horizontals: squared_average" in out
    assert out.count("  pass ") + out.count("  fail ") == 9


def test_plot_shows_windows_peak_and_verdicts(recording):
    result = process_station(recording)
    axes = plot_station(result).axes
    legends = [ax.get_legend() for ax in axes if ax.get_legend()]
    texts = [text.get_text() for holder in axes + legends for text in holder.texts]
    assert {"23 kept", "1 rejected by STA/LTA", "windows", "SESAME clear: yes"} <= set(texts)
    assert f"f0\n{result.f0:.3g} Hz" in texts


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "windows_s=60"], "window_s"),
        (["--set", "sta_lta.max_ratio=0.5"], "sta_lta.max_ratio"),
        (["--set", "search_hz=[9"], "--set search_hz=[9"),
        (["--set", "window_s"], "KEY=VALUE"),
        (["--preset", "palu"], "lombok, makassar, oyo, prambanan"),
        (["--plot", "a.doc"], ".png"),
        (["--set", "window_s=900"], "too short"),
    ],
)
def test_bad_input_exits_2(hvsr, recording, arguments, words):
    status, _, error = hvsr(recording, *arguments)
    assert status == 2
    assert words in error


def test_input_is_never_overwritten(hvsr, recording):
    before = recording.read_bytes()
    assert hvsr(recording, "--hv", recording)[0] == 2
    assert recording.read_bytes() == before


def test_presets_are_the_published_recipes():
    recipes = {name: resolve_hvsr({"preset": name}) for name in preset_names()}
    assert {name: (s.window_s, s.bandpass_hz, s.horizontals) for name, s in recipes.items()} == {
        "prambanan": (10, (1, 25), "geometric_mean"),
        "makassar": (20.48, None, "squared_average"),
        "lombok": (20, (0.02, 20), "geometric_mean"),
        "oyo": (25, None, "squared_average"),
    }


@pytest.mark.parametrize("name", preset_names())
def test_presets_find_the_peak(recording, name):
    result = process_station(recording, resolve_hvsr({"preset": name}))
    assert result.f0 == pytest.approx(2, rel=0.05)


def test_later_sections_win_key_by_key():
    merged = resolve_hvsr({"preset": "lombok", "min_windows": 5}, {"sta_lta": {"max_ratio": 3}})
    assert (merged.sta_lta.min_ratio, merged.sta_lta.max_ratio, merged.min_windows) == (0.3, 3, 5)
    replaced = resolve_hvsr({"preset": "lombok", "min_windows": 5}, {"preset": "makassar"})
    assert (replaced.bandpass_hz, replaced.min_windows) == (None, 5)
