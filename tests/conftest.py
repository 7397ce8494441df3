import os

import pytest
from book import ROOT
from hypothesis import HealthCheck, settings

from bookkit.chromium import NO_CHROMIUM, launch

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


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
        chromium = launch(playwright) or unavailable(NO_CHROMIUM)
        yield chromium
        chromium.close()
