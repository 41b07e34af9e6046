"""H/V settings from layers of presets and overrides."""

from collections.abc import Mapping
from typing import Any

import yaml

from hvsr.settings import Settings
from microzone.errors import InputError
from microzone.shipped import PRESETS


def preset_names() -> list[str]:
    return sorted(path.stem for path in PRESETS.glob("*.yaml"))


def resolve_hvsr(*sections: Mapping[str, Any]) -> Settings:
    """Later sections win. Each may name a `preset`, which its own keys override.

    A later preset replaces an earlier one whole: two recipes are never blended.
    """
    last_preset = max((i for i, s in enumerate(sections) if "preset" in s), default=None)
    merged: dict[str, Any] = {}
    for index, section in enumerate(sections):
        if index == last_preset and section["preset"] is not None:
            merged = _merge(merged, _preset(section["preset"]))
        merged = _merge(merged, {key: section[key] for key in section if key != "preset"})
    return Settings.model_validate(merged)


def _preset(name: object) -> dict[str, Any]:
    stem = str(name).strip().lower()
    if stem not in preset_names():
        raise InputError(f"there is no preset {name!r}. Choose from {', '.join(preset_names())}")
    return yaml.safe_load((PRESETS / f"{stem}.yaml").read_text(encoding="utf-8"))


def _merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merge(base[key], value) if both_nested else value
    return merged
