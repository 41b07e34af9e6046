"""Colour ramps as hex strings, without the cost of importing matplotlib."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Paul Tol's light and muted qualitative schemes, which colour-blind readers can tell apart.
_CATEGORIES = (
    *("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#aaaa00", "#aa4499"),
    *("#bbcc33", "#332288", "#cc6677", "#117733", "#882255"),
)


def channels(colour: str) -> tuple[int, int, int]:
    """Red, green and blue of "#rrggbb", from 0 to 255."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red, green, blue


def to_hex(rgba: NDArray[np.uint8]) -> str:
    return "#" + rgba[:3].tobytes().hex()


def ramp_rgba(ramp: Sequence[str], fractions: ArrayLike) -> NDArray[np.uint8]:
    """The ramp's colour at each fraction from 0 to 1, on a last axis. NaN is transparent."""
    stops = np.array([(*channels(colour), 255) for colour in ramp]).T
    steps, at = np.linspace(0, 1, 255), np.linspace(0, 1, len(ramp))
    table = np.zeros((256, 4), np.uint8)
    table[:255] = np.column_stack([np.interp(steps, at, stop) for stop in stops]).round()
    index = np.nan_to_num(np.clip(fractions, 0, 1) * 254 + 0.5, nan=255)
    return table[index.astype(np.uint8)]


def spread(ramp: Sequence[str], count: int) -> list[str]:
    """`count` colours, evenly spaced from one end of the ramp to the other.

    >>> spread(["#000000", "#ffffff"], 3)
    ['#000000', '#808080', '#ffffff']
    """
    fractions = np.linspace(0, 1, count) if count > 1 else [0.5]
    return [to_hex(colour) for colour in ramp_rgba(ramp, fractions)]


def categories(count: int) -> list[str]:
    """Colours for unordered things. Past the palette's end it repeats, paler each time."""
    rounds = count // len(_CATEGORIES) + 1
    tints = [spread([colour, "#ffffff"], rounds + 1) for colour in _CATEGORIES]
    return [tints[index % len(tints)][index // len(tints)] for index in range(count)]
