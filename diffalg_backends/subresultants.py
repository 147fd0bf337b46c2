"""Pseudo-division and subresultants, from operations on whole polynomials.

Two polynomials are taken in one variable, with coefficients in the others. Their subresultants are the remainders of
Euclid's algorithm, scaled to be minors of Sylvester's matrix. That makes every division here exact, and keeps the
coefficients small. The degree falls at each step, and the subresultant of degree 0 is the resultant. One is *regular*
if its degree equals its index.

The subresultants follow L. Ducos, "Optimizations of the subresultant algorithm", J. Pure Appl. Algebra 145 (2000).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from diffalg_backends import Polynomial, PolynomialRing


def pseudo_divide(ring: PolynomialRing, p: Polynomial, q: Polynomial, i: int) -> tuple[Polynomial, Polynomial]:
    """The pseudo-quotient and the pseudo-remainder of ``p`` by ``q`` in variable ``i``."""
    leads, remainder, initial = _eliminate(ring, p, q, i)
    scaled, power = [], ring.one
    for k, lead in enumerate(reversed(leads)):
        power = power * initial if k else power
        scaled.append(lead * power)
    return ring.from_coefficients(scaled, i), ring.from_coefficients(remainder, i)


def pseudo_remainder(ring: PolynomialRing, p: Polynomial, q: Polynomial, i: int) -> Polynomial:
    """The pseudo-remainder of ``p`` by ``q`` in variable ``i``."""
    return ring.from_coefficients(_eliminate(ring, p, q, i)[1], i)


def _eliminate(
    ring: PolynomialRing, p: Polynomial, q: Polynomial, i: int
) -> tuple[list[Polynomial], list[Polynomial], Polynomial]:
    """The leading coefficients cancelled in turn, the coefficients that remain, and the initial of ``q``."""
    if ring.is_zero(q):
        raise ZeroDivisionError("pseudo-division by zero")
    *tail, initial = ring.coefficients(q, i)
    rest, leads = ring.coefficients(p, i), []
    while len(rest) > len(tail):
        lead = rest.pop()
        leads.append(lead)
        rest = [c * initial for c in rest]
        for k, c in enumerate(tail, len(rest) - len(tail)):
            rest[k] = rest[k] - lead * c
    return leads, rest, initial


def falling_subresultants(ring: PolynomialRing, p: Polynomial, q: Polynomial, i: int) -> Iterator[Polynomial]:
    """The regular subresultants of ``p`` and ``q`` by falling degree, for ``deg p > deg q >= 1``."""
    a = ring.coefficients(q, i)
    gap = ring.degree(p, i) - ring.degree(q, i)
    s = ring.power(a[-1], gap)
    yield q * ring.power(a[-1], gap - 1)
    b = _trimmed(ring, _eliminate(ring, p, -q, i)[1])
    while b:
        c = b
        if len(a) - len(b) > 1:
            scale = _lazard_power(ring, b[-1], s, len(a) - len(b) - 1)
            c = [ring.exact_quotient(scale * coefficient, s) for coefficient in b]
        yield ring.from_coefficients(c, i)
        if len(b) == 1:
            break
        a, b, s = c, _next_subresultant(ring, a, b, c, s), c[-1]


def _trimmed(ring: PolynomialRing, coefficients: list[Polynomial]) -> list[Polynomial]:
    while coefficients and ring.is_zero(coefficients[-1]):
        coefficients.pop()
    return coefficients


def _lazard_power(ring: PolynomialRing, x: Polynomial, y: Polynomial, n: int) -> Polynomial:
    """``x^n / y^(n-1)``, with no intermediate value larger than the square of the result."""
    result = x
    for bit in bin(n)[3:]:
        result = ring.exact_quotient(result * result, y)
        if bit == "1":
            result = ring.exact_quotient(result * x, y)
    return result


def _next_subresultant(
    ring: PolynomialRing, a: list[Polynomial], b: list[Polynomial], c: list[Polynomial], s: Polynomial
) -> list[Polynomial]:
    """Ducos's ``S(e-1)`` from ``a ~ S(d)``, ``b = S(d-1)``, ``c = S(e)`` and the initial ``s`` of ``S(d)``."""
    d, e = len(a) - 1, len(b) - 1
    h = [-coefficient for coefficient in c[:e]]
    total = [a[k] * c[e] + a[e] * h[k] for k in range(e)]
    for j in range(e + 1, d):
        top, h = h[-1], [ring.zero, *h[:-1]]
        h = [h[k] - ring.exact_quotient(top * b[k], b[e]) for k in range(e)]
        total = [total[k] + a[j] * h[k] for k in range(e)]
    top, h = h[-1], [ring.zero, *h[:-1]]
    divisor = s if (d - e) % 2 else -s
    return _trimmed(
        ring,
        [
            ring.exact_quotient(b[e] * (h[k] + ring.exact_quotient(total[k], a[d])) - top * b[k], divisor)
            for k in range(e)
        ],
    )


def resultant(ring: PolynomialRing, p: Polynomial, q: Polynomial, i: int) -> Polynomial:
    """The determinant of Sylvester's matrix of ``p`` and ``q`` in variable ``i``."""
    m, n = ring.degree(p, i), ring.degree(q, i)
    if min(m, n) < 0:
        return ring.zero
    if m < n:
        swapped = resultant(ring, q, p, i)
        return -swapped if m * n % 2 else swapped
    if n == 0:
        return ring.power(q, m)
    if m == n:
        # res(p, r) = lc(p)^(deg r) * lc(p)^n * the product of q over the roots of p, for r = prem(q, p).
        r = pseudo_remainder(ring, q, p, i)
        if ring.is_zero(r):
            return r
        initial = ring.split(p, i, m)[0]
        return ring.exact_quotient(resultant(ring, p, r, i), ring.power(initial, ring.degree(r, i)))
    *_, lowest = falling_subresultants(ring, p, q, i)
    return lowest if ring.degree(lowest, i) == 0 else ring.zero


def resultant_cofactor(
    ring: PolynomialRing,
    p: Polynomial,
    q: Polynomial,
    i: int,
    *,
    between: Callable[[Polynomial, Polynomial], None] | None = None,
) -> tuple[Polynomial, Polynomial]:
    """The resultant ``r``, up to sign, and ``u`` with ``u*q = r`` modulo ``p``, for ``deg p > deg q >= 1``.

    This is the extended Euclidean algorithm, kept free of fractions by Collins's exact divisions. ``between`` is given
    the two remainders from which each step but the first starts.
    """
    a, b, cofactor_a, cofactor_b = p, q, ring.zero, ring.one
    g = h = ring.one
    while (degree := ring.degree(b, i)) > 0:
        if between is not None and a is not p:
            between(a, b)
        gap = ring.degree(a, i) - degree
        initial = ring.split(b, i, degree)[0]
        quotient, remainder = pseudo_divide(ring, a, b, i)
        divisor = g * ring.power(h, gap)
        cofactor = ring.power(initial, gap + 1) * cofactor_a - quotient * cofactor_b
        a, b = b, ring.exact_quotient(remainder, divisor)
        cofactor_a, cofactor_b = cofactor_b, ring.exact_quotient(cofactor, divisor)
        g, h = initial, _lazard_power(ring, initial, h, gap)
    if degree == 0 and (gap := ring.degree(a, i)) > 1:
        scale = _lazard_power(ring, b, h, gap - 1)
        return ring.exact_quotient(scale * b, h), ring.exact_quotient(scale * cofactor_b, h)
    return b, cofactor_b
