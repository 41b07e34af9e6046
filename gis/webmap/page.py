"""The HTML file: a folium map, with Leaflet, our scripts and the data inlined."""

from html import escape
from itertools import chain
from pathlib import Path
from typing import Any

import folium
import numpy as np
from branca.element import Element
from jinja2 import Template
from numpy.typing import DTypeLike, NDArray
from xstatic.pkg import leaflet

from gis.legend import TEXTURE_INK
from gis.normal import Z_90
from gis.webmap.model import Markers, Ramp, Surface, Theme, WebMap
from gis.webmap.packing import (
    Packed,
    pack_cards,
    pack_cells,
    pack_json,
    pack_mask,
    read_assets,
    script_json,
)
from gis.webmap.shapes import pack_contours, pack_overlay
from gis.webmap.warp import Warp
from phrasing import phrase

MAX_ZOOM = 21
_HALF_PERCENTS = (np.arange(100) + 0.5) / 100  # from each on, a probability prints differently

WORDS = (
    phrase("Map"),
    phrase("View"),
    phrase("Values"),
    phrase("Classes"),
    phrase("Uncertainty"),
    phrase("Opacity"),
    phrase("Layers and details"),
    phrase("Contours"),
    phrase("Background (needs internet)"),
    phrase("None"),
    phrase("The background could not be loaded."),
    phrase("Find a place"),
    phrase("Click the map to read its values."),
    phrase("This place is not mapped. It is unknown, not safe."),
    phrase("Outside the map: not surveyed"),
    phrase("The class is not established here: it may well be another"),
    phrase("Each station has the colour of its own value."),
    phrase("Value"),
    phrase("90% range"),
    phrase("Map values here"),
    phrase("Choose that map to read its warning."),
    phrase("Nine times in ten, the true value lies within this factor of the mapped one."),
    phrase("Nine times in ten, the true value lies within this much of the mapped one."),
)
_SCRIPTS = ("unpack.js", "card.js", "cells.js", "features.js", "popups.js", "panel.js", "main.js")


class _Verbatim(Element):
    """folium renders what its elements produce a second time, as a Jinja template, so `{{ }}` in
    a name would be evaluated. This text is never taken for a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


def render_webmap(webmap: WebMap) -> str:
    """The whole page. The same map always gives the same text."""
    warp = Warp(webmap.grid)
    view = _folium_map(warp)
    figure: Any = view.get_root()
    figure._template = Template(read_assets("page.html"))  # folium's states no language
    figure.language, figure.title = escape(webmap.language), escape(webmap.title)
    vendor = Path(leaflet.BASE_DIR)
    style = (vendor / "leaflet.css").read_text("utf-8") + read_assets(
        "card.css", "textures.css", "map.css"
    )
    library = (vendor / "leaflet.js").read_text("utf-8").split("//# sourceMappingURL")[0]
    figure.header.add_child(_Verbatim(f"<style>{style}</style>\n<script>{library}</script>"))
    data = script_json(_content(webmap, warp))
    figure.html.add_child(_Verbatim(f'<script type="application/json" id="data">{data}</script>'))
    figure.ending = f"{read_assets(*_SCRIPTS)}\nstart({view.get_name()});"
    return figure.render()


def _folium_map(warp: Warp) -> folium.Map:
    west, south, east, north = warp.bounds
    view = folium.Map(
        location=((south + north) / 2, (west + east) / 2),
        tiles=None,
        prefer_canvas=True,
        zoom_snap=0.25,
        font_size="14px",
    )
    view.options["max_zoom"] = MAX_ZOOM  # folium hands its own max_zoom to the tiles alone
    view.default_js, view.default_css, view.glyphicons_css = [], [], ""  # each names a CDN
    view._id = "view"  # random otherwise
    return view


def _content(webmap: WebMap, warp: Warp) -> Packed:
    return {
        "title": webmap.title,
        "banner": webmap.banner,
        "links": dict(webmap.links),
        "words": {word: webmap.words.get(word, word) for word in WORDS},
        "backgrounds": [vars(each) for each in webmap.backgrounds],
        "z": Z_90,
        "mesh": warp.mesh(),
        "surfaces": [_surface(surface, warp) for surface in webmap.surfaces],
        "themes": [_theme(theme) for theme in webmap.themes],
        "view": webmap.view,
        "inks": TEXTURE_INK,
        "overlays": [pack_overlay(each, warp) for each in webmap.overlays if len(each.features)],
        "markers": [_markers(each, warp) for each in webmap.markers if each.cards],
        "cards": pack_cards([card for each in webmap.markers for card in each.cards]),
    }


def _surface(surface: Surface, warp: Warp) -> Packed:
    spread = surface.spread()
    # In the raster's precision: 6.667 as float32 lies on that break, not under it.
    precision = np.result_type(surface.values.dtype, np.float32)
    breaks = [np.array(classes.breaks, precision).tolist() for classes in surface.classes]
    schemes = [
        vars(classes) | {"breaks": limits, "doubt": pack_mask(classes.doubt)}
        for classes, limits in zip(surface.classes, breaks, strict=True)
    ]
    edges = chain(*breaks, _HALF_PERCENTS if surface.probability else ())
    return vars(surface) | {
        "values": pack_cells(surface.values, edges),
        "ramp": _ramp(surface.ramp),
        "sd": pack_cells(surface.sd) if spread and surface.sd is not None else None,
        "spread": spread and _ramp(spread[1]),
        "classes": schemes,
        "gaps": surface.gaps and _theme(surface.gaps),
        "at_markers": _listed(surface.at_markers, precision),
        "contours": pack_json(pack_contours(surface.contours, warp)) if surface.contours else None,
    }


def _theme(theme: Theme) -> Packed:
    keys = theme.cells.keys
    return vars(theme) | {
        "cells": pack_cells(
            np.where(np.isin(theme.cells.codes, list(keys)), theme.cells.codes, np.nan)
        ),
        "keys": [
            vars(key) | {"code": code, "details": theme.details.get(code, ())}
            for code, key in keys.items()
        ],
        "details": None,  # they travel with the keys
        "at_markers": _listed(theme.at_markers, np.uint8),
    }


def _listed(values: NDArray | None, precision: DTypeLike) -> str | None:
    if values is None or np.isnan(values).all():
        return None
    return pack_json([None if v != v else v for v in values.astype(precision).tolist()])


def _ramp(ramp: Ramp) -> Packed:
    return vars(ramp) | {"ticks": ramp.ticks()}


def _markers(markers: Markers, warp: Warp) -> Packed:
    return {
        "title": markers.title,
        "shape": markers.shape,
        "colour": markers.colour,
        "titles": [card.title for card in markers.cards],
        "points": np.column_stack([markers.lat, warp.unwrap(markers.lon)]).round(7).tolist(),
    }
