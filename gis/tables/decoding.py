"""Bytes to text, for every text file that users give."""

import codecs
import re
from pathlib import Path

from gis.errors import GisError

MAX_FILE_BYTES = 200_000_000

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gbk", "cp950"]
_SAMPLE_BYTES = 65_536


def detect_encoding(data: bytes) -> str:
    """The encoding that a mark or the bytes show; a name not starting `utf` is a best guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    text = data.decode("utf-8", errors="replace")
    if spoilt := text.count("\ufffd"):
        # One stray byte does not undo the rest: other code pages seldom form valid sequences.
        sound = len(text) - len(text.encode("ascii", errors="ignore")) - spoilt
        return "utf-8" if sound > 2 * spoilt else _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    # Detectors misjudge a table with a few accents or degree signs. Whole words of high bytes
    # mean another script, and there they have something to go on.
    if not re.search(rb"[\x80-\xff]{4}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data))[:_SAMPLE_BYTES]
    best = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def decode_text(data: bytes) -> str:
    """Text without byte-order marks, its lines ended by a line feed."""
    text = data.decode(detect_encoding(data), errors="replace")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise GisError(f"{path} is a folder. Name a file in it.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise GisError(
                f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. "
                "Keep only the rows of the study area."
            )
        return path.read_bytes()
    except OSError as error:
        raise GisError(f"{path} cannot be read: {error.strerror}.") from error


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path))
