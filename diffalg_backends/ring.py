"""The interface between diffalg's algorithms and a library of polynomial arithmetic."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from operator import add, itemgetter, mul

from diffalg_backends import subresultants
from diffalg_backends.generic import division, factoring, linear, modular, products, substitution, truncation
from diffalg_backends.protocols import Factorization, Monomial, Polynomial, Rational, Scalar
from diffalg_backends.series import SeriesRing


class PolynomialRing(ABC):
    """Polynomials over Q in variables numbered from 0, ordered lexicographically with variable 0 highest.

    A backend implements :meth:`from_terms`, :meth:`terms` and :meth:`derivative`. Every other method has a
    default, to be overridden for speed alone: its result is specified exactly, so that all backends agree.
    """

    def __init__(self, count: int) -> None:
        self.count = count

    # Required

    @abstractmethod
    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Polynomial:
        """The polynomial with these coefficients, some of which may be zero."""

    @abstractmethod
    def terms(self, p: Polynomial) -> dict[Monomial, Scalar]:
        """A new dictionary of the nonzero coefficients, in any order. Exponents are of type ``int``."""

    @abstractmethod
    def derivative(self, p: Polynomial, i: int) -> Polynomial:
        """The partial derivative by variable ``i``."""

    # Making polynomials

    @cached_property
    def zero(self) -> Polynomial:
        """The polynomial 0."""
        return self.constant(0)

    @cached_property
    def one(self) -> Polynomial:
        """The polynomial 1."""
        return self.constant(1)

    def scalar(self, numerator: Rational, denominator: int = 1) -> Scalar:
        """A quotient as one of this backend's rationals."""
        return Fraction(int(numerator.numerator), int(numerator.denominator) * denominator)

    def constant(self, c: Rational) -> Polynomial:
        """The polynomial ``c``."""
        return self.from_terms({(0,) * self.count: c})

    def variable(self, i: int) -> Polynomial:
        """The polynomial ``x_i``."""
        exponents = [0] * self.count
        exponents[i] = 1
        return self.from_terms({tuple(exponents): 1})

    # Looking at polynomials

    def is_zero(self, p: Polynomial) -> bool:
        """Whether ``p`` is 0."""
        return p == self.zero

    def is_constant(self, p: Polynomial) -> bool:
        """Whether no variable occurs."""
        return not any(self.degrees(p))

    def length(self, p: Polynomial) -> int:
        """The number of terms."""
        return len(self.terms(p))

    def degrees(self, p: Polynomial) -> tuple[int, ...]:
        """The degree in each variable; all 0 for the zero polynomial."""
        return tuple(map(max, zip((0,) * self.count, *self.terms(p), strict=True)))

    def support(self, p: Polynomial) -> dict[int, int]:
        """The variables that occur, by rising number, each with its degree."""
        return {i: degree for i, degree in enumerate(self.degrees(p)) if degree}

    def degree(self, p: Polynomial, i: int) -> int:
        """The degree in variable ``i``; -1 for the zero polynomial."""
        return max(map(itemgetter(i), self.terms(p)), default=-1)

    def total_degree(self, p: Polynomial) -> int:
        """The greatest degree of a term; -1 for the zero polynomial."""
        return max(map(sum, self.terms(p)), default=-1)

    def leading_coefficient(self, p: Polynomial) -> Scalar:
        """The coefficient of the highest term; 0 for the zero polynomial."""
        terms = self.terms(p)
        return terms[max(terms)] if terms else self.scalar(0)

    def sorted_terms(self, p: Polynomial) -> Iterator[tuple[Monomial, Scalar]]:
        """The terms one by one, highest first."""
        return iter(sorted(self.terms(p).items(), key=itemgetter(0), reverse=True))

    # Arithmetic

    def scale(self, p: Polynomial, c: Rational) -> Polynomial:
        """``c*p``."""
        return p * self.constant(c)

    def power(self, p: Polynomial, n: int) -> Polynomial:
        """``p^n``, with ``0^0 = 1``. A negative ``n`` raises ``ValueError``."""
        return products.power(self, p, n)

    def sum(self, polynomials: Iterable[Polynomial]) -> Polynomial:
        """The sum, taken as a balanced tree."""
        return products.balanced(add, polynomials, self.zero)

    def product(self, polynomials: Iterable[Polynomial]) -> Polynomial:
        """The product, taken as a balanced tree."""
        return products.balanced(mul, polynomials, self.one)

    # One variable at a time

    def split(self, p: Polynomial, i: int, k: int) -> tuple[Polynomial, Polynomial]:
        """``(q, r)`` with ``p = q*x_i^k + r`` and ``r`` of degree less than ``k`` in ``x_i``."""
        terms = self.terms(p).items()
        high = {(*m[:i], m[i] - k, *m[i + 1 :]): c for m, c in terms if m[i] >= k}
        return self.from_terms(high), self.from_terms({m: c for m, c in terms if m[i] < k})

    def coefficients(self, p: Polynomial, i: int) -> list[Polynomial]:
        """The coefficients of ``1, x_i, x_i^2, ...`` up to the degree; none for the zero polynomial."""
        parts: dict[int, dict[Monomial, Scalar]] = {}
        for m, c in self.terms(p).items():
            parts.setdefault(m[i], {})[(*m[:i], 0, *m[i + 1 :])] = c
        return [self.from_terms(parts[k]) if k in parts else self.zero for k in range(max(parts, default=-1) + 1)]

    def from_coefficients(self, coefficients: Sequence[Polynomial], i: int) -> Polynomial:
        """The sum of ``coefficients[k] * x_i^k``."""
        x = self.variable(i)
        return self.sum(c * self.power(x, k) if k else c for k, c in enumerate(coefficients) if not self.is_zero(c))

    def integral(self, p: Polynomial, i: int) -> Polynomial:
        """The antiderivative in ``x_i`` that vanishes at ``x_i = 0``."""
        return self.from_terms({(*m[:i], m[i] + 1, *m[i + 1 :]): c / (m[i] + 1) for m, c in self.terms(p).items()})

    # Power series. Degrees are total degrees in ``variables``, and the other variables belong to the coefficients.

    def homogeneous_parts(self, p: Polynomial, variables: Sequence[int], order: int) -> list[Polynomial]:
        """The terms of each degree below ``order``, as far as the last that has any."""
        return truncation.homogeneous_parts(self, p, variables, order)

    def truncate(self, p: Polynomial, variables: Sequence[int], order: int) -> Polynomial:
        """The terms of degree below ``order``."""
        return truncation.truncate(self, p, variables, order)

    def truncated_product(self, p: Polynomial, q: Polynomial, variables: Sequence[int], order: int) -> Polynomial:
        """``p*q`` below ``order``."""
        return truncation.product(self, p, q, variables, order)

    def truncated_inverse(self, p: Polynomial, variables: Sequence[int], order: int) -> Polynomial:
        """``1/p`` below ``order``. Raises ``ZeroDivisionError`` unless the part of degree 0 is a nonzero number."""
        return truncation.inverse(self, p, variables, order)

    def series_ring(self, weights: Sequence[int]) -> SeriesRing:
        """Series in all the variables, for a computation that keeps them through many products."""
        return SeriesRing(self, weights)

    # Substitution

    def substitute(self, p: Polynomial, images: Mapping[int, Polynomial]) -> Polynomial:
        """Replace some variables by polynomials of this ring, all at once."""
        return substitution.substitute(self, p, images)

    def specialize(self, p: Polynomial, values: Mapping[int, Rational]) -> Polynomial:
        """Replace some variables by numbers."""
        return substitution.specialize(self, p, values)

    def convert(self, p: Polynomial, target: PolynomialRing, places: Sequence[int | None]) -> Polynomial:
        """Move ``p`` to ``target``, of any backend, where variable ``i`` becomes variable ``places[i]``.

        Two variables may share a place. One that occurs and has ``None`` raises ``ValueError``.
        """
        return substitution.convert(self, p, target, places)

    def evaluate(self, p: Polynomial, point: Sequence[Rational]) -> Scalar:
        """The value at a point, which has one coordinate for each variable."""
        return self.leading_coefficient(self.specialize(p, dict(zip(range(self.count), point, strict=True))))

    # Divisibility

    def divide(self, p: Polynomial, q: Polynomial) -> Polynomial | None:
        """``p/q``, or ``None`` if that is no polynomial. A zero ``q`` raises ``ZeroDivisionError``."""
        return division.divide(self, p, q)

    def exact_quotient(self, p: Polynomial, q: Polynomial) -> Polynomial:
        """``p/q``. Raises ``ArithmeticError`` if that is no polynomial."""
        quotient = self.divide(p, q)
        if quotient is None:
            raise ArithmeticError("the division of polynomials is not exact")
        return quotient

    def primitive(self, p: Polynomial) -> tuple[Scalar, Polynomial]:
        """``(c, q)`` with ``p = c*q``, where ``q`` has coprime integer coefficients and a positive leading one.

        The zero polynomial gives ``(0, 0)``.
        """
        return division.primitive(self, p)

    def monic(self, p: Polynomial) -> Polynomial:
        """``p`` over its leading coefficient; 0 for the zero polynomial."""
        c = self.leading_coefficient(p)
        return p if not c or c == 1 else self.scale(p, 1 / c)

    def gcd(self, p: Polynomial, q: Polynomial) -> Polynomial:
        """The monic greatest common divisor; 0 if both are zero."""
        return factoring.gcd(self, p, q)

    def content(self, p: Polynomial, i: int) -> Polynomial:
        """The monic gcd of the coefficients in ``x_i``."""
        return factoring.content(self, p, i)

    def factor(self, p: Polynomial) -> Factorization:
        """A constant and the irreducible factors, each primitive, with their multiplicities.

        Factors are sorted by :meth:`degrees`, then :meth:`length`, then :meth:`sorted_terms`.
        """
        return factoring.normalize(self, p, () if self.is_constant(p) else self.raw_factors(p))

    def squarefree_factors(self, p: Polynomial) -> Factorization:
        """Like :meth:`factor`, with the factors of each multiplicity multiplied together."""
        parts = () if self.is_constant(p) else self.raw_squarefree_factors(p)
        return factoring.normalize(self, p, factoring.merge(parts))

    def raw_factors(self, p: Polynomial) -> Iterable[tuple[Polynomial, int]]:
        """For backends to override: the primitive irreducible factors of a nonconstant ``p``, in any order."""
        return factoring.irreducible_factors(self, p)

    def raw_squarefree_factors(self, p: Polynomial) -> Iterable[tuple[Polynomial, int]]:
        """For backends to override: coprime, primitive, squarefree factors of a nonconstant ``p``."""
        return factoring.squarefree_factors(self, p)

    # Primes and linear algebra

    def evaluate_modulo(self, p: Polynomial, point: Sequence[int], prime: int) -> int:
        """The value in ``range(prime)``. Raises ``ZeroDivisionError`` if ``prime`` divides a denominator of ``p``."""
        return modular.evaluate(self, p, point, prime)

    def roots_modulo(self, coefficients: Sequence[int], prime: int) -> list[int]:
        """The simple roots in ``range(prime)``, sorted, of the polynomial with these ascending coefficients."""
        return modular.simple_roots(coefficients, prime)

    def null_space(self, rows: Sequence[Sequence[Rational]], columns: int) -> list[list[Scalar]]:
        """The reduced basis of the vectors that are orthogonal to every row.

        It has one vector for each column without a pivot, from left to right: 1 there, and 0 in the other such.
        """
        return linear.null_space(self, rows, columns)

    def null_space_modulo(self, rows: Sequence[Sequence[int]], columns: int, prime: int) -> list[list[int]]:
        """Like :meth:`null_space`, with entries in ``range(prime)``."""
        return linear.null_space_modulo(rows, columns, prime)

    # Elimination of one variable

    def pseudo_divide(self, p: Polynomial, q: Polynomial, i: int) -> tuple[Polynomial, Polynomial]:
        """``(s, r)`` with ``lc(q)^max(deg p - deg q + 1, 0) * p = s*q + r`` and ``deg r < deg q``, in ``x_i``."""
        return subresultants.pseudo_divide(self, p, q, i)

    def pseudo_remainder(self, p: Polynomial, q: Polynomial, i: int) -> Polynomial:
        """The remainder of :meth:`pseudo_divide`."""
        return subresultants.pseudo_remainder(self, p, q, i)

    def remainder(self, p: Polynomial, q: Polynomial, i: int) -> Polynomial:
        """The remainder of ``p`` by ``q``, whose leading coefficient in ``x_i`` must be a number."""
        degree = self.degree(q, i)
        initial, tail = self.split(q, i, degree)
        tail = self.exact_quotient(tail, initial)
        while (top := self.degree(p, i)) >= degree:
            lead, p = self.split(p, i, top)
            p = p - lead * (tail * self.power(self.variable(i), top - degree))
        return p

    def resultant(self, p: Polynomial, q: Polynomial, i: int) -> Polynomial:
        """The resultant in ``x_i``."""
        return subresultants.resultant(self, p, q, i)

    def subresultants(self, p: Polynomial, q: Polynomial, i: int) -> list[Polynomial]:
        """The regular subresultants in ``x_i`` by rising degree, the last a multiple of ``q``.

        It needs ``deg p > deg q >= 1``.
        """
        return list(self.falling_subresultants(p, q, i))[::-1]

    def falling_subresultants(self, p: Polynomial, q: Polynomial, i: int) -> Iterator[Polynomial]:
        """Those of :meth:`subresultants` by falling degree, each computed only when it is asked for."""
        return subresultants.falling_subresultants(self, p, q, i)

    def resultant_cofactor(self, p: Polynomial, q: Polynomial, i: int) -> tuple[Polynomial, Polynomial]:
        """``(r, u)`` with ``u*q = r`` modulo ``p``, up to powers of ``lc(p)``, for ``deg p > deg q >= 1`` in ``x_i``.

        ``r`` is the resultant times a nonzero rational, which alone may depend on the backend.
        """
        return subresultants.resultant_cofactor(self, p, q, i)
