"""How a recording is turned into an H/V curve."""

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    window_s: float = Field(25, gt=0, description="Window length.")
