"""Users' names as file names."""

import hashlib
import re

_PLAIN = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9_-])?")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_name(text: str) -> str:
    """The name itself where any file system takes it; else its plain part and a short hash.

    >>> safe_name("S-01"), safe_name("../S 01")[:5]
    ('S-01', 'S_01-')
    """
    if _PLAIN.fullmatch(text) and not _RESERVED_ON_WINDOWS.fullmatch(text):
        return text
    plain = re.sub(r"[^A-Za-z0-9-]+", "_", text).strip("_-")[:48] or "x"
    return f"{plain}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:6]}"
