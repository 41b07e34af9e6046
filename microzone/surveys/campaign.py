"""One campaign: its tables read and joined, its recordings found, its values judged."""

import statistics
from dataclasses import replace

from gis.errors import GisError
from gis.tables.numbers import quote
from gis.tables.positions import has_positions
from gis.tables.roles import POSITION_ROLES
from gis.tables.table import Table, read_table
from microzone.config.survey import JoinedTable, Survey
from microzone.errors import InputError
from microzone.surveys.joining import join_rows
from microzone.surveys.matching.corrections import Corrections, UnmatchedError
from microzone.surveys.places import shared_names
from microzone.surveys.recordings import NO_RECORDING, Attached, attach_recordings
from microzone.surveys.rows import Row, Rows, read_rows
from phrasing import Message, has_kind, joined, phrase
from phrasing.questions import questions_in, under

MAX_STATIONS = 50_000

# Outside these a value is possible, but more often a fault or a slip.
_USUAL = {"f0": ("f0", 0.05, 50), "a0": ("A0", 0.3, 40), "vs30": ("Vs30", 60, 2500)}
_HIGH_A0, _TIMES_MEDIAN_A0 = 15, 5


def read_campaign(
    survey: Survey, within_m: float, corrections: Corrections
) -> tuple[list[Row], Attached]:
    """The rows, and what became of their recordings. InputError says why a campaign is unusable."""
    if survey.recordings and not survey.recordings.is_dir():
        raise InputError(
            Message(
                "survey.not_a_folder",
                "`recordings` must be a folder, and {path} is a file. Unpack it if it is an "
                "archive, and name the folder.",
                path=str(survey.recordings),
            )
        )
    table, attached = _read_with_recordings(survey, within_m, corrections)
    if not survey.recordings and table.roles.isdisjoint(("f0", "file")):
        raise InputError(
            Message(
                "survey.no_source",
                "{path} has no f0 column and no recordings are given. Add `recordings: FOLDER` to "
                "the survey, or `join: TABLE` for a table of results, or name the column as in "
                "`columns: {{f0: HEADER, a0: HEADER}}`.",
                path=str(survey.stations),
            )
        )
    rows = table.rows
    notes = table.notes + attached.notes
    all_flat = all(row.ground in ("flat", "rock") for row in rows)
    if not all_flat and not any(row.files or "f0" in row.values for row in rows):
        raise UnmatchedError(_nothing_measured(rows, survey, attached), attached.matches)
    if "a0" not in table.roles and not any(row.files for row in rows):
        notes.append(
            Message(
                "survey.no_a0_column",
                "{file} has no A0 column that is recognised. If it has one, name it in `columns`.",
                file=(survey.join.path if survey.join else survey.stations).name,
            )
        )
    _flag_values(rows)
    for named in shared_names(rows, within_m):
        for row in named:
            row.doubts.append(phrase("the name is used for more than one place"))
    return rows, replace(attached, notes=notes)


def _read_with_recordings(
    survey: Survey, within_m: float, corrections: Corrections
) -> tuple[Rows, Attached]:
    """Periods stand in for f0 only where there are no recordings, unless `columns` names them."""

    def read(survey: Survey) -> tuple[Rows, Attached]:
        table = _read_joined(survey, within_m) if survey.join else _read_single(survey)
        return table, attach_recordings(table, survey, within_m, corrections)

    table, attached = read(survey.model_copy(update={"columns": {"period": None} | survey.columns}))
    if table.periods is None or "period" in survey.columns:
        return table, attached
    if not any(row.files for row in table.rows):
        return read(survey)
    if "f0" not in table.roles:
        table.notes.append(
            Message(
                "table.periods_unused",
                "Column {header} holds periods, but f0 is measured from the recordings. To use "
                "the periods as your own picks, set `columns: {{period: {header}}}`.",
                header=quote(table.periods),
            )
        )
    return table, attached


def _open(
    survey: Survey, join: JoinedTable | None = None, holding: tuple[str, ...] = POSITION_ROLES
) -> Table:
    """The survey's own table, or else the one that is joined to it."""
    path, stated = (join.path, join) if join else (survey.stations, survey)
    table = read_table(
        path,
        columns=survey.columns | stated.columns,
        units=survey.units,
        sheet=stated.sheet,
        holding=holding,
        encoding=stated.encoding,
    )
    if len(table) > MAX_STATIONS:
        raise InputError(
            Message(
                "survey.too_many_rows",
                "{path} has {n:,} rows, and the limit is {limit:,} stations. Map the region in "
                "parts.",
                path=str(path),
                n=len(table),
                limit=MAX_STATIONS,
            )
        )
    return table


