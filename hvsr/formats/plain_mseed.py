"""The quick way to read miniSEED 2, for the usual file that is whole and has no gaps.

pymseed unpacks it in half of ObsPy's time, and loads much faster. Any other file is left to ObsPy,
which recovers more from damage and says what was wrong.
"""

import re
from pathlib import Path

import numpy as np
import pymseed

from hvsr.traces import Trace, check_length

_PLAIN_SOURCE = re.compile(r"FDSN:([A-Z\d]*)_([A-Z\d]*)_([A-Z\d]*)_([A-Z?])_([A-Z])_([A-Z\d])")
_PLAIN_CODE = re.compile(rb"[A-Z\d?]*[ \0]*")
# Blockette 1000 whose byte order is that of the header. Its last byte is log2 of the length.
_PLAIN_LAYOUT = re.compile(rb"(\x03\xe8...\x01|\xe8\x03...\x00).", re.DOTALL)
_FIXED_HEADER_BYTES = 48


def read_plain(path: Path, name: str) -> tuple[Trace, ...] | None:
    """One trace for each channel, or None where the file is not so simple."""
    content, held = path.read_bytes(), pymseed.MS3TraceList()
    records = _uniform_records(content)
    if records is None or not _codes_are_plain(records):
        return None
    try:
        held.add_buffer(content, unpack_data=True)
    except pymseed.PymseedError:
        return None
    if pymseed.get_error_messages():
        return None
    traces = []
    for channel in held:
        codes, segment = _PLAIN_SOURCE.fullmatch(channel.sourceid), channel[0]
        numeric = segment.sampletype in ("i", "f", "d") and segment.samprate > 0
        if not codes or len(channel) > 1 or not numeric:
            return None
        id = ".".join([*codes.groups()[:3], "".join(codes.groups()[3:])])
        samples = segment.take_np_datasamples()
        traces.append(Trace(id, segment.starttime_seconds, segment.samprate, samples, name))
    count = sum(len(trace.samples) for trace in traces)
    check_length(count)
    # pymseed silently drops some records that it cannot parse.
    stated = [records[:, 30:32].copy().view(order).sum() for order in (">u2", "<u2")]
    return tuple(traces) if count and count in stated else None


def _uniform_records(content: bytes) -> np.ndarray | None:
    """A row of bytes for each record, if all state the same encoding, byte order and length.

    The two libraries make different guesses where these are missing or impossible.
    """
    layout = _PLAIN_LAYOUT.search(content, _FIXED_HEADER_BYTES, 128)
    if not layout or (record_bytes := 2 ** layout[0][-1]) < 128 or len(content) % record_bytes:
        return None
    records = np.frombuffer(content, np.uint8).reshape(-1, record_bytes)
    stated = records[:, layout.start() : layout.end()]
    return records if (stated == stated[0]).all() else None


def _codes_are_plain(records: np.ndarray) -> bool:
    """pymseed silently shortens odd codes, and fails on a channel that is not ASCII."""
    codes = set(records[:, 8:20].copy().view("S12").ravel().tolist())
    fields = (code[a:b] for code in codes for a, b in ((0, 5), (5, 7), (7, 10), (10, 12)))
    return all(map(_PLAIN_CODE.fullmatch, fields))
