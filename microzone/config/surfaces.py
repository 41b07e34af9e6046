"""The `grid` and `kriging` sections."""

from typing import Literal

from pydantic import Field

from microzone.config.base import Section


class GridSection(Section):
    cell_m: float | None = Field(None, gt=0, description="Cell size. null: from the stations.")
    crs: str | None = Field(None, description="A projected CRS in metres. null: the UTM zone.")
    max_distance_m: float | None = Field(
        None, gt=0, description="Cells farther from any station are nodata. null: from the spacing."
    )


class Kriging(Section):
    drift: Literal["auto", "none"] | list[Literal["geology", "elevation", "vs30"]] = Field(
        "auto", description="auto, none, or a list of geology, elevation and vs30."
    )
