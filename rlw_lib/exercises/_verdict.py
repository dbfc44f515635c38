"""Turn a function that inspects an answer into a check that replies like a tutor."""

import functools
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Literal, ParamSpec, Self

import numpy as np
from numpy.typing import ArrayLike

from ..scheme import SolverError
from ..style import COLOURS
from ._imports import import_advice

_P = ParamSpec("_P")
_HUES = {"Correct": "green", "Not yet": "red", "Not attempted yet": "grey"}


class _Mistake(Exception):
    """What `expect` raises; its text is the reply."""


@dataclass(frozen=True, repr=False)
class Verdict:
    """A check's reply. It is true if the answer passed.

    Attributes
    ----------
    status : str
        "Correct", "Not yet" or "Not attempted yet".
    message : str
        What was found.
    error : Exception or None
        What the answer raised, if it did.
    """

    status: Literal["Correct", "Not yet", "Not attempted yet"]
    message: str
    error: Exception | None = field(default=None, compare=False)

    def require(self) -> Self:
        """Return the verdict if the answer passed, and raise AssertionError if not."""
        if not self:
            error = AssertionError(repr(self))
            # Jupyter then shows the hint alone, and not at the foot of a traceback.
            vars(error)["_render_traceback_"] = functools.partial(list, [repr(self)])
            raise error
        return self

    def __bool__(self) -> bool:
        return self.status == "Correct"

    def __repr__(self) -> str:
        return f"{self.status}. {self.message}"

    def _repr_html_(self) -> str:
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="padding:.3em .8em;'
            f'border-left:4px solid {COLOURS[_HUES[self.status]]}">'
            f"<b>{self.status}.</b> {escape(self.message)}</div>"
        )


def exercise(inspect_answer: Callable[_P, str]) -> Callable[_P, Verdict]:
    """Decorate a function that tests an answer with `expect` and returns its praise.

    The check never raises, so Run All goes on. An answer that raises
    NotImplementedError, or is ``...``, is not attempted yet.

    Examples
    --------
    >>> from rlw_lib.exercises import exercise, expect
    >>> @exercise
    ... def square(answer):
    ...     expect(answer(3) == 9, f"It gives {answer(3)} for 3: did you double?")
    ...     return "It squares."
    >>> square(lambda x: 2 * x)
    Not yet. It gives 6 for 3: did you double?
    """

    @functools.wraps(inspect_answer)
    def check(*answers: _P.args, **options: _P.kwargs) -> Verdict:
        try:
            if any(answer is Ellipsis for answer in answers):
                raise NotImplementedError
            with np.errstate(all="ignore"):
                return Verdict("Correct", inspect_answer(*answers, **options))
        except NotImplementedError:
            return Verdict(
                "Not attempted yet", "Fill in the cell above, and run both again."
            )
        except _Mistake as mistake:
            return Verdict("Not yet", str(mistake))
        except SolverError as error:
            advice = "The step is safe, so check signs and factors."
            return Verdict("Not yet", f"{error.summary}. {advice}", error)
        except Exception as error:
            cause = import_advice(error) or error
            what = f"{type(error).__name__}{_where(error)}: {cause}"
            return Verdict("Not yet", what, error)

    return check


def expect(condition: object, hint: str) -> None:
    """Inside a check, stop and reply with `hint` unless `condition` holds."""
    if not condition:
        raise _Mistake(hint)


def expect_close(
    answer: ArrayLike | None, right: ArrayLike, hint: str, *, tol: float = 1e-10
) -> None:
    """Expect the shape of `right`, and its values to `tol` times the largest."""
    expect(answer is not None, "Your function returned None: is a `return` missing?")
    ours, theirs = np.asarray(right), np.asarray(answer)
    expect(
        theirs.shape == ours.shape,
        f"The result has shape {theirs.shape}, where {ours.shape} is needed.",
    )
    expect(np.all(abs(theirs - ours) <= tol * (abs(ours).max() or 1)), hint)


def _where(error: Exception) -> str:
    """Quote the last line of the reader's own code that ran."""
    library = Path(__file__).parents[1]
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.line
        and library not in Path(frame.filename).parents
        and "site-packages" not in frame.filename
    ]
    return f" in `{frames[-1].line}`" if frames else ""
