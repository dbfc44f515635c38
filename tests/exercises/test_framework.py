import subprocess
import sys

import pytest

import rlw_lib as rlw
from rlw_lib.exercises import (
    exercise,
    expect_close,
    expect_scheme,
    relative_drift,
    trial,
)


@exercise
def second_order(scheme):
    expect_scheme(scheme, order=2, hint="Is your flux symmetric?")
    return "Good."


def starter(space, u, tau):
    yield u
    raise NotImplementedError


def misspelt(space, u, tau):
    yield u
    yield u + space.rsh(u)


def too_fast(space, u, tau):
    yield from rlw.dvdm.fiep(space, u, 2 * tau)


@pytest.mark.parametrize(
    "scheme, reply",
    [
        (starter, "Not attempted yet"),
        (..., "Not attempted yet"),
        (misspelt, "AttributeError in `yield u + space.rsh(u)`"),
        (too_fast, "solves some other equation"),
        ("Euler", "Mass is conserved, but the order is 1.2, not 2. Is your flux"),
        (lambda space, u, tau: u, "returns instead of yielding"),
    ],
)
def test_a_check_replies_and_never_raises(scheme, reply):
    verdict = second_order(scheme)
    assert reply in repr(verdict)
    with pytest.raises(AssertionError):
        verdict.require()


def test_a_notebook_shows_an_unmet_requirement_as_its_hint_alone(tmp_path):
    cell = "import rlw_lib.exercises as e; e.Verdict('Not yet', 'Halve it.').require()"
    command = [sys.executable, "-m", "IPython", f"--ipython-dir={tmp_path}", "-c", cell]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (1, "Not yet. Halve it.")


@pytest.mark.parametrize("wrong", [None, [1.0], [1.0, float("nan")], [1.0, 2.001]])
def test_expect_close_is_not_fooled(wrong):
    check = exercise(lambda given: expect_close(given, [1.0, 2.0], "<no>") or "Good.")
    assert check([1, 2]) and not check(wrong)
    assert "<no>" not in check(wrong)._repr_html_()


def test_the_trial_would_show_a_dropped_or_swapped_coefficient():
    equation = trial("LICN", steps=1).problem.equation
    assert len({1, equation.a, equation.sigma, equation.gamma}) == 4


@pytest.mark.parametrize("values", [[4, 5, 4], [4, 3, 4], [-4, -4, -5], [0, 0.25]])
def test_a_drift_counts_in_either_direction_and_even_if_it_comes_back(values):
    assert relative_drift(values) == 0.25


@pytest.mark.parametrize("order", [1.6, 2.1, 2.4, float("nan")])
def test_an_order_may_be_too_high_as_well_as_too_low(monkeypatch, order):
    report = rlw.Report(scheme="LICN", order=order, consistent=True)
    monkeypatch.setattr("rlw_lib.exercises._probes.examine", lambda _: report)
    assert bool(second_order("LICN")) == (order == 2.1)
