"""Proofs that a branch of Rosenfeld-Groebner has no solution, found modulo a prime where exact remainders would swell.

A branch is empty if one of its equations cannot vanish, or one of its inequations must. Each test here answers ``True``
only with a proof. ``False`` says nothing, and the branch is then split as usual.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from math import prod

from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.algebra.work import spend
from diffalg.modular.points import ModularPoint, are_large
from diffalg.ring.symbols import Derivative
from diffalg.ring.workspace import Poly

_MOST_ZEROS = 64
_EVALUATION, _ROOTS = 200, 1000
"""The work for each term, and for the square of a degree."""


def is_contradictory(
    solved: TriangularSet, equations: Sequence[Poly], pairs: Iterable[tuple[int, int, Derivative]]
) -> bool:
    """Whether an equation is shown unable to vanish, or the two halves of a critical pair unable to agree."""
    elements = list(solved.elements.values())
    if not are_large(elements) or not any(p.is_univariate for p in elements):
        return False
    derivatives = solved.space.derivatives
    halves = (
        solved.elements[leader].differentiated(derivatives[leader].operator_to(common))
        for *leaders, common in pairs
        if all(_determining(solved.elements[leader], solved) for leader in leaders)
        for leader in leaders
    )
    return any(cannot_vanish(p, solved) for p in chain(equations, halves))


def cannot_vanish(p: Poly, solved: TriangularSet) -> bool:
    """Whether ``p`` is shown nonzero at each of the finitely many values that the set leaves to its derivatives."""
    elements = _determining(p, solved)
    return bool(elements) and are_large(elements) and is_seen_regular(p, elements)


def is_seen_regular(p: Poly, elements: Sequence[Poly]) -> bool:
    """Whether ``p`` is shown nonzero on each component of a triangular set, in which each follows what it needs.

    The roots of an irreducible lowest element are conjugate, so it is enough to look above one of them. If no initial
    vanishes there modulo the prime, a common zero over Q would reduce to one, and the norm of ``p`` would be zero.
    """
    derivatives = p.space.derivatives

    def rests_on(q: Poly, lower: Sequence[Poly], *, properly: bool = False) -> bool:
        slots = (slot for slot in q.support if slot in derivatives and not (properly and slot in leaders))
        return any(f is not q and derivatives[f.leader].divides(derivatives[s]) for s in slots for f in lower)

    leaders = {element.leader for element in elements}
    first = next((q for q in elements if q.leading_degree > 1 and not rests_on(q, elements)), elements[0])
    elements = [first, *(q for q in elements if q is not first)]
    if [count for _, count in first.factorization()] != [1]:
        return False
    length = next((k for k, element in enumerate(elements) if k and element.leading_degree > 1), len(elements))
    upper = elements[length:]
    if prod(element.leading_degree for element in upper) > _MOST_ZEROS:
        return False
    slots = [element.leader for element in upper]
    if any(rests_on(q, upper, properly=True) for q in (p, *upper)):
        return False
    spend(_EVALUATION * sum(map(len, (p, *elements))) + _ROOTS * first.leading_degree**2)
    if (point := ModularPoint.on(elements[:length])) is None:
        return False
    images = [point.restricted(element, slots) for element in upper]
    algebra = p.space.algebra
    initials = [a.split(b.leader, b.leading_degree)[0] for a, b in zip(images, upper, strict=True)]
    for norm in (*initials, point.restricted(p, slots)):
        for element, slot in zip(reversed(images), reversed(slots), strict=True):
            if norm.degree(slot):
                norm = Poly(p.space, algebra.resultant(element.raw, norm.raw, slot))
        if not int(algebra.leading_coefficient(norm.raw).numerator) % point.prime:
            return False
    return True


def _determining(p: Poly, solved: TriangularSet) -> list[Poly]:
    """The elements on which the value of ``p`` depends, lowest first; none if it depends on any other derivative."""
    keys = p.space.keys
    needed: set[int] = set()
    pending = [p]
    while pending:
        for slot in pending.pop().support.keys() & keys.keys():
            if (owner := solved.owner(slot)) is None:
                return []
            if owner not in needed:
                needed.add(owner)
                pending.append(solved.elements[owner])
    return [solved.elements[slot] for slot in sorted(needed, key=keys.__getitem__)]


def inequation_vanishes(solved: TriangularSet, inequations: Sequence[Poly]) -> bool:
    """Whether an inequation, initial or separant is shown zero, by an exact reduction that random points suggest."""
    elements, point = solved.ascending(), None
    waiting = sorted(inequations, key=lambda h: (h.rank, len(h)), reverse=True)
    for count, top in enumerate(elements, 1):
        point = point if point and point.extend(top) else ModularPoint.on(elements[:count])
        if point is None:
            # No simple root: probably the initial is zero, or the separant is on every root.
            separant = solved.reduce(top.separant) if solved.reduce(top.initial) else top.space.zero
            return not solved.reduce(separant**top.leading_degree)
        while waiting and (count == len(elements) or waiting[-1].rank[:1] < elements[count].rank[:1]):
            if not point(h := waiting.pop()) and not solved.reduce(h):
                return True
        if not waiting:
            break
    return False
