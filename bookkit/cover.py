"""`python -m bookkit.cover`: take the README's picture of the built book."""

from playwright.sync_api import sync_playwright

from bookkit import chromium
from bookkit.tidy import CHAPTERS

ROOT = CHAPTERS.parent

if __name__ == "__main__":
    with sync_playwright() as playwright:
        page = chromium.launch(playwright).new_page(
            viewport={"width": 1280, "height": 780}, reduced_motion="reduce"
        )
        page.goto((ROOT / "_build/html/chapters/rolling.html").as_uri())
        page.wait_for_selector("html[data-fitted]", state="attached")
        page.screenshot(path=ROOT / "docs/book.png")
