"""Rosenfeld-Groebner that solves each equation for whichever derivative is cheapest, as no ranking could.

Every derivative in the system gets an unknown of its own, so that the system has order zero, but for the equations that
tie those unknowns together. Under an orderly ranking the unknowns may then come in any order, and a branch changes that
order whenever it meets an equation that is better solved for another. To change the ranking of a branch does not change
its solutions. Nothing bounds the number of changes, so this runs only under a budget of work.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import count, product
from typing import TYPE_CHECKING, Any

from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.algebra.work import STEP, spend
from diffalg.chains.splitting.branch import Branch
from diffalg.chains.splitting.rosenfeld_groebner import RosenfeldGroebner
from diffalg.ring.access import redeclared, symbol_table
from diffalg.ring.symbols import Derivative, Symbol
from diffalg.ring.workspace import Poly, Workspace

if TYPE_CHECKING:
    from diffalg.ring.parent import Ring


class FirstOrder:
    """A ring with an unknown for each derivative in some polynomials, and for each of which it is a derivative."""

    def __init__(self, space: Workspace, polynomials: Sequence[Poly]) -> None:
        ring, table = space.ring, symbol_table(space.ring)
        self._original = space
        occurring = {p.space.derivatives[slot] for p in polynomials for slot in p.support if slot in p.space.keys}
        occurring = {d for d in occurring if d.unknown not in ring.functions}
        origin = (0,) * len(ring.derivations)
        below = {Derivative(d.unknown, e) for d in occurring for e in product(*(range(n + 1) for n in d.exponents))}
        below |= {Derivative(u, origin) for u in ring.unknowns if u not in ring.functions}
        ordered = sorted(below, key=lambda d: (d.order, table.key(d)), reverse=True)
        fresh = (name for k in count() if (name := f"jet{k}") not in table.names)
        self._meanings = {next(fresh) if d.order else d.unknown: d for d in ordered}
        self._stand_ins: dict[Symbol, Derivative] = {d: Derivative(name, origin) for name, d in self._meanings.items()}
        self._spellings = {
            name: f"{name}({', '.join(ring.derivations[i] for i in table.arguments[d.unknown])})" if origin else name
            for name, d in self._meanings.items()
        }
        self.space = Workspace(self.ranked(list(self._meanings)), self._stand_ins.values())

    def ranked(self, names: Sequence[str]) -> Ring:
        """The ring in which the unknowns are ranked by order, and then as they come here."""
        return redeclared(self._original.ring, ranking=", ".join(self._spellings[name] for name in names))

    def ties(self) -> list[Poly]:
        """The equations which say that one unknown is a derivative of another."""
        space = self.space
        return [
            space.variable(space.slot(lower.shifted(i))) - space.variable(space.slot(higher))
            for d, lower in zip(self._meanings.values(), self._stand_ins.values(), strict=True)
            for i in range(len(d.exponents))
            if (higher := self._stand_ins.get(d.shifted(i))) is not None
        ]

    def image(self, p: Poly) -> Poly:
        return self.space.adopt(p.raw, p.space.algebra, [self._stand_ins.get(s, s) for s in p.space.symbols])

    def preimage(self, p: Poly) -> Poly:
        return self._original.adopt(p.raw, p.space.algebra, list(map(self._meaning, p.space.symbols)))

    def _meaning(self, symbol: Symbol) -> Symbol:
        if isinstance(symbol, str) or (base := self._meanings.get(symbol.unknown)) is None:
            return symbol
        return Derivative(base.unknown, tuple(a + b for a, b in zip(base.exponents, symbol.exponents, strict=True)))


class Pivoting(RosenfeldGroebner):
    """Each branch has a workspace for its own ranking. Each ``variant`` breaks ties between pivots in another way."""

    def __init__(self, system: FirstOrder, variant: int) -> None:
        super().__init__(system.space)
        self._system = system
        names = [name for name in system.space.ring.unknowns if name not in self._functions]
        generator = random.Random(variant)
        self._handicaps = {name: generator.uniform(1, 3) if variant else 1 + k / 1000 for k, name in enumerate(names)}

    def urgency(self, p: Poly) -> tuple[Any, ...]:
        if not p.has_leader:
            return ()
        order = p.space.derivatives[p.leader].order
        degree = p.leading_degree if order else min(map(p.degree, self._unknowns_in(p)), default=0)
        return order, len(p) * degree * degree, p.rank

    def _unknowns_in(self, p: Poly) -> list[int]:
        derivatives = p.space.derivatives
        return [slot for slot in p.support if slot in derivatives and derivatives[slot].unknown in self._handicaps]

    def _new_leader(self, branch: Branch, p: Poly) -> Iterator[Branch]:
        slots = self._unknowns_in(p)
        if p.space.derivatives[p.leader].order == 0 and branch.solved.elements.keys().isdisjoint(slots):
            pivot = min(slots, key=lambda slot: self._cost(branch, p, slot))
            if pivot != p.leader:
                branch = self._reranked(branch, p.space.derivatives[pivot].unknown)
                p = branch.solved.space.transfer(p).primitive()
        return super()._new_leader(branch, p)

    def _cost(self, branch: Branch, p: Poly, slot: int) -> tuple[float, ...]:
        """A low degree keeps the resultants small, and a small initial the remainders and the degenerate case."""
        degree, space = p.degree(slot), p.space
        initial = p.split(slot, degree)[0]
        size = len(initial) + space.algebra.total_degree(initial.raw)
        elsewhere = sum(q.degree(slot) for q in branch.pending)
        return degree, (size + elsewhere / 4) * self._handicaps[space.derivatives[slot].unknown]

    def _reranked(self, branch: Branch, pivot: str) -> Branch:
        """The branch with ``pivot`` below the unknowns that are leaders, and above the others.

        An element whose leader changes by that is pending again.
        """
        spend(STEP)
        old = branch.solved.space
        leaders = {d.unknown for slot in branch.solved.elements if not (d := old.derivatives[slot]).order}
        names = sorted(self._handicaps, key=lambda u: (u not in leaders, u != pivot, old.ring.unknowns.index(u)))
        space = Workspace(self._system.ranked(names), old.symbols[: len(names)])
        kept: list[Poly] = []
        pending = list(map(space.transfer, branch.pending))
        for slot, element in branch.solved.elements.items():
            p = space.transfer(element)
            (kept if space.derivatives[p.leader] == old.derivatives[slot] else pending).append(p)
        nonzero = tuple(map(space.transfer, branch.nonzero))
        return Branch(TriangularSet(space, kept), tuple(pending), nonzero, origin=branch.origin)
