"""A table with its header found and its columns recognised."""

import difflib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gis.errors import GisError
from gis.tables import questions
from gis.tables.cells import read_sheets
from gis.tables.layout import Layout, find_layout, fold
from gis.tables.numbers import decimal_mark, quote
from gis.tables.quantities import (
    ROWS_SAMPLED,
    bears_out,
    holds_numbers,
    parse_quantity,
    without_error,
)
from gis.tables.roles import Fit, may_be_another, readings, roles_named, stated_unit, strange_word
from gis.tables.sheet import Sheet
from gis.tables.units import Unit, in_dimension, unit_named
from gis.tables.vocabulary import POSITION_ROLES, ROLES, Role
from phrasing import Message, joined

_ROUNDING = 0.1  # f0 and a period that was rounded to two decimals agree within this share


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
    units: Mapping[str, str] = field(default_factory=dict)  # the user's word: a role's unit

    def __len__(self) -> int:
        return len(self.layout.rows)

    @property
    def headers(self) -> list[str]:
        return self.layout.headers

    @property
    def row_numbers(self) -> list[int]:
        return [number for number, _ in self.layout.rows]

    def place(self, index: int) -> str:
        file, number = self.path.name, self.layout.rows[index][0]
        if self.sheet.geometry:
            return Message("table.point", "{file}, point {number}", file=file, number=number)
        return Message("table.row", "{file}, row {number}", file=file, number=number)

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
        raise GisError(questions.no_such_column(self, name, near[:1]))

    def list_headers(self) -> str:
        listed = ", ".join(map(quote, self.headers[:60]))
        headers = Message("table.headers", "Its headers are {headers}.", headers=listed)
        # A wrong code page may be why a header is not recognised.
        return headers if listed.isascii() else joined([headers, *self.sheet.notes], " ")

    def text(self, header: str) -> list[str]:
        position = self.headers.index(self.header(header))
        return [cells[position] for _, cells in self.layout.rows]

    def candidates(self, role: str) -> dict[str, Fit]:
        """The columns that could hold a role, by header and cells. For f0, periods will do."""
        fits = self._candidates(role)
        if role == "f0" and self.columns.get("period", "") is not None and not self._is_sure(fits):
            periods = self._candidates("period")
            return periods if any(any(self.text(header)) for header in periods) else fits
        return fits

    def find(self, role: str) -> str | None:
        """The header of a role's column, if there is one. Several that differ are a question."""
        if role in self.columns:
            name = self.columns[role]
            return None if name is None else self.header(name)
        if role == "f0" and self.columns.get("period"):
            return self.find("period")
        rivals = self._rivals(role)
        if role == "station" and rivals:
            # Any of them would do as a label, and the one that tells rows apart serves best.
            return max(rivals, key=lambda h: (fold(h) == "station", len(set(self.text(h)))))
        if not all(self._agree(rivals[0], other, role) for other in rivals[1:]):
            raise GisError(questions.which_column(self, role, rivals))
        return rivals[0] if rivals else None

    def holds_periods(self, header: str) -> bool:
        """Whether a column that gives f0 is in seconds."""
        if (chosen := self.columns.get("period")) and self.header(chosen) == header:
            return True
        unit = unit_named(self.units["f0"]) if "f0" in self.units else stated_unit(header)
        if unit and unit.dimension in ("time", "frequency"):
            return unit.dimension == "time"
        return "period" in readings(header) and "f0" not in readings(header)

    def unit(self, header: str, role: str) -> Unit | None:
        """The unit of a role's column, where one is stated. One that does not fit is a question."""
        given = self.units.get(role)
        if role == "f0" and self.holds_periods(header):
            role, given = "period", self.units.get("period", given)
        dimension = ROLES[role].dimension
        unit = (unit_named(given) or Unit(given, "unknown")) if given else stated_unit(header)
        if unit is None or dimension is None:
            return None
        if (unit := in_dimension(unit, dimension)).dimension != dimension:
            raise GisError(questions.which_unit(self, header, role, given or unit.name))
        return unit

    def unit_notes(self, header: str, role: str) -> list[Message]:
        """What was converted, or what was taken for no unit."""
        where = {"file": self.path.name, "header": quote(header)}
        unit, word = self.unit(header, role), strange_word(header)
        if unit and unit.factor != 1:
            return [
                Message(
                    "table.converted",
                    "{file}: column {header} was converted from {unit}.",
                    unit=unit.name,
                    **where,
                )
            ]
        dimension = "time" if role == "f0" and self.holds_periods(header) else ROLES[role].dimension
        if unit or not word or dimension is None or dimension == "ratio":
            return []
        return [questions.taken_for_remark(word, dimension, **where)]

    @cached_property
    def decimal(self) -> str | None:
        sample = (cell for _, cells in self.layout.rows[:ROWS_SAMPLED] for cell in cells)
        return decimal_mark(sample) or self.sheet.decimal

    def numbers(self, header: str, role: str | None = None) -> Numbers:
        """A column as numbers. A `role` brings its unit, and refuses impossible values."""
        header = self.header(header)
        inverted = role == "f0" and self.holds_periods(header)
        meaning = ROLES["period" if inverted else role] if role else Role(header, "")
        unit = self.unit(header, role) if role else None
        cells = self.text(header)
        decimal = decimal_mark(map(without_error, cells[:ROWS_SAMPLED])) or self.decimal
        values, problems = np.full(len(cells), np.nan), dict(self.layout.problems)
        for index, cell in enumerate(cells):
            try:
                if index not in problems:
                    values[index] = parse_quantity(
                        cell, meaning, unit.factor if unit else 1, decimal
                    )
            except GisError as error:
                problems[index] = bad_cell(role or "cell", meaning.label, error)
        return Numbers(1 / values if inverted else values, problems)

    def _candidates(self, role: str) -> dict[str, Fit]:
        taken = {self.header(name) for name in self.columns.values() if name and self.has(name)}
        fits = {h: fit for h in self.headers if (fit := readings(h).get(role)) and h not in taken}
        if ROLES[role].dimension is None:
            return fits
        return {
            header: fit
            for header, fit in fits.items()
            if bears_out(role, header, self.text(header))
        }

    def _is_sure(self, fits: Mapping[str, Fit]) -> bool:
        return any(fit > Fit.COUNTER and any(self.text(header)) for header, fit in fits.items())

    def _rivals(self, role: str) -> list[str]:
        """The columns that fit a role best, with those that fit about as well."""
        fits = self.candidates(role)
        has_values = holds_numbers if ROLES[role].dimension or role in POSITION_ROLES else any
        fits = {
            header: fit for header, fit in fits.items() if has_values(self.text(header))
        } or fits
        top = max(fits.values(), default=None)
        best = [header for header, fit in fits.items() if fit is top]
        if role not in ("f0", "a0", "period"):
            return best
        if any(map(may_be_another, best)):
            best += [
                header for header, fit in fits.items() if fit > Fit.COUNTER and header not in best
            ]
        if (
            role == "f0"
            and "period" not in self.columns
            and (top is Fit.WEAK or any(map(may_be_another, best)))
        ):
            periods = self._candidates("period").items()
            best += [
                h for h, fit in periods if fit is Fit.EXACT and h not in best and any(self.text(h))
            ]
        return best

    def _agree(self, header: str, other: str, role: str) -> bool:
        """Two columns are no contest where they give the same values, rounded or converted."""
        if self.text(header) == self.text(other) and stated_unit(header) == stated_unit(other):
            return True
        if ROLES[role].dimension is None:
            return False
        first, second = (self.numbers(name, role).values for name in (header, other))
        inverse = role == "f0" and self.holds_periods(header) != self.holds_periods(other)
        if inverse:
            return bool(np.mean(abs(first / second - 1) > _ROUNDING) < 0.5)
        return np.allclose(first, second, rtol=0.01, equal_nan=True)


