"""Fetch what the site's editors are made of: python -m tools.live.packages."""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
NODE_MODULES = ROOT / "node_modules"
WHEELS = NODE_MODULES / ".wheels"

_LOCK = ROOT / "package-lock.json"
_WHEEL_PINS = Path(__file__).with_name("wheels.txt")
# These two go with the version of Pyodide in package.json.
_TARGET = ["--platform=pyemscripten_2026_0_wasm32", "--python-version=3.14"]


class Missing(Exception):
    """A program or a download that the editors need is not to be had."""


def program(name: str) -> str:
    """Return the path of one of Node's programs."""
    path = shutil.which(name)
    if path is None:
        raise Missing(f"{name} is not installed (it comes with Node.js)")
    return path


def node(script: str, *arguments: str) -> None:
    """Run JavaScript that may require the npm packages."""
    subprocess.run([program("node"), "-e", script, *arguments], cwd=ROOT, check=True)


def fetch() -> None:
    """Install the pinned npm packages and wheels, unless they are there already."""
    pins = hashlib.sha256(_LOCK.read_bytes() + _WHEEL_PINS.read_bytes()).hexdigest()
    stamp = WHEELS / pins
    npm = program("npm")
    if stamp.exists():
        return
    _run("npm", npm, "ci", "--include=dev", "--ignore-scripts", "--no-audit")
    _run(
        "pip",
        *(sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"),
        *(*_TARGET, f"--requirement={_WHEEL_PINS}", f"--dest={WHEELS}"),
    )
    stamp.touch()


def _run(name: str, *command: str) -> None:
    done = subprocess.run(
        command, cwd=ROOT, capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if "err" in line.lower()]
        raise Missing(f"{name} could not fetch its packages ({' '.join(errors[:2])})")


if __name__ == "__main__":
    try:
        fetch()
    except Missing as missing:
        sys.exit(f"{missing}.")
