"""Each setting changes the result as it should, and what should not matter does not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal.windows import tukey

from hvsr.disturbed import parse_disturbed
from hvsr.errors import HvsrError
from hvsr.windows import Verdict
from tests.hvsr.synthetic import bump, noise, processor, tone

MOTION = noise(bump(3, 4), seconds=500)
MOTION.flags.writeable = False
seeded = settings(max_examples=12, deadline=None, derandomize=True, database=None)


@pytest.fixture(scope="module")
def process(tmp_path_factory):
    return processor(tmp_path_factory.mktemp("processing"))


@pytest.fixture(scope="module")
def plain(process):
    return process(MOTION)


def rejected(result, why):
    return np.flatnonzero(result.sessions[0].verdicts == why).tolist()


def test_curve_follows_the_textbook(process):
    result = process(MOTION, taper=0.1, smoothing_b=30)
    windows = MOTION.reshape(3, 20, 2500)
    time = np.linspace(-1, 1, 2500)
    windows = windows - windows.mean(-1, keepdims=True)
    windows -= (windows @ time)[..., None] * time / (time @ time)
    z, n, e = np.abs(np.fft.rfft(windows * tukey(2500, 0.2)))[..., 1:]
    x = 30 * np.log10(np.arange(1, 1251)[:, None] / 25 / result.curve.frequency_hz)
    weights = np.sinc(x / np.pi) ** 4 * (np.abs(x) < np.pi)
    logs = np.log((np.sqrt((n**2 + e**2) / 2) @ weights) / (z @ weights))
    assert result.curve.mean == pytest.approx(np.exp(logs.mean(0)), rel=1e-4)
    assert result.curve.sigma == pytest.approx(np.exp(logs.std(0, ddof=1)), rel=1e-4)


@seeded
@given(exponent=st.floats(-24, 24))
def test_gain_changes_nothing(process, plain, exponent):
    assert process(MOTION * 10**exponent).curve.mean == pytest.approx(plain.curve.mean, rel=1e-4)


@seeded
@given(offset=st.floats(-1e9, 1e9))
def test_offset_changes_nothing(process, plain, offset):
    assert process(MOTION + offset).curve.mean == pytest.approx(plain.curve.mean, rel=1e-4)


@seeded
@given(angle=st.floats(0, 2 * np.pi))
def test_rotation_leaves_the_squared_average(process, plain, angle):
    cos, sin = np.cos(angle), np.sin(angle)
    turned = np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]]) @ MOTION
    assert process(turned).curve.mean == pytest.approx(plain.curve.mean, rel=1e-4)


@pytest.mark.parametrize(
    ("horizontals", "ratio"),
    [
        ("squared_average", np.sqrt(34)),
        ("geometric_mean", 4),
        ("arithmetic_mean", 5),
        ("total_energy", np.sqrt(68)),
    ],
)
def test_horizontals(process, horizontals, ratio):
    result = process(np.outer([1, 2, 8], MOTION[0]), horizontals=horizontals)
    assert result.curve.mean == pytest.approx(ratio, rel=1e-4)
    assert result.columns()["horizontals"] == horizontals


def test_window_length_overlap_and_least_count(process, plain):
    assert plain.windows == 20
    assert process(MOTION, window_s=50).windows == 10
    assert process(MOTION, overlap=0.5).windows == 39
    assert process(MOTION, min_windows=21).reason.startswith("too few windows: 20 usable, 21")


def test_smoothing_lowers_a_peak(process, plain):
    assert process(MOTION, smoothing_b=10).a0 < 0.9 * plain.a0 < process(MOTION, smoothing_b=80).a0


def test_frequencies_end_at_nyquist(process):
    grid = process(MOTION, frequencies={"min_hz": 1, "max_hz": 100, "count": 21}).curve.frequency_hz
    assert grid == pytest.approx(10 ** (np.arange(17) / 10))


def test_search_band(process):
    motion = noise(bump(1.5, 4), bump(6, 5))
    assert process(motion, search_hz=(0.5, 3)).f0 == pytest.approx(1.5, rel=0.06)
    wide = process(motion, search_hz=(0.5, 200))
    assert wide.f0 == pytest.approx(6, rel=0.06)
    assert "cut at 25 Hz, below Nyquist" in wide.reason
    beyond = process(motion, search_hz=(60, 90), frequencies={"max_hz": 100})
    assert "above Nyquist (50 Hz)" in beyond.reason


def test_taper_and_band_pass_stop_leakage(process, plain):
    swell = MOTION + tone(0.11, (3000, 0, 0), seconds=500)
    level = plain.curve.at(3)[0]
    assert process(swell, taper=0).curve.at(3)[0] < 0.2 * level
    assert process(swell, taper=0.5).curve.at(3)[0] == pytest.approx(level, rel=0.1)
    filtered = process(swell, taper=0, bandpass_hz=(1, 80))
    assert filtered.curve.at(3)[0] == pytest.approx(level, rel=0.1)


def test_working_in_batches_leaves_no_seam(process, monkeypatch):
    whole = process(MOTION, bandpass_hz=(0.5, 20))
    monkeypatch.setattr("hvsr.windows.BATCH", 1000)
    parts = process(MOTION, bandpass_hz=(0.5, 20))
    assert parts.window_curves[:, 60:] == pytest.approx(whole.window_curves[:, 60:], rel=1e-2)


def test_sta_lta_rejects_the_windows_with_transients(process):
    motion = MOTION.copy()
    motion[0, 1000:1150] *= 15
    motion[2, 18000:18150] *= 15
    assert rejected(process(motion), Verdict.TRANSIENT) == [0, 7]
    assert process(motion, rejection="none").windows == 20
    assert process(motion, sta_lta={"max_ratio": 20}).windows == 20
    assert process(motion, sta_lta={"sta_s": 10}).windows == 20
    assert process(motion, sta_lta={"lta_s": 3}).windows == 20


def test_sta_lta_rejects_lulls_on_request(process):
    motion = MOTION.copy()
    motion[1, 18000:18300] *= 0.05
    assert process(motion).windows == 20
    assert rejected(process(motion, sta_lta={"min_ratio": 0.2}), Verdict.TRANSIENT) == [7]


def test_frequency_domain_rejects_windows_that_peak_elsewhere(process):
    motion = MOTION.copy()
    motion[:, 10000:15000] = noise(bump(9, 4), seconds=50, seed=1)
    motion[0, 1000:1150] *= 15
    result = process(motion, rejection="frequency_domain")
    assert {4, 5} <= set(rejected(result, Verdict.OUTLIER))
    assert not rejected(result, Verdict.TRANSIENT)
    assert result.windows == len(result.window_curves) >= 12
    both = process(motion, rejection="both", frequency_domain_sd=8)
    assert (rejected(both, Verdict.TRANSIENT), rejected(both, Verdict.OUTLIER)) == ([0], [])


def test_clipped_and_dead_windows_are_rejected(process):
    motion = MOTION.copy()
    motion[1, 5100:7400] = np.clip(4 * motion[1, 5100:7400], -9, 9)
    motion[0, 26000:26200] = 0
    result = process(motion, rejection="none")
    assert (rejected(result, Verdict.CLIPPED), rejected(result, Verdict.FLAT)) == ([2], [10])
    assert process(motion, rejection="none", reject_clipped=False).windows == 19


def test_few_counts_are_not_clipping(process):
    assert process(np.rint(MOTION).astype(np.int32)).windows == 20


def test_disturbed_times_are_left_out(process):
    result = process(MOTION, disturbed="0'50\"-1'20\"; 8:00-8:10")
    assert rejected(result, Verdict.DISTURBED) == [2, 3, 19]
    assert "disturbed times set by the analyst" in result.reason
    assert "after the end" in process(MOTION, disturbed="13:34-19:04").reason


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("13'34\"-19'04\"", [(814, 1144)]),
        ("13′34″ – 19′04″", [(814, 1144)]),
        ("13' 34'' - 19' 04''", [(814, 1144)]),
        ("13:34-19:04,20:00 to 1:00:30", [(814, 1144), (1200, 3630)]),
        ("0-2' 5'-5'30\"", [(0, 120), (300, 330)]),
        ("1:00 s/d 1:30 dan 90s-120,5s", [(60, 90), (90, 120.5)]),
        ("-", []),
    ],
)
def test_disturbed_times_as_people_write_them(text, spans):
    assert parse_disturbed(text) == spans


@pytest.mark.parametrize(
    "text", ["13-19", "13.34-19.04", "19:04-13:34", "13:34", "1:75-3:00", "bus"]
)
def test_ambiguous_disturbed_times_are_refused(text):
    with pytest.raises(HvsrError, match="disturbed time"):
        parse_disturbed(text)


def test_directional(process):
    along, across = noise(bump(3, 6), seed=1)[1], noise(bump(3, 2), seed=2)[1]
    cos, sin = np.cos(np.radians(125)), np.sin(np.radians(125))
    motion = [noise()[0], cos * along - sin * across, sin * along + cos * across]
    result = process(motion, directional=True)
    assert result.details["azimuth_deg"] == pytest.approx(125, abs=4)
    assert result.details["anisotropy"] == pytest.approx(3, rel=0.15)
    assert "directional peak" in result.reason
    assert process(MOTION, directional=True).details["anisotropy"] < 1.2
    assert "azimuth_deg" not in process(motion).details
