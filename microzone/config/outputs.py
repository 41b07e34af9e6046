"""The `outputs` section."""

from pydantic import Field

from microzone.config.base import Section


class Outputs(Section):
    report: bool = Field(True, description="Write index.html.")
    sheets: bool = Field(True, description="Write print sheets, as PDF and PNG.")
    kmz: bool = Field(True, description="Write a KMZ for Google Earth.")
    surfer: bool = Field(False, description="Write Surfer grids.")
    tiles: bool = Field(True, description="Offer background tiles in the web map when online.")
