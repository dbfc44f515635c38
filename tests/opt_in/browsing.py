"""What the browser tests share: a profile that is watched, and axe-core's verdict."""

import sys
from contextlib import contextmanager
from pathlib import Path

PATIENCE = 120_000  # in ms; only a failure waits so long
PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True}
AXE = Path(sys.prefix) / "node_modules" / "axe-core" / "axe.min.js"
# MathJax's own markup is not ours to mend.
EXAMINE = """async (node) => {
  const scope = { include: [node], exclude: ["mjx-container > *"] };
  return (await axe.run(scope, { resultTypes: ["violations"] })).violations;
}"""


@contextmanager
def watched(browser, formulas=True, **options):
    """Yield a browser profile. A script error or an outside request is a failure."""
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    with browser.new_context(**{"reduced_motion": "reduce", **options}) as profile:
        profile.set_default_timeout(PATIENCE)
        ours = ("file:", "blob:", "http://127.0.0.1:")
        profile.route(lambda url: not url.startswith(ours), refuse)
        if not formulas:  # typesetting is most of the time that a page takes
            profile.route("**/mathjax/**", lambda route: route.abort())
        profile.on("weberror", lambda fault: faults.append(str(fault.error)))
        yield profile
    assert faults == []


def barriers(locator):
    """Return the serious faults of accessibility within an element."""
    frame = locator.element_handle().owner_frame()
    if not frame.evaluate("'axe' in window"):
        frame.add_script_tag(path=AXE)
    return [
        (fault["id"], node["html"][:120], node["failureSummary"][:200])
        for fault in locator.evaluate(EXAMINE)
        for node in fault["nodes"][:3]
        if fault["impact"] in ("serious", "critical")
    ]
