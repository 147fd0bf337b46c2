"""A case of Rosenfeld-Groebner.

A *branch* stands for the solutions of its triangular set and its other equations at which none of its inequations,
initials and separants vanishes.
"""

from __future__ import annotations

from typing import NamedTuple

from diffalg.chains.algebra.triangular import TriangularSet, idle_derivatives
from diffalg.ring.workspace import Poly


class Origin(NamedTuple):
    """What a branch needs in order to start afresh. The polynomials may be of another workspace."""

    system: Branch
    postponed: tuple[Poly, ...] = ()
    """Equations of the branch that are imposed only when nothing else is left to do."""
    derived: tuple[tuple[Poly, ...], ...] = ()
    """For each time that it has started afresh, the short equations that it gained."""


class Branch(NamedTuple):
    solved: TriangularSet
    pending: tuple[Poly, ...] = ()
    nonzero: tuple[Poly, ...] = ()
    settled: frozenset[tuple[int, int]] = frozenset()
    """The pairs of leaders whose delta-polynomial has been added."""
    newest: tuple[object, ...] = ()
    """The rank of the leader that came last, until the branch has been simplified by it."""
    origin: Origin | None = None
    """If the branch may start afresh."""

    @classmethod
    def over(cls, field: TriangularSet) -> Branch:
        """The branch without equations, over the coefficient field that a coherent set defines."""
        return cls(field, settled=frozenset(pair[:2] for pair in field.critical_pairs()))

    def with_element(self, p: Poly) -> Branch:
        """The branch with ``p``, whose initial and separant are nonzero on it, as an element."""
        pending = (*self.pending, *self.solved.above(p.leader), *filter(None, idle_derivatives(p)))
        return Branch(self.solved.with_element(p), pending, self.nonzero, self.settled, p.rank[:1], self.origin)

    def size(self) -> int:
        """The number of terms of the longest equation."""
        return max(map(len, (*self.solved.elements.values(), *self.pending)), default=0)

    def with_equations(self, *equations: Poly) -> Branch:
        return Branch(self.solved, (*self.pending, *filter(None, equations)), *self[2:])

    def with_inequations(self, *inequations: Poly) -> Branch:
        return Branch(self.solved, self.pending, self.nonzero + inequations, *self[3:]) if inequations else self
