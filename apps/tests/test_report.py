"""The page of --report in headless Chromium, and the file of --trace."""
import json
import os
import shutil
from collections import Counter
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from commands import stats_of, weft

RACING = "check color --engine locking --consistency vertex --property serializable"
TROUBLED = ("run pagerank k.txt --engine locking --workers 4 --snapshot-dir snaps --snapshot-mode async "
            "--snapshot-every 2ms --fault pause:worker=2,for=3ms --fault crash:worker=1,during=snapshot2")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "window-size=1200,900",
                 f"user-data-dir={tmp_path_factory.mktemp('profile')}", *["no-sandbox"] * (os.getuid() == 0)]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser):
    """Opens r.html, and afterwards requires that its script had no error and fetched nothing."""
    def open_page(scheme="light"):
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia",
                                {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
        browser.get(Path("r.html").resolve().as_uri())
        return browser

    yield open_page
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def texts(browser, selector):
    return [element.text for element in browser.find_elements(By.CSS_SELECTOR, selector)]


def timeline(browser):
    return browser.execute_script("return document.getElementById('timeline').toDataURL()")


def has_pixels_of(browser, color):
    return browser.execute_script("""
        const canvas = document.getElementById('timeline');
        const wanted = parseInt(getComputedStyle(canvas).getPropertyValue('--' + arguments[0]).trim().slice(1), 16);
        const data = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
        return data.some((red, i) => i % 4 == 0 && (red << 16 | data[i + 1] << 8 | data[i + 2]) == wanted);""", color)


def test_a_race_is_said_and_drawn_and_names_stay_text(page):
    names = ["</script><img src=x onerror=alert(1)>", "{data} <!-- & 'Zoë'"]
    Path("names.tsv").write_text("\t".join(names) + "\n")
    weft(f"{RACING} names.tsv --format tsv --no-header --report r.html", 1)
    browser = page()
    [verdict] = texts(browser, "h1")
    assert verdict.startswith("Not serializable") and all(name in verdict for name in names)
    assert [len(texts(browser, selector)) for selector in ("#cycle li", "#graph .raced", "#graph .step")] == [2, 2, 2]
    assert texts(browser, "img") == [] and has_pixels_of(browser, "raced")


def test_the_timeline_shows_trouble_and_zooms(page):
    weft("generate kronecker --scale 9 -o k.txt")
    weft(f"{TROUBLED} --sim c5n --report r.html")
    browser = page()
    assert "with 1 recovery" in texts(browser, "h1")[0]
    assert {text.split(":")[0].split()[0] for text in texts(browser, "#episodes li")} >= {"pause", "crash", "recovery"}
    assert [color for color in ("computing", "waiting", "snapshot", "fault") if not has_pixels_of(browser, color)] == []
    whole = texts(browser, "#window"), timeline(browser)
    browser.find_element(By.ID, "zoom-in").click()
    assert texts(browser, "#window") != whole[0] and timeline(browser) != whole[1]
    browser.find_element(By.ID, "zoom-all").click()
    assert (texts(browser, "#window"), timeline(browser)) == whole


@pytest.mark.parametrize("place", ["--workers 3", "--workers 3 --sim c5n"])
def test_the_table_counts_each_workers_updates(page, place):
    weft("generate kronecker --scale 9 -o k.txt")
    stats = stats_of(f"run pagerank k.txt --engine async {place} --report r.html")
    counts = [int(text.replace(",", "")) for text in texts(page(), "#workers td:nth-child(2)")]
    assert len(counts) == 3 and sum(counts) == stats["updates"]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_stands_out_from_its_ground(page, scheme):
    weft(f"{RACING} --report r.html", 1)
    browser = page(scheme)

    def luminance(name):
        color = browser.execute_script(f"return getComputedStyle(document.body).getPropertyValue('--{name}')")
        channels = bytes.fromhex(color.strip(" #"))
        return sum(weight * (value / 255) ** 2.2 for weight, value in zip((0.2126, 0.7152, 0.0722), channels)) + 0.05

    assert (luminance("paper") > 0.5) == (scheme == "light")
    for ink in map(luminance, ("ink", "faint", "raced")):
        assert all(max(ink / ground, ground / ink) >= 4.5 for ground in map(luminance, ("paper", "panel")))


def test_a_large_run_gives_a_small_page(page):
    weft("generate kronecker --scale 11 -o k.txt")
    assert stats_of("run pagerank k.txt --iterations 60 --sim c5n --workers 64 --report r.html")["events"] > 300_000
    assert Path("r.html").stat().st_size < 5e6
    assert "messages are drawn" in texts(page(), "#sampled")[0]


@pytest.mark.parametrize("command, exit_code, verdict", [
    ("check color --seeds 3", 0, "No violation"),
    ("run pagerank g.txt --workers 2 --snapshot-dir snaps --fault full-disk:at=0s", 3, "The job failed"),
    ("run pagerank g.txt --sim c5n --snapshot-dir snaps --fault full-disk:at=0s", 3, "The job failed"),
])
def test_every_ending_has_its_verdict(page, command, exit_code, verdict):
    weft(f"{command} --report r.html", exit_code)
    assert texts(page(), "h1")[0].startswith(verdict)


def test_a_trace_is_well_formed_and_changes_nothing():
    weft("generate kronecker --scale 9 -o k.txt")
    plain = stats_of(f"{TROUBLED} --sim c5n")
    shutil.rmtree("snaps")
    assert stats_of(f"{TROUBLED} --sim c5n --trace t.json")["trace_hash"] == plain["trace_hash"]
    events = json.loads(Path("t.json").read_text())["traceEvents"]
    phases = Counter(event["ph"] for event in events)
    assert phases["b"] == phases["e"] > 0 and phases["X"] > 100 and phases["C"] > 100
    ends = {}
    for event in (event for event in events if event["ph"] == "X" and event["dur"] > 0):
        assert event["ts"] >= ends.get(event["tid"], 0) - 1e-6
        ends[event["tid"]] = event["ts"] + event["dur"]
    sent = {event["bind_id"]: event["ts"] for event in events if event.get("flow_out")}
    received = {event["bind_id"]: event["ts"] for event in events if event.get("flow_in")}
    assert sent and sent.keys() == received.keys() and all(sent[key] < received[key] for key in sent)
