"""The package as a user gets it: in a clean environment, away from the checkout."""

import os
import subprocess
import sys

import pytest

from tests.surveys import CHECKOUT, stations_of

pytestmark = pytest.mark.xdist_group("install")
# uv installs what pip would, in a tenth of the time.
UV = [sys.executable, "-m", "uv", "--no-config", "--quiet"]


def call(*command, cwd):
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean") / "an environment"
    call(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder.parent)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_in_a_folder_whose_name_has_a_space(environment, tmp_path, source):
    requirement = f"microzone @ git+{CHECKOUT.as_uri()}"
    if source == "wheel":
        call(*UV, "build", "--wheel", "--out-dir", tmp_path, CHECKOUT, cwd=tmp_path)
        (requirement,) = tmp_path.glob("*.whl")
    python = environment / "bin" / "python"
    install = ["pip", "install", "--python", python, "--reinstall-package", "microzone"]
    call(*UV, *install, requirement, cwd=tmp_path)
    where = call(python, "-c", "from microzone.shipped import *; print(SNAKEFILE)", cwd=tmp_path)
    assert where.startswith(str(environment))

    said = call(environment / "bin" / "microzone", "demo", "my demo", cwd=tmp_path)
    results = tmp_path / "my demo" / "results"
    assert "SIMULATED" in said
    assert len(stations_of(results)) == 40
    for name in ("index.html", "map.html", "sheets/f0.pdf", "arrays/A1/dispersion.csv"):
        assert (results / name).stat().st_size > 0
