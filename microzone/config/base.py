"""What every section of the config shares."""

import codecs
import glob
from pathlib import Path
from typing import Annotated

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from gis.sources import Source
from microzone.config.written import Written
from phrasing import Message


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


def _resolve(value: object, info: ValidationInfo) -> object:
    if not info.context or not isinstance(value, str):
        return value
    path = info.context["folder"] / _as_path(value)
    if not path.exists():
        raise ValueError(
            Message(
                "config.no_file",
                "{path} does not exist. Paths are relative to the config file",
                path=path,
            )
        )
    return path.resolve()


def _as_path(text: str) -> Path:
    return Path(text.strip().replace("\\", "/")).expanduser()


# Relative to the config file, and it must exist. A change to the file reruns the jobs that read it.
InputPath = Annotated[Path, BeforeValidator(_resolve)]


def _known_encoding(name: str | None) -> str | None:
    try:
        return name and codecs.lookup(f"cp{name}" if name.isdecimal() else name).name
    except LookupError:
        raise ValueError(
            Message(
                "config.unknown_encoding",
                "{name} is not a known code page. Use one such as utf-8, cp1252 or cp932",
                name=name,
            )
        ) from None


Encoding = Annotated[str | None, AfterValidator(_known_encoding)]


class FileSection(Section):
    """A file with options, or its bare path."""

    path: InputPath = Field(description="The file.")

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_path(cls, value: object) -> object:
        return {"path": value} if isinstance(value, str | Path) else value


class LayerFile(FileSection):
    field: str | None = Field(None, description="The attribute or column that is wanted.")
    layer: str | None = Field(None, description="The layer, where the file holds several.")
    crs: str | None = Field(None, description="The CRS, where the file does not state it.")
    encoding: Encoding = Field(None, description="The code page of its text, such as cp932.")
    nodata: tuple[float, ...] | None = Field(None, description="A grid's values that mean no data.")
    unit: str | None = Field(None, description="The unit of its values, such as ft or km/s.")

    @field_validator("nodata", mode="before")
    @classmethod
    def _accept_one_number(cls, value: object) -> object:
        return value if value is None or isinstance(value, list | tuple) else [value]


class Layer(LayerFile):
    """One file or several: a list, or a pattern such as `tiles/*.tif`."""

    more: tuple[LayerFile, ...] = Field(
        (), description="Further files. A list or a pattern as `path` fills this in."
    )

    @property
    def sources(self) -> tuple[Source, ...]:
        """All its files, as the readers of `gis` take them."""
        keys = ("path", *_FILE_OPTIONS)
        return tuple(Source(**{k: getattr(file, k) for k in keys}) for file in (self, *self.more))

    @model_validator(mode="before")
    @classmethod
    def _accept_several_files(cls, value: object, info: ValidationInfo) -> object:
        if not isinstance(value, str | list | dict) or (
            isinstance(value, dict) and "path" not in value
        ):
            return value
        first, *others = _one_for_each_file(value, (info.context or {}).get("folder"))
        own = first.keys() - {"path", *_FILE_OPTIONS}  # such as the grades of a damage survey
        more = [{key: file[key] for key in file.keys() - own} for file in others]
        return first | {"more": [*more, *first.get("more", ())]} if more else first


_FILE_OPTIONS = ("field", "layer", "crs", "encoding", "nodata", "unit")
# GDAL reads these along with the file that they belong to.
_SIDECARS = tuple(
    ".dbf .shx .prj .cpg .qix .sbn .sbx .qml .qmd .qpj .ovr "
    ".aux.xml .shp.xml .tfw .hdr -wal -shm".split()
)


def _one_for_each_file(value: object, folder: Path | None) -> list[Written]:
    """An entry that names several files as one entry for each, with the options that they share."""
    if isinstance(value, dict):
        files = _one_for_each_file(value["path"], folder) if "path" in value else [{}]
        return [value | file for file in files]
    if isinstance(value, list):
        if not value:
            raise ValueError(
                Message("config.no_files", "The list is empty. Name at least one file")
            )
        return [file for entry in value for file in _one_for_each_file(entry, folder)]
    if folder is None or not isinstance(value, str) or not glob.has_magic(value):
        return [{"path": value}]
    return [{"path": path} for path in _matching(value, folder)]


def _matching(pattern: str, folder: Path) -> list[str]:
    """A name with brackets may be a file's own. Hidden files, like macOS's `._*`, never match."""
    if (folder / _as_path(pattern)).exists():
        return [pattern]
    # Path.glob takes no absolute pattern, and matches hidden files.
    names = glob.glob(str(_as_path(pattern)), root_dir=folder, recursive=True)  # noqa: PTH207
    names = [
        name for name in names if not name.lower().endswith(_SIDECARS) and "__MACOSX" not in name
    ]
    if not names:
        raise ValueError(
            Message(
                "config.no_match",
                "No file matches {pattern}. Patterns are relative to the config file",
                pattern=pattern,
            )
        )
    return sorted(names)


class Places(Layer):
    columns: dict[str, str] = Field(
        {}, description="A table's coordinate headers, if not recognised, as in {lon: X, lat: Y}."
    )
