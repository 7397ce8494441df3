"""Go live from a local server (target 10 s); slider to picture (35 ms, with teeth 200 ms).

Each chapter is opened in a new browser profile. Each explorer's first slider is typed to the
eight values nearest its start, each once so that no cache helps. The median time runs from the
input to the laid-out picture. As in the other benchmarks, the best of three runs counts.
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
TEETH_MARKS = ("cut_teeth", "rough_outlines", "toothed_scene", "workbench")
RUNS = 3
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


def measured(browser, address):
    """The seconds until a page is live, and each explorer's median time by its name."""
    with browser.new_context(reduced_motion="reduce") as tab:
        (page := tab.new_page()).goto(address)
        page.wait_for_selector("html[data-fitted]", state="attached")
        seconds, medians = page.locator(".gx-go").first.evaluate(GO_LIVE), {}
        for player in page.locator(".gx-player[data-live=ready]").all():
            player.scroll_into_view_if_needed()
            if times := player.evaluate(MOVES):
                medians[player.evaluate("(root) => root.gx.name")] = statistics.median(times)
        return seconds, medians


def chapter_lines(chapter, runs, programs):
    starts, medians = zip(*runs, strict=True)
    text = f"{chapter}: live in {min(starts):.1f} s (worst run {max(starts):.1f})"
    yield text, min(starts) <= START_SECONDS and all(medians)
    for name in medians[0] if all(medians) else ():
        times = [run[name] for run in medians]
        target = TEETH_MS if any(mark in programs[name] for mark in TEETH_MARKS) else CURVES_MS
        text = f"{chapter}, {name}: {min(times):.0f} ms of {target} (worst run {max(times):.0f})"
        yield text, min(times) <= target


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
            pages = {
                path: f"{address}/chapters/{path.stem}.html"
                for path in sorted(site.glob("live/chapters/*.json"))
                if "gx-player" in (site / f"chapters/{path.stem}.html").read_text("utf-8")
            }
            # A page's runs lie minutes apart, so that one busy spell cannot spoil them all.
            rounds = [[measured(browser, page) for page in pages.values()] for _ in range(RUNS)]
        for path, *runs in zip(pages, *rounds, strict=True):
            yield from chapter_lines(path.stem, runs, json.loads(path.read_text()))
