"""One simulated recording, kept in every way, gives one curve; a broken one gives its cause."""

import gzip
import io
import tarfile
import zipfile

import numpy as np
import pymseed
import pytest

from hvsr import traces
from hvsr.formats import archives, columns, seismic
from hvsr.read import looks_like_recording, read_traces
from hvsr.settings import Settings
from hvsr.station import check_station, process_station
from tests.hvsr.synthetic import bump, noise, stream, write

COUNTS = np.rint(1000 * noise(bump(3, 4), seconds=300)).astype(np.int32)
Z, N, E = COUNTS
TIME = np.arange(len(Z)) / 100
SAF = "SESAME ASCII data format (saf) v. 1\nSAMP_FREQ = 100\n{}####------\n"


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return write(tmp_path_factory.mktemp("clean") / "clean.mseed", COUNTS)


@pytest.fixture(scope="module")
def same(clean):
    expected = process_station(clean).curve.mean

    def check(paths, **settings):
        result = process_station(paths, Settings(**settings))
        assert result.windows == 12, result.reason
        assert result.curve.mean == pytest.approx(expected, rel=1e-3)
        return result

    return check


def table(header, *series, delimiter=" ", form="%.10g"):
    text = io.StringIO()
    np.savetxt(text, np.transpose(series), fmt=form, delimiter=delimiter)
    return header + text.getvalue()


