"""The `arrays` and `sections` sections."""

from pydantic import Field

from microzone.config.base import InputPath, Section


class Array(Section):
    name: str = Field(description="The array's name.")
    sensors: InputPath = Field(description="Sensor names and positions in metres.")
    recordings: InputPath = Field(description="The folder of recordings.")
    lon: float = Field(ge=-180, le=180, description="Longitude of the centre.")
    lat: float = Field(ge=-90, le=90, description="Latitude of the centre.")


class SectionLine(Section):
    name: str = Field(description="The section's name.")
    line: list[tuple[float, float]] = Field(description="Its vertices, as [lon, lat].")
