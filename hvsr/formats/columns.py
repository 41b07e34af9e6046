"""Columns of numbers under a header of any kind, as text recordings and .hv files have."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import compress, islice
from pathlib import Path

import numpy as np

from hvsr.errors import HvsrError
from hvsr.formats.sniff import HEAD_BYTES, encoding
from hvsr.traces import check_length
from phrasing import Message

BLOCK_CHARACTERS = 1 << 22
MAX_HEADER_LINES = 2000
_NUMBER = re.compile(r"[-+]?((\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|nan|inf)", re.I | re.A)
_STAMP = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)[ T](\d\d:\d\d:\d\d[.\d]*(?:Z|[-+]\d\d:\d\d)?)")
# Of a date whose order of day and month is unknown, only the time of day is used.
_CLOCK = re.compile(r"(?<![\d:])(?:\d\d?[-/.]\w{1,3}[-/.]\d{4} )?(\d\d?):(\d\d):(\d\d[.\d]*)")
_COMMENT = re.compile(r'\s*"?#')  # a spreadsheet may put it in quotes
_TIDY = str.maketrans({'"': "", "\0": "", "\x1a": "", "\xa0": " ", "−": "-", "D": "e", "d": "e"})


@dataclass(frozen=True)
class Layout:
    header: tuple[str, ...]  # the lines above the numbers
    delimiter: str | None  # None: white space
    numeric: tuple[bool, ...]  # for each column; those of text are ignored
    stamped: bool  # a column holds dates or clock times, which are read as seconds
    encoding: str
    empty_columns: int = 0  # at the end of the first row, where `numeric` does not count them

    @property
    def width(self) -> int:
        return sum(self.numeric)

    @property
    def header_text(self) -> str:
        return "\n".join(line[:300] for line in self.header).replace("\xa0", " ")

    def cells(self, line: str) -> list[str]:
        return _cells(line, self.delimiter)

    def of_numbers(self, cells: list[str]) -> list[str]:
        return list(compress(cells, self.numeric))


def find_layout(head: bytes) -> Layout | None:
    """The numbers start at the first line from which several in a row have the same shape."""
    codec = encoding(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(codec, errors="replace"))
    if len(head) >= HEAD_BYTES:
        lines.pop()  # cut short
    filled = [i for i, line in enumerate(lines[:MAX_HEADER_LINES]) if line.strip(" \t,;\0")]
    for at, index in enumerate(filled):
        for delimiter in (mark for mark in (";", "\t", ",", None) if (mark or "") in lines[index]):
            shapes = (_numeric(lines[i], delimiter) for i in filled[at : at + 3])
            shape = next(shapes)
            if _is_row(shape, delimiter) and all(other == shape for other in shapes):
                # A spoilt cell in the first rows must not turn them into header.
                earlier = [i for i in filled[:at][-6:] if _resembles(lines[i], shape, delimiter)]
                header = tuple(lines[: min(earlier, default=index)])
                stamped = bool(_CLOCK.search(lines[index]))
                empty = len(lines[index].split(delimiter)) - len(shape) if delimiter else 0
                return Layout(header, delimiter, shape, stamped, codec, empty)
    return None


def _cells(line: str, delimiter: str | None) -> list[str]:
    cells = line.rstrip(" \t\n" + (delimiter or "")).split(delimiter)
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _numeric(line: str, delimiter: str | None) -> tuple[bool, ...]:
    if len(line) > 2000 or _COMMENT.match(line):
        return ()
    cells = _cells(_CLOCK.sub("0", _STAMP.sub("0", line)).translate(_TIDY), delimiter)
    return tuple(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _is_row(shape: tuple[bool, ...], delimiter: str | None) -> bool:
    with_text = delimiter is not None and sum(shape) >= max(3, len(shape) - 2)
    return bool(shape) and (all(shape) or with_text)


def _resembles(line: str, shape: tuple[bool, ...], delimiter: str | None) -> bool:
    found = _numeric(line, delimiter)
    return sum(shape) > 2 and len(found) == len(shape) and sum(found) >= sum(shape) - 1


def first_rows(head: bytes, layout: Layout, count: int) -> np.ndarray:
    """Up to `count` rows from the start of a file. None at all if one of them is bad."""
    lines = head.decode(layout.encoding, errors="replace").splitlines()
    lines = lines[len(layout.header) : -1 if len(head) >= HEAD_BYTES else None][:count]
    try:
        return _parse(_tidy("\n".join(lines), layout, 0).split("\n"), layout, 0)
    except HvsrError:
        return np.empty((0, layout.width))


def read_columns(path: Path, layout: Layout) -> tuple[list[np.ndarray], bool]:
    """Each column of numbers, and whether the last line was cut short. An empty cell is NaN."""
    columns: list[list[np.ndarray]] = [[] for _ in range(layout.width)]
    number, count, cut = len(layout.header) + 1, 0, False
    for text in _blocks(path, layout):
        lines = _tidy(text, layout, number).split("\n")
        if lines[-1].strip() and sum(_numeric(lines[-1], layout.delimiter)) < layout.width:
            cut = bool(re.match(r"\s*[-+.\d]", lines.pop()))
        rows = _parse(lines, layout, number)
        for column, values in zip(columns, rows.T, strict=True):
            column.append(values.copy())
        number += len(lines) - 1
        count += rows.size
        check_length(count)
    return [np.concatenate(columns.pop(0) or [np.empty(0)]) for _ in range(layout.width)], cut


def _blocks(path: Path, layout: Layout) -> Iterator[str]:
    with path.open(encoding=layout.encoding, errors="replace") as file:
        for _ in islice(file, len(layout.header)):
            pass
        while text := file.read(BLOCK_CHARACTERS) + file.readline(BLOCK_CHARACTERS):
            yield text


def _tidy(text: str, layout: Layout, number: int) -> str:
    if layout.delimiter != ",":
        text = text.replace(",", ".")
    if layout.stamped:
        try:
            text = _STAMP.sub(lambda m: repr(_posix("{}-{}-{}T{}".format(*m.groups()))), text)
            text = _CLOCK.sub(lambda m: repr(int(m[1]) * 3600 + int(m[2]) * 60 + float(m[3])), text)
        except ValueError as error:
            raise HvsrError(
                Message(
                    "read.bad_time",
                    "a time after line {line} cannot be read ({cause})",
                    line=number,
                    cause=str(error),
                )
            ) from error
    return text.translate(_TIDY)


def _posix(stamp: str) -> float:
    time = datetime.fromisoformat(stamp)
    return time.replace(tzinfo=time.tzinfo or UTC).timestamp()


def _parse(lines: list[str], layout: Layout, first_number: int) -> np.ndarray:
    if lines and any(_numeric(lines[0], layout.delimiter)):
        wanted = None if all(layout.numeric) else np.flatnonzero(layout.numeric).tolist()
        try:
            rows = np.loadtxt(lines, delimiter=layout.delimiter, usecols=wanted, ndmin=2)
            if rows.shape[1] == layout.width:
                return rows
        except ValueError:
            pass  # the slow way forgives more, and finds the line at fault
    parsed = [_row(line, layout, first_number + i) for i, line in enumerate(lines)]
    return np.array([row for row in parsed if row], float).reshape(-1, layout.width)


def _row(line: str, layout: Layout, number: int) -> list[float]:
    cells, count = layout.cells(re.sub(r"(^|\s)#(\s.*|$)|^#.*", "", line)), len(layout.numeric)
    if not any(cells):
        return []
    if layout.delimiter and line.count(layout.delimiter) >= count - 1:
        cells += [""] * (count - len(cells))
    try:
        if len(cells) == count:
            return [float(cell or "nan") for cell in layout.of_numbers(cells)]
    except ValueError:
        pass
    raise HvsrError(
        Message(
            "read.bad_line",
            "line {line} is not a row of {count} numbers: mend or delete it",
            line=number,
            count=layout.width,
        )
    )
