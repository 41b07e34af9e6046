"""A table with its header found and its columns recognised."""

import difflib
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gis.errors import GisError
from gis.tables.cells import read_sheets
from gis.tables.layout import Layout, find_layout, fold
from gis.tables.numbers import decimal_mark, parse_number, quote
from gis.tables.roles import POSITION_ROLES, ROLES, Fit, Role, recognise, roles_named, unit_factor
from gis.tables.sheet import Sheet

_ROWS_SAMPLED = 300


@dataclass(frozen=True)
class Numbers:
    """NaN where a cell is blank or bad; `problems` says why for the bad, by row index."""

    values: NDArray[np.float64]
    problems: dict[int, str]


@dataclass(frozen=True)
class Table:
    path: Path
    sheet: Sheet
    layout: Layout
    columns: Mapping[str, str | None]  # the user's word: a role's header, or None for "not here"

    def __len__(self) -> int:
        return len(self.layout.rows)

    @property
    def headers(self) -> list[str]:
        return self.layout.headers

    @property
    def row_numbers(self) -> list[int]:
        return [number for number, _ in self.layout.rows]

    def place(self, index: int) -> str:
        word = "point" if self.sheet.geometry else "row"
        return f"{self.path.name}, {word} {self.layout.rows[index][0]}"

    def has(self, name: str) -> bool:
        return any(fold(header) == fold(name) for header in self.headers)

    def header(self, name: str) -> str:
        """The header that the user means by `name`, whatever its case and spacing."""
        if name in self.headers:
            return name
        alike = [header for header in self.headers if fold(header) == fold(name)]
        if len(alike) == 1:
            return alike[0]
        near = alike or difflib.get_close_matches(name, self.headers, n=1)
        hint = f" Did you mean {quote(near[0])}?" if near else ""
        raise GisError(f"{self.path} has no column {quote(name)}.{hint} {self.list_headers()}")

    def list_headers(self) -> str:
        return f"Its headers are {', '.join(map(quote, self.headers[:60]))}."

    def candidates(self, role: str) -> dict[str, Fit]:
        """The headers that could name a role and are not given to another."""
        taken = {fold(name) for name in self.columns.values() if name}
        return {
            header: found[1]
            for header in self.headers
            if (found := recognise(header)) and found[0] == role and fold(header) not in taken
        }

    def find(self, role: str) -> str | None:
        """The header of a role's column, if there is one. Several that differ are an error."""
        if role in self.columns:
            name = self.columns[role]
            return None if name is None else self.header(name)
        fits = self.candidates(role)
        fits = {header: fit for header, fit in fits.items() if any(self.text(header))} or fits
        best = [header for header, fit in fits.items() if fit == max(fits.values())]
        if role == "station" and best:
            # Any of them would do as a label, and the one that tells rows apart serves best.
            return max(best, key=lambda h: (fold(h) == "station", len(set(self.text(h)))))
        if len({tuple(self.text(header)) for header in best}) > 1:
            raise GisError(
                f"{self.path} has several {ROLES[role].label} columns: "
                f"{', '.join(map(quote, best))}. Say which in the config, as in "
                f"`columns: {{{role}: {quote(best[0])}}}`."
            )
        return best[0] if best else None

    def text(self, header: str) -> list[str]:
        position = self.headers.index(self.header(header))
        return [cells[position] for _, cells in self.layout.rows]

    @cached_property
    def decimal(self) -> str | None:
        sample = (cell for _, cells in self.layout.rows[:_ROWS_SAMPLED] for cell in cells)
        return decimal_mark(sample) or self.sheet.decimal

    def numbers(self, header: str, role: str | None = None) -> Numbers:
        """A column as numbers. A `role` brings its unit, and refuses impossible values."""
        header = self.header(header)
        meaning = ROLES[role] if role else Role(header, "")
        cells = self.text(header)
        decimal = decimal_mark(cells[:_ROWS_SAMPLED]) or self.decimal
        factor = unit_factor(header, meaning)
        values, problems = np.full(len(cells), np.nan), dict(self.layout.problems)
        for index, cell in enumerate(cells):
            try:
                if index not in problems:
                    values[index] = _quantity(cell, meaning, factor, decimal)
            except GisError as error:
                problems[index] = f"{meaning.label} {error}"
        return Numbers(values, problems)


def _quantity(cell: str, role: Role, factor: float, decimal: str | None) -> float:
    number = cell
    if cell[-1:].isalpha():
        for unit in sorted(role.units, key=len, reverse=True):
            if cell.lower().endswith(unit) and cell[: -len(unit)].rstrip()[-1:].isdigit():
                number, factor = cell[: -len(unit)], role.units[unit]
                break
    low, high = role.possible
    value = factor * parse_number(number, decimal=decimal, possible=(low / factor, high / factor))
    if not (math.isnan(value) or low <= value <= high):
        raise GisError(f"{quote(cell)} is outside the possible range of {low:g} to {high:g}")
    return value


def read_table(
    path: str | Path,
    *,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    holding: Collection[str] = POSITION_ROLES,
) -> Table:
    """Read a text table, a spreadsheet, waypoints or a point layer.

    `columns` gives the header of a role, as in `{"f0": "f0_ip"}`. Of several sheets or layers,
    the one named `sheet` is read, else the only one `holding` a column of those roles.
    """
    path, columns = Path(path), dict(columns or {})
    if unknown := sorted(columns.keys() - ROLES.keys()):
        raise GisError(f"{quote(unknown[0])} is not a kind of column. Use {', '.join(ROLES)}.")
    named = [header for header in columns.values() if header]
    tables = [Table(path, s, find_layout(s, named), columns) for s in _sheets_named(path, sheet)]
    table = tables[0] if len(tables) == 1 else _only_fitting(tables, holding)
    if not len(table):
        raise GisError(f"{path} has no rows below its header.")
    return table


def _sheets_named(path: Path, name: str | None) -> list[Sheet]:
    sheets = read_sheets(path)
    if name is None:
        return sheets
    if named := [sheet for sheet in sheets if sheet.name.strip().lower() == name.strip().lower()]:
        return named[:1]
    names = ", ".join(quote(sheet.name) for sheet in sheets if sheet.name) or "none"
    raise GisError(f"{path} has no sheet or layer {quote(name)}. It has {names}.")


def _only_fitting(tables: list[Table], holding: Collection[str]) -> Table:
    def fits(table: Table) -> bool:
        chosen = {role for role, name in table.columns.items() if name and table.has(name)}
        return len(table) > 0 and not (roles_named(table.headers) | chosen).isdisjoint(holding)

    fitting = [table for table in tables if fits(table)] or tables
    if len(fitting) > 1:
        names = [quote(table.sheet.name) for table in fitting]
        raise GisError(
            f"{tables[0].path} has several sheets or layers that could be meant: "
            f"{', '.join(names)}. Say which in the config, as in `sheet: {names[0]}` "
            "(`layer` for a map layer)."
        )
    return fitting[0]
