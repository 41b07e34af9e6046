"""Bytes to text, for every text file that users give."""

import codecs
from pathlib import Path

from gis.code_pages import guess_code_page
from gis.errors import GisError
from phrasing import Message

MAX_FILE_BYTES = 200_000_000

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 65_536


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark states."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def detect_encoding(data: bytes) -> str:
    """The encoding that a mark or the bytes show; a name not starting `utf` is a best guess."""
    if marked := marked_encoding(data):
        return marked
    head = data[:_SAMPLE_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    text = data.decode("utf-8", errors="replace")
    if spoilt := text.count("\ufffd"):
        # One stray byte does not undo the rest: other code pages seldom form valid sequences.
        sound = len(text) - len(text.encode("ascii", errors="ignore")) - spoilt
        return "utf-8" if sound > 2 * spoilt else guess_code_page(data)
    return "utf-8"


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """Text without byte-order marks, its lines ended by a line feed."""
    text = data.decode(encoding or detect_encoding(data), errors="replace")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise GisError(
                Message("file.folder", "{path} is a folder. Name a file in it.", path=path)
            )
        if path.stat().st_size > MAX_FILE_BYTES:
            raise GisError(
                Message(
                    "file.too_large",
                    "{path} is larger than the limit of {limit} MB. "
                    "Keep only the rows of the study area.",
                    path=path,
                    limit=MAX_FILE_BYTES // 10**6,
                )
            )
        return path.read_bytes()
    except OSError as error:
        raise cannot_open(path, error) from error


def cannot_open(path: Path, error: OSError) -> GisError:
    cause = error.strerror or error
    return GisError(
        Message("file.unreadable", "{path} cannot be read: {cause}.", path=path, cause=cause)
    )


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path))
