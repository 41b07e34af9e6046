import base64
import io
import zlib

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from PIL import Image
from playwright.sync_api import expect
from pyproj import Transformer

from gis.geotiff import write_geotiff
from gis.grid import Grid
from gis.webmap.model import Card, Classes, Curve, Markers, Overlay, Ramp, Surface, WebMap
from gis.webmap.packing import pack_cells
from gis.webmap.page import render_webmap
from gis.webmap.tiles import background
from tests.browser import AWKWARD, browser, pixel_of, place_of, settle, show, visits  # noqa: F401

# ruff: noqa: F811 (fixtures are imported by name)

JAVA = Grid("EPSG:32749", west=430_000, north=9_120_000, cell_m=100, rows=30, columns=40)
GRIDS = {
    "Belgian Lambert, with a datum shift": Grid("EPSG:31370", 150_000, 170_000, 50, 30, 40),
    "across the antimeridian": Grid("EPSG:32760", 815_000, 8_140_000, 250, 30, 40),
    "600 km wide, far north, turned 60 degrees": Grid("EPSG:3413", 16e5, -8e5, 15_000, 30, 40),
}
OWN_TILES = "https://tiles.invalid/{z}/{x}/{y}.png?key={key}"
HALVES = Classes("Halves", [3.0], ["Low", "High"], ["#0000ff", "#ff0000"])


def noise(grid, name="a", **more):
    """No two neighbours alike, so that a slip of one cell shows."""
    values = np.random.default_rng(1).lognormal(1, 2, grid.shape).astype(np.float32)
    ramp = Ramp(["#ffffff", "#000000"], 0.1, 100, log=True)
    return Surface(name, **{"label": name, "values": values, "ramp": ramp} | more)


def write(folder, webmap):
    path = folder / "map.html"
    path.write_text(render_webmap(webmap), encoding="utf-8")
    return path


def degrees(grid, column, row):
    place = grid.west + column * grid.cell_m, grid.north - row * grid.cell_m
    return Transformer.from_crs(grid.crs, 4326, always_xy=True).transform(*place)


def cells_at(path, places):
    """Read by GDAL and PROJ alone."""
    with rasterio.open(path) as raster:
        project = Transformer.from_crs(4326, raster.crs, always_xy=True).transform
        points = [project(*place) for place in places]
        return np.ma.concatenate(list(raster.sample(points, masked=True))).filled(np.nan)


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_clicks_and_colours_are_those_of_the_geotiff(visits, tmp_path, grid):
    surface = noise(grid, classes=[HALVES])
    write_geotiff(tmp_path / "a.tif", surface.values, grid)
    page = visits.open(write(tmp_path, WebMap("Noise", grid, [surface])))
    show(page, "a", "a", "Classes")
    page.evaluate("() => { map_view.setZoom(Math.round(map_view.getZoom()), {animate: false}); }")
    page.wait_for_timeout(300)  # tiles fade in
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    pixels = np.random.default_rng(2).integers((560, 230), (870, 520), (1500, 2)).tolist()
    centres = page.evaluate(
        """(pixels) => pixels.map(([x, y]) => {
            const { lng, lat } = map_view.containerPointToLatLng([x + 0.5 - 330, y + 0.5]);
            return [lng, lat];
        })""",
        pixels,
    )
    cells = cells_at(tmp_path / "a.tif", centres)
    drawn = np.array([picture.getpixel(tuple(pixel)) for pixel in pixels])
    mapped = np.isfinite(cells)
    assert mapped.sum() > 1000
    assert np.mean((drawn[mapped, 0] > 128) == (cells[mapped] >= 3)) > 0.995

    for x, y in pixels[:3]:
        settle(page)
        (cell,) = cells_at(tmp_path / "a.tif", [place_of(page, x, y)])
        page.mouse.click(x, y)
        assert float(page.inner_text(".readout .value")) == float(f"{cell:.3g}")