def saved(folder, text, name="recording.dat", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


TEXTS = {
    "saf, any order": table(SAF.format("CH0_ID = S E\nCH1_ID = S Z\nCH2_ID=ehn\n"), E, Z, N),
    "saf, floats": table(SAF.format("CH0_ID=UD\nCH1_ID=NS\nCH2_ID=EW\n"), *COUNTS / 7e9, form="%E"),
    "minishark": table("#Sample rate (sps):\t100\n#Gain:\t4\n#Conversion factor:\t9\n", Z, N, E),
    "time column": table("Time (s),X,Y,Z\n", TIME, E, N, Z, delimiter=","),
    "milliseconds": table("t [ms]\tUD\tNS\tEW\n", 1000 * TIME, Z, N, E, delimiter="\t"),
    "units below": table("Sampling rate: 100 Hz\nNS EW Z\n[mm/s] [mm/s] [mm/s]\n\n", N, E, Z),
    "step": table("# dt = 0.01\n# east north vertical\n", E, N, Z),
    "decimal commas": table("waktu;Z;N;E\n", TIME, *COUNTS / 8, delimiter=";").replace(".", ","),
    "spare column": table("no,time,acc_x,acc_y,acc_z\n", TIME * 100, TIME, E, N, Z, delimiter=","),
    "column of text": table("time,site,Z,N,E\n", TIME, *COUNTS, form="%g,S1,%d,%d,%d"),
    "dates": "timestamp,Z,N,E\n"
    + "".join(
        f"2024-03-01 08:{i // 6000:02}:{i % 6000 / 100:05.2f},{z},{n},{e}\n"
        for i, (z, n, e) in enumerate(COUNTS.T.tolist())
    ),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_formats(tmp_path, same, name):
    path = saved(tmp_path, TEXTS[name])
    assert looks_like_recording(path)
    assert "recording.dat" not in same(path).reason


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_text_encodings_and_line_ends(tmp_path, same, monkeypatch, encoding):
    monkeypatch.setattr(columns, "BLOCK_CHARACTERS", 50_000)
    text = ("Site: Café\n" + TEXTS["time column"] + "\n\n").replace("\n", "\r\n")
    same(saved(tmp_path, text, encoding=encoding))


def test_bare_columns_need_the_settings(tmp_path, same):
    path = saved(tmp_path, table("", E, N, Z))
    assert looks_like_recording(path)
    assert "setting columns" in process_station(path).reason
    assert "sample_rate_hz" in process_station(path, Settings(columns="ENZ")).reason
    same(path, columns="ENZ", sample_rate_hz=100)


def test_saf_without_channel_ids_is_flagged(tmp_path, same):
    assert "SAF's order" in same(saved(tmp_path, table(SAF.format(""), Z, N, E))).reason


def test_text_file_a_component(tmp_path, same):
    parts = zip("ZNE", COUNTS, strict=True)
    same([saved(tmp_path, table("fs = 100\n", x), f"s1_{name}.txt") for name, x in parts])


@pytest.mark.parametrize("index", [2, 500])
def test_bad_line_is_named(tmp_path, index):
    lines = TEXTS["time column"].split("\n")
    lines[index] = "4.99,12,oops,7"
    reason = process_station(saved(tmp_path, "\n".join(lines))).reason
    assert f"line {index + 1} is not a row" in reason


def test_times_in_whole_seconds_are_no_gaps(tmp_path):
    (vertical, *_) = read_traces(saved(tmp_path, table("time Z N E\n", TIME // 1, Z, N, E))).traces
    assert (len(vertical.samples), vertical.rate_hz) == (len(Z), pytest.approx(100, rel=0.005))


def test_gap_in_a_time_column(tmp_path):
    times = TIME + 7 * (TIME >= 110)
    result = process_station(saved(tmp_path, table("time Z N E\n", times, Z, N, E)))
    assert result.sessions[0].start_s[3:5] == pytest.approx([75, 117])


@pytest.mark.parametrize("kind", ["SAC", "GSE2", "SLIST", "GCF"])
def test_formats_that_obspy_reads(tmp_path, same, kind):
    paths = [tmp_path / f"site [{index}].dat" for index in range(3)]
    for trace, path in zip(stream(COUNTS), paths, strict=True):
        trace.write(str(path), format=kind)
    assert all(map(looks_like_recording, paths))
    same(paths)


def test_miniseed_3(tmp_path, same):
    held = pymseed.MS3TraceList()
    for name, samples in zip("ZNE", COUNTS, strict=True):
        held.add_data(f"FDSN:XX_SIM__H_H_{name}", samples, "i", 100, starttime_seconds=1.7e9)
    path = tmp_path / "three.mseed"
    held.to_file(str(path), format_version=3)
    same(path)
    path.write_bytes(path.read_bytes()[:-3000])
    assert "truncated" in process_station(path).reason


@pytest.mark.parametrize("names", ["BHZ BH1 BH2", "Z X Y", "?HZ ?HN ?HE", "UD NS EW", "V L T"])
def test_channel_names(tmp_path, same, names):
    same(write(tmp_path / "a", COUNTS, channels=names.split()))


@pytest.mark.parametrize("names", ["CH1 CH2 CH3", "HHU HHV HHW", "U V W"])
def test_vertical_is_never_guessed(tmp_path, same, names):
    path = write(tmp_path / "a", COUNTS, channels=names.split())
    assert "cannot tell the vertical" in process_station(path).reason
    same(path, channels=names.split())


def test_seismometer_is_preferred_to_other_streams(tmp_path, same):
    others = stream(COUNTS[::-1], ("HNZ", "HNN", "HNE")) + stream(COUNTS[:1], ["HDF"])
    others += stream(COUNTS[:, ::100], ("LHZ", "LHN", "LHE"), rate_hz=1)
    assert "left out" not in same(write(tmp_path / "a", others + stream(COUNTS))).reason


def test_file_a_minute_in_any_order_with_overlaps_and_duplicates(tmp_path, same, clean):
    paths = [
        write(tmp_path / f"{at}", COUNTS[:, at : at + 6000 + at % 700], after_s=at / 100)
        for at in (12000, 0, 24000, 6000, 18000)
    ]
    same(paths)
    same([*paths, clean, clean])


def test_long_file_is_read_in_parts(same, clean, monkeypatch):
    monkeypatch.setattr(seismic, "PART_BYTES", 9 * 1024)
    same(clean)


def test_components_that_start_apart_are_aligned(tmp_path, same):
    early = stream([np.r_[N[:570], N]], ["HHN"], after_s=-5.7)
    same(write(tmp_path / "a", stream([Z, E], ["HHZ", "HHE"]) + early))


def test_no_window_spans_a_gap(tmp_path):
    broken = stream([N[:6000]], ["HHN"]) + stream([N[6001:]], ["HHN"], after_s=60.01)
    result = process_station(write(tmp_path / "a", stream([Z, E], ["HHZ", "HHE"]) + broken))
    assert result.sessions[0].start_s[:4] == pytest.approx([0, 25, 60.01, 85.01])
    holed = COUNTS.astype(float)
    holed[2, 6000] = np.nan
    result = process_station(write(tmp_path / "b", holed))
    assert result.sessions[0].start_s[:4] == pytest.approx([0, 25, 60.01, 85.01])


@pytest.mark.parametrize("after_s", [86400, 0])  # some exporters give every file one start time
def test_repeats_are_combined_and_compared(tmp_path, clean, after_s):
    def repeat(f0, rate_hz):
        motion = noise(bump(f0, 4), seconds=300, seed=5, rate_hz=rate_hz)
        return write(tmp_path / "again", motion, after_s=after_s, rate_hz=rate_hz)

    agreeing = process_station([clean, repeat(3, 100)])
    assert (agreeing.windows, agreeing.details["recordings"]) == (24, 2)
    assert agreeing.details["f0_repeats_spread_pct"] < 10
    assert "disagree" not in agreeing.reason
    assert "repeat recordings disagree" in process_station([clean, repeat(5, 128)]).reason


def test_archives(tmp_path, same, clean):
    (tmp_path / "a.gz").write_bytes(gzip.compress(clean.read_bytes(), 1))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(clean, "../site/raw.bin")
        archive.writestr("notes.txt", "windy")
    with tarfile.open(tmp_path / "a.tgz", "w:gz", compresslevel=1) as tar:
        tar.add(clean, "raw.bin")
    for path in tmp_path.iterdir():
        assert looks_like_recording(path)
        same(path)


@pytest.mark.parametrize("name", ["a.gz", "a.zip"])
def test_archive_past_the_limit_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 1 << 20)
    (tmp_path / "a.gz").write_bytes(gzip.compress(bytes(3 << 20)))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("zeros", bytes(3 << 20))
    assert "unpacks to more than" in process_station(tmp_path / name).reason


def test_recording_past_the_limit_is_refused(tmp_path, clean, monkeypatch):
    monkeypatch.setattr(traces, "MAX_SAMPLES", 50_000)
    for path in (clean, saved(tmp_path, TEXTS["step"])):
        assert "the limit is 50,000 samples" in process_station(path).reason


@pytest.mark.parametrize(
    ("motion", "channels", "words"),
    [
        ([Z * 0, N, E], "ZNE", "the vertical channel Z is dead: it is constant"),
        ([Z, N, E * 0 + 7], "ZNE", "the east channel E is dead: it is constant"),
        ([Z / 1, N * np.nan, E / 1], "ZNE", "the north channel N is dead: all its samples are NaN"),
        ([Z, N], "ZN", "missing component: a horizontal is absent"),
        ([N, E], "NE", "missing component: the vertical is absent"),
        ([Z, Z, E], "ZNE", "channels Z and N hold the same samples"),
        (COUNTS[:, :900], "ZNE", "too short: the recording lasts 9 s"),
        (COUNTS[:, :9000], "ZNE", "too few windows: 3 usable, 10 needed"),
    ],
)
def test_cause_is_named(tmp_path, motion, channels, words):
    path = write(tmp_path / "a", motion, channels=channels)
    result = process_station(path)
    assert result.status == "excluded"
    assert result.reason.startswith(words)
    assert check_station(path) == result.reason


def test_channel_with_only_the_digitisers_noise(tmp_path):
    dead = process_station(write(tmp_path / "a", [Z // 200, N, E]))
    assert dead.status == "excluded"
    assert dead.reason.startswith("the vertical channel HHZ is dead")
    weak = process_station(write(tmp_path / "a", [Z, N, E // 10]))
    assert weak.status == "flagged"
    assert "the east channel HHE is 10 times weaker" in weak.reason


def test_sound_station_passes_the_check(clean):
    assert check_station(clean) is None
    assert "cannot be read" in check_station(clean, disturbed="a lorry")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "a.mseed: the file is missing"),
        (b"", "a.mseed: unreadable: the file is empty"),
        (b"field notes\n", "a.mseed: unreadable: not a recording"),
        (np.random.default_rng(0).bytes(5000), "a.mseed: unreadable: not a recording"),
        (gzip.compress(bytes(range(256)) * 99)[:200], "a.mseed: the archive is truncated"),
    ],
    ids=range(5),
)
def test_unreadable_file(tmp_path, clean, same, content, words):
    path = tmp_path / "a.mseed"
    if content is not None:
        path.write_bytes(content)
    assert not looks_like_recording(path)
    assert process_station(path).reason.startswith(words)
    assert words in same([clean, path]).reason


@pytest.mark.parametrize("lost", [1000, 1024, 100_000])
def test_truncated_miniseed(tmp_path, clean, lost):
    (tmp_path / "cut").write_bytes(clean.read_bytes()[:-lost])
    assert "cut is truncated" in process_station(tmp_path / "cut").reason


def test_channel_that_ends_early_is_named(tmp_path):
    result = process_station(write(tmp_path / "a", [Z, N, E[:20000]]), Settings(min_windows=5))
    assert "a channel is cut short: all three cover 200 s of 300" in result.reason


def test_truncated_text(tmp_path):
    text = table(SAF.format("NDAT = 30000\nCH0_ID=V\nCH1_ID=N\nCH2_ID=E\n"), Z, N, E)
    for cut in (text[: text.rindex(" ")], text[: text.index("\n", len(text) * 9 // 10) + 1]):
        result = process_station(saved(tmp_path, cut))
        assert (result.status, "truncated" in result.reason) == ("flagged", True)


def test_many_warnings_become_one_line(tmp_path, capfd, recwarn):
    path = tmp_path / "a"
    stream(COUNTS).write(str(path), format="MSEED", reclen=512, encoding="STEIM2")
    records = np.frombuffer(path.read_bytes(), np.uint8).reshape(-1, 512).copy()
    records[:, 75] ^= 1  # the check on each record's last sample
    path.write_bytes(records.tobytes())
    (line,) = read_traces(path).warnings
    assert line.startswith(f"a: {len(records)} from ObsPy")
    assert process_station(path).details["reader_warnings"] == line
    assert (capfd.readouterr().err, len(recwarn)) == ("", 0)


def test_hv_file_round_trip(tmp_path, clean):
    first = process_station(clean, Settings(horizontals="geometric_mean"))
    path = saved(tmp_path, first.hv_text())
    again = process_station(path)
    assert again.curve.mean == pytest.approx(first.curve.mean, rel=1e-5)
    assert again.curve.sigma == pytest.approx(first.curve.sigma, rel=1e-5)
    assert (again.f0, again.f0_sd_hz) == pytest.approx((first.f0, first.f0_sd_hz), rel=0.01)
    assert (again.horizontals, again.reliable, again.windows) == ("geometric_mean", True, 12)
    assert process_station([path, path]).windows == 12


def test_hv_file_without_a_spread_is_flagged(tmp_path):
    hz = np.geomspace(0.5, 20, 80)
    result = process_station(saved(tmp_path, table("# Frequency Average\n", hz, bump(2, 5)(hz))))
    assert (result.status, result.clear) == ("flagged", None)
    assert result.f0 == pytest.approx(2, rel=0.03)
