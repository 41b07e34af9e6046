"""CSV, TSV and their kin."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from gis.tables.roles import roles_named
from gis.tables.sheet import Row, Sheet, cell_text

# In order of preference: where both split the rows evenly, the commas are decimal marks.
_DELIMITERS = "\t;|,"
_SPACES = " "
_SAMPLE_LINES = 200
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]{0,20}[)\]])?)')


def split_text(text: str) -> Sheet:
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([^"])"?[,;\s]*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _find_delimiter([line[:5000] for line in lines if line][:_SAMPLE_LINES])
    decimal = {";": ",", ",": "."}.get(delimiter)
    return Sheet(_split(lines, delimiter), decimal=decimal, spaced=delimiter == _SPACES)


def _find_delimiter(lines: list[str]) -> str:
    """The one that lays bare a header; failing that, the one that splits rows most evenly."""
    splits = {delimiter: _split(lines, delimiter) for delimiter in _DELIMITERS + _SPACES}
    named = {
        delimiter: max((len(roles_named(cells)) for _, cells in rows), default=0)
        for delimiter, rows in splits.items()
    }
    even = {delimiter: _evenness(rows) for delimiter, rows in splits.items()}
    best = max(_DELIMITERS, key=lambda d: (named[d] if named[d] > 1 else 0, even[d]))
    if named[best] > 1:
        return best
    only_decimal_commas = best == "," and not any(
        re.search(r"\D,|,\D|,\d+[,.]", line) for line in lines if not line.startswith("#")
    )
    if named[_SPACES] > 1 and even[_SPACES] >= even[best]:
        return _SPACES
    return _SPACES if even[_SPACES] > (0 if only_decimal_commas else 2 * even[best]) else best


def _evenness(rows: list[Row]) -> int:
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1 and cells[0][:1] != "#")
    return max(widths.values(), default=0)


def _split(lines: list[str], delimiter: str) -> list[Row]:
    if delimiter == _SPACES:
        raw = [(n, [a or b for a, b in _SPACED_CELL.findall(s)]) for n, s in enumerate(lines, 1)]
    else:
        raw = list(_records(lines, delimiter))
    rows = ((number, [_unwrap(cell_text(cell)) for cell in cells]) for number, cells in raw)
    return [row for row in rows if any(row[1])]


def _records(lines: list[str], delimiter: str) -> Iterator[Row]:
    """A quote that is never closed spoils its own line, and swallows no others."""
    start = 0
    while start < len(lines):
        line, used = lines[start], 1
        cells = line.split(delimiter)
        if '"' in line:
            ahead = (text + "\n" for text in lines[start : start + 50])
            reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True, strict=True)
            try:
                cells, used = next(reader), reader.line_num
            except csv.Error:
                cells = _loosely(line, delimiter)
        yield start + 1, cells
        start += used


def _loosely(line: str, delimiter: str) -> list[str]:
    if line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.removeprefix('"') for cell in line.split(delimiter)]


def _unwrap(cell: str) -> str:
    """Exports write ="007" to keep the zeros from Excel."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
