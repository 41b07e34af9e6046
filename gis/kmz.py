"""A KMZ for Google Earth: surfaces draped on the ground with their legends, lines and points."""

import io
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from importlib.util import find_spec
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from gis.colours import ramp_rgba
from gis.export import write_zip
from gis.markup import add, add_all, document

Lines = Sequence[Sequence[Sequence[float]]]  # each a list of [lon, lat]


@dataclass(frozen=True)
class Drape:
    name: str  # safe as a file name
    title: str
    notes: Sequence[str]
    fractions: NDArray  # where each pixel lies on the ramp, north first; NaN is clear
    ramp: Sequence[str]
    ticks: Mapping[str, float]  # a legend label, and where it lies on the ramp
    contours: Mapping[str, Lines]
    warning: str = ""  # printed in the legend


@dataclass(frozen=True)
class Outlines:
    title: str
    features: Sequence[tuple[str, Lines]]
    colour: str
    width: float = 1.5


@dataclass(frozen=True)
class Place:
    name: str
    lon: float
    lat: float
    colour: str
    facts: Mapping[str, str]


def write_kmz(
    path: Path,
    title: str,
    box: tuple[float, float, float, float],
    drapes: tuple[str, Sequence[Drape]],
    outlines: Sequence[Outlines],
    places: tuple[str, Sequence[Place]],
) -> None:
    """`box` is the drapes' west, south, east and north. Drapes and places come with a heading."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    top = add_all(root, "Document", name=title, open=1)
    files = {"dot.png": _dot()}
    for colour in sorted({place.colour for place in places[1]}):
        style = add(top, "Style", id=f"dot{colour[1:]}")
        add_all(add_all(style, "IconStyle", color=_abgr(colour), scale=0.5), "Icon", href="dot.png")
        add_all(style, "LabelStyle", scale=0.7)
    folder = add_all(top, "Folder", name=places[0])
    for place in places[1]:
        _add_place(folder, place)
    for group in outlines:
        _add_outlines(add_all(top, "Folder", name=group.title), group, visible=True)
    folder = add_all(top, "Folder", name=drapes[0], open=1)
    add_all(add(folder, "Style"), "ListStyle", listItemType="radioFolder")
    for index, drape in enumerate(drapes[1]):
        files |= _add_drape(folder, drape, box, visible=index == 0)
    write_zip(path, {"doc.kml": document(root), **files})


def _add_place(folder: Element, place: Place) -> None:
    # A description is HTML inside XML, so users' text is escaped once for each.
    rows = (f"<tr><th>{escape(k)}</th><td>{escape(v)}</td></tr>" for k, v in place.facts.items())
    mark = add_all(folder, "Placemark", name=place.name)
    add(mark, "Snippet", maxLines=0)
    add(mark, "description", f"<table>{''.join(rows)}</table>")
    add(mark, "styleUrl", f"#dot{place.colour[1:]}")
    add_all(mark, "Point", coordinates=_coordinates([(place.lon, place.lat)]))


def _add_outlines(folder: Element, group: Outlines, visible: bool) -> None:
    for name, lines in group.features:
        mark = add_all(folder, "Placemark", name=name, visibility=int(visible))
        add_all(add(mark, "Style"), "LineStyle", color=_abgr(group.colour), width=group.width)
        geometry = add(mark, "MultiGeometry")
        for line in lines:
            add_all(geometry, "LineString", tessellate=1, coordinates=_coordinates(line))


def _add_drape(
    parent: Element, drape: Drape, box: tuple[float, float, float, float], visible: bool
) -> dict[str, bytes]:
    picture, legend = f"maps/{drape.name}.png", f"legends/{drape.name}.png"
    notes = "".join(f"<p>{escape(note)}</p>" for note in drape.notes)
    shown = {"name": drape.title, "visibility": int(visible)}
    folder = add_all(parent, "Folder", **shown, description=notes)

    overlay = add_all(folder, "GroundOverlay", **shown, color="ccffffff")
    add_all(overlay, "Icon", href=picture)
    west, south, east, north = box
    add_all(overlay, "LatLonBox", north=north, south=south, east=east, west=west)

    overlay = add_all(folder, "ScreenOverlay", **shown)
    add_all(overlay, "Icon", href=legend)
    for corner in ("overlayXY", "screenXY"):
        add(overlay, corner, x=0, y=1, xunits="fraction", yunits="fraction")
    _add_outlines(folder, Outlines("", list(drape.contours.items()), "#333333", 1), visible)
    return {picture: _picture(drape), legend: _legend(drape)}


def _picture(drape: Drape) -> bytes:
    index = np.nan_to_num(np.clip(drape.fractions, 0, 1) * 254 + 0.5, nan=255).astype(np.uint8)
    image = Image.fromarray(index)
    image.putpalette(
        ramp_rgba(drape.ramp, np.append(np.linspace(0, 1, 255), np.nan))[:, :3].tobytes()
    )
    return _png(image, transparency=255)


def _legend(drape: Drape) -> bytes:
    lines = [(line, "black") for line in textwrap.wrap(drape.title, 48)]
    lines += [(line, "#a50f26") for line in textwrap.wrap(drape.warning, 48)]
    top, left, width = 12 + 16 * len(lines), 24, 312
    image = Image.new("RGB", (width + 2 * left, top + 44), "white")
    draw = ImageDraw.Draw(image)
    for row, (line, colour) in enumerate(lines):
        draw.text((left, 6 + 16 * row), line, colour, _font())
    bar = ramp_rgba(drape.ramp, np.tile(np.linspace(0, 1, width), (16, 1)))
    image.paste(Image.fromarray(bar), (left, top))
    for label, fraction in drape.ticks.items():
        x = left + fraction * (width - 1)
        draw.line([(x, top + 16), (x, top + 20)], "black")
        draw.text((x, top + 22), label, "black", _font(), anchor="ma")
    return _png(image)


@cache
def _font() -> ImageFont.FreeTypeFont:
    """matplotlib's own, which has superscripts, found without the cost of importing it."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return ImageFont.truetype(Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf", 11)


def _dot() -> bytes:
    image = Image.new("RGBA", (32, 32))
    ImageDraw.Draw(image).ellipse((2, 2, 29, 29), "white", "black", 4)
    return _png(image)


def _png(image: Image.Image, **options: int) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG", compress_level=1, **options)
    return buffer.getvalue()


def _coordinates(points: Sequence[Sequence[float]]) -> str:
    return " ".join(f"{(lon + 180) % 360 - 180:.6f},{lat:.6f}" for lon, lat in points)


def _abgr(colour: str) -> str:
    return f"ff{colour[5:7]}{colour[3:5]}{colour[1:3]}"
