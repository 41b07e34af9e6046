"""The quick reader gives what ObsPy gives, and leaves every unusual file to it."""

import numpy as np
import obspy
import pytest

from hvsr.formats.plain_mseed import read_plain
from hvsr.formats.seismic import read_seismic
from tests.hvsr.synthetic import noise, stream

COUNTS = (1000 * noise(seconds=60)).astype(np.int32)


def assert_as_obspy(path, traces):
    theirs = {trace.id: trace for trace in obspy.read(path, "MSEED")}
    assert {trace.id for trace in traces} == set(theirs)
    for trace in traces:
        stats = theirs[trace.id].stats
        assert trace.start_s == pytest.approx(stats.starttime.timestamp, abs=1e-6, rel=0)
        assert trace.rate_hz == pytest.approx(stats.sampling_rate, rel=1e-9)
        assert np.array_equal(trace.samples, theirs[trace.id].data)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("rate_hz", [100, 128, 99.9987])
@pytest.mark.parametrize(
    ("encoding", "kind"),
    [("STEIM1", "i4"), ("STEIM2", "i4"), ("INT16", "i2"), ("FLOAT32", "f4"), ("FLOAT64", "f8")],
)
def test_every_encoding_is_read_as_obspy_reads_it(tmp_path, encoding, kind, rate_hz, order):
    path = tmp_path / "a.mseed"
    written = stream(COUNTS.astype(kind), rate_hz=rate_hz, after_s=0.123456)
    written.write(str(path), format="MSEED", encoding=encoding, byteorder=order, reclen=512)
    assert_as_obspy(path, read_plain(path, "a"))


def test_real_files_are_read_as_obspy_reads_them(data):
    paths = [*data.glob("chicago/raw/*"), *data.glob("geopsy/*.miniseed")]
    read = {path: traces for path in paths if (traces := read_plain(path, path.name))}
    assert len(read) >= 6
    for path, traces in read.items():
        assert_as_obspy(path, traces)


@pytest.mark.parametrize(
    "damage",
    [
        lambda x: x[:-100],
        lambda x: x[:1024] + x[1536:],
        lambda x: x[:1024] + bytes(512) + x[1536:],
        lambda x: x[:1200] + b"\x55" * 40 + x[1240:],
        lambda x: x + x,
        lambda x: x.replace(b"SIM  ", b"S I M"),
        lambda x: x.replace(b"SIM  ", b"D\xe9SA "),
    ],
    ids=["cut short", "gap", "blank record", "garbled samples", "twice", "spaces", "accent"],
)
def test_an_unusual_file_is_left_to_obspy(tmp_path, damage):
    path = tmp_path / "a.mseed"
    stream(COUNTS).write(str(path), format="MSEED", reclen=512)
    path.write_bytes(damage(path.read_bytes()))
    assert read_plain(path, "a") is None


def test_records_that_state_no_length_are_left_to_obspy(tmp_path):
    path = tmp_path / "a.mseed"
    stream(COUNTS).write(str(path), format="MSEED", reclen=512, encoding="STEIM1")
    records = np.fromfile(path, np.uint8).reshape(-1, 512)
    records[:, 39], records[:, 46:64] = 0, 0  # no blockettes, as the oldest loggers wrote
    records.tofile(path)
    assert read_plain(path, "a") is None


@pytest.mark.parametrize(
    ("byte", "value"), [(15, 0xC8), (53, 0x80)], ids=["channel not ASCII", "impossible byte order"]
)
def test_an_odd_header_still_gives_the_written_samples(tmp_path, byte, value):
    path = tmp_path / "a.mseed"
    written = stream(COUNTS)
    written.write(str(path), format="MSEED", reclen=512, encoding="INT32", byteorder="<")
    records = np.fromfile(path, np.uint8).reshape(-1, 512)
    records[:, byte] = value
    records[0, 53] = 0  # ObsPy takes the byte order of the file from its first record
    records.tofile(path)
    traces = read_seismic(path, "a", "MSEED").traces
    read = {trace.id[-1]: trace.samples.tolist() for trace in traces}
    assert read == {trace.id[-1]: trace.data.tolist() for trace in written}
