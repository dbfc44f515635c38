"""Give a scheme its source and driven ends, through the space that it solves with."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import Array
from ..problems import Problem
from ..scheme import _Claims
from ..space import Space


class Forced:
    """A space whose solves know the time, and add the problem's forcing.

    All else is the plain space's. The driver calls `begin` before each step.
    """

    def __init__(
        self, space: Space, problem: Problem, name: str, claims: _Claims, tau: float
    ) -> None:
        self.unforced = space
        self._problem, self._name, self._claims, self._tau = problem, name, claims, tau
        self.begin(0)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.unforced, name)

    def begin(self, n: int) -> None:
        """Learn that the scheme is about to be asked for level n."""
        self._arrival = n + self._claims.ahead
        self._stage = 0
        self._by_span: dict[float, tuple[Array, Array]] = {}

    def forcing(self, t: float) -> Array:
        """Return h q(x, t)."""
        return self.unforced.grid.h * self._problem._source_at(t)

    def rhs(self, u: Array) -> Array:
        """Return u', with the source at the time of this stage."""
        stages = self._claims.stages
        if self._problem.ends is not None:
            raise ValueError(
                f"{self._name} calls space.rhs, which cannot move the ends. Step by "
                "space.increment, and use space.unforced.rhs for the rest."
            )
        self._require_a_step_under_way()
        if self._stage == len(stages):
            told = f"more than its {len(stages)} stages" if stages else "with no stages"
            raise ValueError(
                f"{self._name} calls space.rhs {told}, so the time is unknown. "
                "Give @rlw.handles the fraction of the step at which each call takes "
                "place, as in stages=[0, 1] for Heun's method."
            )
        t = (self._arrival - 1 + stages[self._stage]) * self._tau
        self._stage += 1
        return self.unforced.rhs(u) + self.unforced.solve_M(self.forcing(t))

    def increment(self, flux: Array, slope: Array | float, dt: float) -> Array:
        """Take a step of length dt."""
        return self._solve(0.0, slope, dt, -dt * (self.C @ flux), dt)

    def increment_from(
        self, u: Array, flux: Array, slope: Array | float, dt: float
    ) -> Array:
        """Take a step of length dt, with any δ and ν terms."""
        delta, nu = self.equation._linear_terms()
        terms = {"delta": delta / 2, "nu": nu / 2} if delta or nu else {}
        b = dt * self.unforced._right_side(flux, u)
        return self._solve(0.0, slope, dt, b, dt, **terms)

    def linear_solve(
        self,
        left: Array | float,
        right: Array | float,
        dt: float,
        b: Array,
        **terms: float,
    ) -> Array:
        """Take a step of length 2dt, as the midpoint rule does."""
        return self._solve(left, right, dt, b, 2 * dt, **terms)

    def _solve(
        self,
        left: Array | float,
        right: Array | float,
        dt: float,
        b: Array,
        span: float,
        **terms: float,
    ) -> Array:
        space = self.unforced
        source, moved = self._over(span)
        b = b + source
        if self._problem.ends is not None:
            # The ends' changes are known, so their columns go to the right side.
            b -= space.M @ moved + dt * (left * (space.C @ moved))
            b -= dt * (space.C @ (right * moved))
            if terms.get("nu"):
                b += dt * terms["nu"] * (space.B @ moved)
        return space.linear_solve(left, right, dt, b, **terms) + moved

    def _over(self, span: float) -> tuple[Array, Array]:
        """Return the source's share of a step, and the change of the ends in it."""
        if span not in self._by_span:
            self._require_a_step_under_way()
            steps = round(span / self._tau)
            if abs(span / self._tau - steps) > 1e-9 or not 0 <= steps <= self._arrival:
                raise ValueError(
                    f"{self._name} solves for a step of {span / self._tau:.4g}τ, which "
                    "does not run from one level to another, so its time is unknown. "
                    "Make such solves with space.unforced, and add space.forcing(t)."
                )
            old, new = (self._arrival - steps) * self._tau, self._arrival * self._tau
            moved = np.zeros(self.grid.size)
            moved[[0, -1]] = self._problem._ends_at(new) - self._problem._ends_at(old)
            self._by_span[span] = span * self.forcing((old + new) / 2), moved
        return self._by_span[span]

    def _require_a_step_under_way(self) -> None:
        if self._arrival == 0:
            line = replace(self._claims, ahead=True).line()
            raise ValueError(
                f"{self._name} takes a step before it yields u⁰. If it always runs a "
                f"step ahead, as LIEP does, write {line} above it; if not, "
                "yield u⁰ first."
            )
