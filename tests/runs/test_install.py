"""The package as a user gets it: in a clean environment, away from the checkout."""

import subprocess
import sys

import pytest

from tests.manual import block_with, shell
from tests.surveys import CHECKOUT, stations_of

pytestmark = pytest.mark.xdist_group("install")
# uv installs what pip would, in a tenth of the time.
UV = [sys.executable, "-m", "uv", "--no-config", "--quiet"]


def call(*command):
    subprocess.run(command, check=True)


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean") / "an environment"
    call(sys.executable, "-m", "venv", "--without-pip", folder)
    return folder


def install_and_map_the_demo(requirement, environment, folder):
    python = environment / "bin" / "python"
    call(*UV, "pip", "install", "--python", python, "--reinstall-package=microzone", requirement)
    said = shell(
        f"source '{environment}/bin/activate'\n"
        "python -c 'from microzone.shipped import SNAKEFILE; print(SNAKEFILE)'\n"
        "microzone demo 'my demo'",
        folder,
        PYTHONPATH="",
    )
    results = folder / "my demo" / "results"
    assert said.startswith(str(environment))
    assert "SIMULATED" in said
    assert len(stations_of(results)) == 40
    for name in ("index.html", "map.html", "sheets/f0.pdf", "arrays/A1/dispersion.csv"):
        assert (results / name).stat().st_size > 0


def test_from_a_wheel(environment, tmp_path):
    call(*UV, "build", "--wheel", "--out-dir", tmp_path, CHECKOUT)
    install_and_map_the_demo(next(tmp_path.glob("*.whl")), environment, tmp_path)


def test_from_a_git_url_and_by_the_readmes_pip_commands(environment, tmp_path):
    install_and_map_the_demo(f"microzone @ git+{CHECKOUT.as_uri()}", environment, tmp_path)

    # To save minutes, pip finds the dependencies there already, and the demo its results.
    clone = tmp_path / "clone"
    call("git", "clone", "--quiet", CHECKOUT, clone)
    (clone / "demo").symlink_to(tmp_path / "my demo")
    call(*UV, "pip", "uninstall", "--python", environment / "bin" / "python", "microzone")
    (packages,) = environment.glob("lib/*/site-packages")
    borrowed = clone / ".venv" / packages.relative_to(environment) / "borrowed.pth"
    borrowed.parent.mkdir(parents=True)
    borrowed.write_text(f"import site; site.addsitedir({str(packages)!r})")
    said = shell(block_with("README.md", "pip install ."), clone, PYTHONPATH="")
    assert (clone / ".venv" / "bin" / "microzone").exists()
    assert "Stations: 39 of 40 used" in said
