"""H/V settings from layers of presets and overrides."""

from collections.abc import Mapping
from typing import Any

from hvsr.settings import Settings


def resolve_hvsr(*sections: Mapping[str, Any]) -> Settings:
    """Later sections win. Each may name a `preset`, which its own keys override."""
    merged: dict[str, Any] = {}
    for section in sections:
        merged |= {key: value for key, value in section.items() if key != "preset"}
    return Settings.model_validate(merged)
