"""Translation. The English text is the key; catalogues lie in locale/LANGUAGE/*.yaml."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

LOCALES = Path(__file__).parent / "locale"


@cache
def catalogue(language: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    for path in sorted((LOCALES / language).glob("*.yaml")):
        entries |= yaml.safe_load(path.read_text(encoding="utf-8"))
    return entries


class Translator:
    def __init__(self, language: str) -> None:
        self.language = language

    def __call__(self, text: str, **values: Any) -> str:
        """Translate one of our own phrases and fill its `{placeholders}`."""
        translated = catalogue(self.language).get(text, text)
        return translated.format(**values) if values else translated

    def message(self, text: str) -> str:
        """Translate a finished note or reason."""
        return self(text)
