"""What the words of a damage survey mean."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gis.errors import GisError

MODERATE = 3
# Copernicus EMS, UNOSAT, EMS-98 and Indonesian surveys, from intact to destroyed.
_LEVELS = (
    "not affected|unaffected|no visible damage|no damage|not damaged|undamaged|intact|none|no|false"
    "|d0|tidak rusak|tidak ada kerusakan|tidak terdampak|tidak|utuh|baik|aman",
    "negligible to slight damage|negligible|possibly damaged|possible damage|possible|d1"
    "|mungkin rusak",
    "slight|slightly damaged|slight damage|light|lightly damaged|light damage|minor|minor damage"
    "|d2|rusak ringan|ringan|rr",
    "moderate|moderately damaged|moderate damage|damaged|damage|yes|true|d3|rusak sedang|sedang"
    "|rusak|rs|ya",
    "severe|severely damaged|severe damage|heavy|heavily damaged|heavy damage|highly damaged|major"
    "|major damage|very heavy damage|d4|rusak berat|berat|rusak parah|rb",
    "destroyed|completely destroyed|destruction|collapsed|collapse|d5|roboh|runtuh|hancur"
    "|rusak total",
)
KNOWN = {word: level for level, words in enumerate(_LEVELS) for word in words.split("|")}
NOT_GRADED = {
    *("", "-", "?", "na", "n/a", "nan", "null", "unknown", "no data", "not applicable"),
    *("not analysed", "not analyzed", "not assessed", "un classified", "unclassified"),
    "tidak diketahui",
}
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_SAME = {"yes": "true", "no": "false"}  # a YAML config cannot tell them apart


@dataclass(frozen=True)
class Grade:
    word: str  # as first spelled in the file
    count: int
    level: float  # rises with damage, 0 for none; NaN where the word has no known place
    damaged: bool | None  # None where the word is not understood


@dataclass(frozen=True)
class Scale:
    grades: dict[str, Grade]  # by `fold` of the word, mildest first
    has_undamaged: bool
    notes: tuple[str, ...]


def fold(word: str) -> str:
    """A word without its case and spacing; a number without its spelling."""
    plain = " ".join(word.casefold().replace("_", " ").split())
    if _NUMBER.fullmatch(plain):
        return np.format_float_positional(float(plain.replace(",", ".")), trim="-")
    plain = re.sub(r"(?<=[a-z])-(?=[a-z])", " ", plain)
    return _SAME.get(plain, plain)


def read_scale(
    words: Sequence[str], damaged: Sequence[str] | None, order: Sequence[str] | None, complete: bool
) -> Scale:
    """Sort the words of a survey. Error messages and notes leave the file for the caller to name.

    A word that is neither known nor listed is not understood, and is not taken for intact. The
    exception is a survey mostly in its own words, where all but the `damaged` are intact.
    `complete` says that all buildings are listed even if no grade means undamaged.
    """
    counts, spelled = Counter[str](), dict[str, str]()
    for word, count in Counter(words).items():
        counts[fold(word)] += count
        spelled.setdefault(fold(word), word)
    graded = [key for key in counts if key not in NOT_GRADED]
    if not graded:
        raise GisError("it holds no grades. Set `field` to the one that does.")
    levels = _levels(graded, order)
    found = ", ".join(list(spelled.values())[:20])
    chosen = set(map(fold, damaged)) if damaged else _by_default(levels, order, complete)
    if damaged and chosen.isdisjoint(counts):
        raise GisError(f"no row has a grade listed under `damaged`. Its grades are: {found}.")
    if not damaged and not levels:
        raise GisError(f"its grades ({found}) are not known. List the damaged ones as `damaged`.")
    own_words = bool(damaged) and not order and len(levels) <= len(graded) / 2
    own_words &= 0 not in levels.values()
    understood = {*levels, *chosen, *(graded if own_words else ())}
    ranked = sorted(counts, key=lambda k: (k not in understood, k in chosen, levels.get(k, 0), k))
    grades = {
        key: Grade(
            spelled[key],
            counts[key],
            levels.get(key, np.nan),
            key in chosen if key in understood else None,
        )
        for key in ranked
    }
    spared = [grade for grade in grades.values() if grade.damaged is False]
    has_undamaged = any(not grade.level > 0 for grade in spared)
    return Scale(grades, has_undamaged, _doubts(grades, damaged or ()))


def _levels(keys: Sequence[str], order: Sequence[str] | None) -> dict[str, float]:
    if order:
        first = 1 if KNOWN.get(fold(order[0])) else 0  # "light" is damage, though it comes first
        places = {fold(word): float(place) for place, word in enumerate(order, first)}
        return {key: places[key] for key in keys if key in places}
    numbers = {key: float(key) for key in keys if _NUMBER.fullmatch(key)}
    words = {key: float(KNOWN[key]) for key in keys if key in KNOWN}
    # Numbers and words share no scale, but for their zero.
    more, fewer = sorted((words, numbers), key=len, reverse=True)
    return more | {key: level for key, level in fewer.items() if level == 0}


def _by_default(levels: dict[str, float], order: Sequence[str] | None, complete: bool) -> set[str]:
    """Moderate or worse; any damage on a scale of the user's, or where only damage is listed."""
    worded = not order and all(key in KNOWN for key, level in levels.items() if level)
    worded &= complete or 0 in levels.values()
    moderate = {key for key, level in levels.items() if worded and level >= MODERATE}
    return moderate or {key for key, level in levels.items() if level > 0}


def _doubts(grades: dict[str, Grade], damaged: Sequence[str]) -> tuple[str, ...]:
    notes = []
    if unknown := [grade for grade in grades.values() if grade.damaged is None]:
        words = ", ".join(f'"{grade.word}" ({grade.count})' for grade in unknown[:20])
        notes.append(
            f"these grades are not understood, and count as neither damaged nor intact: {words}."
        )
    if absent := [word for word in damaged if fold(word) not in grades]:
        notes.append(f"no row has these grades of `damaged`: {', '.join(absent)}.")
    mildest = min((g.level for g in grades.values() if g.damaged and g.level >= 0), default=np.inf)
    if worse := [g.word for g in grades.values() if g.damaged is False and g.level > mildest]:
        notes.append(
            f"these grades count as intact, though milder ones are `damaged`: {', '.join(worse)}."
        )
    return tuple(notes)
