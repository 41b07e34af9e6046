"""Which columns of a finished curve are the frequency, the ratio and its spread."""

import re
from dataclasses import dataclass

import numpy as np

from hvsr.formats.columns import Layout

_FREQUENCY = re.compile(r"\W*(fr[eé][qkc]|f\b|f_|hz\b)", re.I)
_PERIOD = re.compile(r"\W*(?:[Pp][EeÉé][Rr][IiÍí]|T\W+s(?:ec)?\W*$)")
_RATIO = re.compile(r"h\W?v|hvsr", re.I)
_AMPLITUDE = re.compile(r"ratio|rasio|ampl", re.I)
_MEAN = re.compile(r"mean|average|avg|median|rata", re.I)
_DEVIATION = re.compile(r"std|stand|(?<![a-z])sd|dev|sigma|err|\bdy\b", re.I)
_BOUND = re.compile(r"min|max|low|upp|high|plus|[-+] ?\d? ?(s[td]|sigma)|\d\d", re.I)
_ONE_DIRECTION = re.compile(r"(?<![a-z])(ns|ew|[nez]|north|east)(?![a-z])", re.I)
_UNIT = re.compile(r" +(?=[(\[])")


@dataclass(frozen=True)
class Columns:
    """Their places among the columns of numbers."""

    labels: list[str]  # empty where the file has none
    x: int
    ratio: int
    bounds: tuple[int, ...] = ()  # a lower and an upper curve, perhaps
    deviation: int | None = None

    def label(self, index: int | None) -> str:
        return self.labels[index] if index is not None and index < len(self.labels) else ""

    @property
    def is_named(self) -> bool:
        """`T (s)` is a period only beside a ratio: in a recording it is the time."""
        x, ratio = self.label(self.x), self.label(self.ratio)
        return _names_frequency(x) and (x[0] != "T" or bool(_RATIO.search(ratio)))

    def frequency_hz(self, values: np.ndarray) -> np.ndarray:
        return 1 / values.clip(1e-12) if _PERIOD.match(self.label(self.x)) else values

    def linear(self, values: np.ndarray) -> np.ndarray:
        """The ratio itself, where the label says that the column holds its logarithm."""
        label = self.label(self.ratio)
        if re.search(r"\bdb\b", label, re.I):
            return 10 ** (values.clip(max=200) / 20)
        if re.match(r"\W*log_?10", label, re.I):
            return 10 ** values.clip(max=10)
        return np.exp(values.clip(max=20)) if re.match(r"\W*ln(?![a-z])", label, re.I) else values


def find_columns(layout: Layout, rows: np.ndarray) -> Columns:
    labels = _labels(layout)
    if len(labels) < 2:
        return _by_values(labels, rows)
    x = next((i for i, label in enumerate(labels) if _FREQUENCY.match(label)), None)
    if x is None:
        x = next((i for i, label in enumerate(labels) if _PERIOD.match(label)), 0)
    others = [i for i, label in enumerate(labels) if i != x and not _names_frequency(label)]
    ratio = max(others or [1 - min(x, 1)], key=lambda i: (*_merit(labels[i]), i > x))
    others = [i for i in others if i != ratio and not _ONE_DIRECTION.search(labels[i])]
    bounds = [i for i in others if _BOUND.search(labels[i])]
    deviation = next((i for i in others if _DEVIATION.search(labels[i]) and i not in bounds), None)
    unknown = [i for i in others if i > ratio and i != deviation]
    return Columns(labels, x, ratio, tuple(bounds if bounds[1:] else unknown)[:2], deviation)


def _merit(label: str) -> tuple[bool, ...]:
    """How surely the label names the mean H/V curve."""
    is_mean = bool(_MEAN.search(label))
    is_spread = bool(_DEVIATION.search(label) or _BOUND.search(label.replace("log10", "")))
    named = is_mean or bool(_RATIO.search(label))
    is_whole = not _ONE_DIRECTION.search(label)
    return not is_spread, is_whole, named, is_mean, bool(_AMPLITUDE.search(label))


def _by_values(labels: list[str], rows: np.ndarray) -> Columns:
    """Of three curves, the mean is the one between the others."""
    if rows.shape[1] == 4 and ((rows[:, 1] < rows[:, 2]) & (rows[:, 2] < rows[:, 3])).sum() > (
        0.9 * len(rows)
    ):
        return Columns(labels, 0, 2, (1, 3))
    return Columns(labels, 0, 1, (2, 3)[: rows.shape[1] - 2], 2 if rows.shape[1] == 3 else None)


def _labels(layout: Layout) -> list[str]:
    """The names of the columns, or of the first alone where the line cannot be divided."""
    lines = [line.strip("#% \t") for line in layout.header if line.strip("#% \t,;")][-4:]
    lines = [line for line in lines if not re.search(r"[:=]\s*\d", line)]  # "Frequency: 100 Hz"
    named = [line for line in lines if any(map(_names_frequency, re.split(r"[,;|\t]", line)))]
    for line in named or lines[-1:]:
        line = _UNIT.sub("", line.strip())
        # OpenHVSR writes [Frequence][HVSR].
        for separator in (r"[,;|\t]", r"\s{2,}", r"\s+", r"(?<=\])(?=\[)"):
            cells = [cell.strip(" \"'") for cell in re.split(separator, line)]
            if len(cells) == len(layout.numeric):
                return layout.of_numbers(cells)
    # Columns at the end may have a name and nothing under it.
    for cells in map(layout.cells, named):
        if cells[0] and 0 < len(cells) - len(layout.numeric) <= layout.empty_columns:
            return layout.of_numbers(cells)
    return named[-1].split()[:1] if named else []


def _names_frequency(label: str) -> bool:
    return bool(_FREQUENCY.match(label) or _PERIOD.match(label))
