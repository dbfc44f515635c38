"""Start the Chromium that is installed, for the benchmarks and the tests."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

_NAMES = ["chromium", "chromium-browser", "google-chrome", "chromium-headless-shell"]
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def launched(*preferred: str) -> Iterator[Browser]:
    """Yield a headless browser: the first on PATH of these programs, or a usual one."""
    program = next(filter(None, map(shutil.which, [*preferred, *_NAMES])), None)
    if program is None:
        raise FileNotFoundError("This needs Chromium on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)