def bad_cell(role: str, label: str, error: GisError) -> Message:
    """A row's problem, whose kind is such as `row.bad_f0`."""
    return Message(f"row.bad_{role}", "{label} {problem}", label=label, problem=error)


def read_table(
    path: str | Path,
    *,
    columns: Mapping[str, str | None] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | None = None,
    holding: Collection[str] = POSITION_ROLES,
    encoding: str | None = None,
) -> Table:
    """Read a text table, a spreadsheet, waypoints or a point layer.

    `columns` gives the header of a role, as in `{"f0": "f0_ip"}`, and `units` its unit. Of several
    sheets or layers, the one named `sheet` is read, else the only one `holding` such a column.
    """
    path, columns = Path(path), dict(columns or {})
    if unknown := sorted(columns.keys() - ROLES.keys()):
        raise GisError(
            Message(
                "table.unknown_role",
                "{role} is not a kind of column. Use one of these: {roles}.",
                role=quote(unknown[0]),
                roles=", ".join(ROLES),
            )
        )
    named = [header for header in columns.values() if header]
    tables = [
        Table(path, found, find_layout(found, named), columns, dict(units or {}))
        for found in _sheets_named(path, sheet, encoding)
    ]
    table = tables[0] if len(tables) == 1 else _only_fitting(tables, holding)
    if not len(table):
        raise GisError(Message("table.no_rows", "{path} has no rows below its header.", path=path))
    return table


def _sheets_named(path: Path, name: str | None, encoding: str | None) -> list[Sheet]:
    sheets = read_sheets(path, encoding)
    if name is None:
        return sheets
    if named := [sheet for sheet in sheets if sheet.name.strip().lower() == name.strip().lower()]:
        return named[:1]
    raise GisError(questions.no_such_sheet(path, name, [s.name for s in sheets if s.name]))


def _only_fitting(tables: list[Table], holding: Collection[str]) -> Table:
    wanted = {*holding, *["period"] * ("f0" in holding)}

    def fits(table: Table) -> bool:
        chosen = {role for role, name in table.columns.items() if name and table.has(name)}
        return len(table) > 0 and not (roles_named(table.headers) | chosen).isdisjoint(wanted)

    fitting = [table for table in tables if fits(table)] or tables
    if len(fitting) > 1:
        raise GisError(questions.which_sheet(tables[0].path, [t.sheet.name for t in fitting]))
    return fitting[0]
