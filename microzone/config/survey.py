"""The `surveys` section: one entry a field campaign."""

from typing import Any

from pydantic import Field

from microzone.config.base import InputPath, Section


class Survey(Section):
    stations: InputPath = Field(description="The station table.")
    recordings: InputPath | None = Field(
        None, description="The folder of recordings. Leave out where the table holds f0 and a0."
    )
    name: str | None = Field(None, description="The campaign's name. null: the table's file name.")
    crs: str | None = Field(None, description="Needed only for projected coordinates.")
    columns: dict[str, str] = Field(
        {}, description="Headers that are not recognised or are ambiguous, as in {f0: f0_ip}."
    )
    hvsr: dict[str, Any] = Field({}, description="This campaign's own `hvsr` settings.")
