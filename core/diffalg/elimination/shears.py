"""Shears: substitutions ``v -> v + c*m``, with ``m`` a quotient of monomials, that make polynomials shorter.

Models are full of sums that act as one symbol: a total rate ``k1 + k2``, a filtered output ``y' + k*y``. Eliminating
with each such sum as a variable, and expanding once at the end, saves most of the terms of every product on the way.
:func:`shortened` finds the shears, and :func:`restored` undoes them on the result.

Once the denominator of ``m`` is inverted a shear is an automorphism, so it keeps irreducible polynomials irreducible.
The search is greedy, and only affects the time. Each shear that it accepts lowers the product of the numbers of terms,
so it ends.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import compress
from math import prod
from operator import sub
from typing import TYPE_CHECKING, NamedTuple

from diffalg.modular.samples import BadSample, random_residues
from diffalg.progress import report
from diffalg.ring.quotients import cleared_value

if TYPE_CHECKING:
    from diffalg_backends import Monomial, Polynomial, PolynomialRing

_TRIED = 40
"""How many of the likeliest shears are carried out in a round."""
_PATIENCE = 4
"""The search stops after this many shears that have not paid their price."""
_TERMS_READ = 1000
"""A longer polynomial proposes no shear."""
_PROBES = 10
"""How many terms with a variable are paired with all others, to propose its shears."""
_MODULUS = 2**30 - 35


class Shear(NamedTuple):
    """``variable`` becomes itself plus ``coefficient`` times the monomial with these ``exponents``, some negative."""

    variable: int
    exponents: Monomial
    coefficient: Fraction

    def inverse(self) -> Shear:
        return self._replace(coefficient=-self.coefficient)

    def apply(self, algebra: PolynomialRing, p: Polynomial) -> Polynomial:
        """The numerator of the image. No variable of the denominator may divide ``p``."""
        if (degree := algebra.degree(p, self.variable)) <= 0:
            return p
        below = algebra.from_terms({tuple(max(-e, 0) for e in self.exponents): 1})
        above = algebra.from_terms({tuple(max(e, 0) for e in self.exponents): self.coefficient})
        result = cleared_value(algebra, p, self.variable, (algebra.variable(self.variable) * below + above, below))
        if min(self.exponents) >= 0:
            return result
        # Shearing back shows that the image has no higher power of the denominator than this.
        return algebra.exact_quotient(result, algebra.gcd(result, algebra.power(below, 2 * degree)))


def shortened(
    algebra: PolynomialRing, polynomials: Sequence[Polynomial], levels: Sequence[int], invertible: int, price: Fraction
) -> tuple[list[Polynomial], list[Shear]]:
    """The polynomials after some shears, and the shears in the order in which they were applied.

    The ``m`` of a variable has only variables of at most its level, and in its denominator only those from number
    ``invertible`` on.
    Undoing a shear takes passes over the whole answer, so each must shorten the polynomials by the factor ``price``.
    """
    current = list(polynomials)
    shears: list[Shear] = []
    best = Fraction(_size(algebra, current)), current, 0
    proposals: list[_Proposals | None] = [None] * len(current)
    while len(shears) - best[2] < _PATIENCE:
        for k, p in enumerate(current):
            if (own := proposals[k]) is None or own.polynomial is not p:
                is_read = algebra.length(p) <= _TERMS_READ
                proposals[k] = _Proposals(p, list(_cancelling(algebra, p, levels, invertible)) if is_read else [])
        size, likely = _size(algebra, current), _likely(algebra, filter(None, proposals))
        sizes = {s: _size(algebra, [s.apply(algebra, p) for p in current]) for s in likely}
        gaining = sorted((s for s in sizes if sizes[s] < size), key=sizes.__getitem__)
        if not gaining:
            break
        for shear in gaining:
            images = [shear.apply(algebra, p) for p in current]
            # Within a round, those that gain at least half as much as the first.
            if Fraction(_size(algebra, images), _size(algebra, current)) ** 2 <= Fraction(sizes[gaining[0]], size):
                shears.append(shear)
                current = images
                if (cost := _size(algebra, current) * price ** len(shears)) < best[0]:
                    best = cost, current, len(shears)
    return best[1], shears[: best[2]]


def restored(algebra: PolynomialRing, p: Polynomial, shears: Sequence[Shear]) -> Polynomial:
    """``p`` in the variables from before the shears."""
    for done, shear in enumerate(reversed(shears)):
        report("substitutions", done, len(shears), terms=algebra.length(p))
        p = shear.inverse().apply(algebra, p)
    return p


def moved(values: Sequence[int], shears: Sequence[Shear], prime: int) -> list[int]:
    """A zero modulo a prime of the polynomials after the shears, from a zero of those before."""
    point = list(values)
    for v, exponents, c in shears:
        try:
            step = prod(pow(x, e, prime) for x, e in zip(point, exponents, strict=True)) * pow(c.denominator, -1, prime)
        except ValueError:
            raise BadSample from None
        point[v] = (point[v] - c.numerator * step) % prime
    return point


def _size(algebra: PolynomialRing, polynomials: Sequence[Polynomial]) -> int:
    return prod(map(algebra.length, polynomials))


class _Proposals(NamedTuple):
    """The shears that a polynomial proposes, each with the terms that it cancels. They last while it is unchanged."""

    polynomial: Polynomial
    shears: list[tuple[Shear, int]]


def _likely(algebra: PolynomialRing, proposals: Iterable[_Proposals]) -> list[Shear]:
    """The shears under which the largest share of the terms cancel others."""
    gains: dict[Shear, Fraction] = {}
    for p, shears in proposals:
        for shear, gain in shears:
            gains[shear] = gains.get(shear, 0) + Fraction(gain, algebra.length(p))
    return sorted(gains, key=gains.__getitem__, reverse=True)[:_TRIED]


class _HashedTerm(NamedTuple):
    monomial: Monomial
    coefficient: int
    residue: int
    """Its value at a random point, so that equal quotients of terms are found by hashing small integers."""


def _cancelling(
    algebra: PolynomialRing, p: Polynomial, levels: Sequence[int], invertible: int
) -> Iterator[tuple[Shear, int]]:
    """Shears by which terms ``a*v^k*n`` cancel terms ``b*v^(k-1)*m*n``, each with how many."""
    point, terms = random_residues(algebra.count, _MODULUS, "shears"), []
    for monomial, c in algebra.sorted_terms(algebra.primitive(p)[1]):
        residue = int(c.numerator) * prod(map(pow, compress(point, monomial), filter(None, monomial))) % _MODULUS
        terms.append(_HashedTerm(monomial, int(c.numerator), residue))
    by_residue = {term.residue: term for term in terms if term.residue}
    for v in algebra.support(p):
        layers: dict[int, list[int]] = {}
        for term in by_residue.values():
            layers.setdefault(term.monomial[v], []).append(term.residue)
        inverse = pow(point[v], -1, _MODULUS)
        upper = [(t, t.residue * t.monomial[v] * inverse % _MODULUS) for t in by_residue.values() if t.monomial[v]]
        highest = max(layers, default=0)
        top = [(t, slope) for t, slope in upper if t.monomial[v] == highest]
        probes = {pair for pairs in (top, upper) for pair in pairs[:: len(pairs) // _PROBES + 1] if pair[1]}
        ratios: list[int] = []
        for term, slope in sorted(probes):
            scale = pow(slope, -1, _MODULUS)
            ratios += [b * scale % _MODULUS for b in layers.get(term.monomial[v] - 1, ())]
        votes = Counter(ratios)
        for ratio, count in votes.most_common(_TRIED):
            if 5 * count <= len(probes) and count < len(top):
                break
            hits = ((a, by_residue[key]) for a, slope in upper if (key := slope * ratio % _MODULUS) in by_residue)
            a, b = next(hits)
            exponents = list(map(sub, b.monomial, a.monomial))
            exponents[v] += 1
            others = compress(enumerate(exponents), exponents)
            if not exponents[v] and all(levels[w] <= levels[v] and (e > 0 or w >= invertible) for w, e in others):
                coefficient = Fraction(-b.coefficient, a.monomial[v] * a.coefficient)
                yield Shear(v, tuple(exponents), coefficient), 1 + sum(1 for _ in hits)
