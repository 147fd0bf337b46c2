"""Algebraic systems with finitely many solutions, by Groebner bases where resultants would swell.

A basis modulo a prime shows whether the solutions are likely to be finitely many. It only steers: a solution may have
that prime in a denominator. The basis is then computed over Q for a graded order, which is far the cheapest, and linear
algebra in the quotient changes it to the lexicographic one (Faugere, Gianni, Lazard and Mora, 1993). That basis has the
ideal of the system, and is nearly triangular.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, islice
from math import prod
from operator import le
from typing import TYPE_CHECKING, Any

from diffalg.chains.algebra.work import spend
from diffalg.modular.primes import primes
from diffalg.ring.workspace import Poly, Workspace
from diffalg_backends.modular_polynomials import ModularPolynomials

if TYPE_CHECKING:
    from diffalg.chains.algebra.tower import Tower
    from diffalg.ring.parent import Ring
    from diffalg_backends import Monomial

_MOST_SOLUTIONS = 600
_MODULAR_EFFORT = 20_000_000
_DIVISION = 400
"""The work of a division beside its terms."""


class _GradedRationals(ModularPolynomials):
    """The polynomials of characteristic zero, for Buchberger's algorithm.

    The backends order terms lexicographically. So a monomial is stored behind the partial sums of its exponents, the
    longest first, which compare as the graded reverse lexicographic order does.
    """

    def __init__(self, ring: Ring, count: int) -> None:
        super().__init__(count, 0)
        self._space = Workspace(ring)
        for k in range(2 * count):
            self._space.slot(f"(graded {k})")
        self._padding = (0,) * (self._space.algebra.count - 2 * count)
        self._heads: dict[int, tuple[Poly, list[tuple[int, int]], Poly]] = {}

    def from_terms(self, terms: Mapping[Monomial, Any]) -> Poly:
        stored = {(*reversed([*accumulate(m)]), *m, *self._padding): c for m, c in terms.items()}
        return Poly(self._space, self._space.algebra.from_terms(stored))

    def terms(self, p: Poly) -> dict[Monomial, Any]:
        return dict(self._terms(p))

    def _terms(self, p: Poly) -> Iterator[tuple[Monomial, Any]]:
        return ((m[self.count : 2 * self.count], c) for m, c in self._space.algebra.sorted_terms(p.raw))

    def leading_term(self, p: Poly) -> tuple[Monomial, Any]:
        return next(self._terms(p))

    def monic(self, p: Poly) -> Poly:
        return Poly(self._space, self._space.algebra.monic(p.raw))

    def remainder(self, p: Poly, q: Poly) -> Poly:
        """``q`` is monic."""
        if id(q) not in self._heads:
            monomial = self.leading_term(q)[0]
            powers = [(self.count + i, e) for i, e in enumerate(monomial) if e]
            head = self.from_terms({monomial: 1})
            self._heads[id(q)] = q, powers, head // self._space.product(self._space.variable(i) ** e for i, e in powers)
        _, powers, sums = self._heads[id(q)]
        while all(p.degree(slot) >= exponent for slot, exponent in powers):
            multiples = p
            for slot, exponent in powers:
                multiples = multiples.split(slot, exponent)[0]
            spend(_DIVISION + len(p) + 8 * len(multiples) * len(q))
            if not multiples:
                break
            p = p - multiples // sums * q
        return p


def may_be_finite(equations: Sequence[Poly]) -> bool:
    """Whether the coefficients are numbers, and the unknowns no more than the equations."""
    symbols = {p.space.symbols[slot] for p in equations for slot in p.support}
    return 0 < len(symbols) <= len(equations) and not any(
        isinstance(s, str) or s.unknown in equations[0].space.ring.functions for s in symbols
    )


def until_all_found(equations: Sequence[Poly], towers: Iterable[Tower]) -> list[Tower]:
    """The towers of a system that may be finite. One with as many points as Bezout's bound ends the search.

    The degrees of all the components, of any dimension, add up to no more than the product of those of the equations
    (Heintz, "Definability and fast quantifier elimination in algebraically closed fields", 1983, Theorem 1).
    """
    unknowns = len({slot for p in equations for slot in p.support})
    bound = prod(p.space.algebra.total_degree(p.raw) for p in equations)
    found = []
    for tower in towers:
        found.append(tower)
        if len(tower.elements) == unknowns and prod(p.leading_degree for p in tower.elements) == bound:
            break
    return found


def lexicographic_basis(equations: Sequence[Poly]) -> list[Poly] | None:
    """Polynomials with the ideal of the equations, or ``None`` unless these have finitely many solutions over Q.

    Derivatives count as unrelated variables.
    """
    if not may_be_finite(equations):
        return None
    space = equations[0].space
    slots = sorted({slot for p in equations for slot in p.support}, key=space.keys.__getitem__, reverse=True)
    given = [
        {tuple(m[slot] for slot in slots): int(c.numerator) for m, c in space.algebra.terms(p.primitive().raw).items()}
        for p in equations
    ]
    residues = space.ring.backend.polynomials_modulo(len(slots), next(primes()))
    image = residues.groebner_basis(map(residues.from_terms, given), effort=_MODULAR_EFFORT)
    if image is None or _under_stairs(residues, image) is None:
        return None
    rationals = _GradedRationals(space.ring, len(slots))
    basis = rationals.groebner_basis(map(rationals.from_terms, given))
    if basis is None or (monomials := _under_stairs(rationals, basis)) is None:
        return None
    if not monomials:
        return [space.one]
    small = space.ring.backend.polynomial_ring(len(slots))
    symbols = [space.symbols[slot] for slot in slots]
    relations = _relations(rationals, basis, monomials, space)
    return [space.adopt(small.from_terms(terms), small, symbols).primitive() for terms in relations]


def _raised(monomial: Monomial, i: int) -> Monomial:
    return (*monomial[:i], monomial[i] + 1, *monomial[i + 1 :])


def _is_multiple(monomial: Monomial, corners: Sequence[Monomial]) -> bool:
    return any(all(map(le, corner, monomial)) for corner in corners)


def _under_stairs(ring: ModularPolynomials, basis: Sequence[Any]) -> list[Monomial] | None:
    """The monomials that the basis does not reduce, unless they are too many."""
    corners = [ring.leading_term(g)[0] for g in basis]
    if not all(any(corner[i] == sum(corner) for corner in corners) for i in range(ring.count)):
        return None
    found = [m for m in [(0,) * ring.count] if not _is_multiple(m, corners)]
    for i in range(ring.count):
        for monomial in islice(found, _MOST_SOLUTIONS):
            if not _is_multiple(higher := _raised(monomial, i), corners):
                found.append(higher)
    return found if len(found) < _MOST_SOLUTIONS else None


def _relations(
    ring: _GradedRationals, basis: Sequence[Poly], monomials: Sequence[Monomial], space: Workspace
) -> Iterator[dict[Monomial, Any]]:
    """The lexicographic basis: the first linear relations among the normal forms of monomials, taken in that order."""
    forms = {(0,) * ring.count: ring.one}
    independent = list(forms)
    corners: list[Monomial] = []
    for i in reversed(range(ring.count)):
        layer = list(independent)
        while layer:
            candidates: list[Monomial] = []
            # The lowest variable has layers of one monomial, which are tested together.
            for _ in range(len(monomials) if i == ring.count - 1 else 1):
                pairs = [(m, _raised(m, i)) for m in layer if not _is_multiple(_raised(m, i), corners)]
                forms |= {higher: ring.normal_form(forms[m] * ring.variable(i), basis) for m, higher in pairs}
                layer = [higher for _, higher in pairs]
                candidates += layer
            columns = independent + candidates
            vectors = [ring.terms(forms[m]) for m in columns]
            spend(len(monomials) ** 2 * len(columns) * 10)
            rows = [[vector.get(m, 0) for vector in vectors] for m in monomials]
            for vector in space.algebra.null_space(rows, len(columns)):
                relation = {m: c for m, c in zip(columns, vector, strict=True) if c}
                if not _is_multiple(max(relation), corners):
                    corners.append(max(relation))
                    yield relation
            independent = [m for m in columns if not _is_multiple(m, corners)]
            layer = [m for m in layer if m in independent]
