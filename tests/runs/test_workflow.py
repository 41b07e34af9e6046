"""The workflow as users of Snakemake know it: targets, modules, their own rules and reports."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import zipfile

import pytest

from microzone.commands.snakefile import Dag
from tests.manual import block_with
from tests.surveys import CHECKOUT, LIGHT, files_of, microzone, simulated_table, write_config

pytestmark = pytest.mark.xdist_group("workflow")
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]


def snakemake(folder, *arguments, status=0):
    done = subprocess.run([*SNAKEMAKE, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The manual's example of a rule of one's own, beside a survey."""
    folder = tmp_path_factory.mktemp("own rule")
    simulated_table().assign(vs30=200).to_csv(folder / "stations.csv", index=False)
    write_config(folder, **LIGHT)
    (folder / "Snakefile").write_text(block_with("docs/running.md", "use rule"))
    return folder


def test_a_rule_of_ones_own_never_reads_a_stale_result(folder):
    def deepest_m():
        snakemake(folder, "deepest.txt")
        return float((folder / "deepest.txt").read_text())

    microzone("run", folder / "survey.yaml")
    lowest_hz = simulated_table()["f0"].min()
    assert deepest_m() == pytest.approx(200 / (4 * lowest_hz), rel=1e-3)
    assert "Nothing to be done" in snakemake(folder, "deepest.txt")

    write_config(folder, site={"thickness": {"a": 100, "b": -1.5}}, **LIGHT)
    killed = subprocess.Popen([*SNAKEMAKE, "deepest.txt"], cwd=folder, start_new_session=True)
    while not any(folder.glob("results/.microzone/jobs/*/.*.partial")):
        assert killed.poll() is None
        time.sleep(0.01)
    os.killpg(killed.pid, signal.SIGKILL)
    killed.wait()
    assert deepest_m() == pytest.approx(100 * lowest_hz**-1.5, rel=1e-3)


def test_a_result_as_target_a_setting_on_the_command_line_and_the_report(folder):
    own = ["--snakefile", CHECKOUT / "Snakefile", "--configfile", "survey.yaml"]
    snakemake(folder, "results/rasters/f0.tif", "all", *own, "--config", "language=id")
    provenance = json.loads((folder / "results/provenance.json").read_text(encoding="utf-8"))
    assert provenance["settings"]["language"] == "id"
    snakemake(folder, *own, "--config", "language=id", "--report", "report.zip")
    names = [name.rpartition("/")[2] for name in zipfile.ZipFile(folder / "report.zip").namelist()]
    assert {"stations.csv", "validation.csv", "map.html"} <= set(names)


def test_the_earlier_name_of_a_rule_still_works(folder):
    old = "--forcerun krige --until krige --set-threads krige=2 --set-resources krige:mem_mb=8123"
    said = microzone("run", folder / "survey.yaml", "--cores", 2, "--", "--dry-run", *old.split())
    last_job = said.rpartition("\nrule ")[2]
    assert last_job.startswith("ground:")
    assert "threads: 2" in last_job and "mem_mb=8123" in last_job


def test_a_module_takes_a_whole_config_of_its_own(folder):
    config = {"surveys": [{"stations": "stations.csv"}], "output": "other", **LIGHT}
    text = block_with("docs/running.md", "use rule").replace(
        '{"configfile": "survey.yaml"}', repr(config)
    )
    (folder / "Other.smk").write_text(text)
    planned = subprocess.check_output(
        [*SNAKEMAKE, "--snakefile", "Other.smk", "--dry-run", "other/map.html"], cwd=folder
    )
    assert b"other/.microzone/jobs/webmap" in planned


def test_every_published_file_can_be_a_target(demo_results):
    unnamed = [n for n in files_of(demo_results) if not re.fullmatch(Dag.published_pattern, n)]
    assert unnamed == []
