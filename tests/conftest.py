import os
import shutil

import pytest
from book import ROOT
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def unavailable(reason):
    """Skip on a reader's machine, but never in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def site():
    if not (ROOT / "_build/html/chapters/index.html").exists():
        unavailable("the site is not built; run `make book`")
    return ROOT / "_build/html"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, BROWSERS)), playwright.chromium.executable_path)
        if not os.path.exists(path):
            unavailable("no Chromium: put one on PATH, or run `playwright install chromium`")
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()
