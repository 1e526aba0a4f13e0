"""The report of every kind, in headless Chromium."""

import math
import os
import re
import shutil
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.support.wait import WebDriverWait

from fem_check import read_result
from fem_check.case import catalogue

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
WITHOUT_A_FIELD = ("inertia", "precession", "resonance", "rolling", "tooth-series")
SMALL_STAGE = ("--teeth", "18,18,54", "--width", 12)
SMALL = {
    "gearbox": (SMALL_STAGE, "[model]\npositions = 3"),
    "stage": (SMALL_STAGE, ""),
    "resonance": (SMALL_STAGE, ""),
    "root-stress": (SMALL_STAGE, ""),
    "ring-gear": ((), '[model]\ntheory = "plane-stress"'),
    "rolling": ((), '[model]\ntheory = "plane-stress"'),
    "spur-pair": ((), "[model]\npositions = 4"),
    "helical-pair": (("--width", 15), "[model]\npositions = 2"),
}
"""Options of `new`, and more of the file."""


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (program and shutil.which("chromedriver")):
        pytest.skip("chromium and chromedriver are not on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS.split(), *["--no-sandbox"] * as_root]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, Service(shutil.which("chromedriver"))) as driver:
        screen = {"width": 1440, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        yield driver


@pytest.fixture
def opened(browser, cli, unpainted, monkeypatch):
    """Goes from `new` to the page. Matplotlib's figures, which are plain images there, are left out to save time."""
    monkeypatch.setattr("fem_check.report.figures.render", lambda *_: [])
    monkeypatch.setenv("COLUMNS", "80")

    def open_page(kind):
        options, more = SMALL.get(kind, ((), ""))
        assert cli("new", kind, "mine.toml", *options).status == 0
        Path("mine.toml").write_text(f"{Path('mine.toml').read_text('utf-8')}\n{more}\n", "utf-8")
        run = cli("verify", "mine.toml", "--quality", "draft", "--out", "out")
        assert run.status == 0
        assert len(run.out.splitlines()) <= 45 and max(map(len, run.out.splitlines())) <= 80
        assert Path("out/report.html").stat().st_size < 5e6
        browser.get(Path("out/report.html").absolute().as_uri())
        if kind not in WITHOUT_A_FIELD:
            until(browser, lambda: element(browser, "canvas").is_displayed())
            browser.execute_script("document.querySelector('canvas').scrollIntoView({block: 'center'})")

    return open_page


def element(browser, selector):
    return browser.find_element("css selector", selector)


def until(browser, condition):
    return WebDriverWait(browser, 60, 0.02).until(lambda _: condition())


def picture(browser):
    """A digest of the canvas, and how many of its pixels are not white."""
    return browser.execute_script("""
        const canvas = document.querySelector("canvas");
        const image = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        const pixels = new Int32Array(image.data.buffer);
        let digest = 0, painted = 0;
        for (let at = 0; at < pixels.length; at++) {
            digest = (Math.imul(digest, 31) + pixels[at]) | 0;
            painted += pixels[at] !== -1;
        }
        return [digest, painted];""")


@pytest.mark.parametrize("kind", catalogue.kinds())
def test_report_opens_with_its_answer_and_its_view_turns(browser, opened, kind):
    opened(kind)
    assert browser.execute_script("return document.getElementById('drawing').naturalWidth") > 0
    glance = element(browser, "#glance").rect
    assert glance["y"] + glance["height"] < 900
    assert bool(browser.find_elements("css selector", "#chart .point")) == (kind != "solid")
    if kind not in WITHOUT_A_FIELD:
        before, painted = picture(browser)
        assert painted > 20_000
        ActionChains(browser, duration=0).drag_and_drop_by_offset(element(browser, "canvas"), 80, 40).perform()
        until(browser, lambda: picture(browser)[0] != before)
    if kind == "gearbox":
        rolls_through_its_cycle(browser)
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def rolls_through_its_cycle(browser):
    seen = {picture(browser)[0]}
    element(browser, "#roll").click()
    until(browser, lambda: seen.add(picture(browser)[0]) or len(seen) == 3)
    element(browser, "#roll").click()
    peak = re.search(r"Peak von Mises ([\d.]+) MPa", element(browser, "canvas").get_attribute("aria-label"))
    assert float(peak[1]) > 0.5 * read_result("out").quantities["sun_root_stress"].value


def test_probe_and_peak_give_lames_solution_and_printing_unfolds_all(browser, opened):
    """A tube of radii 10 and 25 mm under 80 MPa, in plane strain."""
    opened("self-test")
    mean, readings = 80 * 10**2 / (25**2 - 10**2), []
    for offset in ((0, 0), (-180, -150), (120, 200)):
        ActionChains(browser, duration=0).move_to_element_with_offset(element(browser, "canvas"), *offset).perform()
        readings.append([float(number) for number in re.findall(r"-?\d[\d.e-]*", element(browser, "#probe").text)])
    assert len({reading[0] for reading in readings}) == 3
    for x, y, _, _, hoop, u, v, _ in readings:
        assert hoop == pytest.approx(mean * (1 + 25**2 / (x**2 + y**2)), rel=0.015)
        assert math.atan2(v, u) == pytest.approx(math.atan2(y, x), abs=0.01)
    peak = re.search(r"Peak von Mises ([\d.]+) MPa", element(browser, "canvas").get_attribute("aria-label"))
    assert float(peak[1]) == pytest.approx(math.sqrt(3) * mean * 2.5**2, rel=0.01)

    assert not element(browser, "#inputs table").is_displayed()
    element(browser, 'nav a[href="#inputs"]').click()
    assert element(browser, "#inputs table").is_displayed()
    browser.execute_script("dispatchEvent(new Event('beforeprint'))")
    assert not browser.find_elements("css selector", "details:not([open])")
