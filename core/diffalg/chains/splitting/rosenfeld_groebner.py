"""The Rosenfeld-Groebner algorithm (Boulier, Lazard, Ollivier and Petitot), with subresultants and factorisation.

Each step replaces a branch by simpler ones that share out its solutions. A branch with nothing pending and no critical
pair left is a regular differential system: by Rosenfeld's lemma, only algebra separates it from regular differential
chains.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from diffalg.chains.algebra.tower import Tower
from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.algebra.work import STEP, factors_of, spend, subresultants, within
from diffalg.chains.splitting.branch import Branch, Origin
from diffalg.chains.splitting.emptiness import cannot_vanish, inequation_vanishes, is_contradictory
from diffalg.chains.splitting.regularization import normalized_towers, unnormalized_tower
from diffalg.chains.splitting.restarts import restarted, restarted_at_pair, with_postponed
from diffalg.chains.splitting.traversal import EASY_TERMS, EASY_WORK, Rival, Traversal
from diffalg.modular.points import are_large
from diffalg.ring.access import symbol_table
from diffalg.ring.workspace import Poly, Workspace


class RosenfeldGroebner(Traversal):
    """Decomposes systems of one workspace. Every case distinction goes through ``where_nonzero`` and ``where_zero``."""

    def __init__(self, space: Workspace, detour: Rival | None = None) -> None:
        super().__init__(space, detour)
        self._longest: int | None = None
        self._functions = frozenset(space.ring.functions)

    def start(
        self, equations: Sequence[Poly], inequations: Iterable[Poly], field: Sequence[Poly], *, restarts: bool = True
    ) -> list[Branch]:
        """The branch of a whole system, or none if it is plainly empty. ``field`` is the chain of the coefficients."""
        branch: Branch | None = Branch.over(TriangularSet(self.space, field))
        for inequation in inequations:
            branch = branch and self.where_nonzero(branch, inequation)
        # Without derivations, Krull's theorem says that a chain longer than the system lies in the others.
        self._longest = None if self.space.ring.derivations else len(equations) + len(field)
        if branch is None:
            return []
        branch = branch.with_equations(*equations)
        return [branch._replace(origin=Origin(branch)) if restarts and self.space.ring.derivations else branch]

    def _children(self, branch: Branch) -> Iterator[Branch] | None:
        """Impose the lowest pending equation or delta-polynomial that does not reduce to zero.

        That depends on the branch alone, and not on slots or earlier work, so every order of work gives one answer.
        """
        spend(STEP)
        if self._longest is not None and len(branch.solved.elements) > self._longest:
            return iter(())
        solved, key = branch.solved, symbol_table(branch.solved.space.ring).key
        pending = sorted(branch.pending, key=self.urgency)
        if branch.newest and self.is_seen_empty(branch):
            return iter(())
        # An equation as low as the newest element, such as a resultant, keeps the remainders of simplifying small.
        while pending and pending[0].rank[:1] <= branch.newest:
            if (fresh := restarted(branch, pending[0])) is not None:
                return iter(fresh)
            if p := self.remainder(pending.pop(0), solved):
                return self._impose(Branch(solved, tuple(pending), *branch[2:]), p)
        if branch.newest:
            simplified = self.simplified(
                Branch(solved, tuple(pending), branch.nonzero, branch.settled, (), branch.origin)
            )
            return iter([simplified] if simplified else [])
        pairs = [pair for pair in solved.critical_pairs() if pair[:2] not in branch.settled]
        pairs.sort(key=lambda pair: key(pair[2]))
        settled = branch.settled
        while pending or pairs:
            if pairs and (not pending or (key(pairs[0][2]), 0) < pending[0].rank):
                settled |= {pairs[0][:2]}
                if (fresh := restarted_at_pair(branch, *pairs[0])) is not None:
                    return iter(fresh)
                p = solved.cross_derivative(*pairs.pop(0))
            else:
                p = pending.pop(0)
                if (fresh := restarted(branch, p)) is not None:
                    return iter(fresh)
            if p := self.remainder(p, solved):
                return self._impose(Branch(solved, tuple(pending), branch.nonzero, settled, *branch[4:]), p)
        last = with_postponed(Branch(solved, (), branch.nonzero, settled, (), branch.origin))
        return last and iter([last])

    def urgency(self, p: Poly) -> tuple[Any, ...]:
        """Pending equations are imposed in this order."""
        return p.rank, len(p)

    def is_seen_empty(self, branch: Branch) -> bool:
        pairs = (pair for pair in branch.solved.critical_pairs() if pair[:2] not in branch.settled)
        return is_contradictory(branch.solved, branch.pending, pairs)

    def remainder(self, equation: Poly, solved: TriangularSet) -> Poly:
        return solved.space.one if cannot_vanish(equation, solved) else solved.reduce(equation)

    def _is_unit(self, p: Poly) -> bool:
        """Whether a reduced, nonzero polynomial belongs to the coefficient field."""
        return not p.has_leader or p.space.derivatives[p.leader].unknown in self._functions

    def _is_algebraic_number(self, branch: Branch, p: Poly) -> bool:
        """Whether a reduced ``p`` and an irreducible element are polynomials in one derivative, and so coprime."""
        element = branch.solved.elements.get(p.leader)
        return (
            element is not None
            and p.is_univariate
            and element.is_univariate
            and [times for _, times in element.factorization()] == [1]
        )

    def open_factors(self, branch: Branch, p: Poly) -> list[Poly]:
        """The irreducible factors of a reduced, nonzero ``p`` that may vanish on the branch, lowest first."""
        if self._is_unit(p) or self._is_algebraic_number(branch, p):
            return []
        support = p.support
        for known in branch.nonzero:
            for slot, degree in known.support.items():
                if support.get(slot, 0) < degree:
                    break
            else:
                spend(len(p) * min(len(known), EASY_TERMS))
                support = (p := p.without(known)[0]).support
        return _in_order(
            [f for f in factors_of(p) if not self._is_unit(f) and not self._is_algebraic_number(branch, f)]
        )

    def where_nonzero(self, branch: Branch, p: Poly) -> Branch | None:
        """The part of a branch on which ``p`` is not zero, unless that is seen to be empty."""
        if not p.has_leader:
            return branch if p else None
        p = branch.solved.reduce(p)
        return branch.with_inequations(*self.open_factors(branch, p)) if p else None

    def where_zero(self, branch: Branch, p: Poly) -> Branch | None:
        """The part of a branch on which ``p`` is zero, unless that is seen to be empty."""
        if not p.has_leader:
            return None if p else branch
        p = branch.solved.reduce(p)
        if not p:
            return branch
        factors = self.open_factors(branch, p)
        return branch.with_equations(p.space.squarefree(factors)) if factors else None

    def with_resultant(self, branch: Branch, resultant: Poly) -> Branch | None:
        return self.where_zero(branch, resultant)

    def vanishing_factors(self, branch: Branch, p: Poly) -> Iterator[tuple[Branch, Poly]]:
        """Share out the zeros of a reduced ``p`` among its irreducible factors, the highest first."""
        factors = self.open_factors(branch, p)
        while factors:
            factor = factors.pop()
            yield branch.with_inequations(*factors), factor

    def _impose(self, branch: Branch, equation: Poly) -> Iterator[Branch]:
        if parts := _separated(equation):
            yield branch.with_equations(*parts)
            return
        for case, p in self.vanishing_factors(branch, equation):
            rival = case.solved.elements.get(p.leader)
            yield from self._new_leader(case, p) if rival is None else self._common_roots(case, rival, p)

    def _new_leader(self, branch: Branch, p: Poly) -> Iterator[Branch]:
        """Impose an irreducible ``p``: its initial and separant are nonzero, or one of them vanishes."""
        initial, tail = p.initial_and_tail()
        if proper := self.where_nonzero(branch, initial):
            if p.leading_degree == 1 or p.is_univariate:
                yield proper.with_element(p)
            else:
                if regular := self.where_nonzero(proper, p.separant):
                    yield regular.with_element(p)
                if self.where_zero(proper, p.separant):
                    yield from self._multiple_roots(proper, p)
        if degenerate := self.where_zero(branch, initial):
            yield degenerate.with_equations(tail)

    def _multiple_roots(self, branch: Branch, p: Poly) -> Iterator[Branch]:
        """Impose ``p`` and its separant. For a restart ``p`` can be an element, since it is not differentiated."""
        if are_large([p]) and (fresh := restarted(branch.with_element(p), p.separant)) is not None:
            yield from fresh
        else:
            yield from (case.with_equations(gcd) for case, gcd in self._gcd_cases(branch, p, p.separant))

    def _common_roots(self, branch: Branch, rival: Poly, p: Poly) -> Iterator[Branch]:
        """Impose ``p``, which has the leader of an element. Their gcd divides that element, so its roots are simple."""
        if (fresh := restarted(branch, p)) is not None:
            yield from fresh
            return
        for case, gcd in self._gcd_cases(branch, rival, p):
            if gcd is rival:
                yield case
            elif tidy := case.solved.tidied(gcd):
                yield case.with_element(tidy)

    def _gcd_cases(self, branch: Branch, a: Poly, b: Poly) -> Iterator[tuple[Branch, Poly]]:
        """The parts on which ``a`` and ``b`` have a common root, each with their gcd there.

        ``a`` has a nonzero initial and the higher degree. The gcd is the first subresultant whose leading coefficient
        does not vanish, and all those before it vanish entirely.
        """
        leader = a.leader
        rest: Branch | None = branch
        sequence = subresultants(a, b, leader)
        if (cases := self.cases_by_factor(branch, [*sequence, a], leader)) is not None:
            yield from cases
            return
        for subresultant in sequence:
            assert rest is not None
            if not subresultant.degree(leader):
                rest = self.with_resultant(rest, subresultant)
            else:
                *lower, initial = subresultant.coefficients(leader)
                if case := self.where_nonzero(rest, initial):
                    yield case, subresultant
                rest = self.where_zero(rest, initial)
                rest = rest and rest.with_equations(*lower)
            if rest is None:
                return
        assert rest is not None
        yield rest, a

    def cases_by_factor(self, branch: Branch, sequence: list[Poly], leader: int) -> list[tuple[Branch, Poly]] | None:
        """The cases of a gcd, if just one derivative occurs beside the leader.

        At the roots of an irreducible factor of the resultant, just the multiples of that factor vanish. So the leading
        coefficients need no cases of their own.
        """
        resultant, *candidates = sequence
        keys = resultant.space.keys.keys()
        if resultant.degree(leader) or not are_large([resultant]) or not resultant.has_leader:
            return None
        if resultant.leader in branch.solved.elements or not branch.solved.is_reduced(resultant):
            return None
        if any(p.support.keys() & keys - {leader, resultant.leader} for p in sequence[-2:]):
            return None
        cases = []
        for factor in self.open_factors(branch, resultant):
            gcd = next((p for p in candidates[:-1] if p.initial.divided(factor) is None), sequence[-1])
            cases.append((branch.with_equations(factor), gcd))
        return cases

    def simplified(self, branch: Branch) -> Branch | None:
        """Reduce the elements by each other and the inequations by them, which shows most empty branches.

        Large elements would swell the remainders. Then only an inequation that a random point suspects is reduced.
        """
        solved = branch.solved.autoreduced()
        if solved is None:
            return None
        elements = solved.ascending()
        large = next((p.rank[:1] for p in elements if are_large([p])), None)
        kept, remainders, deferred = [], [], []
        for h in branch.nonzero:
            if solved.is_reduced(h):
                kept.append(h)
            elif large is not None and h.rank[:1] >= large:
                deferred.append(h)
            elif remainder := solved.reduce(h):
                remainders.append(remainder)
            else:
                return None
        if deferred and inequation_vanishes(solved, deferred):
            return None
        branch = Branch(solved, branch.pending, (*kept, *deferred), *branch[3:])
        for h in remainders:
            branch = branch.with_inequations(*self.open_factors(branch, h))
        return branch

    def regular_chains(self, branch: Branch) -> Iterator[Tower]:
        """The chains of a regular differential system. A single prime one may come unnormalised, if that is cheaper."""
        budget = EASY_WORK
        while (towers := within(budget, lambda: list(self.normalized_chains(branch)))) is None:
            if (towers := within(budget, partial(self.unnormalized_chain, branch))) is not None:
                return iter(towers) if towers else self.normalized_chains(branch)
            budget *= 4
        return iter(towers)

    def unnormalized_chain(self, branch: Branch) -> list[Tower]:
        return unnormalized_tower(branch)

    def normalized_chains(self, branch: Branch) -> Iterator[Tower]:
        return normalized_towers(branch)


def _in_order(factors: list[Poly]) -> list[Poly]:
    """By rank and size, and then as they print."""

    def size(p: Poly) -> tuple[object, ...]:
        return p.rank, len(p)

    if len(factors) < 2:
        return factors
    ordered = []
    for _, group in groupby(sorted(factors, key=size), key=size):
        alike = list(group)
        ordered += sorted(alike, key=lambda p: str(p.space.equation(p))) if len(alike) > 1 else alike
    return ordered


def _separated(p: Poly) -> list[Poly]:
    """The coefficients of ``p`` in an independent variable on which its unknowns do not depend, if one occurs."""
    space, table = p.space, symbol_table(p.space.ring)
    for i, variable in enumerate(space.ring.derivations):
        if (slot := space.slots.get(variable, -1)) in p.support:
            unknowns = (space.derivatives[s].unknown for s in p.support if s in space.derivatives)
            if not any(table.depends_on(unknown, i) for unknown in unknowns):
                return p.coefficients(slot)
    return []
