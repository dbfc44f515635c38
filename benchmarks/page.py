"""What an exercise costs in the web page, in Chromium on loopback."""

import gzip
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

from tools.live.exercises import find
from tools.live.rehearsal import Rehearsal, editor, write
from tools.live.serve import serving

from ._chromium import launched

_ROOT = Path(__file__).parents[1]
_SITE = _ROOT / "_build" / "html"
_FIRST = "05_fiep"
# From the click to the verdict, by the page's own clock, which a driver cannot slow.
_TIMED_CHECK = """exercise => new Promise((resolve) => {
    const reply = exercise.querySelector("[role=status]");
    const [check, stop] = exercise.querySelectorAll("button");
    const start = performance.now();
    check.click();
    new MutationObserver(() => {
        if (stop.getAttribute("aria-disabled") === "true")
            resolve([(performance.now() - start) / 1000, reply.textContent]);
    }).observe(reply, {childList: true});
})"""


def _seconds_to_be_correct(exercise: Any) -> float:
    seconds, reply = exercise.evaluate(_TIMED_CHECK)
    if not reply.startswith("Correct"):
        raise RuntimeError(f"A solution got the reply: {reply}")
    return float(seconds)


def _megabytes(addresses: list[str]) -> str:
    """Add up the files of Python among these, as gzip would leave them."""
    paths = {_SITE / urlparse(address).path[1:] for address in addresses}
    python = [p for p in paths if "live" in p.parts and not p.name.startswith("rlw-")]
    size = sum(len(gzip.compress(path.read_bytes(), 6)) for path in python)
    return f"{size / 1e6:.1f} MB"


def measure(chapters: str = "*") -> Iterator[tuple[str, str, str]]:
    """Yield what was measured, the figure, and its target."""
    if not (_SITE / "_static" / "live").exists():
        raise SystemExit("This needs the site's editors: run `make book`, with npm.")
    with serving(_SITE) as address, launched() as browser:
        page = browser.new_page()
        fetched: list[str] = []
        page.context.on("request", lambda request: fetched.append(request.url))
        page.goto(f"{address}/chapters/{_FIRST}.html", wait_until="networkidle")
        first = find(_ROOT / "chapters" / f"{_FIRST}.ipynb")[0]
        exercise = editor(page, first.label)
        exercise.scroll_into_view_if_needed()
        yield "page: Python fetched before a touch", _megabytes(fetched), "none"
        start = time.perf_counter()
        write(exercise, first.answer())
        _seconds_to_be_correct(exercise)
        wait = f"{time.perf_counter() - start:.1f} s"
        yield "page: Python fetched, compressed", _megabytes(fetched), "≤ 15 MB"
        yield "page: first touch to first reply, nothing cached", wait, "≤ 6 s"
        page.close()

        book, times = Rehearsal(browser.new_page(), address), {}
        warming = book.editor(_FIRST, first.label)
        write(warming, first.answer())
        _seconds_to_be_correct(warming)
        for path in sorted(_ROOT.glob(f"chapters/{chapters}.ipynb")):
            for task in find(path):
                exercise = book.editor(path.stem, task.label)
                write(exercise, task.answer())
                times[task.label] = _seconds_to_be_correct(exercise)
    median, slowest = (
        statistics.median(times.values()),
        max(times, key=times.__getitem__),
    )
    yield f"page: median check of {len(times)} solutions", f"{median:.2f} s", "< 1 s"
    yield f"page: slowest check ({slowest})", f"{times[slowest]:.1f} s", "≤ 10 s"
