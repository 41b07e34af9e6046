"""Fixtures for all tests, and the rule that in CI a skip is a failure."""

import os
import shutil
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of real files, which are other people's and not part of the project."""
    folder = Path(os.environ.get("MICROZONE_TEST_DATA", CHECKOUT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"the real test data are not in {folder}; set MICROZONE_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def chromium():
    """The path of the browser that Playwright drives."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not on PATH")
    return path


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure: {report.longrepr}"
    return report
