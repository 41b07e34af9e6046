"""The cells of a file, whose format is detected from its content."""

import re
from dataclasses import replace
from pathlib import Path

from gis.errors import GisError
from gis.tables.decoding import decode_text, detect_encoding, marked_encoding, read_bytes
from gis.tables.delimited import split_text
from gis.tables.numbers import quote
from gis.tables.point_layers import read_point_layers
from gis.tables.sheet import Row, Sheet, open_archive, refuse_too_many
from gis.tables.waypoints import read_kmz, read_waypoints
from gis.tables.workbooks import read_workbook, refuse_vast_sheets
from phrasing import Message

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xyz", ".prn")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_LAYERS = (b"SQLite format 3", b"\x00\x00\x27\x0a", b"fgb\x03")
_DOCUMENT = re.compile(r"%PDF|\{\\rtf|<(\?xml|html|!doctype|table)", re.IGNORECASE)
_CONFLICT = re.compile(r'^"?(<{7}|>{7})(?![<>])', re.MULTILINE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# Beyond ASCII, but for a lone sign of an angle or a unit, which is no reason to doubt a code page.
_FOREIGN = r"[^\0-\x7f]{2}|[^\0-\x7f\xa0°º±²³µ\xb4\u2013-\u201d]"
_CELL_END = re.compile(r'[,;|"\t\n]')


def is_plain_table(path: Path) -> bool:
    """Whether the suffix is that of a text table or a spreadsheet, and not of a GIS layer."""
    return path.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES


def read_cells(path: Path) -> list[Row]:
    """The numbered rows of the first sheet, without comments. No header is looked for."""
    return [row for row in read_sheets(Path(path))[0].rows if not row[1][0].startswith("#")]


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """Every sheet or layer that holds something."""
    sheets = [sheet for sheet in _read_any(path, read_bytes(path), encoding) if sheet.rows]
    if not sheets:
        raise GisError(Message("table.empty", "{path} is empty.", path=path))
    refuse_too_many(path, max(len(sheet.rows) for sheet in sheets))
    return sheets


def _read_any(path: Path, data: bytes, encoding: str | None) -> list[Sheet]:
    if data.startswith(b"PK\x03\x04"):
        return _read_archive(path, data, encoding)
    if data.startswith(_OLD_EXCEL):
        return read_workbook(path, data)
    if data.startswith(_LAYERS):
        return read_point_layers(path, encoding)
    used = marked_encoding(data) or encoding or detect_encoding(data)
    text = decode_text(data, used)
    _refuse_conflict(path, text)
    head = text[:4096].lstrip()
    if head.startswith("<") and re.search(r"<(\w+:)?(gpx|kml)\b", head):
        return [read_waypoints(path, data)]
    if re.match(r'\{\s*"', head):
        return read_point_layers(path, encoding)
    if len(_CONTROL.findall(head)) > len(head) / 50 or _DOCUMENT.match(head):
        raise GisError(
            Message(
                "table.unknown_format",
                "{path} is not a table that can be read. "
                "Give CSV, xlsx, xls, ods, GPX, KML, KMZ or a point layer.",
                path=path,
            )
        )
    refuse_too_many(path, text.count("\n"))
    notes = _encoding_notes(path, text, used, stated=bool(encoding))
    return [replace(split_text(text.replace("\0", "")), notes=notes)]


def _refuse_conflict(path: Path, text: str) -> None:
    if marker := _CONFLICT.search(text):
        raise GisError(
            Message(
                "table.conflict",
                "{path}, line {line}: the file holds two versions of its rows, between the "
                "conflict markers <<<<<<<, ======= and >>>>>>> of version control. Keep one "
                "version, and delete the markers.",
                path=path,
                line=text.count("\n", 0, marker.start()) + 1,
            )
        )


def _read_archive(path: Path, data: bytes, encoding: str | None) -> list[Sheet]:
    with open_archive(path, data) as archive:
        suffixes = {name.rpartition(".")[2].lower() for name in archive.namelist()}
        if "kml" in suffixes:
            return [read_kmz(path, archive)]
        refuse_vast_sheets(path, archive)
    return read_point_layers(path, encoding) if "shp" in suffixes else read_workbook(path, data)


def _encoding_notes(path: Path, text: str, encoding: str, *, stated: bool) -> tuple[str, ...]:
    """A few words may fit several code pages, so the user is shown one as it was read."""
    is_sure = stated or encoding.startswith("utf")
    doubtful = re.search("\ufffd" if is_sure else _FOREIGN, text)
    if not doubtful:
        return ()
    before, after = text[: doubtful.start()][-15:], text[doubtful.start() :][:15]
    note = Message(
        "table.encoding",
        "{file} was read as {encoding}, which gives text such as {sample}. If that looks wrong, "
        "save the file as UTF-8, or state its code page in the config, as in `encoding: gbk`.",
        file=path.name,
        encoding=encoding,
        sample=quote(_CELL_END.split(before)[-1] + _CELL_END.split(after)[0]),
    )
    return (note,)
