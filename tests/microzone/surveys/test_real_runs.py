"""Untidy published tables, as they are, through to maps."""

import numpy as np
import pandas as pd
import pytest
import rasterio

from tests.surveys import LIGHT, microzone, write_config


@pytest.mark.parametrize(
    ("name", "cell_m", "rows", "excluded", "widest_m"),
    [("unpad.csv", 20, 202, 4, 2_500), ("california.xlsx", 10_000, 613, 135, 1_200_000)],
)
def test_each_row_is_accounted_for(data, tmp_path, name, cell_m, rows, excluded, widest_m):
    sections = {"surveys": [{"stations": str(data / "tables" / name)}], "grid": {"cell_m": cell_m}}
    microzone("run", write_config(tmp_path, **LIGHT | sections), "--cores", 1)
    stations = pd.read_csv(tmp_path / "results/stations.csv")
    assert (len(stations), (stations.status == "excluded").sum()) == (rows, excluded)
    assert stations.reason[stations.status != "ok"].notna().all()
    with rasterio.open(tmp_path / "results/rasters/f0.tif") as surface:
        assert max(surface.shape) * cell_m < widest_m
        mapped = surface.read(1, masked=True).compressed()
    used = stations.f0[stations.status != "excluded"]
    assert used.quantile(0.25) < np.median(mapped) < used.quantile(0.75)
