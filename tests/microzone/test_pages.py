"""map.html and index.html of whole runs, in a browser."""

import re
from urllib.parse import unquote

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from playwright.sync_api import expect
from pyproj import Transformer

from tests.browser import PHONE, browser, pixel_of, place_of, settle, show, visits  # noqa: F401
from tests.surveys import stations_of

# ruff: noqa: F811 (fixtures are imported by name)


def cell_of(results, name, lon, lat):
    with rasterio.open(results / "rasters" / f"{name}.tif") as raster:
        point = Transformer.from_crs(4326, raster.crs, always_xy=True).transform(lon, lat)
        return float(next(raster.sample([point]))[0])


def rows_of(page, selector):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    return page.locator(f"{selector} tbody tr").evaluate_all(script)


def test_a_click_reads_every_geotiff(visits, demo_results):
    page = visits.open(demo_results / "map.html")
    expect(page.locator("#banner")).to_contain_text("Simulated")
    show(page, "f0", "Resonance frequency f0", "Uncertainty")
    expect(page.locator("#legend")).to_contain_text("Nine times in ten")
    station = stations_of(demo_results).loc["S12"]
    x, y = pixel_of(page, station["lon"], station["lat"])
    place = place_of(page, x + 17, y + 11)
    page.mouse.click(x + 17, y + 11)
    expect(page.locator(".readout .current")).to_have_attribute("data-name", "f0")
    shown = page.locator(".readout [data-name]").evaluate_all(
        "rows => rows.map(r => [r.dataset.name, r.cells[1].textContent, r.cells[2].textContent])"
    )
    assert {"f0", "a0", "thickness", "kg", "strain"} <= {name for name, _, _ in shown}
    for name, value, span in shown:
        cell = cell_of(demo_results, name, *place)
        if name == "kg_probability":
            assert value == {0: "<1%", 100: ">99%"}.get(round(100 * cell), f"{cell:.0%}")
        else:
            assert float(value) == (round(cell) if cell >= 1000 else float(f"{cell:.3g}")), name
        if name in ("f0", "kg"):
            factor = np.exp(1.645 * cell_of(demo_results, f"{name}_sd", *place))
            ends = [float(end) for end in span.split(" – ")]
            assert ends == pytest.approx([cell / factor, cell * factor], rel=0.015)


def test_station_popups_and_overlays_on_a_phone(visits, demo_results):
    page = visits.open(demo_results / "map.html", **PHONE)
    assert page.locator(".folium-map").bounding_box()["height"] > 400
    stations = stations_of(demo_results)
    page.touchscreen.tap(*pixel_of(page, *stations.loc["S12", ["lon", "lat"]]))
    card = page.locator(".leaflet-popup .card")
    expect(card.locator("h3")).to_have_text("S12")
    expect(card).to_contain_text(f"Resonance frequency f0 (Hz){stations.loc['S12', 'f0']:#.3g}")
    expect(card.locator(".curve .mean")).to_be_visible()
    expect(card.locator(".checks tr")).to_have_count(9)
    assert card.bounding_box()["width"] < 360
    settle(page)
    page.tap("#more summary")
    for title in ("Sections", "Arrays", "Faults", "Districts"):
        expect(page.get_by_label(title, exact=True)).to_be_checked()
    page.get_by_label("Damage:").check()
    expect(page.locator("#layers li", has_text="Completely Destroyed")).to_be_visible()
    page.fill("#find", "S17")
    page.press("#find", "Enter")
    expect(card.locator(".remark")).to_have_text(stations.loc["S17", "reason"])


