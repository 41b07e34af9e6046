"""A landscape A4 page, drawn on in millimetres from its lower left corner."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import LoadFlags
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.text import Text
from numpy.typing import ArrayLike, NDArray
from PIL import Image

WIDTH_MM, HEIGHT_MM = 297, 210
MM_PER_POINT = 25.4 / 72
DPI = 200
INK = "#111111"

Box = tuple[float, float, float, float]  # left, bottom, right, top


class Page:
    """What is drawn later lies on top, within each `zorder`. Sizes of type and lines are points."""

    def __init__(self) -> None:
        self._figure = Figure((WIDTH_MM / 25.4, HEIGHT_MM / 25.4), DPI, facecolor="white")
        self._canvas = FigureCanvasAgg(self._figure)
        self._axes = self._figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH_MM), ylim=(0, HEIGHT_MM))
        self._axes.set_axis_off()
        self._artists: list[Artist] = []

    def text(
        self, x: float, y: float, text: str, size: float, style: str = "normal", **options: Any
    ) -> None:
        """`style` is normal, bold or italic. A dollar sign is never taken for mathematics."""
        options = {"color": INK, "zorder": 9, "parse_math": False} | options
        self._add(Text(x, y, one_line(text), fontproperties=font(size, style), **options))

    def path(self, outline: Outline, **options: Any) -> None:
        self._add(PathPatch(outline, **{"joinstyle": "round", "zorder": 5} | options))

    def lines(self, geometries: ArrayLike, colour: str, width: float, **options: Any) -> None:
        """Lines, or the outlines of polygons."""
        self.path(_outline(geometries), fill=False, edgecolor=colour, linewidth=width, **options)

    def fill(self, polygons: ArrayLike, colour: str, **options: Any) -> None:
        outline = _outline(shapely.orient_polygons(polygons))  # so that holes stay open
        self.path(outline, facecolor=colour, **{"linewidth": 0} | options)

    def markers(
        self, x: ArrayLike, y: ArrayLike, marker: str, size: float, colours: Sequence[str]
    ) -> None:
        """`colours` are the fill and the edge."""
        look = {"markerfacecolor": colours[0], "markeredgecolor": colours[1]}
        self._add(
            Line2D(
                x,
                y,
                linestyle="",
                marker=marker,
                markersize=size,
                markeredgewidth=size / 9,
                zorder=8,
                **look,
            )
        )

    def image(self, rgba: NDArray, box: Box, zorder: float = 2) -> None:
        left, bottom, right, top = box
        image = AxesImage(
            self._axes,
            interpolation="none",
            origin="upper",
            extent=(left, right, bottom, top),
            zorder=zorder,
        )
        image.set_data(rgba)
        self._add(image)

    @contextmanager
    def temporarily(self) -> Iterator[None]:
        """What is drawn within is rubbed out afterwards."""
        kept = len(self._artists)
        try:
            yield
        finally:
            while len(self._artists) > kept:
                self._artists.pop().remove()

    def save(self, stem: Path, title: str) -> None:
        """Write STEM.pdf and STEM.png."""
        self._figure.draw(self._canvas.get_renderer())
        picture = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        picture.save(f"{stem}.png", compress_level=2, dpi=(DPI, DPI))
        self._figure.savefig(f"{stem}.pdf", metadata={"Title": title, "CreationDate": None})

    def _add(self, artist: Artist) -> None:
        self._axes.add_artist(artist)
        artist.set_clip_on(False)
        self._artists.append(artist)


def _outline(geometries: ArrayLike) -> Outline:
    parts = shapely.get_parts(shapely.get_parts(geometries))  # collections may hold multi-parts
    lines = np.concatenate([parts[shapely.get_dimensions(parts) == 1], shapely.get_rings(parts)])
    points, index = shapely.get_coordinates(lines, return_index=True)
    return Outline(points, np.where(np.diff(index, prepend=-1), Outline.MOVETO, Outline.LINETO))


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)


@cache
def font(size: float, style: str) -> FontProperties:
    """matplotlib's own typeface, so that every machine prints the same."""
    weight, slant = ("bold", "normal") if style == "bold" else ("normal", style)
    return FontProperties(family=["DejaVu Sans"], style=slant, weight=weight, size=size)  # type: ignore[arg-type]


@cache
def _advance(character: str, style: str) -> float:
    face = get_font(findfont(font(10, style)))
    face.set_size(100, 72)
    glyph = face.load_glyph(face.get_char_index(ord(character)), LoadFlags.NO_HINTING)
    return glyph.linearHoriAdvance / 65536 / 100


def width_mm(text: str, size: float, style: str = "normal") -> float:
    return sum(_advance(character, style) for character in text) * size * MM_PER_POINT


def wrap(text: str, room_mm: float, size: float, style: str = "normal") -> list[str]:
    """Break between words, and within a word that is longer than a line."""
    lines = [""]
    for word in one_line(text).split():
        if lines[-1] and width_mm(f"{lines[-1]} {word}", size, style) <= room_mm:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for character in word:
            if width_mm(lines[-1] + character, size, style) > room_mm:
                lines.append("")
            lines[-1] += character
    return [line for line in lines if line]
