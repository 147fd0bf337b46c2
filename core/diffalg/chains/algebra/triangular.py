"""Reduction by a triangular set, where only the zeros of the remainder matter.

This is Ritt's reduction without its multiplier. Each step is a pseudo-division, by an element or a derivative of one,
that removes the highest reducible derivative or lowers its degree. A ranking is a well-ordering, so the steps end.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from diffalg.chains.algebra.reduction import pseudo_reduce
from diffalg.chains.algebra.work import primitive_part
from diffalg.modular.points import are_large
from diffalg.ring.access import symbol_table
from diffalg.ring.symbols import Derivative
from diffalg.ring.workspace import Poly, Workspace


class _Prolongation(NamedTuple):
    """A reduced derivative of an element. It stays so until the set reduces one of the ``slots`` that it has met."""

    polynomial: Poly
    slots: set[int]


class TriangularSet:
    """Polynomials none of whose leaders is a derivative of another.

    Their initials and separants are taken to be nonzero. So a remainder here is Ritt's up to factors of those, and
    vanishes at the same solutions.
    """

    def __init__(self, space: Workspace, elements: Iterable[Poly] = ()) -> None:
        self.space = space
        self.elements = {element.leader: element for element in elements}
        self._by_unknown: dict[str, list[int]] = {}
        """The leaders, lowest first."""
        for slot in sorted(self.elements, key=space.keys.__getitem__):
            self._by_unknown.setdefault(space.derivatives[slot].unknown, []).append(slot)
        self._owners: dict[int, int | None] = {}
        self._prolongations: dict[tuple[int, int], _Prolongation] = {}
        self._pairs: dict[tuple[int, ...], list[tuple[int, int, Derivative]]] = {}
        """The critical pairs of some leaders of one unknown. The sets that come from this one share it."""

    def __reduce__(self) -> tuple[object, ...]:
        return TriangularSet, (self.space, list(self.elements.values()))

    def ascending(self) -> list[Poly]:
        return [self.elements[slot] for slot in sorted(self.elements, key=self.space.keys.__getitem__)]

    def above(self, leader: int) -> list[Poly]:
        """The elements whose leaders are proper derivatives of ``leader``."""
        derivatives = self.space.derivatives
        kin = self._by_unknown.get(derivatives[leader].unknown, ())
        higher = {slot for slot in kin if slot != leader and derivatives[leader].divides(derivatives[slot])}
        return [p for slot, p in self.elements.items() if slot in higher] if higher else []

    def with_element(self, p: Poly) -> TriangularSet:
        """The set with ``p`` in place of the elements whose leaders are derivatives of its own."""
        derivatives = self.space.derivatives
        leader = derivatives[p.leader]
        replaced = {slot for slot in self._by_unknown.get(leader.unknown, ()) if leader.divides(derivatives[slot])}
        result = TriangularSet(self.space)
        result.elements = {slot: q for slot, q in self.elements.items() if slot not in replaced} | {p.leader: p}
        kin = [slot for slot in self._by_unknown.get(leader.unknown, ()) if slot not in replaced]
        result._by_unknown = self._by_unknown | {
            leader.unknown: sorted([*kin, p.leader], key=self.space.keys.__getitem__)
        }
        changed = {slot for slot in self.space.slots_of[leader.unknown] if leader.divides(derivatives[slot])}
        result._owners = self._owners.copy()
        for slot in changed:
            result._owners.pop(slot, None)
        result._prolongations = {key: own for key, own in self._prolongations.items() if changed.isdisjoint(own.slots)}
        result._pairs = self._pairs
        return result

    def owner(self, slot: int) -> int | None:
        """The nearest leader of which ``slot`` holds a derivative, proper or not."""
        if slot not in self._owners:
            derivatives = self.space.derivatives
            target = derivatives.get(slot)
            owner = None
            for leader in self._by_unknown.get(target.unknown, ()) if target else ():
                if target and derivatives[leader].divides(target):
                    owner = leader
            self._owners[slot] = owner
        return self._owners[slot]

    def _reducible(self, p: Poly, keeping: int | None, partly: bool = False) -> int | None:
        """The highest derivative in ``p`` that the set reduces."""
        owners, keys, highest = self._owners, self.space.keys, None
        for slot, degree in p.support.items():
            owner = owners[slot] if slot in owners else self.owner(slot)
            if owner is None or slot == keeping or (highest is not None and keys[slot] < keys[highest]):
                continue
            if owner != slot or (not partly and degree >= self.elements[slot].leading_degree):
                highest = slot
        return highest

    def is_reduced(self, p: Poly, *, keeping: int | None = None) -> bool:
        return self._reducible(p, keeping) is None

    def reduce(self, p: Poly, *, keeping: int | None = None, partly: bool = False, met: set[int] | None = None) -> Poly:
        """The remainder of ``p``, leaving alone the derivative ``keeping``, or if ``partly`` all the leaders.

        ``met`` gains the slots on which the divisors depend.
        """
        while (slot := self._reducible(p, keeping, partly)) is not None:
            owner = self._owners[slot]
            assert owner is not None
            slots: Iterable[int]
            if owner == slot:
                divisor, slots = self.elements[slot], self.elements[slot].support
            else:
                divisor, slots = self._prolongations.get((owner, slot)) or self._prolonged(owner, slot)
            if met is not None:
                met.update(slots)
            p = pseudo_reduce(p, divisor)[0]
        return p

    def is_partly_reduced(self, p: Poly) -> bool:
        return all(self.owner(slot) in (None, slot) for slot in p.support)

    def partly_reduced(self, p: Poly) -> Poly:
        """A remainder of ``p`` with no proper derivative of a leader."""
        return p if self.is_partly_reduced(p) else self.reduce(p)

    def tidied(self, p: Poly, met: set[int] | None = None) -> Poly | None:
        """``p``, whose initial is nonzero, reduced below its leader. ``None`` if that shows the initial to be zero."""
        leader = p.leader
        reduced = self.reduce(p, keeping=leader, met=met)
        return primitive_part(reduced, leader) if reduced.rank == p.rank else None

    def partly_tidied(self, p: Poly) -> Poly | None:
        """An element without the proper derivatives of leaders. ``None`` if that shows its initial to be zero."""
        reduced = self.reduce(p, partly=True)
        return primitive_part(reduced, p.leader) if reduced.degree(p.leader) == p.leading_degree else None

    def autoreduced(self) -> TriangularSet | None:
        """The set with each element reduced, as long as those below it are small. ``None`` if an initial is zero."""
        result, elements = self, self.ascending()
        for element in elements:
            if not result.is_reduced(element, keeping=element.leader):
                if (tidy := result.tidied(element)) is None:
                    return None
                result = result.with_element(tidy)
            if are_large([element]):
                break
        return result

    def prolongation(self, leader: int, target: Derivative) -> Poly:
        """The derivative of an element whose leader is ``target``, reduced below that leader."""
        return self._prolonged(leader, self.space.slot(target)).polynomial

    def _prolonged(self, leader: int, slot: int) -> _Prolongation:
        space, known = self.space, self._prolongations
        if (leader, leader) not in known:
            known[leader, leader] = _Prolongation(self.elements[leader], set(self.elements[leader].support))
        start, path = space.derivatives[leader], []
        while (leader, slot) not in known:
            target = space.derivatives[slot]
            path.append(next(i for i, times in enumerate(start.operator_to(target)) if times))
            slot = space.slot(target.shifted(path[-1], -1))
        result = known[leader, slot]
        for derivation in reversed(path):
            p = result.polynomial.derivative(derivation)
            met = result.slots.union(p.support)
            result = known[leader, p.leader] = _Prolongation(self.tidied(p, met) or p, met)
        return result

    def critical_pairs(self) -> list[tuple[int, int, Derivative]]:
        """The pairs of leaders on which coherence rests, each with its lowest common derivative."""
        found = []
        for slots in self._by_unknown.values():
            if len(slots) > 1:
                if (key := tuple(slots)) not in self._pairs:
                    self._pairs[key] = list(self._pairs_among(slots))
                found += self._pairs[key]
        return found

    def _pairs_among(self, slots: list[int]) -> Iterator[tuple[int, int, Derivative]]:
        """By the analogue of Buchberger's second criterion, a pair follows from two with lower common derivatives."""
        leaders = [self.space.derivatives[slot] for slot in slots]
        for (i, a), (j, b) in combinations(zip(slots, leaders, strict=True), 2):
            common = a.lcm(b)
            if not any(c.divides(common) and a.lcm(c) != common != b.lcm(c) for c in leaders if a != c != b):
                yield i, j, common

    def cross_derivative(self, first: int, second: int, common: Derivative) -> Poly:
        """The delta-polynomial of a critical pair, up to the reduction of its two halves."""
        return pseudo_reduce(self.prolongation(first, common), self.prolongation(second, common))[0]


def idle_derivatives(p: Poly) -> list[Poly]:
    """The derivatives of ``p`` by the variables on which its leader does not depend.

    They are its delta-polynomials with the unwritten equations such as ``c' = 0``.
    """
    ring = p.space.ring
    arguments = symbol_table(ring).arguments[p.space.derivatives[p.leader].unknown]
    return [p.derivative(i) for i in range(len(ring.derivations)) if i not in arguments]
