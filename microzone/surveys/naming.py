"""Station names as people vary them: S-01, s1 and S_001 are one name, and S10 is another."""

import re
import unicodedata
from collections.abc import Sequence

Token = str | int

_TOKEN = re.compile(r"[0-9]{1,18}|[^\W\d_]+")
# Words that say "station" and do not tell one series of stations from another.
_GENERIC = re.compile(r"|st|sta|stn|pt|wpt|no|data|rec|.*(site|station|stasiun|titik|point|lokasi)")


def tokens(text: str) -> list[Token]:
    found = _TOKEN.findall(unicodedata.normalize("NFKC", text).casefold())
    return [int(token) if token.isdecimal() else token for token in found]


def key_of(parts: Sequence[Token]) -> str:
    return "".join(part if isinstance(part, str) else f"#{part}#" for part in parts)


def name_key(name: str) -> str:
    """The same for names that differ only in case, separators and leading zeros."""
    return key_of(tokens(name)) or name


def numbered(name: str) -> tuple[str, int] | None:
    """The series and the number of a name such as `TA-07`; the series is empty if generic."""
    parts = tokens(name)
    if parts and isinstance(parts[-1], int) and all(isinstance(p, str) for p in parts[:-1]):
        return series_of(key_of(parts[:-1])), parts[-1]
    return None


def series_of(prefix: str) -> str:
    return "" if _GENERIC.fullmatch(prefix) else prefix
