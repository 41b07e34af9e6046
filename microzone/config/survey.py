"""The `surveys` section: one entry a field campaign."""

import difflib
from typing import Annotated

from pydantic import AfterValidator, Field

from gis.tables.roles import ROLES, recognise
from microzone.config.base import Encoding, FileSection, InputPath, Section
from microzone.config.written import Written

MIN_PLACES = 3  # a map needs usable stations at so many places


def _known_roles(columns: dict[str, str | None]) -> dict[str, str | None]:
    for key in columns.keys() - ROLES.keys():
        near = recognise(key) or difflib.get_close_matches(key, ROLES, n=1)
        hint = f"Did you mean {near[0]}?" if near else f"Use {', '.join(ROLES)}."
        raise ValueError(f"{key} is not a kind of column. {hint}")
    return columns


Columns = Annotated[dict[str, str | None], AfterValidator(_known_roles)]


class JoinedTable(FileSection):
    sheet: str | None = Field(None, description="The sheet or layer, where several could be meant.")
    encoding: Encoding = Field(None, description="The code page of its text, such as gbk.")
    columns: Columns = Field({}, description="This table's headers, where not recognised.")


class Survey(Section):
    stations: InputPath = Field(description="The station table.")
    recordings: InputPath | None = Field(
        None, description="The folder of recordings. Leave out where the table holds f0 and a0."
    )
    name: str | None = Field(None, description="The campaign's name. null: the table's file name.")
    crs: str | None = Field(None, description="Needed only for projected coordinates.")
    columns: Columns = Field(
        {}, description="Headers that are not recognised or are ambiguous, as in {f0: f0_ip}."
    )
    units: Annotated[dict[str, str], AfterValidator(_known_roles)] = Field(
        {}, description="Units that the headers do not state clearly, as in {vs30: ft/s}."
    )
    sheet: str | None = Field(None, description="The sheet or layer, where several could be meant.")
    encoding: Encoding = Field(None, description="The table's code page, such as gbk.")
    join: JoinedTable | None = Field(
        None, description="A second table, joined by station name: the coordinates, or the results."
    )
    utc_offset_h: float | None = Field(
        None,
        ge=-24,
        le=24,
        description="Hours that the log's clock is ahead of the recordings' (UTC), as 7 for WIB.",
    )
    stray_beyond_m: float | None = Field(
        None,
        gt=0,
        description="A station this far from all others is left out. null: from their spacing.",
    )
    hvsr: Written = Field({}, description="This campaign's own `hvsr` settings.")
