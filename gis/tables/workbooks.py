"""Excel and OpenDocument spreadsheets."""

import io
from pathlib import Path
from typing import Any

from gis.errors import GisError
from gis.tables.sheet import Sheet, cell_text


def read_workbook(path: Path, data: bytes) -> list[Sheet]:
    """The visible worksheets, with formulas at their last computed values."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _sheet(book.get_sheet_by_name(entry.name))
            for entry in book.sheets_metadata
            if entry.typ == SheetTypeEnum.WorkSheet and entry.visible == SheetVisibleEnum.Visible
        ]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the Rust reader is no Exception
        raise GisError(
            f"{path} cannot be read as a spreadsheet ({error}). "
            "Save it again, without a password, as xlsx or CSV."
        ) from error


def _sheet(worksheet: Any) -> Sheet:
    first = worksheet.start[0] + 1 if worksheet.start else 1
    rows = (
        (number, [cell_text(value) for value in values])
        for number, values in enumerate(worksheet.to_python(), first)
    )
    return Sheet([row for row in rows if any(row[1])], name=worksheet.name, decimal=".")
