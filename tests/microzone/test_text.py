import pytest

from microzone import text
from microzone.text import Translator

CATALOGUE = """
no: tidak
dead channel: kanal mati
only {n} windows: hanya {n} jendela
only {n} windows of {total}: dari {total} jendela hanya {n}
"{low} to {high}": "{low} sampai {high}"
"Left out: {cause}.": "Dibuang: {cause}."
Station {name} is far away.: Titik {name} jauh.
The range is {m:.0f} m.: Jangkauannya {m:.0f} m.
One. Two.: Satu dan dua.
"""


@pytest.fixture(scope="module")
def t(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locale")
    (folder / "xx").mkdir()
    (folder / "xx" / "words.yaml").write_text(CATALOGUE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "LOCALES", folder)
        text.catalogue("xx")  # read now and kept, so that other languages keep their folder
    return Translator("xx")


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        ("", ""),
        ("no", "tidak"),
        ("only 7 windows", "hanya 7 jendela"),
        ("only 7 windows of 9", "dari 9 jendela hanya 7"),
        ("only 7 windows; cows; only 2 windows", "hanya 7 jendela; cows; hanya 2 jendela"),
        ("The range is 120 m. One. Two. Three.", "Jangkauannya 120 m. Satu dan dua. Three."),
        ("Station A is far away. Station B is far away.", "Titik A jauh. Titik B jauh."),
        ("Left out: dead channel; only 3 windows.", "Dibuang: kanal mati; hanya 3 jendela."),
        ("Station Jl. Raya is far away.", "Titik Jl. Raya jauh."),
        ("Station dead channel is far away.", "Titik dead channel jauh."),
        ("Station {0} \\1 {name} is far away.", "Titik {0} \\1 {name} jauh."),
        ("0.5 to 20", "0.5 sampai 20"),
        ("failed to open", "failed to open"),
    ],
)
def test_finished_messages(t, english, expected):
    assert t.message(english) == expected
    assert Translator("en").message(english) == english


def test_phrases_are_filled_after_translation(t):
    assert t("The range is {m:.0f} m.", m=119.6) == "Jangkauannya 120 m."
    assert t("Not known: {text}", text="{x}") == "Not known: {x}"
