"""What a scheme may ask of a discretization in space."""

from abc import ABC
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from . import _checks
from ._backend import backend
from ._backend.diagonals import Diagonals
from ._checks import Array
from ._system import System
from .equation import Equation
from .grid import Grid

__all__ = ["Matrix", "Space", "SpaceFactory", "stencil_matrix"]

Matrix: TypeAlias = Any  # whatever takes @; a stencil's is a SciPy sparse array


class Space(ABC):  # noqa: B024 (subclasses may have abstract methods)
    """The semi-discrete system M u' = −C f(u) on a grid, with f(u) = au + γu²/2.

    A subclass supplies the matrices `M` and `C`. The methods follow from those, and
    a subclass overrides them only to be faster. The space owns the boundary: a scheme
    never needs to know which kind it is.

    For a `LongWave` the system is M u' = −C (f(u) + δBu/h) + νBu, and so it takes `B`
    as well.

    Attributes
    ----------
    equation : Equation
        The coefficients.
    grid : Grid
        The nodes.
    M, C, B : matrix
        Approximations to h(1 − σ∂²), h∂ and h∂². Each takes ``@``.
    """

    M: Matrix
    C: Matrix
    B: Matrix
    _banded: System | None = None

    def __init__(self, equation: Equation, grid: Grid) -> None:
        _checks.instance("equation", equation, Equation)
        _checks.instance("grid", grid, Grid)
        self.equation = equation
        self.grid = grid

    def linear_solve(
        self,
        left: Array | float,
        right: Array | float,
        dt: float,
        b: Array,
        *,
        delta: float = 0.0,
        nu: float = 0.0,
    ) -> Array:
        """Return the d with (M + dt (diag(left) C + C diag(right))) d = b.

        `delta` and `nu` add δCB/h − νB to what `dt` multiplies. At held ends d = 0,
        whatever `b` is there.
        """
        return self._system(delta, nu).solve(left, right, dt, b)

    def increment(self, flux: Array, slope: Array | float, dt: float) -> Array:
        """Return the d with M d = −dt C (flux + slope · d).

        This is one step of length `dt` with a flux that is linear in the change d.
        """
        return self.linear_solve(0.0, slope, dt, -dt * (self.C @ flux))

    def increment_from(
        self, u: Array, flux: Array, slope: Array | float, dt: float
    ) -> Array:
        """Return `increment`, with the equation's δ and ν terms taken at u + d/2."""
        delta, nu = self.equation._linear_terms()
        if not (delta or nu):
            return self.increment(flux, slope, dt)
        b = dt * self._right_side(flux, u)
        return self.linear_solve(0.0, slope, dt, b, delta=delta / 2, nu=nu / 2)

    def solve_M(self, b: Array) -> Array:
        """Return M⁻¹b. With held ends, solve the inner rows, with 0 at the ends."""
        return self.linear_solve(0.0, 0.0, 0.0, b)

    def rhs(self, u: Array) -> Array:
        """Return u' = −M⁻¹C f(u), with any δ and ν terms."""
        if any(self.equation._linear_terms()):
            return self.solve_M(self._right_side(self.equation.flux(u), u))
        return self.increment(self.equation.flux(u), 0.0, 1.0)

    def integrate(self, f: Array) -> float:
        """Return the trapezoidal sum of nodal values: h Σf on a periodic grid."""
        total = f.sum() if self.grid.periodic else f.sum() - (f[0] + f[-1]) / 2
        return self.grid.h * float(total)

    def energy(self, u: Array) -> float:
        """Return the true energy: the integral of the energy density, plus δuᵀBu/2."""
        energy = self.integrate(self.equation.energy_density(u))
        delta, _ = self.equation._linear_terms()
        return energy + delta / 2 * float(u @ (self.B @ u)) if delta else energy

    def energy_gradient(self, u: Array, w: Array | None = None) -> Array:
        """Return δH/δu at u, or with `w` the G for which H(w) − H(u) = hGᵀ(w − u)."""
        G = self.equation.flux(u) if w is None else self.equation.chord(u, w)
        if delta := self.equation._linear_terms()[0]:
            G = G + delta / self.grid.h * (self.B @ (u if w is None else (u + w) / 2))
        return G

    def momentum(self, u: Array) -> float:
        """Return uᵀMu, which approximates ∫(u² + σu_x²)."""
        return float(np.sum(u * (self.M @ u)))

    def forcing(self, t: float) -> Array:
        """Return h q(x, t), which a problem's source adds to M u'. Zero without one."""
        return np.zeros(self.grid.size)

    @property
    def unforced(self) -> "Space":
        """The same space, with no source in its solves and its ends held."""
        return self

    def _right_side(self, flux: Array, u: Array) -> Array:
        """Return −C (flux + δBu/h) + νBu."""
        delta, nu = self.equation._linear_terms()
        Bu = self.B @ u if delta or nu else 0.0
        return np.asarray(nu * Bu - self.C @ (flux + delta / self.grid.h * Bu))

    def _system(self, delta: float = 0.0, nu: float = 0.0) -> System:
        """Return the bands of the matrices, read anew if any has been replaced."""
        matrices = (self.M, self.C, self.B if delta or nu else None)
        if self._banded is None or not self._banded.is_for(matrices, delta, nu):
            self._banded = System(self.grid, matrices, delta, nu)
        return self._banded

    def _require_periodic(self, name: str) -> None:
        if not self.grid.periodic:
            raise ValueError(
                f"space={name!r} needs a periodic grid, and this one has held ends; "
                "use space='mfvm'."
            )


SpaceFactory = Callable[[Equation, Grid], Space]


def stencil_matrix(stencil: Sequence[float] | Array, grid: Grid) -> Matrix:
    """Return the sparse matrix that applies a centred stencil at every node.

    On a periodic grid it is circulant. With held ends, the rows in which the stencil
    would reach past an end are zero.

    Examples
    --------
    >>> stencil_matrix([-1, 0, 1], rlw.Grid(0, 1, cells=4)).toarray()
    array([[ 0.,  1.,  0., -1.],
           [-1.,  0.,  1.,  0.],
           [ 0., -1.,  0.,  1.],
           [ 1.,  0., -1.,  0.]])
    """
    weights = _checks.real_array("stencil", stencil)
    if weights.ndim != 1 or weights.size % 2 == 0:
        raise ValueError(
            f"stencil={stencil} has no centre; give an odd count of weights."
        )
    n, reach = grid.size, weights.size // 2
    rows = np.ones(n)
    if not grid.periodic:
        rows[:reach] = rows[n - reach :] = 0
    diagonals = ((m, weight * rows) for m, weight in enumerate(weights, -reach))
    return backend().matrix(Diagonals(n, diagonals))
