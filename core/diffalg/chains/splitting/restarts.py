"""A branch that has swollen starts afresh from the system, once it is known to satisfy some short equations.

With those, the system is often solved in a few small steps. The long equations that the branch had found are imposed
last, when they reduce to little. The new branches hold all the solutions of the old one, and only solutions of the
system. A branch starts afresh only a few times, and in between Rosenfeld-Groebner ends as ever.
"""

from __future__ import annotations

from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.splitting.branch import Branch, Origin
from diffalg.chains.splitting.dependence import consequences
from diffalg.modular.points import are_large
from diffalg.ring.symbols import Derivative
from diffalg.ring.workspace import Poly

_MOST_RESTARTS = 5
_SHORT = 5
"""An equation of the old branch with up to so many terms is not put off."""


def restarted(branch: Branch, equation: Poly) -> list[Branch] | None:
    """What replaces the part of a branch on which ``equation`` holds. ``None`` if nothing short and new follows."""
    solved, origin, space = branch.solved, branch.origin, branch.solved.space
    if origin is None or len(origin.derived) == _MOST_RESTARTS or (cases := consequences(solved, equation)) is None:
        return None
    known = [space.transfer(p) for equations in origin.derived for p in equations]
    if any(all(p in known for p in case) for case in cases):
        return None
    system, found = origin.system, (*solved.ascending(), *branch.pending, equation)
    start = Branch.over(TriangularSet(space, map(space.transfer, system.solved.elements.values())))
    start = start.with_inequations(*map(space.transfer, system.nonzero), *branch.nonzero)
    given = (*map(space.transfer, system.pending), *known, *(p for p in found if len(p) <= _SHORT))
    postponed = (*origin.postponed, *(p for p in found if len(p) > _SHORT))
    return [
        start._replace(pending=(*case, *given), origin=Origin(system, postponed, (*origin.derived, tuple(case))))
        for case in cases
        if all(p.has_leader for p in case)
    ]


def restarted_at_pair(branch: Branch, first: int, second: int, common: Derivative) -> list[Branch] | None:
    """The same for a critical pair. One half says what the common derivative is, and the other is the equation."""
    solved, space = branch.solved, branch.solved.space
    if branch.origin is None or not are_large(solved.elements.values()):
        return None
    other = second if solved.owner(space.slot(common)) == first else first
    return restarted(branch, solved.elements[other].differentiated(space.derivatives[other].operator_to(common)))


def with_postponed(branch: Branch) -> Branch | None:
    """The branch in which the equations that were put off are pending, if there are any."""
    if branch.origin is None or not branch.origin.postponed:
        return None
    equations = map(branch.solved.space.transfer, branch.origin.postponed)
    return branch._replace(origin=branch.origin._replace(postponed=())).with_equations(*equations)
