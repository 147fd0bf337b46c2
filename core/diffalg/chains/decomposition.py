"""From equations and inequations to regular differential chains whose ideals intersect to the system's radical ideal.

Rosenfeld-Groebner always serves, but is slow under an elimination ranking, so shorter ways are tried first. A system
that is explicit has a prime ideal, and needs at most a change of ranking. A system that splits cheaply into prime
components under an orderly ranking is split there, and those components guide the work under the ranking that was asked
for.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

from diffalg.chains.algebra.factoring import prime_towers
from diffalg.chains.algebra.finite_systems import lexicographic_basis, may_be_finite, until_all_found
from diffalg.chains.algebra.tower import Tower
from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.algebra.unnormalized import settled
from diffalg.chains.algebra.work import within
from diffalg.chains.chain import Chain, chain_of, in_order, tower_of
from diffalg.chains.splitting.branch import Branch
from diffalg.chains.splitting.detour import Detour
from diffalg.chains.splitting.essential import candidates, is_essential, leading_factors
from diffalg.chains.splitting.inclusion import irredundant
from diffalg.chains.splitting.ranking_change import PrimeIdeal, orderly_ring
from diffalg.chains.splitting.rosenfeld_groebner import RosenfeldGroebner
from diffalg.chains.splitting.traversal import Superseded
from diffalg.errors import InputError
from diffalg.ring.access import declarations_of, derivatives_in, new_ring, symbol_table
from diffalg.ring.printing.text import brief
from diffalg.ring.workspace import Poly, Workspace

if TYPE_CHECKING:
    from diffalg.ring.element import Element
    from diffalg.ring.parent import Ring

Components: TypeAlias = Literal["all", "essential", "general"]

_DIRECT_WORK = 8_000_000


def decompose(
    ring: Ring,
    equations: Iterable[Element],
    inequations: Iterable[Element] = (),
    *,
    relations: Iterable[Element] = (),
) -> list[Chain]:
    """Normalised chains whose ideals intersect to the radical ideal of the system, in Ritt's order."""
    chains = Problem(ring, equations, inequations, relations).decomposition()
    return [chain.normalized() for chain in chains]


