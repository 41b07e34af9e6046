"""Whatever is done to a file, our parsers give a result or our own error."""

import contextlib
import json
import os
import random

import numpy as np
import pytest

from hvsr.disturbed import parse_disturbed
from hvsr.errors import HvsrError
from hvsr.read import looks_like_recording
from hvsr.settings import Settings
from hvsr.station import process_station
from tests.hvsr.synthetic import bump, noise

ROUNDS = int(os.environ.get("MICROZONE_FUZZ_ROUNDS", 120))
MOTION = np.rint(99 * noise(bump(3, 6), seconds=12, rate_hz=20)).astype(int).T.tolist()
ROWS = "".join(f"{z} {n} {e}\n" for z, n, e in MOTION)
HZ = np.geomspace(0.5, 20, 40)
SEEDS = {
    "saf": "SESAME ASCII data format (saf) v. 1\nSAMP_FREQ = 20\nNDAT = 240\nNORTH_ROT = 10\n"
    "START_TIME = 2021 11 22 13 31 10.000\nCH0_ID = V\nCH1_ID = N\nCH2_ID = E\n####--\n" + ROWS,
    "shark": "ReadCity version: 3.0\nStarting date: 26.06.2017\nStarting time: 10:45:38.775\n"
    "Sample rate: 20 Hz\nSample number: 240\n" + ROWS,
    "csv": "time,z,n,e\n"
    + "".join(f"{i / 20},{z},{n},{e}\n" for i, (z, n, e) in enumerate(MOTION)),
    "dates": "time;z;n;e\n"
    + "".join(
        f"2024-03-01T08:00:{i / 20:05.2f};{z};{n};{e}\n" for i, (z, n, e) in enumerate(MOTION)
    ),
    "hv": "# GEOPSY output version 1.1\n# Number of windows = 30\n# f0 from average\t2\n"
    "# f0 from windows\t2\t1.9\t2.1\n# Frequency\tAverage\tMin\tMax\n"
    + "".join(
        f"{f:.4g}\t{a:.3g}\t{a / 1.3:.3g}\t{a * 1.3:.3g}\n"
        for f, a in zip(HZ, bump(2, 5)(HZ), strict=True)
    ),
}
PIECES = [
    *"\n\r\t ,;.-:#=\"'0\0é٣²",
    "",
    "nan",
    "inf",
    "1e999",
    "1e300",
    "1e-300",
    "9" * 30,
    "Z",
    "e5",
]


def mutated(text, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(1 + min(len(text), rng.choice([200, len(text)])))
        piece = rng.choice([*PIECES, text[rng.randrange(1 + len(text)) :][:60]])
        text = (
            text[:at]
            + piece
            + text[at + rng.choice([0, 0, 1, 1, 3, 30, 10**6][: rng.randint(5, 7)]) :]
        )
    return text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SEEDS)
def test_mangled_files(tmp_path, name):
    settings = Settings(window_s=2, min_windows=2, frequencies={"min_hz": 1, "count": 32})
    rng, path, curves = random.Random(name), tmp_path / "mangled", 0
    for _ in range(ROUNDS):
        path.write_bytes(mutated(SEEDS[name], rng).encode())
        looks_like_recording(path)
        result = process_station(path, settings)
        assert result.f0 or result.reason
        json.dumps([result.columns(), result.evidence()], allow_nan=False)
        curves += result.curve is not None
    assert 0 < curves < ROUNDS


def test_mangled_disturbed_times():
    rng = random.Random(0)
    for _ in range(20 * ROUNDS):
        with contextlib.suppress(HvsrError):
            spans = parse_disturbed(mutated("13'34\"-19'04\"; 20:00-1:00:30, 5s-9s", rng))
            assert all(0 <= start < end < 1e10 for start, end in spans)
