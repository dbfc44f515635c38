"""Compile what the page imports as it starts, to spare each reader's browser the work.

Only Pyodide's own Python can write its bytecode, so `archives` runs this file in it.
"""

import importlib
import pkgutil
import py_compile
import sys
from pathlib import Path

# NumPy imports these two when they are first used.
_IMPORTED_LATER = ["numpy.fft", "numpy.random"]


def add(standard_library: str, *folders: str) -> None:
    """Put bytecode into unpacked copies of the standard library and the packages."""
    sys.path += folders
    in_page = importlib.import_module("in_page").__path__
    callable_by_page = [m.name for m in pkgutil.iter_modules(in_page, "in_page.")]
    for name in (*callable_by_page, *_IMPORTED_LATER):
        importlib.import_module(name)
    for module in list(sys.modules.values()):
        origin = str(getattr(module.__spec__, "origin", ""))
        if not origin.endswith(".py"):
            continue
        if zipped := origin.partition(".zip/")[2]:
            source = str(Path(standard_library, zipped))
            _compile(source, f"{source}c", origin)  # a zip file has no __pycache__
        else:
            _compile(origin, None, origin)


def _compile(source: str, target: str | None, name: str) -> None:
    # Unpacking gives the sources new dates, which must not make the bytecode stale.
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(source, target, name, doraise=True, invalidation_mode=mode)