class Problem:
    """A system as polynomials of one workspace. The denominators have joined the inequations.

    With a ``budget`` it is one runner of a race, and spends little on what the others may do better. With
    ``pivots`` it runs by that variant of free pivots.
    """

    def __init__(
        self,
        ring: Ring,
        equations: Iterable[Element],
        inequations: Iterable[Element],
        relations: Iterable[Element],
        budget: int | None = None,
        pivots: int | None = None,
    ) -> None:
        zero, nonzero, given = list(equations), list(inequations), list(relations)
        self.ring = ring
        self._budget, self._pivots = budget, pivots
        self.space = space = Workspace.holding(ring, zero + nonzero + given)
        self.equations = [space.numerator(f) for f in zero if f]
        self.inequations = [space.numerator(f) for f in nonzero]
        self.inequations += [h for h in map(space.denominator, zero + nonzero) if h.has_leader]
        self.field = _coefficient_field(ring, given, space) if given else []
        self._found: list[Tower] | None = None
        self._chains: dict[Tower, Chain] = {}

    def chains(self) -> Iterator[Chain]:
        """The chains, one by one as they are found. A later one may contain an earlier."""
        return map(self._chain_of, self._towers())

    def decomposition(self, components: Components = "all") -> list[Chain]:
        """The whole answer. It repeats no work if :meth:`chains` has run to its end."""
        if components == "all":
            deque(self._towers(), maxlen=0)
            towers = irredundant(self._found or [])
        else:
            towers = self.essential_components() if components == "essential" else self.general_components()
        return in_order(map(self._chain_of, towers))

    def _chain_of(self, tower: Tower) -> Chain:
        if tower not in self._chains:
            self._chains[tower] = chain_of(tower)
        return self._chains[tower]

    def _towers(self) -> Iterator[Tower]:
        """Search from the start, and keep the chains once the search has ended."""
        found = []
        try:
            for tower in map(self._settled, self._search()) if self._found is None else self._found:
                found.append(tower)
                yield tower
        except Superseded as end:
            given, found = [tower.elements for tower in found], list(map(self._settled, end.towers))
            yield from (tower for tower in found if tower.elements not in given)
        self._found = found

    def _settled(self, tower: Tower) -> Tower:
        return settled(tower, self._budget and self._budget // 4)

    def has_solution(self) -> bool:
        """Whether there is a chain. It need not be found under this ranking, nor be normalised."""
        if self._pivots is not None:
            return self._detour().has_solution(self._pivots)
        if ideal := self._explicit_ideal():
            return self._is_allowed(ideal)
        algorithm = self._algorithm()
        found = self._finite_towers() or algorithm.explore(
            algorithm.start(self.equations, self.inequations, self.field)
        )
        try:
            return next(found, None) is not None
        except Superseded as end:
            return bool(end.towers)

    def _is_allowed(self, ideal: PrimeIdeal) -> bool:
        # An inequation may be a multiple of an initial that the lower equations make zero, and reducing by that
        # equation would cancel the factor. So the initials are tested by themselves.
        nonzero = [*(p.initial for p in ideal.elements if p.initial.has_leader), *self.inequations]
        return not any(not h or h in ideal for h in nonzero)

    def _algorithm(self) -> RosenfeldGroebner:
        return RosenfeldGroebner(self.space, None if self.field or self._budget is not None else self._detour())

    def _detour(self) -> Detour:
        return Detour(self.space, self.equations, self.inequations)

    def _finite_towers(self) -> Iterator[Tower] | None:
        """The chains of an algebraic system that may have finitely many solutions: directly, or else by its basis."""
        if self.ring.derivations or self.field or not may_be_finite(self.equations):
            return None
        algorithm = RosenfeldGroebner(self.space)
        start = algorithm.start(self.equations, self.inequations, ())
        if (
            towers := within(_DIRECT_WORK, lambda: until_all_found(self.equations, algorithm.explore(start)))
        ) is not None:
            return iter(towers)
        if (basis := lexicographic_basis(self.equations)) is None:
            return None
        return algorithm.towers(algorithm.start(basis, self.inequations, ()))

    def _search(self) -> Iterator[Tower]:
        if self._pivots is not None:
            yield from self._detour().by_pivots(self._pivots)
            return
        if ideal := self._explicit_ideal():
            if self._is_allowed(ideal):
                yield ideal.tower_in(self.space)
            return
        if finite := self._finite_towers():
            yield from finite
            return
        if (solved := self._solved_towers()) is not None:
            yield from solved
            return
        algorithm = self._algorithm()
        branches = algorithm.start(self.equations, self.inequations, self.field)
        if not self.ring.ranking.is_orderly and not self.field:
            regular, left = algorithm.easy_part(branches)
            if left is not None and (ideals := self._orderly_ideals()) is not None:
                for ideal in ideals:
                    yield from ideal.towers_around(self.space, self.equations, self.inequations)
                return
            branches = [*regular, *(left or ())]
        yield from algorithm.towers(branches)

    def _solved_towers(self) -> Iterator[Tower] | None:
        """The chain of a system that is explicit as it stands. It has no cases, and needs no search."""
        if self.field or not all(self.inequations) or not self._is_explicit(self.equations, self.inequations):
            return None
        branch = Branch(TriangularSet(self.space, self.equations), nonzero=tuple(self.inequations))
        return RosenfeldGroebner(self.space).regular_chains(branch)

    def _orderly_ideals(self) -> list[PrimeIdeal] | None:
        """The components under an orderly ranking, if they come cheaply and are prime.

        Only the branches that hold their generic solutions matter. Most of the time of elimination goes to the others.
        """
        space = Workspace(orderly_ring(self.ring), self.space.symbols)
        algorithm = RosenfeldGroebner(space)
        equations, inequations = [*map(space.transfer, self.equations)], map(space.transfer, self.inequations)
        start = algorithm.start(equations, inequations, (), restarts=False)
        regular, left = algorithm.easy_part(start)
        if left is not None:
            return None
        towers = irredundant(list(map(self._settled, algorithm.explore(regular))))
        towers.sort(key=lambda tower: sum(map(len, tower.elements)))  # What is easy should be out before a limit.
        return [PrimeIdeal(space, t.elements) for t in towers] if all(t.is_provably_prime for t in towers) else None

    def _explicit_ideal(self) -> PrimeIdeal | None:
        """The system's ideal, if under some other ranking it is solved for one derivative of each of some unknowns.

        State-space models are so, with the outputs highest. The ideal is then prime, and no case needs splitting off.
        """
        if self.field or self._is_explicit(self.equations, self.inequations):
            return None
        ring = orderly_ring(self.ring, above=self._outputs())
        space = Workspace(ring, self.space.symbols, by_rank=False)  # With the same slots, a transfer moves no term.
        equations = [space.transfer(p) for p in self.equations]
        if not self._is_explicit(equations, [space.transfer(h) for h in self.inequations]):
            return None
        return PrimeIdeal(space, sorted(equations, key=lambda p: p.rank))

    def _is_explicit(self, equations: Sequence[Poly], inequations: Sequence[Poly]) -> bool:
        if not all(p.has_leader and p.leading_degree == 1 for p in equations):
            return False
        unknowns = {p.space.derivatives[p.leader].unknown for p in equations}
        if len(unknowns) < len(equations) or not unknowns.isdisjoint(self.ring.functions):
            return False
        if not all(map(self._varies_with_all, unknowns)):
            return False
        needed = [factor for p in equations if p.initial.has_leader for factor, _ in p.initial.factorization()]
        return all(any(h.divided(factor) for h in inequations) for factor in needed if factor.has_leader)

    def _varies_with_all(self, unknown: str) -> bool:
        return len(symbol_table(self.ring).arguments[unknown]) == len(self.ring.derivations)

    def _outputs(self) -> list[str]:
        """For equations without derivatives, an unknown of each that occurs in no other, with degree one."""
        derivatives, outputs = self.space.derivatives, []
        for p in self.equations:
            own = {derivatives[slot]: degree for slot, degree in p.support.items() if slot in derivatives}
            if not any(derivative.order for derivative in own):
                others = (slot for q in self.equations if q is not p for slot in q.support if slot in derivatives)
                taken = {derivatives[slot].unknown for slot in others}.union(self.ring.functions)
                lone = [d for d, degree in own.items() if degree == 1 and d.unknown not in taken]
                outputs += [min(lone, key=symbol_table(self.ring).key).unknown] if lone else []
        return outputs

    def _single_equation(self, wanted: str) -> Poly:
        """The one equation, without repeated factors."""
        space = self.space
        if len(self.equations) != 1:
            raise InputError(f"{wanted} is defined for one equation, and there are {len(self.equations)}")
        if not (equation := TriangularSet(space, self.field).reduce(self.equations[0])):
            raise InputError(f"{wanted} is defined for one equation, and the relations make this one 0 = 0")
        factors = [f for f, _ in equation.factorization() if self._is_unknown(f)]
        for slot in (slot for f in factors for slot in f.support if self._is_unknown(space.variable(slot))):
            unknown = space.derivatives[slot].unknown
            if not self._varies_with_all(unknown):
                raise InputError(
                    f"{wanted} is defined for one equation, and that {unknown} does not vary with every variable is "
                    "another: declare it among the parameters or the functions"
                )
        return space.squarefree(factors)

    def _is_unknown(self, p: Poly) -> bool:
        return p.has_leader and self.space.derivatives[p.leader].unknown not in self.ring.functions

    def _allowed(self, irreducibles: Iterable[Poly]) -> list[Tower]:
        """The general components of those irreducible polynomials on which no inequation vanishes."""
        ideals = [PrimeIdeal(self.space, [*self.field, p]) for p in irreducibles]
        kept = [ideal for ideal in ideals if not any(not h or h in ideal for h in self.inequations)]
        return [Tower(self.space, ideal.elements) for ideal in kept]

    def general_components(self) -> list[Tower]:
        """For one equation, the components on which its separant does not vanish."""
        equation = self._single_equation("the general component")
        return self._allowed(leading_factors(equation, self.field))

    def essential_components(self) -> list[Tower]:
        """For one equation, the components that lie in no other."""
        equation = self._single_equation("an essential component")
        return self._allowed(p for p in candidates(equation, self.field) if is_essential(equation, p, self.field))


def _coefficient_field(ring: Ring, relations: Sequence[Element], space: Workspace) -> list[Poly]:
    """The chain of the relations, which must define a field. Of several cases, the general one is meant."""
    for relation in relations:
        for derivative in derivatives_in(relation):
            if derivative.unknown not in ring.functions:
                raise InputError(f"the relation {brief(relation)} has the unknown {derivative.unknown} in it")
    if not ring.functions:
        raise InputError("relations are between coefficient functions or parameters, and the ring has no such function")
    lower = new_ring(ring, declarations_of(ring)["functions"], derivations=ring.derivations, parameters=ring.parameters)
    chains = decompose(lower, map(lower, relations))
    if not chains:
        raise InputError("the relations contradict each other")
    tower = tower_of(chains[0])
    rivals = [chain for chain in chains[1:] if not any(h in chain for h in chains[0].inequations())]
    parts = [] if tower.is_provably_prime else in_order(map(chain_of, prime_towers(tower.space, tower.elements)))
    if rivals or len(parts) > 1:
        listed = [*(parts or chains[:1]), *rivals]
        cases = "; or ".join(", ".join(f"{brief(f)} = 0" for f in chain.equations) for chain in listed)
        raise InputError(f"the relations must define a field, but they factor: give one case of {cases}")
    return [space.transfer(p).primitive() for p in tower.elements]
