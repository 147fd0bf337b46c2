"""Change of ranking for a prime ideal, without splitting (after Boulier, Lemaire and Moreno Maza's PARDI).

From a chain of the ideal for one ranking, this gives its chain for another. It is Rosenfeld-Groebner along the one
branch that holds the generic solution, and ends as that does. Wherever the algorithm would split on whether a
polynomial is zero, the old chain tells whether the polynomial lies in the ideal, and so which case to follow.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from diffalg.chains.algebra.tower import Tower
from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.algebra.unnormalized import UnnormalizedTower
from diffalg.chains.algebra.work import CONTENT, Attempt, factors_of, spend
from diffalg.chains.splitting.branch import Branch
from diffalg.chains.splitting.implicitization import implicitized
from diffalg.chains.splitting.inclusion import irredundant
from diffalg.chains.splitting.regularization import saturated
from diffalg.chains.splitting.rosenfeld_groebner import RosenfeldGroebner
from diffalg.chains.splitting.traversal import Rival, Superseded
from diffalg.modular.points import ModularPoint
from diffalg.ring.parent import Ring
from diffalg.ring.workspace import Poly, Workspace

_SHORT = 8


class PrimeIdeal:
    """The ideal of a coherent triangular set that is known to be prime, as a test of membership."""

    def __init__(self, space: Workspace, elements: Sequence[Poly]) -> None:
        self.space = space
        self.elements = elements
        self._set = TriangularSet(space, elements)
        self._point = ModularPoint.on(elements)

    def may_contain(self, p: Poly) -> bool:
        """``False`` proves that ``p`` is not in the ideal."""
        return self._point is None or self._point(p) == 0

    def __contains__(self, p: Poly) -> bool:
        return self.may_contain(p) and not self._set.reduce(self.space.transfer(p))

    def guesses(self, ring: Ring) -> Iterator[Attempt[list[Tower]]]:
        """Attempts at the chain in ``ring`` by linear algebra. They use a copy, as this workspace may be busy."""
        space = Workspace(self.space.ring)
        if elements := list(map(space.transfer, self.elements)):
            yield from implicitized(elements, PrimeIdeal(space, elements).__contains__, ring)

    def tower_in(self, space: Workspace) -> Tower:
        """The chain of this ideal for the ranking of ``space``."""
        return next(self.towers_around(space, *system_in(space, self.elements)))

    def towers_around(self, space: Workspace, equations: list[Poly], inequations: list[Poly]) -> Iterator[Tower]:
        """The chains of that branch of a system which holds the generic solution of this ideal, a solution of it."""
        algorithm = _GenericBranch(space, self, equations)
        try:
            yield from algorithm.explore(algorithm.start(equations, inequations, (), restarts=False))
        except Superseded as end:
            yield from end.towers


class _WithoutField(RosenfeldGroebner):
    """The coefficient functions count as unknowns, so no polynomial in them is taken to be nonzero."""

    def __init__(self, space: Workspace, detour: Rival | None = None) -> None:
        super().__init__(space, detour)
        self._functions = frozenset()


class _GenericBranch(_WithoutField):
    """Every equation of a branch lies in the ideal, and no inequation does."""

    def __init__(self, space: Workspace, ideal: PrimeIdeal, given: Sequence[Poly]) -> None:
        super().__init__(space, partial(ideal.guesses, space.ring))
        self._ideal = ideal
        self._given = given
        self._zero: Poly | None = None
        self._nonzero: Poly | None = None

    def where_nonzero(self, branch: Branch, p: Poly) -> Branch | None:
        if not p.has_leader:
            return branch
        if p in self._ideal:
            self._zero = p
            return None
        self._nonzero = p
        return branch.with_inequations(p)

    def where_zero(self, branch: Branch, p: Poly) -> Branch | None:
        return branch.with_equations(p) if p is self._zero or (p is not self._nonzero and p in self._ideal) else None

    def with_resultant(self, branch: Branch, resultant: Poly) -> Branch | None:
        """The resultant of two members is a member, and needs no test."""
        return branch.with_equations(resultant)

    def vanishing_factors(self, branch: Branch, p: Poly) -> Iterator[tuple[Branch, Poly]]:
        """Some factor lies in the ideal. So when all others are seen not to, it needs no proof."""
        if p.leading_degree == 1 and len(p) > _SHORT:
            # The rest is irreducible, and the content need not be factored if it is seen to be no member.
            spend(CONTENT * len(p))
            content = p.content(p.leader)
            if not content.has_leader or not self._ideal.may_contain(content):
                factor = p.space.squarefree([(p // content).primitive()])
                yield branch.with_inequations(*[content] * content.has_leader), factor
                return
        *smaller, largest = sorted((f for f in factors_of(p) if f.has_leader), key=len)
        members = [f for f in smaller if self._ideal.may_contain(f)]
        if not members or self._ideal.may_contain(largest):
            members.append(largest)
        if len(members) > 1:
            members = [f for f in members if f in self._ideal]
        yield branch.with_inequations(*(f for f in (*smaller, largest) if f not in members)), members[0]

    def remainder(self, equation: Poly, solved: TriangularSet) -> Poly:
        return solved.reduce(equation)

    def is_seen_empty(self, branch: Branch) -> bool:
        return False

    def cases_by_factor(self, branch: Branch, sequence: list[Poly], leader: int) -> None:
        return None

    def simplified(self, branch: Branch) -> Branch | None:
        return branch

    def unnormalized_chain(self, branch: Branch) -> list[Tower]:
        """No initial lies in the ideal, so a set that can have but one component is its chain.

        A given equation with the rank of an element may stand for it, if its initial is no member. The shortest does.
        """
        solved, elements = branch.solved, []
        for element in solved.ascending():
            rivals = [p for p in self._given if p.rank == element.rank and solved.is_partly_reduced(p)]
            rivals = [p for p in rivals if not self._ideal.may_contain(p.initial)]
            if (p := solved.partly_tidied(min(rivals, key=len, default=element))) is None:
                return []
            elements.append(p)
        tower = UnnormalizedTower(solved.space, elements)
        return [tower] if tower.is_provably_prime and tower.are_seen_regular(()) else []

    def normalized_chains(self, branch: Branch) -> Iterator[Tower]:
        """The ideal is one component of the triangular set's. Usually it is the only one, and that is cheap to see."""
        towers = list(super().normalized_chains(Branch(branch.solved)))
        if len(towers) == 1 and towers[0].is_provably_prime:
            return iter(towers)
        return iter(saturated(towers, map(branch.solved.partly_reduced, branch.nonzero)))