def _read_single(survey: Survey) -> Rows:
    return read_rows(_open(survey), survey.crs)


def _read_joined(survey: Survey, within_m: float) -> Rows:
    tables = _open_both(survey)
    placing = next((table for table in tables if has_positions(table)), tables[0])
    read: list[Rows] = []
    errors: list[str] = []
    for table in tables:
        try:
            if table.find("station") is None:
                errors.append(
                    Message(
                        "survey.no_names",
                        "{path} has no column of station names to join by. {headers} Name it, as "
                        "in `columns: {{station: HEADER}}`.",
                        path=str(table.path),
                        headers=table.list_headers(),
                    )
                )
            read.append(read_rows(table, survey.crs, placed=table is placing))
        except (GisError, InputError) as error:
            errors.append(str(error) if table is tables[0] else _of_joined(str(error)))
    if errors:
        raise InputError(joined(errors, "\n"))
    own, other = read
    names = tables[0].path.name, tables[1].path.name
    rows, shared = join_rows(own.rows, other.rows, names, within_m)
    if not shared:
        raise InputError(
            Message(
                "survey.no_common_name",
                "{first} and {second} have no station name in common (they begin with '{one}' and "
                "'{other}'). Use the same names in both, or say which column holds them, as in "
                "`columns: {{station: HEADER}}`.",
                first=str(tables[0].path),
                second=str(tables[1].path),
                one=own.rows[0].name,
                other=other.rows[0].name,
            )
        )
    roles, headers = own.roles | other.roles, other.headers | own.headers
    return Rows(rows, roles, own.notes + other.notes, headers, own.periods or other.periods)


def _of_joined(error: str) -> str:
    """The joined table has its own `columns`, `sheet` and `encoding`, and shares the other keys."""
    own_keys = all(question.key[0] in ("columns", "sheet") for question in questions_in(error))
    return under(error, "join") if own_keys else error


def _open_both(survey: Survey) -> tuple[Table, Table]:
    """The survey's `columns` apply to whichever of the two tables has that header."""
    assert survey.join is not None
    own = _open(survey)
    wanted = ("f0", "file", "vs30") if has_positions(_present(own)) else POSITION_ROLES
    try:
        other = _open(survey, survey.join, wanted)
    except GisError as error:
        raise InputError(_of_joined(str(error))) from error
    for header in filter(None, survey.columns.values()):
        if not other.has(header):
            own.header(header)
    other = _present(other)
    return _present(own), replace(other, columns={**other.columns, **survey.join.columns})


def _present(table: Table) -> Table:
    columns = {role: name for role, name in table.columns.items() if not name or table.has(name)}
    return replace(table, columns=columns)


def _nothing_measured(rows: list[Row], survey: Survey, attached: Attached) -> str:
    """It quotes the row that says most about the cause."""
    row = min(rows, key=lambda row: (not row.problems, row.problems == [NO_RECORDING]))
    sentences = [
        Message(
            "survey.nothing_measured",
            "{path}: no station has an f0 or a recording. The first is {station} ({place}): "
            "{problem}.",
            path=str(survey.stations),
            station=row.name,
            place=row.place,
            problem=joined(row.problems or [row.unplaced]),
        ),
        Message(
            "survey.looked_in",
            "Recordings were looked for in {folder}.",
            folder=str(survey.recordings),
        )
        if survey.recordings
        else None,
        None
        if questions_in(*row.problems) or has_kind(joined(row.problems), "row.bad_f0")
        else phrase(
            "Name files or folders after the stations, or give each station's path in a `file` "
            "column."
        ),
        phrase("`microzone check` writes a table of matches in which you can choose the files.")
        if any(match.possible for match in attached.matches)
        and not has_kind(joined(row.problems), "log.offset_needed")
        else None,
    ]
    return joined(sentences, " ")


def _flag_values(rows: list[Row]) -> None:
    amplitudes = [row.values["a0"] for row in rows if "a0" in row.values]
    high_a0 = max(_HIGH_A0, _TIMES_MEDIAN_A0 * statistics.median(amplitudes or [0]))
    for row in rows:
        for role, (label, low, high) in _USUAL.items():
            value = row.values.get(role, low)
            if not low <= value <= (min(high, high_a0) if role == "a0" else high):
                row.doubts.append(
                    Message(
                        "row.implausible",
                        "{label} of {value:.4g} is implausible",
                        label=label,
                        value=value,
                    )
                )
        if amplitudes and "f0" in row.values and "a0" not in row.values and not row.files:
            row.doubts += (
                [] if has_kind(joined(row.doubts), "row.no_a0") else [Message("row.no_a0", "no A0")]
            )
