"""The manual's commands run, and its links lead somewhere. test_install.py runs its pip block."""

import re
import shutil

import pandas as pd
import pytest

import gis
import hvsr
from tests.manual import block_with, blocks, shell
from tests.surveys import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def test_the_first_survey_step_by_step(demo_results, tmp_path):
    (tmp_path / "demo").symlink_to(demo_results.parent)
    said = ""
    for language, text in blocks("docs/first-survey.md"):
        if language == "yaml":
            (tmp_path / "my-survey" / "survey.yaml").write_text(text)
        else:
            said += shell(text, tmp_path)
    for promised in ("S17", "left out: thickness", "0 processed, 40 reused", "Stations: 0 added"):
        assert promised in said
    before, after = (
        pd.read_csv(tmp_path / "my-survey" / name / "validation.csv", index_col="parameter")
        for name in ("before", "results")
    )
    assert after.loc["f0", "rmse_ln"] < before.loc["f0", "rmse_ln"]
    assert "thickness" in after.index


def test_the_library_page_runs_and_lists_the_public_names(demo_results, tmp_path, monkeypatch):
    shutil.copytree(demo_results.parent, tmp_path / "demo", ignore=lambda *_: ["results"])
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks("docs/libraries.md"):
        if language == "python":
            exec(text, names)
    truth = pd.read_csv("demo/truth.csv", index_col="station")
    assert names["result"].f0 == pytest.approx(truth.loc["S20", "f0"], rel=0.05)
    assert gis.read_geotiff(tmp_path / "f0.tif")[1] == names["grid"]
    page = (CHECKOUT / "docs" / "libraries.md").read_text(encoding="utf-8")
    for package in (hvsr, gis):
        for name in package.__all__:
            assert getattr(package, name).__doc__
            assert re.search(rf"`{name}\b", page), name


def test_ci_calls_the_readmes_test_command():
    command = block_with("README.md", "make test").splitlines()[-1].split("#")[0].strip()
    assert command in (CHECKOUT / ".ci" / "run").read_text().splitlines()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
