"""How soon the laboratory answers a reader: in JupyterLab, timed in Chromium."""

import statistics
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from playwright.sync_api import Page

from . import _jupyter
from ._chromium import launched

_CELL = "import rlw_lib as rlw\nrlw.explorers.laboratory(schemes=rlw.PAPER_SCHEMES)"
_SLIDERS = {
    "One solitary wave": "size c",
    "Three solitary waves": "size c of the rear wave",
    "Maxwellian pulse": "height",
    "Undular bore": "width d of the front",
}
# Notes when each new picture has been painted, in seconds from the mouse's release.
# The plotter sets a panel's label whenever it draws it.
_STOPWATCH = """() => {
  const canvas = document.querySelector(".rlw-canvas");
  let released = 0;
  const restart = (event) => ([released, window.pictures] = [event.timeStamp, []]);
  addEventListener("pointerup", restart, true);
  addEventListener("change", (event) => event.target.options && restart(event), true);
  new MutationObserver(() => {
    if (canvas.querySelector("[aria-busy=true]")) return;
    const [list, finished] = [window.pictures, !!canvas.querySelector(".rlw-finished")];
    const elapsed = () => (performance.now() - released) / 1000;
    const title = canvas.querySelector(".rlw-plot").ariaLabel;
    setTimeout(() => list?.push({ at: elapsed(), finished, title }));
  }).observe(canvas.querySelector(".rlw-plot"), { attributeFilter: ["aria-label"] });
}"""
_AT_THE_END = """() =>
  window.pictures.length > 20 && !document.querySelector(".rlw-jupyter .mod-active")"""


def _wait(page: Page, *, finished: bool) -> float:
    """Return the time from the last release to the first, or the finished, picture."""
    wanted = "(finished) => window.pictures?.find((p) => p.finished || !finished)"
    found = page.wait_for_function(
        wanted, arg=finished, polling=50, timeout=_jupyter.PATIENCE
    )
    return float(found.json_value()["at"])


def _settle(page: Page) -> None:
    """Let a solve end, so that no picture of it is taken for the next one's."""
    _wait(page, finished=True)
    page.wait_for_timeout(300)


def _moves(page: Page, label: str, count: int, *, finished: bool) -> float:
    """Go back and forth by one stop, to end where it began."""
    times = []
    for k in range(count):
        _jupyter.drag(page, label, 1 if k % 2 == 0 else -1)
        times.append(_wait(page, finished=finished))
        _settle(page)
    return statistics.median(times)


def _untick(page: Page) -> float:
    times = []
    for name in ("LIEP", "LICN", "LILF"):
        for ticked in (False, True):
            page.get_by_label(name, exact=True).set_checked(ticked)
            waited = _wait(page, finished=True)
            times += [] if ticked else [waited]
            _settle(page)
    return statistics.median(times)


def _play(page: Page) -> float:
    """Play the whole run, and count the different pictures painted in a second."""
    page.get_by_role("button", name="Play", exact=True).click()  # starts again
    page.wait_for_function(_AT_THE_END, polling=500)
    frames = {picture["title"]: picture for picture in page.evaluate("window.pictures")}
    times = sorted(picture["at"] for picture in frames.values())
    return float((len(times) - 1) / (times[-1] - times[0]))


def _rows(page: Page, problems: list[str]) -> Iterator[tuple[str, str, str]]:
    page.evaluate(_STOPWATCH)
    for k, name in enumerate(problems):
        label = _SLIDERS[name]
        if k == 0:
            seconds = _moves(page, label, 10, finished=True)
            yield (
                f"{name}: a move, to the finished picture",
                f"{seconds:.2f} s",
                "≤ 0.15 s",
            )
        else:
            page.get_by_label("problem").select_option(name)
            _settle(page)
        seconds = _moves(page, label, 4, finished=False)
        yield f"{name}: a move, to the first picture", f"{seconds:.2f} s", "≤ 0.3 s"
        yield f"{name}: unticking a scheme", f"{_untick(page):.2f} s", "≤ 0.1 s"
        yield f"{name}: playing, in frames a second", f"{_play(page):.0f}", "≥ 30"


def measure(problems: Iterable[str] = _SLIDERS) -> Iterator[tuple[str, str, str]]:
    """Yield what was measured with four schemes, the figure, and its target."""
    with (
        tempfile.TemporaryDirectory() as home,
        _jupyter.serving(Path(home)) as notebook,
        launched() as browser,
    ):
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.goto(notebook("benchmark", _CELL))
        _jupyter.run_all(page)
        yield from _rows(page, list(problems))