def orderly_ring(ring: Ring, *, above: Sequence[str] = ()) -> Ring:
    """The ring with all unknowns in one orderly block, but for those put ``above`` it."""
    rest = [name for name in ring.unknowns if name not in ring.functions and name not in above]
    return ring.with_ranking(" >> ".join(", ".join(block) for block in (above, rest) if block))


def changed_ranking(tower: Tower, ring: Ring) -> list[Tower]:
    """Chains of ``ring`` whose ideals intersect to that of a regular differential chain."""
    space = Workspace(ring, (tower.space.symbols[slot] for p in tower.elements for slot in p.support))
    if tower.is_provably_prime:
        return [PrimeIdeal(tower.space, tower.elements).tower_in(space)]
    system, field = system_in(space, tower.elements), _relations(tower)
    if Tower(tower.space, field).is_provably_prime:
        algorithm = RosenfeldGroebner(space)
        return irredundant(list(algorithm.towers(algorithm.start(*system, [*map(space.transfer, field)]))))
    # The relations may have zero divisors. A case that binds the functions further lies in the others.
    algorithm = _WithoutField(space)
    leaders = [space.transfer(p).leader for p in field]
    parts = algorithm.towers(algorithm.start(*system, ()))
    return irredundant([part for part in parts if [p.leader for p in _relations(part)] == leaders])


def _relations(tower: Tower) -> list[Poly]:
    """The elements that bind the coefficient functions."""
    space = tower.space
    return [p for p in tower.elements if space.derivatives[p.leader].unknown in space.ring.functions]


def system_in(space: Workspace, elements: Sequence[Poly]) -> tuple[list[Poly], list[Poly]]:
    """The equations and inequations that a triangular set of another workspace stands for."""
    inequations = [h for p in elements for h in ((p.initial, p.separant) if p.leading_degree > 1 else (p.initial,))]
    return [space.transfer(p) for p in elements], [space.transfer(h) for h in inequations if h.has_leader]
