"""The browser for tests and benchmarks."""

import os
import shutil
from typing import Any

NAMES = ("chromium", "chromium-browser", "google-chrome")
NO_CHROMIUM = "no Chromium: put one on PATH, or run `playwright install chromium`"


def launch(playwright: Any) -> Any:
    """Chromium from PATH, else Playwright's own, else None."""
    path = next(filter(None, map(shutil.which, NAMES)), playwright.chromium.executable_path)
    return playwright.chromium.launch(executable_path=path) if os.path.exists(path) else None