def test_packed_cells_print_and_class_as_the_raster_does():
    rng = np.random.default_rng(3)
    values = (rng.lognormal(1, 3, (200, 300)) * rng.choice([-1, 1], (200, 300))).astype(np.float32)
    values[0, :10] = 2.4999, 2.5, 2.5001, 0, np.nan, 999.7, 1e-30, -2.125, -2.124, 2.125
    packed = pack_cells(values, breaks=[2.5])
    table, steps = (zlib.decompress(base64.b64decode(packed[key])) for key in ("table", "steps"))
    low, high = np.frombuffer(steps, np.uint8).reshape(2, -1).astype(int)
    cells = np.append(np.nan, np.frombuffer(table))[np.cumsum(low + 256 * high) % 2**16]

    def printed(numbers):
        return [f"{x:.0f}" if abs(x) >= 999.5 else f"{x:.3g}" for x in numbers]

    exact = values.ravel().astype(float)
    away = 1 + 1e-12  # Python rounds a tie to even, and JavaScript away from zero
    assert printed(cells * away) == printed(exact * away)
    assert ((cells >= 2.5) == (exact >= 2.5)).all()
    assert (np.isnan(cells) == np.isnan(exact)).all()


def test_a_click_gives_the_range_the_class_and_the_polygon(visits, tmp_path):
    on_break = np.full(JAVA.shape, 6.667, np.float32)  # which as a float64 is under 6.667
    on_break[:, 30:] = np.nan
    kanai = Classes("Kanai", [6.667], ["Medium", "Thin"], ["#000000", "#ffffff"])
    half = np.full(JAVA.shape, 0.5, np.float32)
    surfaces = [
        noise(JAVA, values=on_break, sd=half, log_sd=True, classes=[kanai], warning="Beware"),
        noise(JAVA, "b", values=on_break * 0 + 1234.4, sd=20 * half),
    ]
    hole = shapely.box(431_500, 9_117_000, 432_500, 9_119_000)
    ring = shapely.box(*JAVA.bounds).buffer(100) - hole
    areas = gpd.GeoDataFrame({"name": ["Ring", "Hole"]}, geometry=[ring, hole], crs=JAVA.crs)
    webmap = WebMap("Flat", JAVA, surfaces, [Overlay("Areas", areas, read="always")])
    page = visits.open(write(tmp_path, webmap))
    page.mouse.click(*pixel_of(page, *degrees(JAVA, 20, 20)))
    # 6.667 / 2.276 and 6.667 x 2.276, since exp(1.645 x 0.5) = 2.276; 1234.4 ± 16.4.
    expect(page.locator(".readout .range")).to_have_text(["2.93 – 15.2", "1218 – 1251"])
    expect(page.locator(".readout .value")).to_have_text(["6.67", "1234"])
    expect(page.locator(".readout .class")).to_have_text("Thin")
    expect(page.locator(".readout")).to_contain_text("Hole")
    expect(page.locator(".readout")).to_contain_text("Beware")
    settle(page)
    page.mouse.click(*pixel_of(page, *degrees(JAVA, 35, 15)))
    expect(page.locator(".readout")).to_contain_text("RingThis place is not mapped.")


def test_a_probability_is_a_percentage_that_is_never_certain(visits, tmp_path):
    chances = [0, 1e-7, 0.006, 0.37, 0.9996, 1]
    surfaces = [
        noise(JAVA, f"p{n}", values=np.full(JAVA.shape, chance, np.float32), probability=True)
        for n, chance in enumerate(chances)
    ]
    near_a_tie = np.full(JAVA.shape, 0.1254, np.float32)  # the same to three digits, but 13%
    near_a_tie[:20] = 0.1246
    surfaces.append(noise(JAVA, values=near_a_tie, probability=True))
    page = visits.open(write(tmp_path, WebMap("Chances", JAVA, surfaces)))
    page.mouse.click(*pixel_of(page, *degrees(JAVA, 20, 15)))
    expected = ["<1%", "<1%", "1%", "37%", ">99%", ">99%", "12%"]
    expect(page.locator(".readout .value")).to_have_text(expected)


