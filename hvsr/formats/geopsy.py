"""Geopsy's .hv files: frequency, the mean, and the mean over and times sigma_A."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hvsr.curve import Curve
from hvsr.errors import HvsrError
from hvsr.formats.columns import find_layout, read_columns

MAX_ROWS = 10_000
_NUMBER = r"(\d{1,9}(?:[.,]\d+)?(?:e[-+]?\d{1,2})?)"


@dataclass(frozen=True, eq=False)
class HvFile:
    curve: Curve
    f0: float | None = None  # the peak that was chosen in Geopsy
    f0_sd_hz: float | None = None  # of the windows' peaks
    window_s: float | None = None  # Geopsy writes neither this nor the next; we do
    horizontals: str | None = None
    cut_short: bool = False


def read_hv(path: Path, head: bytes) -> HvFile:
    layout = find_layout(head)
    if layout is None or layout.width < 2:
        raise HvsrError("the .hv file holds no rows of frequency and amplitude")
    columns, cut_short = read_columns(path, layout)
    header = layout.header_text
    windows = _numbers(header, "number of windows")
    spread = _numbers(header, "f0 from windows", count=3)
    horizontals = re.search(r"category\W+(\w+) in windows of", header, re.I)
    return HvFile(
        _curve(columns, int(windows[0]) if windows and 1 <= windows[0] < 1e7 else None),
        f0=next(iter(_numbers(header, "f0 from average")), None) or None,
        f0_sd_hz=abs(spread[2] - spread[1]) / 2 if spread else None,
        window_s=next(iter(_numbers(header, "in windows of")), None) or None,
        horizontals=horizontals[1] if horizontals else None,
        cut_short=cut_short,
    )


def _numbers(header: str, key: str, count: int = 1) -> list[float]:
    found = re.search(key + rf"[ \t=:;,\"]+{_NUMBER}" * count, header, re.I)
    return [float(text.replace(",", ".")) for text in found.groups()] if found else []


def _curve(columns: list[np.ndarray], windows: int | None) -> Curve:
    # Geopsy writes 0 and nan at Nyquist.
    usable = np.logical_and.reduce([(column > 1e-9) & (column < 1e9) for column in columns[:2]])
    frequency_hz, first = np.unique(columns[0][usable], return_index=True)
    if len(frequency_hz) < 8:
        raise HvsrError("the .hv file holds fewer than 8 usable rows")
    if len(frequency_hz) > MAX_ROWS:
        raise HvsrError(f"the .hv file holds more than {MAX_ROWS:,} rows, which is the limit")
    if len(frequency_hz) < 0.9 * usable.sum():
        raise HvsrError("the .hv file holds several curves: keep only the average")
    mean, *band = (column[usable][first] for column in columns[1:])
    sigma = np.full_like(mean, np.nan)
    if len(band) == 2:
        sound = (band[0] > 1e-9) & (band[0] <= band[1]) & (band[1] < 1e9)
        sigma[sound] = np.sqrt(band[1][sound] / band[0][sound])
    return Curve(frequency_hz, mean, sigma, windows)


def format_hv(file: HvFile, a0: float | None, window_mean_hz: float | None) -> str:
    """The nine header lines are Geopsy's, in its order: scripts count on their positions."""
    curve = file.curve
    centre, sd = window_mean_hz or file.f0, file.f0_sd_hz
    spread = [None] * 3 if centre is None or sd is None else [centre, centre - sd, centre + sd]
    lines = [
        "# GEOPSY output version 1.1",
        f"# Number of windows = {curve.windows or 0}",
        f"# f0 from average\t{_cell(file.f0)}",
        f"# Number of windows for f0 = {(curve.windows or 0) if file.f0 else 0}",
        "# f0 from windows\t" + "\t".join(map(_cell, spread)),
        f"# Peak amplitude\t{_cell(a0)}",
        "# Position\t0 0 0",
        f"# Category\t{_category(file)}",
        "# Frequency\tAverage\tMin\tMax",
    ]
    rows = np.c_[curve.frequency_hz, curve.mean, curve.mean / curve.sigma, curve.mean * curve.sigma]
    body = ("%.6g\t%.6g\t%.6g\t%.6g\n" * len(rows)) % tuple(rows.ravel().tolist())
    return "\n".join([*lines, body])


def _category(file: HvFile) -> str:
    """The one line of free text carries what is needed to judge the curve again."""
    known = file.horizontals and file.window_s
    return f"{file.horizontals} in windows of {file.window_s:g} s" if known else "Default"


def _cell(value: float | None) -> str:
    return "nan" if value is None else f"{value:.6g}"
