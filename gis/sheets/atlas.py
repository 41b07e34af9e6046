"""A series of sheets over one backdrop, which is laid out once."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from gis.colours import spread
from gis.grid import Grid
from gis.sheets import panel
from gis.sheets.content import Backdrop, Contour, Lines, Points, Sheet, Unit
from gis.sheets.frame import Frame
from gis.sheets.labels import Labels, along, around, within
from gis.sheets.lettering import width_mm, wrap
from gis.sheets.page import CONTOURS, INK, TINT, Page

MOST_NAMED_POINTS = 80
MOST_UNITS = 20  # in the legend; the rest, which are the smallest, keep only their outlines


class Atlas:
    def __init__(self, grid: Grid, backdrop: Backdrop) -> None:
        self.page, self.frame = Page(), Frame(grid, backdrop.margin_m)
        self._labels = Labels(self.page, self.frame.box)
        self._draw_furniture(backdrop)
        self._groups = backdrop.points
        count = sum(len(group.positions) for group in self._groups)
        self._point_size = float(np.clip(50 / max(count, 1) ** 0.5, 1.8, 6))
        points = self._name_points()
        units = self._draw_units(backdrop.units)
        lines = [each for each in backdrop.lines if self._draw_lines(each)]
        # The legend lists only what the map shows.
        self._backdrop = replace(backdrop, points=points, units=units, lines=lines)

    def save(self, sheet: Sheet, stem: Path) -> None:
        """Write STEM.pdf and STEM.png."""
        with self.page.temporarily():
            self.page.image(sheet.rgba, self.frame.grid_box)
            self._draw_contours(sheet.contours)
            self._draw_points(sheet.point_colours)
            panel.draw_panel(self.page, sheet, self._backdrop)
            self.page.save(stem, f"{self._backdrop.project}: {sheet.title}")

    def _draw_furniture(self, backdrop: Backdrop) -> None:
        page, frame = self.page, self.frame
        frame.draw_coordinates(page, backdrop.compass)
        frame.draw_scale_bar(page, panel.LEFT + 1, 19, longest_mm=55)
        frame.draw_north_arrow(page, panel.RIGHT - 4, 18, backdrop.north)
        scale = backdrop.scale_label.format(scale=f"{frame.scale:,.10g}".replace(",", " "))
        for row, line in enumerate([scale, *wrap(backdrop.crs_label, 66, 6.3)[:3]]):
            page.text(panel.LEFT, 15 - 2.9 * row, line, 6.3)
        if backdrop.stamp:
            x, y = (frame.box[0] + frame.box[2]) / 2, frame.box[3] + 7.5
            half = width_mm(backdrop.stamp, 9, "bold") / 2 + 2
            plate = shapely.box(x - half, y - 2.8, x + half, y + 2.8)
            page.lines([plate], panel.ALERT, 0.8)
            page.text(x, y, backdrop.stamp, 9, "bold", colour=panel.ALERT, centred=True)

    def _place(self, group: Points) -> tuple[NDArray, NDArray]:
        """Where the points lie on the page, and which of them are within the frame."""
        placed = self.frame.points(group.positions)
        return placed, shapely.contains_xy(shapely.box(*self.frame.box), *placed.T)

    def _name_points(self) -> list[Points]:
        """Returns the groups that have a point within the frame."""
        radius, shown, named = self._point_size / 4.5, [], []
        for group in self._groups:
            placed, inside = self._place(group)
            shown += [group] if inside.any() else []
            named += [(group.names[row], placed[row]) for row in np.flatnonzero(inside).tolist()]
        if len(named) > MOST_NAMED_POINTS:
            return shown  # and labels may cover some, or there would be room for none
        self._labels.reserve(np.reshape([spot for _, spot in named], (-1, 2)), radius)
        for name, (x, y) in named:
            self._labels.place(name, 5.5, around(x, y, width_mm(name, 5.5), radius))
        return shown

    def _draw_points(self, colours: Sequence[Sequence[str]]) -> None:
        size = self._point_size
        for index, group in enumerate(self._groups):
            placed, inside = self._place(group)
            fills = np.array(colours[index] if colours else ["white"] * len(placed), dtype=str)
            if inside.any():
                self.page.markers(placed[inside], group.marker, size, "white", "white", size / 4)
            for fill in np.unique(fills[inside]):
                self.page.markers(
                    placed[inside & (fills == fill)], group.marker, size, fill, INK, size / 9
                )

    def _draw_units(self, units: Sequence[Unit]) -> list[Unit]:
        shapes = self.frame.shapes([unit.geometry for unit in units])
        # Those under the surface come first.
        areas = shapely.area(shapes) + 100 * shapely.area(
            shapely.clip_by_rect(shapes, *self.frame.grid_box)
        )
        chosen = sorted(index for index in np.argsort(-areas)[:MOST_UNITS] if areas[index] > 0)
        for number, index in enumerate(chosen, 1):
            parts = _polygons(shapes[index])
            self.page.fill(parts, spread([units[index].colour, "#ffffff"], 6)[4], TINT)
            for part in parts[:6]:
                spots = within(part, 1.8 if part is not parts[0] else 0.5)
                for x, y, _ in spots:
                    if self._labels.claim(x, y, 2, 2):
                        panel.draw_badge(self.page, x, y, number, units[index])
                        break
        return [units[index] for index in chosen]

    def _draw_lines(self, lines: Lines) -> bool:
        geometries = np.asarray(lines.geometries, dtype=object)
        areal = shapely.get_dimensions(geometries) == 2
        # A border that two polygons share is drawn once, or its dashes would fill each other in.
        strokes = shapely.line_merge(
            shapely.union_all(np.where(areal, shapely.boundary(geometries), geometries))
        )
        shapes = self.frame.shapes([strokes])
        panel.draw_lines(self.page, shapes, lines)
        if lines.names:
            polygons = self.frame.shapes(geometries)
            for index in np.argsort(-shapely.area(polygons)):
                for part in _polygons(polygons[index])[:1]:
                    self._labels.place(lines.names[index], 6.5, within(part, 2.5), "italic")
        return bool(shapely.length(shapes).sum() > 0)

    def _draw_contours(self, contours: Sequence[Contour]) -> None:
        labels = self._labels.copy()
        placed = [
            shapely.transform(np.asarray(each.lines, dtype=object), self.frame.points)
            for each in contours
        ]
        for index, (contour, lines) in enumerate(zip(contours, placed, strict=True)):
            self.page.lines(lines, contour.colour, 0.35, CONTOURS)
            neighbours = [*placed[max(index - 1, 0) : index], *placed[index + 1 : index + 2]]
            others = shapely.MultiLineString([line for level in neighbours for line in level])
            shapely.prepare(others)
            for line in sorted(lines, key=lambda line: -line.length)[:4]:
                if line.length > 18:
                    labels.place(contour.label, 5, along(line, others), "italic")


def _polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """The largest first."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return sorted((part for part in parts if part.area > 0), key=lambda part: -part.area)
