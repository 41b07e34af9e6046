"""The `damage` and `scenario` sections."""

from pydantic import Field

from microzone.config.base import Layer, Section


class Damage(Layer):
    damaged: list[str] | None = Field(None, description="The grades that count as damaged.")


class Scenario(Section):
    bedrock_pga_gal: float | Layer | None = Field(None, description="A number or a raster.")
