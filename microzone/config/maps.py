"""The `maps` section."""

from pydantic import Field

from microzone.config.base import Section


class Maps(Section):
    kg_threshold: float = Field(
        10, gt=0, description="For the map of the chance that kg exceeds it."
    )
