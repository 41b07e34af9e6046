"""Which column of another program's curve is which."""

import numpy as np
import pytest

from hvsr.read import read_files
from tests.hvsr.synthetic import bump, noise

HZ = np.geomspace(0.2, 40, 60)
HV = bump(3, 5)(HZ)
LOW, HIGH = HV / 1.3, HV * 1.3
SD = HV * np.sqrt(np.expm1(np.log(1.3) ** 2))  # that of a lognormal spread of 1.3
# The layout that the source of OpenHVSR-ProTO writes.
PROTO = """\
# Number of windows = 40
# Number of windows considered = 33
# Automatic peak: f0 = 3.00
# Manual peak: f0 = 2.90
# windows width (seconds) = 30.00
# HV Ratio strategy: Average Squared
# [Frequence][HVSR][Standard Deviation][Confidence-95pc][N/V][E/V]
# Data_Begins_After_this_line"""
LAYOUTS = {
    PROTO: ([HZ, HV, SD, SD / 3, LOW, HIGH * 2], 1.3),
    "": ([HZ, LOW, HV, HIGH], 1.3),
    "freq min mean max": ([HZ, LOW, HV, HIGH], 1.3),
    "frequency hv_lower hv hv_upper": ([HZ, LOW, HV, HIGH], 1.3),
    "f HV_min HV_max HV": ([HZ, LOW, HIGH, HV], 1.3),
    "freq HV HV_ns HV_ew sd": ([HZ, HV, HV * 0.9, HV * 1.1, SD], 1.3),
    "freq HV_ns HV_ew HV": ([HZ, LOW, HIGH, HV], np.nan),
    "Fréquence H/V": ([HZ, HV], np.nan),
    "T (s) HVSR": ([1 / HZ, HV], np.nan),
    "frequency log10(H/V) std": ([HZ, np.log10(HV), np.full_like(HZ, np.log10(1.3))], 1.3),
    "frequency H/V (dB)": ([HZ, 20 * np.log10(HV)], np.nan),
    "# Sampling rate: 100 Hz": ([HZ, HV], np.nan),
}


def read(folder, header, columns):
    path = folder / "a.txt"
    np.savetxt(path, np.transpose(columns), "%.7f", header=header, comments="", encoding="utf-8")
    return read_files(path)


@pytest.mark.parametrize("header", LAYOUTS, ids=lambda header: header[:30])
def test_the_mean_and_its_spread(tmp_path, header):
    columns, sigma = LAYOUTS[header]
    curve = read(tmp_path, header, columns)[1][0].curve
    np.testing.assert_allclose([curve.frequency_hz, curve.mean], [HZ, HV], rtol=1e-4)
    np.testing.assert_allclose(curve.sigma, sigma, rtol=1e-4)


def test_what_openhvsr_states(tmp_path):
    (file,) = read(tmp_path, PROTO, LAYOUTS[PROTO][0])[1]
    stated = file.f0, file.curve.windows, file.window_s, file.horizontals
    assert stated == (2.9, 33, 30, "squared_average")


@pytest.mark.parametrize("delimiter", ",;\t")
def test_an_empty_last_column_does_not_hide_the_names(tmp_path, delimiter):
    path, header = tmp_path / "a.csv", delimiter.join(["frequency", "std", "hv", "remark"])
    row = delimiter.join(["%.7f"] * 3 + [""])
    np.savetxt(path, np.c_[HZ, SD, HV], row, header=header, comments="", encoding="utf-8")
    curve = read_files(path)[1][0].curve
    np.testing.assert_allclose(curve.mean, HV, rtol=1e-4)
    np.testing.assert_allclose(curve.sigma, 1.3, rtol=1e-4)


@pytest.mark.parametrize(
    "line", ['"# f0 from windows"\t"3"\t"2.8"\t"3.2"', "# f0\xa0from\xa0windows\t3\t2.8\t3.2"]
)
def test_a_geopsy_header_that_an_editor_saved_again(tmp_path, line):
    path, header = tmp_path / "a.hv", f"# f0 from average\t3\n{line}\n# Number of windows = 30"
    rows = np.c_[HZ, HV, LOW, HIGH]
    np.savetxt(path, rows, "%.7f", "\t", header=header, comments="", encoding="utf-8")
    (file,) = read_files(path)[1]
    assert (file.f0_sd_hz, file.curve.windows) == (pytest.approx(0.2), 30)


def test_the_time_of_a_recording_is_no_period(tmp_path):
    motion = 9.8 + noise(seconds=2)
    reading, curves = read(tmp_path, "T (s) Z N E", [np.arange(200) / 100, *motion])
    assert (len(reading.traces), curves) == (3, [])
