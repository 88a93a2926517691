"""From a click on a predictor to five redrawn charts in Chromium, and from starting to the first answer."""

import statistics
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from timing import counting, describe_machine, report, say

# isort: split
from browsers import QUIET_FLAGS, find_browser
from servers import running

CHARTS = 5
OTHER_PAGES = {"The Overview's axis switch": "/overview", "The Outlook's": "/forecast"}
SETTLING = 8000  # milliseconds, in which a new server loads its kernels
_TP, _WINTER, _SUMMER = "Spring phosphorus", "Winter mildness", "Summer warmth"
CLICKS = [_TP, _WINTER, _TP, _SUMMER, _WINTER, _SUMMER] * 5
"""Two predictors or more stay on, since with one the weights are a sentence and not a chart."""

# The time until the charts in view have been painted with new data, and then until all have.
_CLICK_AND_WAIT = """async ([text, count]) => {
  const plots = () => [...document.querySelectorAll(".js-plotly-plot")];
  const old = new Set(plots().map((plot) => plot.calcdata));
  const frame = () => new Promise(requestAnimationFrame);
  const label = [...document.querySelectorAll("label, button")].find((label) => label.textContent === text);
  const redrawn = () => plots().filter((plot) => plot.calcdata && !old.has(plot.calcdata)).length;
  const inView = plots().filter((plot) => plot.getBoundingClientRect().top < innerHeight).length;
  const start = performance.now();
  const painted = async (wanted) => {
    while (redrawn() < wanted) await frame();
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - start;
  };
  label.click();
  return Promise.all([painted(Math.min(inView, count)), painted(count)]);
}"""


_SLIDE_AND_WAIT = """async ([share, section]) => {
  const plot = () => document.querySelector(`${section} .js-plotly-plot`).calcdata;
  const [old, slider] = [plot(), document.querySelector(`${section} input[type=range]`)];
  const frame = () => new Promise(requestAnimationFrame);
  const start = performance.now();
  slider.value = Number(slider.min) + share * (slider.max - slider.min);
  slider.dispatchEvent(new Event("change", { bubbles: true }));
  while (plot() === old) await frame();
  await frame();
  return performance.now() - start;
}"""


def slide(page: Page, share: float, section: str) -> float:
    page.bring_to_front()
    page.wait_for_timeout(300)
    return float(page.evaluate(_SLIDE_AND_WAIT, [share, f"#what-if-{section}"]))


def click(page: Page, text: str, charts: int = CHARTS) -> list[float]:
    page.bring_to_front()
    page.wait_for_timeout(300)
    return page.evaluate(_CLICK_AND_WAIT, [text, charts])


def empty_cache(home: Path) -> None:
    """So that every click pays for its fit."""
    for entry in (home / "cache").iterdir():
        entry.unlink(missing_ok=True)


def seconds_to_first_answer(home: Path) -> float:
    start = time.perf_counter()
    with running(home) as address, urllib.request.urlopen(address) as response:
        response.read()
        return time.perf_counter() - start


def main() -> None:
    describe_machine()
    peer_command = [sys.executable, str(Path(__file__).resolve().with_name("ready_made.py"))]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        home = Path(folder)
        say("starting the server five times")
        start_up = statistics.median(seconds_to_first_answer(home) for _ in range(5))
        report(f"First answer {start_up:.2f} s after starting", "3 s", met=start_up <= 3)

        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET_FLAGS)
        with running(home, YEARCLASS_PAGES_KEPT="0") as our_address, running(home, peer_command) as peer_address:
            pages = [browser.new_page(viewport={"width": 1280, "height": 720}) for _ in range(2)]
            for page, address in zip(pages, (f"{our_address}/drivers", peer_address), strict=True):
                page.goto(address)
                page.wait_for_function(f"document.querySelectorAll('.js-plotly-plot .points').length >= {CHARTS}")
            what_if = browser.new_page(viewport={"width": 1280, "height": 720})
            what_if.goto(f"{our_address}/what-if?options=Cut:PRED=-25%25|Plant:stocking=2&open=sliders")
            what_if.locator("#chart-outcomes .xtitle").wait_for()
            times = []
            what_if.wait_for_timeout(SETTLING)
            for text in counting("clicking on Drivers and on its peer", CLICKS):
                empty_cache(home)
                times.append([taken for page in pages for taken in click(page, text)])
            for turn, row in enumerate(counting("moving the sliders of Options", times), 1):
                row += [slide(what_if, turn / len(CLICKS), section) for section in ("answer", "sliders")]
            for path in OTHER_PAGES.values():
                what_if.goto(our_address + path)
                what_if.locator(".xtitle").first.wait_for()
                for turn, row in enumerate(counting(f"switching the axis on {path}", times)):
                    empty_cache(home)
                    row.append(click(what_if, ("Linear", "Log scale")[turn % 2], 1)[1])
    seen, ours, peer_seen, peer, *others = (statistics.median(column) for column in zip(*times, strict=True))
    report(f"Click to charts, median of {len(CLICKS)}: {ours:.0f} ms", "300 ms", met=ours < 300)
    report(f"Ready-made figures {peer:.0f} ms: {ours / peer:.2f} times as long", "1.3 times", met=ours <= 1.3 * peer)
    found = f"The charts in view: {seen:.0f} ms, {seen / peer_seen:.2f} times the peer's {peer_seen:.0f} ms"
    report(found, "1.3 times", met=seen <= 1.3 * peer_seen)
    for name, taken in zip(("An option's slider", "A one-year slider", *OTHER_PAGES), others, strict=True):
        report(f"{name}, to its chart: {taken:.0f} ms", "as quick as that click", met=taken <= ours)


if __name__ == "__main__":
    main()
