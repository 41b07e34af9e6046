"""Columns of numbers under a header of any kind, as text recordings and .hv files have."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

import numpy as np

from hvsr.errors import HvsrError
from hvsr.formats.sniff import HEAD_BYTES, encoding
from hvsr.traces import check_length

BLOCK_CHARACTERS = 1 << 22
_NUMBER = re.compile(r"[-+]?((\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|nan|inf)", re.I | re.A)
_STAMP = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)[ T](\d\d:\d\d:\d\d[.\d]*(?:Z|[-+]\d\d:\d\d)?)")
_CLOCK = re.compile(r"(?<![\d:])(\d\d?):(\d\d):(\d\d[.\d]*)")
_TIDY = str.maketrans({'"': "", "\0": "", "\x1a": "", "\xa0": " ", "−": "-", "D": "e", "d": "e"})


@dataclass(frozen=True)
class Layout:
    header: tuple[str, ...]  # the lines above the numbers
    delimiter: str | None  # None: white space
    width: int
    stamped: bool  # a column holds dates or clock times, which are read as seconds
    encoding: str

    def cells(self, line: str) -> list[str]:
        return _cells(line, self.delimiter)


def find_layout(head: bytes) -> Layout | None:
    """The numbers start at the first line from which several in a row have the same width."""
    codec = encoding(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(codec, errors="replace"))
    if len(head) >= HEAD_BYTES:
        lines.pop()  # cut short
    filled = [(i, line) for i, line in enumerate(lines[:2000]) if line.strip(" \t,;\0")]
    for at, (index, line) in enumerate(filled):
        for delimiter in (";", "\t", ",", None):
            if delimiter and delimiter not in line:
                continue
            widths = (_width(text, delimiter) for _, text in filled[at : at + 3])
            if (width := next(widths)) and all(other == width for other in widths):
                stamped = bool(_CLOCK.search(line))
                return Layout(tuple(lines[:index]), delimiter, width, stamped, codec)
    return None


def _cells(line: str, delimiter: str | None) -> list[str]:
    cells = line.rstrip(" \t\n" + (delimiter or "")).split(delimiter)
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _width(line: str, delimiter: str | None) -> int:
    """How many numbers the line holds; 0 if it holds anything else."""
    if len(line) > 2000:
        return 0
    cells = _cells(_CLOCK.sub("0", _STAMP.sub("0", line)).translate(_TIDY), delimiter)
    return len(cells) if all(map(_NUMBER.fullmatch, cells)) else 0


def read_columns(path: Path, layout: Layout) -> tuple[list[np.ndarray], bool]:
    """Each column, and whether the last line was cut short. An empty cell is NaN."""
    columns: list[list[np.ndarray]] = [[] for _ in range(layout.width)]
    number, count, cut = len(layout.header) + 1, 0, False
    for text, last in _blocks(path, layout):
        lines = _tidy(text, layout, number).split("\n")
        if last and lines[-1].strip() and _width(lines[-1], layout.delimiter) < layout.width:
            cut = bool(re.match(r"\s*[-+.\d]", lines.pop()))
        rows = _parse(lines, layout, number)
        for column, values in zip(columns, rows.T, strict=True):
            column.append(values.copy())
        number += len(lines) - 1
        count += rows.size
        check_length(count)
    return [np.concatenate(columns.pop(0) or [[]]) for _ in range(layout.width)], cut


def _blocks(path: Path, layout: Layout) -> Iterator[tuple[str, bool]]:
    with path.open(encoding=layout.encoding, errors="replace") as file:
        for _ in islice(file, len(layout.header)):
            pass
        while text := file.read(BLOCK_CHARACTERS) + file.readline(BLOCK_CHARACTERS):
            yield text, not text.endswith("\n")


def _tidy(text: str, layout: Layout, number: int) -> str:
    if layout.delimiter != ",":
        text = text.replace(",", ".")
    if layout.stamped:
        try:
            text = _STAMP.sub(lambda m: repr(_posix("{}-{}-{}T{}".format(*m.groups()))), text)
            text = _CLOCK.sub(lambda m: repr(int(m[1]) * 3600 + int(m[2]) * 60 + float(m[3])), text)
        except ValueError as error:
            raise HvsrError(f"a time after line {number} cannot be read ({error})") from error
    return text.translate(_TIDY)


def _posix(stamp: str) -> float:
    time = datetime.fromisoformat(stamp)
    return time.replace(tzinfo=time.tzinfo or UTC).timestamp()


def _parse(lines: list[str], layout: Layout, first_number: int) -> np.ndarray:
    if lines and _width(lines[0], layout.delimiter):
        try:
            rows = np.loadtxt(lines, delimiter=layout.delimiter, ndmin=2)
            if rows.shape[1] == layout.width:
                return rows
        except ValueError:
            pass  # the slow way forgives more, and finds the line at fault
    parsed = [_row(line, layout, first_number + i) for i, line in enumerate(lines)]
    return np.array([row for row in parsed if row], float).reshape(-1, layout.width)


def _row(line: str, layout: Layout, number: int) -> list[float]:
    cells = layout.cells(line.partition("#")[0])
    if not any(cells):
        return []
    if layout.delimiter and line.count(layout.delimiter) >= layout.width - 1:
        cells += [""] * (layout.width - len(cells))
    try:
        if len(cells) == layout.width:
            return [float(cell or "nan") for cell in cells]
    except ValueError:
        pass
    raise HvsrError(f"line {number} is not a row of {layout.width} numbers: mend or delete it")
