"""The algebra of a regular chain: remainders, inverses, and splitting at zero divisors.

With K the coefficient field and N the derivatives that are no leaders, a chain is a tower of extensions of the field
K(N), and what it defines is a product of fields. A polynomial is *regular* if it is zero in none of them. If it is zero
in only some, its gcd with an element of the chain splits that element into two of lower degree. Each question is passed
down to a shorter tower or to one of lower degree, so the recursion ends. See Boulier and Lemaire, normal-form paper,
section 4 and Appendix A.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from diffalg.chains.algebra.irreducibility import is_field, norm, sample_number
from diffalg.chains.algebra.reduction import pseudo_reduce
from diffalg.chains.algebra.work import resultant_cofactor, spend, subresultants, weighted_length
from diffalg.modular.points import ModularPoint, are_large
from diffalg.ring.workspace import Poly, Workspace

_SHORT = 10


class Tower:
    """A normalised regular chain, lowest leader first: autoreduced, primitive, and with initials free of leaders."""

    is_normalized = True

    def __init__(self, space: Workspace, elements: Iterable[Poly] = ()) -> None:
        self.space = space
        self.elements = tuple(elements)
        self.by_leader = {element.leader: element for element in self.elements}
        self._samples: dict[int, int] = {}

    def reduce(self, p: Poly) -> tuple[Poly, list[Poly]]:
        """The remainder of a partially reduced ``p``, and the factors, all in K[N], by which ``p`` was multiplied."""
        multipliers: list[Poly] = []
        for element in reversed(self.elements):
            if p.degree(element.leader) >= element.leading_degree:
                p, used = pseudo_reduce(p, element)
                multipliers += used
        return p, multipliers

    def remainder(self, p: Poly) -> Poly:
        return self.reduce(p)[0]

    def _is_reduced(self, p: Poly) -> bool:
        return all(p.degree(element.leader) < element.leading_degree for element in self.elements)

    def _top(self, p: Poly) -> int | None:
        """The position of the highest element whose leader occurs in ``p``."""
        support = p.support
        return next((k for k in reversed(range(len(self.elements))) if self.elements[k].leader in support), None)

    def inverse(self, p: Poly, likely: Sequence[Poly] = ()) -> tuple[Poly, Poly]:
        """A pseudoinverse pair ``(u, r)``: ``u*p = r`` modulo the chain, with ``r`` in K[N].

        ``r`` is zero exactly when ``p`` is zero or a zero divisor. No remainder of the Euclidean algorithm is
        inverted on the way, so an intermediate zero divisor does no harm. The two are coprime, which is found sooner
        if the factors that are ``likely`` to cancel are given.
        """
        space = self.space
        cofactor, is_lowest = space.one, True
        while True:
            p, multipliers = self.reduce(p)
            if multipliers:
                cofactor, is_lowest = space.product([cofactor, *multipliers]), False
            if (k := self._top(p)) is None:
                break
            element = self.elements[k]
            spend(element.leading_degree**2 * weighted_length(p) * max(len(p), len(element)))
            content = p.content(element.leader)
            p, step = _coprime(*_norm_and_cofactor(element, p if content.is_number else p // content), likely)
            spend(len(cofactor) * len(step))
            is_lowest = is_lowest and cofactor.is_number and content.is_number
            p, cofactor = p * content, cofactor * step
        reduced, multipliers = self.reduce(cofactor)
        if is_lowest and reduced is cofactor:
            return cofactor, p
        denominator, cofactor = _coprime(space.product([p, *multipliers]), reduced, likely)
        return cofactor, denominator

    def extended(self, p: Poly, leader: int | None = None) -> Tower:
        """This tower with ``p`` on top. The leading coefficient of ``p`` in ``leader`` must be regular."""
        leader = p.leader if leader is None else leader
        p = self.remainder(p).primitive_part(leader)
        degree = p.degree(leader)
        initial, tail = p.split(leader, degree)
        if self._top(initial) is not None:
            cofactor, denominator = self.inverse(initial)
            spend(len(cofactor) * len(tail))
            tail, multipliers = self.reduce(cofactor * tail)
            head = self.space.product([denominator, *multipliers, self.space.variable(leader) ** degree])
            p = (head + tail).primitive_part(leader)
        return Tower(self.space, (*self.elements, p))

    def _rebuilt(self, upper: Iterable[Poly]) -> Tower:
        tower = self
        for element in upper:
            tower = tower.extended(element)
        return tower

    def regularize(self, p: Poly) -> list[tuple[Tower, bool]]:
        """Split the tower so that on each part ``p`` is zero (``True``) or regular (``False``)."""
        if p and (self._top(p) is None or (self._is_reduced(p) and self._is_plainly_prime) or self._seen_regular(p)):
            return [(self, False)]
        p = self.remainder(p)
        if not p or (k := self._top(p)) is None or self._is_plainly_prime:
            return [(self, not p)]
        parts = list(self._split(p, k))
        return [(self, parts[0][1])] if len({zero for _, zero in parts}) == 1 else parts

    def _split(self, p: Poly, k: int) -> Iterator[tuple[Tower, bool]]:
        """The gcd of ``p`` and element ``k`` is the first subresultant whose leading coefficient is not zero."""
        element, upper = self.elements[k], self.elements[k + 1 :]
        leader = element.leader
        undecided = [Tower(self.space, self.elements[:k])]
        for candidate in subresultants(element, p, leader):
            degree = candidate.degree(leader)
            parts = [part for lower in undecided for part in lower.regularize(candidate.split(leader, degree)[0])]
            undecided = [lower for lower, zero in parts if zero]
            for lower in (lower for lower, zero in parts if not zero):
                if degree == 0:
                    yield lower._rebuilt((element, *upper)), False
                    continue
                common = lower.extended(candidate, leader)
                yield common._rebuilt(upper), True
                quotient, _ = self.space.algebra.pseudo_divide(element.raw, common.elements[-1].raw, leader)
                yield from lower.extended(Poly(self.space, quotient))._rebuilt(upper).regularize(p)
        for lower in undecided:
            yield lower._rebuilt((element, *upper)), True

    def where_regular(self, p: Poly) -> list[Tower]:
        """The parts that remain when the ideal is saturated by ``p``."""
        return [tower for tower, zero in self.regularize(p) if not zero]

    def is_regular(self, p: Poly) -> bool:
        return not any(zero for _, zero in self.regularize(p))

    @cached_property
    def _nonlinear(self) -> list[Poly]:
        return [element for element in self.elements if element.leading_degree > 1]

    @cached_property
    def _is_plainly_prime(self) -> bool:
        if len(self._nonlinear) != 1:
            return not self._nonlinear
        return [count for _, count in self._nonlinear[0].factorization()] == [1]

    def _sampled(self, p: Poly) -> Poly:
        """``p`` with every variable but the leaders set to a number, the same in every call."""
        for slot in p.support:
            if slot not in self._samples and slot not in self.by_leader:
                self._samples[slot] = sample_number(slot)
        return p.specialized(self._samples)

    @cached_property
    def _sampled_elements(self) -> list[Poly] | None:
        """The tower over Q that the sample makes of this one, unless an initial vanishes there."""
        images = [self._sampled(element) for element in self.elements]
        keeps_ranks = all(a.degree(b.leader) == b.leading_degree for a, b in zip(images, self.elements, strict=True))
        return images if keeps_ranks else None

    def _seen_regular(self, p: Poly) -> bool:
        """Whether a random sample proves ``p`` regular. ``False`` proves nothing."""
        if self._is_plainly_prime:
            return self._point is not None and self._point(p) != 0
        if self._sampled_elements is None:
            return False
        algebra, tower = self.space.algebra, [(q.leader, q.raw) for q in self._sampled_elements]
        return not algebra.is_zero(norm(algebra, self._sampled(p).raw, tower))

    @cached_property
    def _point(self) -> ModularPoint | None:
        return ModularPoint.on(self.elements) if are_large(self.elements) else None

    @cached_property
    def is_provably_prime(self) -> bool:
        """Whether the tower was shown to be a field. ``False`` proves nothing."""
        if len(self._nonlinear) < 2 or self._sampled_elements is None:
            return self._is_plainly_prime
        spare = self.space.slot("(value of a linear form)")
        tower = [(q.leader, q.raw) for q in self._sampled_elements if q.leading_degree > 1]
        return is_field(self.space.algebra, tower, spare)


def _norm_and_cofactor(element: Poly, p: Poly) -> tuple[Poly, Poly]:
    """``(r, u)`` with ``u*p = r`` modulo the element, and ``r`` free of its leader."""
    space, slot = p.space, element.leader
    if element.leading_degree != 3 or p.degree(slot) != 2 or not element.initial.is_number or len(p) < _SHORT:
        return resultant_cofactor(element, p, slot)
    # Cramer's rule on the matrix of the product by p. At this size it needs no division, and no longer products.
    x, columns = space.variable(slot), []
    for _ in range(3):
        columns.append([*p.coefficients(slot), space.zero, space.zero, space.zero][:3])
        p = pseudo_reduce(p * x, element)[0]
    a, b, c = columns
    minors = [b[1] * c[2] - c[1] * b[2], c[1] * a[2] - a[1] * c[2], a[1] * b[2] - b[1] * a[2]]
    determinant = space.sum(column[0] * minor for column, minor in zip(columns, minors, strict=True))
    return determinant, minors[0] + x * (minors[1] + x * minors[2])


def _coprime(a: Poly, b: Poly, likely: Iterable[Poly]) -> tuple[Poly, Poly]:
    """Both without their common factor. As ``a`` is a norm, that factor is regular unless ``a`` is zero."""
    if not a:
        return a, b
    for factor in likely:
        while (shorter := b.divided(factor)) is not None and (quotient := a.divided(factor)) is not None:
            a, b = quotient, shorter
    common = a.gcd(b)
    return (a, b) if common.is_number else (a // common, b // common)
