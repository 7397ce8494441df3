"""The built site in Chromium, with every outside request blocked and counted as a fault."""

import contextlib
import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from book import PAGES, WITH_EXPLORERS

pytestmark = pytest.mark.site

PHONE, DESKTOP = {"width": 375, "height": 740}, {"width": 1280, "height": 800}
TOO_WIDE = """[...document.querySelectorAll(
    'html, article :is(div.math, .pst-scrollable-table-container, pre, .gx, .cell_output)')]
    .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.textContent.slice(0, 60))"""
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    const others = 'pre, code, .sig, script, style, mjx-container';
    article.querySelectorAll(others).forEach((e) => e.remove());
    return article.textContent;
}"""
COUNT_FRAMES = """window.framesDrawn = 0;
    const setAttribute = SVGGElement.prototype.setAttribute;
    SVGGElement.prototype.setAttribute = function (...values) {
        window.framesDrawn += 1;
        setAttribute.apply(this, values);
    };"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address(site):
    """The site on loopback, under a sub-path."""
    handler = functools.partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


@contextlib.contextmanager
def opened(browser, base, path, **options):
    faults = []
    with browser.new_context(**{"viewport": DESKTOP, "reduced_motion": "reduce", **options}) as tab:
        tab.route(
            lambda url: not url.startswith(base),
            lambda route: (faults.append(route.request.url), route.abort()),
        )
        tab.add_init_script(COUNT_FRAMES)
        page = tab.new_page()
        # The theme declares this constant twice, to no effect.
        page.on("pageerror", lambda e: "THEBE_JS_URL" in e.message or faults.append(e.message))
        page.on("response", lambda response: response.status < 400 or faults.append(response.url))
        page.goto(f"{base}/{path}")
        page.wait_for_selector("html[data-fitted]", state="attached", timeout=120_000)
        yield page
    assert not faults


def is_rolling(page):
    page.wait_for_timeout(400)
    before = page.evaluate("framesDrawn")
    page.wait_for_timeout(600)
    return page.evaluate("framesDrawn") > before


@pytest.mark.parametrize("name", WITH_EXPLORERS)
def test_every_control_changes_the_picture_from_the_keyboard(browser, address, name):
    with opened(browser, address, f"chapters/{name}.html") as page:
        for player in page.locator(".gx-player").all():
            picture, reset = player.locator(".gx-panels"), player.locator(".gx-reset")
            start = picture.inner_html()
            for control in player.locator("input[type=range], select").all():
                before, value = picture.screenshot(), control.input_value()
                is_scrub = control.get_attribute("class") == "gx-scrub"
                control.press("PageUp" if is_scrub else "ArrowDown")
                if control.input_value() == value:
                    control.press("ArrowUp")
                label = control.evaluate("(control) => control.parentElement.textContent")
                assert picture.screenshot() != before, label
                control.press("Home") if is_scrub else reset.press("Enter")
                assert picture.inner_html() == start, label


@pytest.mark.parametrize("name", PAGES)
def test_a_page_from_disk_fits_a_desktop_a_phone_and_paper(browser, site, name):
    with opened(browser, site.as_uri(), f"chapters/{name}.html", color_scheme="dark") as page:
        assert page.locator("mjx-merror").count() == 0
        prose = page.evaluate(PROSE)
        assert not [raw for raw in ("$", "\\", "```", "**", "](") if raw in prose]
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        assert page.locator(".solution:not(.toggle-hidden)").count() == 0
        page.evaluate(
            "document.querySelectorAll('.solution .toggle-button').forEach((b) => b.click())"
        )
        for medium, size in (("screen", DESKTOP), ("screen", PHONE), ("print", {"width": 720})):
            page.emulate_media(media=medium)
            page.set_viewport_size(DESKTOP | size)
            page.wait_for_timeout(500)
            assert page.evaluate(TOO_WIDE) == [], (medium, size)


def test_the_first_screen_rolls_and_rests_out_of_view(browser, address):
    with opened(browser, address, "index.html", reduced_motion="no-preference") as page:
        stage = page.locator(".gx-stage").bounding_box()
        assert stage["y"] + stage["height"] < DESKTOP["height"]
        assert is_rolling(page)
        page.locator("#index-rule").scroll_into_view_if_needed()
        page.evaluate("scrollTo({top: document.body.scrollHeight, behavior: 'instant'})")
        assert not is_rolling(page)
        page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        assert is_rolling(page)
        page.get_by_role("button", name="Pause").press("Enter")
        assert not is_rolling(page)


def test_nothing_moves_unasked_with_reduced_motion(browser, address):
    with opened(browser, address, "chapters/index.html") as page:
        assert not is_rolling(page)
        page.get_by_role("button", name="Play").press("Space")
        assert is_rolling(page)


def test_an_impossible_setting_shows_its_reason(browser, address):
    with opened(browser, address, "chapters/rolling.html") as page:
        player = page.locator(".gx-player").first
        player.locator("input").first.press("Home")
        assert "not above the driver's largest radius" in player.locator(".gx-stage").inner_text()
        assert player.locator(".gx-scrub").is_disabled()


@pytest.mark.parametrize(
    ("word", "chapter"), [("closure", "rolling"), ("lemniscate", "lemniscate")]
)
def test_search_finds(browser, address, word, chapter):
    with opened(browser, address, f"search.html?q={word}") as page:
        page.wait_for_selector(f"#search-results a[href*='chapters/{chapter}.html']")
