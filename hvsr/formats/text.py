"""Text recordings: SESAME SAF, CityShark, MiniShark, Tromino (Grilla) and plain columns."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from hvsr.channels import VERTICAL, channel_in_name, component
from hvsr.errors import HvsrError
from hvsr.formats.columns import Layout, find_layout, read_columns
from hvsr.formats.seismic import TRUNCATED, UnknownFormatError
from hvsr.traces import Reading, Trace

_VALUE = r"[^\w\n.+-]*(?:[(\[][^\n)\]]{0,12}[)\]])?[^\w\n.+-]*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_RATE = re.compile(
    r"(?:samp(?:le|ling)?[ _]?(?:rate|freq(?:uency)?)|frekuensi sampling|\bfs|\bsps)(?:[ _]hz)?"
    + _VALUE
    + r" *(khz)?",
    re.I,
)
_STEP = re.compile(r"(?:sampl(?:e|ing)[ _](?:interval|period)|\bdt|\bdelta)" + _VALUE, re.I)
_COUNT = re.compile(r"(?:\bndat|sample number)" + _VALUE, re.I)
_SAF = re.compile(r"sesame ascii|^\W*samp_freq", re.I | re.M)
_SHARK = re.compile(r"readcity|(city|mini) ?shark|^\W*conversion factor", re.I | re.M)
_TIME = re.compile(r"(t|time|times|timestamp|date ?time|waktu|sec|seconds)( (s|sec|ms|utc))?", re.I)
_MILLISECONDS = re.compile(r"\b(ms|msec|millis\w*)\b", re.I)
_STARTS = [
    re.compile(pattern, re.I)
    for pattern in (
        r"start(?:ing)?[ _]?(?:time|recording)?\W+(?P<y>\d{4})\W+(?P<m>\d+)\W+(?P<d>\d+)[\WT]+"
        r"(?P<H>\d+)\W+(?P<M>\d+)\W+(?P<S>\d+(?:\.\d+)?)",
        r"start(?:ing)? (?:date|recording)\W+(?P<d>\d\d?)\W(?P<m>\d\d?)\W(?P<y>\d{4})\W+"
        r"(?:start(?:ing)? time\W+)?(?P<H>\d+):(?P<M>\d+):(?P<S>\d+(?:\.\d+)?)",
    )
]


def read_text(
    path: Path,
    name: str,
    head: bytes,
    *,
    columns: Sequence[str] | None = None,
    sample_rate_hz: float | None = None,
) -> Reading:
    """`columns` replaces the file's own labels; `sample_rate_hz` is for files that give none."""
    layout = find_layout(head)
    if layout is None:
        raise UnknownFormatError
    header = layout.header_text
    labels, doubts = _names(layout, header, name, columns)
    values, cut = read_columns(path, layout)
    promised = _COUNT.search(header)
    if cut or (promised and len(values[0]) < 0.99 * _number(promised[1])):
        doubts.append(TRUNCATED.format(name=name))
    clock = next((i for i, label in enumerate(labels) if _is_time(label, labels)), None)
    times = None if clock is None else _seconds(values[clock], labels[clock])
    rate_hz, breaks = _timing(_stated_rate(header) or sample_rate_hz, times)
    start_s = _start(header)
    station = _key(header, "sta_code").replace(".", "_")
    traces = [
        Trace(
            id=f".{station}..{label.replace('.', '_')}",
            start_s=start_s + (0.0 if times is None else float(times[first])),
            rate_hz=rate_hz,
            samples=column[first:last],
            source=name,
            azimuth_deg=_north_rotation(header),
        )
        for index, (label, column) in enumerate(zip(labels, values, strict=True))
        for first, last in pairwise([0, *breaks, len(column)])
        if index != clock and last > first
    ]
    return Reading(tuple(traces), tuple(doubts))


def is_text_recording(head: bytes) -> bool:
    """Tables of stations and grids of `x y z` are columns of numbers too, but do not swing."""
    layout = find_layout(head)
    if layout is None:
        return False
    header = layout.header_text
    if _SAF.search(header) or _SHARK.search(header) or _RATE.search(header):
        return True
    labels = _labels(layout)
    if labels and VERTICAL not in map(component, labels) and not any(map(_TIME.match, labels)):
        return False
    if labels and any(_is_time(label, labels) for label in labels):
        return len(labels) >= 4 and VERTICAL in map(component, labels)
    lines = head.decode(layout.encoding, errors="replace").splitlines()[len(layout.header) : -1]
    try:
        rows = np.array([[_number(cell) for cell in layout.cells(line)] for line in lines[:500]])
    except ValueError:
        return False
    if len(rows) < 500 or layout.width > 5 or not all(layout.numeric):
        return False
    steps = np.diff(rows, axis=0)
    return int((np.minimum((steps > 0).mean(0), (steps < 0).mean(0)) > 0.2).sum()) >= 3


