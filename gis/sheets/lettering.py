"""Text as outlines, with its width. Each word is shaped once, however many sheets use it."""

import re
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import LoadFlags
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

MM_PER_POINT = 25.4 / 72
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)


@cache
def font(size: float, style: str) -> FontProperties:
    """matplotlib's own typeface, so that every machine prints the same."""
    face = {"normal": "", "bold": ":weight=bold", "italic": ":style=oblique"}[style]
    return FontProperties(fname=findfont(FontProperties(f"DejaVu Sans{face}")), size=size)


@cache
def _advance(character: str, style: str) -> float:
    face = get_font(findfont(font(10, style)))
    face.set_size(100, 72)
    glyph = face.load_glyph(face.get_char_index(ord(character)), LoadFlags.NO_HINTING)
    return glyph.linearHoriAdvance / 65536 / 100


@cache
def _ems(text: str, style: str) -> float:
    return sum(_advance(character, style) for character in text)


def width_mm(text: str, size: float, style: str = "normal") -> float:
    return _ems(text, style) * size * MM_PER_POINT


@cache
def _word(word: str, style: str) -> Outline:
    return TextPath((0, 0), word.replace("$", r"\$"), 1, font(10, style))  # never mathematics


@cache
def letters(text: str, style: str) -> Outline:
    """One unit high, from the origin along the baseline."""
    words = re.finditer(".+" if _RIGHT_TO_LEFT.search(text) else r"\S+", text)
    placed = (
        _word(word[0], style).transformed(
            Affine2D().translate(_ems(text[: word.start()], style), 0)
        )
        for word in words
    )
    return Outline.make_compound_path(*placed)


def wrap(text: str, room_mm: float, size: float, style: str = "normal") -> list[str]:
    """Break between words, and within a word that is longer than a line."""
    lines = [""]
    for word in one_line(text).split(" "):
        if lines[-1] and width_mm(f"{lines[-1]} {word}", size, style) <= room_mm:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for character in word:
            if width_mm(lines[-1] + character, size, style) > room_mm:
                lines.append("")
            lines[-1] += character
    return [line for line in lines if line]
