"""Frames per second while a player rolls, against the same page at rest (target 95%)."""

from pathlib import Path

from playwright.sync_api import sync_playwright

from bookkit.chromium import NO_CHROMIUM, launch

FRAME_RATE = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const start = await frame();
    for (let count = 1; ; count++) {
        const elapsed = (await frame()) - start;
        if (elapsed > 3000) return (1000 * count) / elapsed;
    }
}"""


def run():
    with sync_playwright() as playwright:
        if not (browser := launch(playwright)):
            yield NO_CHROMIUM, False
            return
        page = browser.new_page(reduced_motion="reduce")
        for chapter in ("index", "conics", "teeth"):
            page.goto((Path(__file__).parents[1] / f"_build/html/chapters/{chapter}.html").as_uri())
            page.wait_for_selector("html[data-fitted]", state="attached")
            player = page.locator(".gx-player").last
            player.locator(".gx-view").scroll_into_view_if_needed()
            resting = page.evaluate(FRAME_RATE)
            player.locator(".gx-play").click()
            rolling = page.evaluate(FRAME_RATE)
            yield f"{chapter}: {rolling:.0f} against {resting:.0f}", rolling >= 0.95 * resting