def test_text_shows_as_typed(visits, tmp_path):
    word = AWKWARD
    classes = Classes(word, [3.0], [word, word], HALVES.colours)
    texts = dict.fromkeys(("label", "unit", "description", "warning", "trust"), word)
    surface = noise(JAVA, classes=[classes], remarks=[word], **texts)
    area = gpd.GeoDataFrame(
        {"name": word, "label": [word, "Other"]},
        geometry=[shapely.box(*JAVA.bounds)] * 2,
        crs=JAVA.crs,
    )
    curve = Curve([1, 2, 4], [1, 3, None], [1.2, None, 1.2], word, word, [2])
    card = Card(word, word, word, [(word, word)], curve, [(word, [(True, word, word)])])
    lon, lat = degrees(JAVA, 10, 25)
    overlays = [Overlay(word, area, named=True, shown=True)]
    markers = [Markers(word, [lon], [lat], [card])]
    webmap = WebMap(word, JAVA, [surface], overlays, markers, banner=word, links={word: "#"})
    page = visits.open(write(tmp_path, webmap))
    assert page.title() == word
    for selector in ("h1", "#banner", "#surface option", ".name.place", ".layer .key li", ".unit"):
        assert page.text_content(selector) == word
    page.mouse.click(*pixel_of(page, lon, lat))
    assert page.text_content(".card").count(word) == 10
    page.click("text=Map values here")
    assert page.text_content(".readout").count(word) == 6
    assert page.locator("img").count() == 0


def test_tiles_are_asked_for_only_once_chosen(visits, tmp_path):
    tiles = background(url=OWN_TILES, key="K", attribution=AWKWARD, title="Topographic")
    page = visits.open(write(tmp_path, WebMap("Tiles", JAVA, [noise(JAVA)], backgrounds=[tiles])))
    assert visits.requests == []
    page.select_option("#background", label="Topographic")
    expect(page.get_by_text("The background could not be loaded.")).to_be_visible()
    assert AWKWARD in page.text_content(".leaflet-control-attribution")
    page.close()
    assert all(url.endswith(".png?key=K") for url in visits.requests)
    assert visits.requests and all("net::ERR" in fault for fault in visits.faults)
    visits.requests.clear()
    visits.faults.clear()


def test_without_tiles_the_page_names_no_server_and_is_always_the_same():
    webmap = WebMap("Plain", JAVA, [noise(JAVA)])
    page = render_webmap(webmap)
    assert page == render_webmap(webmap)
    assert not any(word in page for word in ("arcgisonline", "cdn", "<script src", '<link rel="st'))


def test_two_thousand_stations_each_keep_their_own_card(visits, tmp_path):
    columns, rows = np.random.default_rng(4).uniform(0, (40, 30), (2000, 2)).T
    lon, lat = degrees(JAVA, columns, rows)
    x = np.geomspace(0.2, 25, 512).tolist()
    cards = [
        Card(f"S{n}", rows=[("n", str(n))], curve=Curve(x, [1 + n / 500] * 512, [1.3] * 512))
        for n in range(2000)
    ]
    halves = [Markers("Kind", lon[at], lat[at], cards[at]) for at in np.s_[:700, 700:]]
    surfaces = [noise(JAVA, f"map{n}") for n in range(12)]
    page = visits.open(write(tmp_path, WebMap("Many", JAVA, surfaces, markers=halves)))
    assert page.locator(".leaflet-container *").count() < 300  # markers are not elements
    show(page, "map11", "map11")
    page.fill("#find", "S1500")
    page.press("#find", "Enter")
    expect(page.locator(".card h3")).to_have_text("S1500")
    expect(page.locator(".card td")).to_have_text("1500")
    # The curve is flat at 4, on an axis that ends at 4 x 1.3 and runs from y = 142 to 8.
    points = page.get_attribute(".curve .mean", "points").split()
    assert float(points[100].split(",")[1]) == pytest.approx(142 - 134 / 1.3, abs=0.3)