def test_oyo_formations_toggle_and_are_named_by_a_click(visits, oyo_results):
    page = visits.open(oyo_results / "map.html")
    assert page.locator("#banner").count() == 0
    expect(page.locator(".name", has_text="Formasi Wonosari").first).to_be_attached()
    key = page.locator("#layers li", has_text="Formasi Wonosari")
    expect(key).to_be_hidden()
    page.get_by_label("Formations").check()
    expect(key).to_be_visible()
    station = stations_of(oyo_results).loc["S-16"]
    x, y = pixel_of(page, station["lon"], station["lat"])
    page.mouse.click(x - 14, y)
    expect(page.locator(".readout")).to_contain_text("FormationsFormasi WonosariDistrictsGiritirto")
    show(page, "f0", "Resonance frequency f0")  # which the formations would hide
    expect(page.get_by_label("Formations")).not_to_be_checked()
    expect(key).to_be_hidden()


def test_oyo_report_names_the_villages_and_the_doubts(visits, oyo_results):
    page = visits.open(oyo_results / "index.html", **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    # The thesis's highest Kg by far is at S-16.
    expect(page.locator(".finding").first).to_contain_text("S-16 (Giritirto)")
    expect(page.locator(".lead")).to_contain_text(
        "vulnerability” was measured at S-16 (Giritirto)."
    )
    first = rows_of(page, ".ranking")[0]
    assert (first[0], first[3]) == ("Giritirto", "43.9")
    zones = gpd.read_file(oyo_results / "zones" / "kg.shp")
    moderate_km2 = zones[zones["class"] == 2].area.sum() / 1e6
    stated = re.search(r"([\d.]+) km²", page.locator(".finding").nth(1).inner_text())
    assert float(stated[1]) == pytest.approx(moderate_km2, rel=0.05)
    checks = pd.read_csv(oyo_results / "validation.csv").set_index("parameter")
    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text(
        f"a factor of {np.exp(checks.loc['kg', 'rmse_ln']):.2f}. The plain"
    )
    expect(verdict).to_contain_text(re.compile("No station stands on .*Aluvial"))
    assert page.locator("#trust td .grade.none").count() == (~checks["better_than_mean"]).sum()
    page.click(".ranking a >> nth=0")
    page.wait_for_selector("body.ready")
    centre = page.evaluate("() => Object.values(map_view.getCenter())")
    assert centre == pytest.approx(stations_of(oyo_results).loc["S-16", ["lat", "lon"]], abs=0.03)


def test_demo_report(visits, demo_results):
    page = visits.open(demo_results / "index.html")
    stations = stations_of(demo_results)
    expect(page.locator("#banner")).to_contain_text("Simulated")
    assert rows_of(page, "#excluded") == [["S17", stations.loc["S17", "reason"]]]

    page.click("#stations > summary")
    page.click("#station-table th:has-text('Kg (s)')")
    by_kg = [row[0] for row in rows_of(page, "#station-table")]
    assert sorted(by_kg) == sorted(stations.index)
    assert by_kg[stations["kg"].count() - 1] == stations["kg"].idxmax()  # blanks come last
    page.click(f"#station-table button:text-is('{by_kg[0]}')")
    expect(page.locator("dialog h3")).to_have_text(by_kg[0])
    expect(page.locator("dialog .checks tr")).to_have_count(9)
    # The peak's mark stands at f0 on an axis from 0.2 to 25 Hz, which spans x = 34 to 312.
    along = (float(page.get_attribute("dialog .peak", "x1")) - 34) / 278
    assert 0.2 * 125**along == pytest.approx(stations.loc[by_kg[0], "f0"], rel=0.02)

    links = page.locator("a[href], img").evaluate_all(
        "all => all.map(each => each.getAttribute('href') ?? each.getAttribute('src'))"
    )
    files = {unquote(link.split("#")[0]) for link in links} - {""}
    assert {"damage.csv", "sheets/kg.pdf"} < files
    assert [name for name in files if not (demo_results / name).exists()] == []
    assert all(page.locator(link).count() == 1 for link in set(links) if link[0] == "#")
    page.wait_for_function(
        "document.querySelector('canvas').getContext('2d').getImageData(800, 450, 1, 1).data[3]"
    )
