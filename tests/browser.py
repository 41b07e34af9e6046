"""Opening our pages from disk in Chromium, with the network blocked."""

from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PHONE = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True}
# Each of these breaks some way of writing a page: HTML, a script, a template literal or Jinja.
AWKWARD = "</script><!--<img src=x onerror=alert(1)> \"'`${1+1}` {{7*7}} {% x %} \\ &amp; é"


class Visits:
    """Opens pages, and keeps all that a page should never do."""

    def __init__(self, browser):
        self.browser, self.contexts, self.faults, self.requests = browser, [], [], []

    def open(self, path, fragment="", **options):
        options = {"viewport": {"width": 1100, "height": 750}, "offline": True} | options
        self.contexts.append(self.browser.new_context(**options))
        page = self.contexts[-1].new_page()
        page.route(lambda url: url.startswith("http"), self._block)
        page.on("console", lambda said: said.type == "error" and self.faults.append(said.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: (self.faults.append("a dialog"), dialog.dismiss()))
        page.goto(Path(path).as_uri() + fragment)
        if Path(path).name == "map.html":
            page.wait_for_selector("body.ready")
        return page

    def _block(self, route):
        self.requests.append(route.request.url)
        route.abort()


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def visits(browser):
    """A test fails if one of its pages logs an error, opens a dialog or asks the network."""
    opened = Visits(browser)
    yield opened
    for context in opened.contexts:
        context.close()
    assert (opened.faults, opened.requests) == ([], [])


def settle(page):
    """Close any popup and stop any pan, so that pixels and places stay put."""
    page.evaluate("() => { map_view.closePopup(); map_view.stop(); }")
    page.wait_for_selector(".leaflet-popup", state="detached")


def pixel_of(page, lon, lat):
    """Where a place lies in the window."""
    return page.evaluate(
        """([lon, lat]) => {
            const point = map_view.latLngToContainerPoint([lat, lon]);
            const box = map_view.getContainer().getBoundingClientRect();
            return [Math.round(point.x + box.left), Math.round(point.y + box.top)];
        }""",
        [lon, lat],
    )


def place_of(page, x, y):
    """The longitude and latitude that Leaflet gives to a pixel of the window."""
    return page.evaluate(
        """([clientX, clientY]) => {
            const { lng, lat } = map_view.mouseEventToLatLng({ clientX, clientY });
            return [lng, lat];
        }""",
        [x, y],
    )


def show(page, name, label, view="Values"):
    page.select_option("#surface", label=label)
    page.wait_for_selector(f"body[data-showing^='{name} ']")
    page.check(f"#views [value={view}]")
    page.wait_for_selector(f"body[data-showing='{name} {view}']")
