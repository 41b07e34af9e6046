"""The column beside the map: title, legend and notes, set smaller where they would not fit."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from gis.colours import ramp_rgba, spread
from gis.sheets.content import Backdrop, Lines, Ramp, Sheet, Unit
from gis.sheets.lettering import MM_PER_POINT, wrap
from gis.sheets.page import INK, Page

LEFT, RIGHT, TOP, BOTTOM = 214.0, 289.0, 201.0, 29.0
ALERT = "#a50f26"
DASHES = (3, 1, 0.8, 1)
_KEY_MM = 9  # the width of a legend's symbols


def draw_panel(page: Page, sheet: Sheet, backdrop: Backdrop) -> None:
    zoom = 1.1
    while zoom > 0.2 and _Column(Page(), zoom).write(sheet, backdrop) < BOTTOM:  # on scrap paper
        zoom = round(zoom - 0.05, 2)
    _Column(page, zoom).write(sheet, backdrop)


def draw_badge(page: Page, x: float, y: float, number: int, unit: Unit, zoom: float = 1) -> None:
    page.markers([(x, y)], "s", 9.5 * zoom, spread([unit.colour, "#ffffff"], 4)[1], INK)
    page.text(x, y, str(number), 6 * zoom, "bold", centred=True)


def draw_lines(page: Page, geometries: ArrayLike, look: Lines) -> None:
    """Cased in white, so that they show on the darkest colours too."""
    page.lines(geometries, "#ffffff99", look.width + 0.7)
    page.lines(geometries, look.colour, look.width, dashes=DASHES if look.dashed else ())


class _Column:
    def __init__(self, page: Page, zoom: float) -> None:
        self.page, self.zoom, self.y = page, zoom, TOP

    def write(self, sheet: Sheet, backdrop: Backdrop) -> float:
        """Returns how far down the page it reached."""
        self._paragraph(backdrop.project, 8.5, colour="#555555")
        self._paragraph(sheet.title, 12, "bold", before=0.8)
        self._paragraph(sheet.description, 7, before=1)
        self._paragraph(sheet.warning, 7, "bold", ALERT, before=1.5)
        self._heading(sheet.legend_heading, rule=True)
        if isinstance(sheet.legend, Ramp):
            self._ramp(sheet.legend)
        else:
            for colour, label in sheet.legend:
                y, half = self._key(label, gap=1.6), 1.7 * self.zoom
                swatch = shapely.box(LEFT, y - half, LEFT + _KEY_MM - 2, y + half)
                self.page.fill([swatch], colour)
                self.page.lines([swatch], INK, 0.3)
        self._symbols(backdrop)
        for index, (heading, text) in enumerate(sheet.notes):
            self._heading(heading, rule=index == 0, size=6.5)
            self._paragraph(text, 6.3)
        return self.y

    def _symbols(self, backdrop: Backdrop) -> None:
        self.y -= 2 * self.zoom
        middle = LEFT + _KEY_MM / 2 - 1
        for points in backdrop.points:
            self.page.markers(
                [(middle, self._key(points.legend))], points.marker, 5.5, "white", INK, 0.7
            )
        for lines in backdrop.lines:
            y = self._key(lines.legend)
            draw_lines(self.page, [shapely.LineString([(LEFT, y), (LEFT + _KEY_MM - 2, y)])], lines)
        if backdrop.units:
            self._heading(backdrop.units_heading)
        for number, unit in enumerate(backdrop.units, 1):
            draw_badge(self.page, middle, self._key(unit.name, gap=1.2), number, unit, self.zoom)

    def _ramp(self, ramp: Ramp) -> None:
        top = self.y - 1.5
        bottom = top - 4.5 * self.zoom
        self.page.image(
            ramp_rgba(ramp.colours, np.linspace(0, 1, 255)[None]), (LEFT, bottom, RIGHT, top)
        )
        marks = [shapely.box(LEFT, bottom, RIGHT, top)]
        for label, fraction in ramp.ticks.items():
            x = LEFT + fraction * (RIGHT - LEFT)
            marks.append(shapely.LineString([(x, bottom), (x, bottom - 1)]))
            self.page.text(x, bottom - 1.3 - 1.4 * self.zoom, label, 7 * self.zoom, centred=True)
        self.page.lines(marks, INK, 0.4)
        self.y = bottom - 1.3 - 3 * self.zoom

    def _key(self, label: str, gap: float = 0.6) -> float:
        """Write a legend's entry, and return the height at which its symbol goes."""
        top = self.y - gap * self.zoom
        self._paragraph(label, 7, before=gap, indent=_KEY_MM)
        return (top + self.y) / 2

    def _heading(self, text: str, rule: bool = False, size: float = 7.5) -> None:
        if rule:
            self.y -= 2.5 * self.zoom
            self.page.lines([shapely.LineString([(LEFT, self.y), (RIGHT, self.y)])], "#999999", 0.4)
        self._paragraph(text, size, "bold", before=1.6)

    def _paragraph(
        self,
        text: str,
        size: float,
        style: str = "normal",
        colour: str = INK,
        before: float = 0,
        indent: float = 0,
    ) -> None:
        size = round(size * self.zoom, 2)
        leading = 1.28 * size * MM_PER_POINT
        self.y -= before * self.zoom if text else 0
        for line in wrap(text, RIGHT - LEFT - indent, size, style):
            self.y -= leading
            self.page.text(LEFT + indent, self.y + 0.25 * leading, line, size, style, colour=colour)
