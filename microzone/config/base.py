"""What every section of the config shares."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    model_validator,
)


class Section(BaseModel):
    """Field descriptions become the comments of config/config.yaml."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        defer_build=True,
        validate_default=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )


def _resolve(value: Any, info: ValidationInfo) -> Any:
    if not info.context or not isinstance(value, str):
        return value
    path = info.context["folder"] / Path(value.strip().replace("\\", "/")).expanduser()
    if not path.exists():
        raise ValueError(f"{path} does not exist. Paths are relative to the config file")
    return path.resolve()


# Relative to the config file, and it must exist. A change to the file reruns the jobs that read it.
InputPath = Annotated[Path, BeforeValidator(_resolve)]


class FileSection(Section):
    """A file with options, or its bare path."""

    path: InputPath = Field(description="The file.")

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | Path) else value


class Layer(FileSection):
    field: str | None = Field(None, description="The attribute or column that is wanted.")
    layer: str | None = Field(None, description="The layer, where the file holds several.")
    crs: str | None = Field(None, description="The CRS, where the file does not state it.")