def _names(
    layout: Layout, header: str, name: str, given: Sequence[str] | None
) -> tuple[list[str], list[str]]:
    """The columns' names, and the doubts about them."""
    if given:
        if len(given) != layout.width or len(set(given)) != len(given):
            raise HvsrError(f"the setting columns must give {layout.width} different names")
        return list(given), []
    ids = [_key(header, f"ch{index}_id") for index in range(layout.width)]
    if any(ids):
        return _distinct(ids), []
    if labels := _labels(layout):
        return _distinct(labels), []
    if layout.width == 3 and _SHARK.search(header):
        return ["Z", "N", "E"], []
    if layout.width == 3 and _SAF.search(header):
        return ["Z", "N", "E"], [f"{name} names no channels, so SAF's order Z, N, E was taken"]
    if layout.width == 1 and (channel := channel_in_name(name)):
        return [channel], []
    raise HvsrError(
        f"its {layout.width} columns have no names, so the vertical cannot be told: "
        "give their order in the setting columns, as in [Z, N, E] or [time, E, N, Z]"
    )


def _labels(layout: Layout) -> list[str] | None:
    """The nearest line above the numbers that names each column. A line of units may follow it."""
    count = len(layout.numeric)
    for line in reversed([line for line in layout.header if line.strip(" \t,;")][-6:]):
        text = re.sub(r"^[#%/\s]+(columns?\s*[:=])?", "", line[:300], flags=re.I)
        joined = re.sub(r" +(?=[(\[])", "", text)  # "Z (mm/s)" is one label
        for cells in (layout.cells(text), re.findall(r"[^\s,;]+", joined)):
            named = any(component(cell) or _TIME.fullmatch(_words(cell)) for cell in cells)
            # Columns at the end may have a name and nothing under it.
            fits = len(cells) == count or (len(cells) > count and bool(layout.delimiter))
            if fits and named and not re.search("[:=]", text):
                return layout.of_numbers(cells)
    return None


def _distinct(labels: list[str]) -> list[str]:
    return [
        label if label and labels.count(label) == 1 else f"column{index + 1}"
        for index, label in enumerate(labels)
    ]


def _words(label: str) -> str:
    return " ".join(re.findall(r"[a-z]+", label.lower()))


def _is_time(label: str, labels: Sequence[str]) -> bool:
    """Among three columns, T is the transverse component."""
    return bool(_TIME.fullmatch(_words(label))) and (len(labels) != 3 or len(label) > 1)


def _seconds(times: np.ndarray, label: str) -> np.ndarray:
    if len(times) < 2 or not (np.abs(times) < 1e14).all():
        raise HvsrError(f"the column {label} does not hold a time in every row")
    return times / 1000 if _MILLISECONDS.search(_words(label)) else times


def _timing(stated_hz: float | None, times: np.ndarray | None) -> tuple[float, list[int]]:
    """The sample rate, and the rows that follow a gap."""
    if times is None:
        if stated_hz is None:
            raise HvsrError("it states no sample rate: give it in the setting sample_rate_hz")
        return stated_hz, []
    steps = np.diff(times)
    if steps.max() < 1e-6:
        raise HvsrError("its time column does not advance")
    # Times that were rounded, or stamped by a computer, wobble without anything being lost.
    gaps = (steps < 0) | (steps > 1.5 * np.quantile(steps[steps > 0], 0.99))
    measured_hz = 1 / max(float(steps[~gaps].mean()), 1e-6)
    if stated_hz and not 0.5 < measured_hz / stated_hz < 2:
        return stated_hz, (np.flatnonzero(gaps) + 1).tolist()  # the times are not in seconds
    return measured_hz, (np.flatnonzero(gaps) + 1).tolist()


def _stated_rate(header: str) -> float | None:
    if found := _RATE.search(header):
        rate_hz = _number(found[1]) * (1000 if "khz" in found[0].lower() else 1)
    elif (found := _STEP.search(header)) and _number(found[1]) > 0:
        line = header[found.start() :].partition("\n")[0]
        rate_hz = (1000 if re.search(r"(?<![a-z])ms", line, re.I) else 1) / _number(found[1])
    else:
        return None
    if not 1e-6 < rate_hz < 1e7:
        raise HvsrError(f"its header gives an impossible sample rate, {rate_hz:g} Hz")
    return rate_hz


def _start(header: str) -> float:
    """POSIX time, or 0: it only serves to put a station's files in order."""
    for found in filter(None, (pattern.search(header) for pattern in _STARTS)):
        try:
            year, month, day, hour, minute = (int(found[part]) for part in "ymdHM")
            start = datetime(year, month, day, hour, minute, tzinfo=UTC)
        except (ValueError, OverflowError):
            continue
        return start.timestamp() + min(float(found["S"]), 61)
    return 0.0


def _north_rotation(header: str) -> float | None:
    found = re.fullmatch(r"[-+]?\d{1,3}([.,]\d*)?", _key(header, "north_rot"))
    return _number(found[0]) if found else None


def _key(header: str, key: str) -> str:
    found = re.search(rf"^[ \t]*{key}[ \t]*[=:](.*)", header, re.I | re.M)
    return found[1].partition("#")[0].strip() if found else ""


def _number(text: str) -> float:
    return float(text.replace(",", "."))
