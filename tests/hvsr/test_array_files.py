"""Finding each sensor's recording, and who recorded together."""

import numpy as np
import pytest

from hvsr.array.sensors import Recorded, Sensor, files_beside, read_sensors
from hvsr.array.timeline import find_sessions
from hvsr.errors import HvsrError
from hvsr.traces import Trace
from microzone.demo.array import write_recording


def write(folder, name, station, *, start_s=0, level=0, channel="HHZ"):
    """Samples near `level`, by which a test knows the file again."""
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    samples = level + np.random.default_rng(level).normal(0, 0.01, 1000)
    write_recording(folder / name, station, {channel: samples}, start_s)


def levels(sensors, folder):
    recorded, doubts = read_sensors(sensors, folder)
    return {
        each.sensor.label: round(each.traces[0].samples.mean() / 500) for each in recorded
    }, doubts


def named(*names):
    return [Sensor(name, 0, 0) for name in names]


@pytest.mark.parametrize(
    "files",
    [
        [("site.s-01.mseed", "X"), ("site.S11.mseed", "X")],  # by name, whatever the header
        [("a.mseed", "S1"), ("b.mseed", "S11")],
        [("S1/data.mseed", "X"), ("S11/data.mseed", "X")],
    ],
)
def test_a_sensor_is_found_by_file_header_or_folder(tmp_path, files):
    for level, (name, station) in enumerate(files, 1):
        write(tmp_path, name, station, level=level)
    (tmp_path / "notes.txt").write_text("windy")
    missing = ["sensor S2 has no recording of vertical motion"]
    assert levels(named("S1", "S11", "S2"), tmp_path) == ({"S1": 1, "S11": 2}, missing)


def test_a_file_column_wins_and_must_name_one_recording(tmp_path):
    write(tmp_path, "day/A.mseed", "A", level=1)
    write(tmp_path, "day/B.mseed", "B", level=2)
    sensors = [Sensor("A", 0, 0, file="day\\b.*"), Sensor("B", 0, 0, file="day")]
    found, (doubt,) = levels(sensors, tmp_path)
    assert found == {"A": 2} and "B fits several recordings" in doubt


def test_a_moved_sensor_by_session_name_or_else_in_turn(tmp_path):
    sensors = [Sensor("A", 0, 0, "r3"), Sensor("A", 0, 0, "r30")]
    for level, (name, start_s) in enumerate([("r3/A.mseed", 900), ("r30/A.mseed", 0)], 1):
        write(tmp_path / "named", name, "A", start_s=start_s, level=level)
        write(tmp_path / "plain", f"file{level}.mseed", "A", start_s=start_s, level=level)
    assert levels(sensors, tmp_path / "named") == ({"A (r3)": 1, "A (r30)": 2}, [])
    found, (doubt,) = levels(sensors, tmp_path / "plain")
    assert found == {"A (r3)": 2, "A (r30)": 1} and "table's order" in doubt


def test_horizontals_alone_are_no_array_but_are_found_for_hv(tmp_path):
    for channel in ("HHN", "HHE"):
        write(tmp_path, f"A.{channel}.mseed", "A", channel=channel)
    with pytest.raises(HvsrError, match="no recording of vertical motion"):
        read_sensors(named("A"), tmp_path)
    write(tmp_path, "A.HHZ.mseed", "A")
    (recorded,), _ = read_sensors(named("A"), tmp_path)
    assert len(recorded.files) == 1 and len(files_beside(recorded)) == 3


def recording(name, start_s, duration_s, rate_hz=50.0, hum=0.0):
    """One 9 Hz wave that all sensors share, each at a gain of its own."""
    time_s = start_s + np.arange(round(duration_s * rate_hz)) / rate_hz
    wave = np.sin(2 * np.pi * 9 * time_s) + hum * np.sin(2 * np.pi * 41 * time_s)
    trace = Trace(f".{name}..Z", 1e9 + start_s, rate_hz, ord(name) * wave)
    return Recorded(Sensor(name, 0, 0), (trace,), ())


def test_sessions_follow_the_clocks():
    first = [recording(name, 0, 300) for name in "AB"]
    second = [recording(name, 500, 300) for name in "CD"]
    stopped, lost = recording("E", 500, 150), recording("F", 7200, 300)
    sessions, (doubt,) = find_sessions([recording("O", 0, 800), *first, *second, stopped, lost])
    assert [session.sensors for session in sessions] == [tuple("OAB"), tuple("OCDE")]
    assert np.isfinite(sessions[1].samples).sum(axis=1).tolist() == [15000, 15000, 15000, 7500]
    assert doubt.startswith("sensor F is out of time")


def test_other_rates_and_instants_come_onto_one_axis():
    recorded = [recording("A", 0, 200), recording("B", 0.009, 200), recording("C", 0, 200, 125, 1)]
    (session,), doubts = find_sessions(recorded)
    a, b, c = session.samples[:, 500:-500] / np.array([[65], [66], [67]])
    assert doubts == [] and np.abs(b - a).max() < 0.01 and np.abs(c - a).max() < 0.01


def test_one_recording_given_twice_is_used_for_neither():
    one = recording("A", 0, 200)
    copy = Recorded(Sensor("B", 5, 0), one.traces, ())
    (session,), doubts = find_sessions([one, copy, recording("C", 0, 200)])
    assert doubts == ["sensors A and B have the same recording"]
    assert np.isfinite(session.samples).any(axis=1).tolist() == [False, False, True]
