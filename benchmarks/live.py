"""Go live from a local server (target 10 s); slider to picture (35 ms, with teeth 200 ms).

Each chapter is opened in a new browser profile. Each explorer's first slider is typed to the
eight values nearest its start, each once so that no cache helps. The median time runs from the
input to the laid-out picture.
"""

import json
import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from bookkit import runtime
from bookkit.chromium import NO_CHROMIUM, launch
from bookkit.serving import serve

SITE = Path(__file__).parents[1] / "_build/html"
START_SECONDS, CURVES_MS, TEETH_MS = 10, 35, 200
TEETH_MARKS = ("cut_teeth", "toothed_scene", "workbench")
BECOMES = """const becomes = (root, name, ...values) => new Promise((done) => {
    const check = () => values.includes(root.getAttribute(name)) && done();
    new MutationObserver(check).observe(root, { attributeFilter: [name] });
});"""
GO_LIVE = f"""async (button) => {{
    {BECOMES}
    const [root, start] = [button.closest(".gx-player"), performance.now()];
    button.click();
    await becomes(root, "data-live", "ready", "failed");
    return root.dataset.live === "ready" ? (performance.now() - start) / 1000 : Infinity;
}}"""
MOVES = f"""async (root) => {{
    {BECOMES}
    const {{ controls }} = JSON.parse(root.querySelector("script").textContent).spec;
    const slider = controls.find((control) => control.kind === "slider");
    const typed = root.querySelector(".gx-control input[type=number]");
    if (!slider) return [];
    const away = [1, 2, 3, 4, 5, 6, 7, 8].flatMap((steps) => [steps, -steps]);
    const values = away.map((steps) => slider.value + steps * slider.step)
        .filter((value) => slider.low <= value && value <= slider.high).slice(0, 8);
    const times = [];
    for (const value of [slider.value, ...values]) {{
        typed.value = value;
        const start = performance.now();
        typed.dispatchEvent(new Event("change"));
        await becomes(root, "aria-busy", "false");
        root.getBoundingClientRect();
        times.push(performance.now() - start);
        await new Promise(requestAnimationFrame);
    }}
    return times.slice(1);
}}"""


def chapter_lines(page, chapter, programs):
    seconds = page.locator(".gx-go").first.evaluate(GO_LIVE)
    yield f"{chapter}: live in {seconds:.1f} s", seconds <= START_SECONDS
    for player in page.locator(".gx-player[data-live=ready]").all():
        player.scroll_into_view_if_needed()
        name = player.evaluate("(root) => root.gx.name")
        if times := player.evaluate(MOVES):
            target = TEETH_MS if any(mark in programs[name] for mark in TEETH_MARKS) else CURVES_MS
            median = statistics.median(times)
            yield f"{chapter}, {name}: {median:.0f} ms of {target}", median <= target


def run():
    if not (pyodide := runtime.at_hand()):
        yield runtime.NO_RUNTIME, False
        return
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        if not (browser := launch(playwright)):
            yield NO_CHROMIUM, False
            return
        runtime.point(site := shutil.copytree(SITE, Path(folder, "book")), pyodide)
        with serve(site) as address:
            for path in sorted(site.glob("live/chapters/*.json")):
                with browser.new_context(reduced_motion="reduce") as tab:
                    (page := tab.new_page()).goto(f"{address}/chapters/{path.stem}.html")
                    page.wait_for_selector("html[data-fitted]", state="attached")
                    if page.locator(".gx-player").count():
                        yield from chapter_lines(page, path.stem, json.loads(path.read_text()))
