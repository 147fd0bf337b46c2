"""Polynomials as ``fmpq_mpoly``. Terms stay inside FLINT wherever a whole-polynomial operation can do the work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import compress
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly
from flint.utils.flint_exceptions import DomainError

from diffalg_backends import Monomial, Polynomial, PolynomialRing, Rational, Scalar
from diffalg_backends.generic.substitution import moves
from diffalg_backends.series import SeriesRing
from diffalg_flint import conversion, fields, gcds, series
from diffalg_flint.fields import rational

# An fmpq_mpoly. The interface passes them as its Polynomial protocol, and a cast on each call would cost time.
Mpoly: TypeAlias = Any

# Beyond this degree, the exact value at an integer point costs more than reducing every term.
_EXACT_EVALUATION_DEGREE = 1000
# FLINT's composition pays for every variable of the context, replaced or not.
_COMPOSITION_VARIABLES = 64
# From this many terms in each factor, a dense product repays moving the terms through Python.
_DENSE_TERMS = 40


class FlintRing(PolynomialRing):
    """One FLINT context. Factorisation is over Q, since ``fmpz_mpoly.factor`` overflows on large coefficients."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._context: Any = fmpq_mpoly_ctx.get(("x", count), "lex")
        self._numbers = range(count)
        self._variables: dict[int, Mpoly] = {}

    def from_terms(self, terms: Mapping[Monomial, Rational]) -> Mpoly:
        return self._context.from_dict({m: rational(c) for m, c in terms.items()})

    def terms(self, p: Mpoly) -> dict[Monomial, Scalar]:
        return {tuple(map(int, m)): c for m, c in zip(p.monoms(), p.coeffs(), strict=True)}

    def sorted_terms(self, p: Mpoly) -> Iterator[tuple[Monomial, Scalar]]:
        # Slower than ``terms``, but holding all of them at once takes a kilobyte a term.
        return ((tuple(map(int, p.monomial(i))), p.coefficient(i)) for i in range(len(p)))

    def derivative(self, p: Mpoly, i: int) -> Mpoly:
        return p.derivative(i)

    def integral(self, p: Mpoly, i: int) -> Mpoly:
        return p.integral(i)

    def scalar(self, numerator: Rational, denominator: int = 1) -> Any:
        return fmpq(rational(numerator)) if denominator == 1 else fmpq(rational(numerator)) / denominator

    def constant(self, c: Rational) -> Mpoly:
        return self._context.constant(rational(c))

    def variable(self, i: int) -> Mpoly:
        x = self._variables.get(i)
        if x is None:
            x = self._variables[i] = self._context.gen(i)
        return x

    def is_zero(self, p: Mpoly) -> bool:
        return not p

    def is_constant(self, p: Mpoly) -> bool:
        return bool(p.is_constant())

    def length(self, p: Mpoly) -> int:
        return len(p)

    def degrees(self, p: Mpoly) -> tuple[int, ...]:
        return tuple(map(int, p.degrees())) if p else (0,) * self.count

    def support(self, p: Mpoly) -> dict[int, int]:
        if not p:
            return {}
        degrees = p.degrees()
        return {i: int(degrees[i]) for i in compress(self._numbers, degrees)}

    def degree(self, p: Mpoly, i: int) -> int:
        return int(p.degrees()[i])

    def total_degree(self, p: Mpoly) -> int:
        return int(p.total_degree())

    def leading_coefficient(self, p: Mpoly) -> Any:
        return p.leading_coefficient()

    def scale(self, p: Mpoly, c: Rational) -> Mpoly:
        return p * rational(c)

    def power(self, p: Mpoly, n: int) -> Mpoly:
        if n < 0:
            raise ValueError(f"a polynomial has no power {n}")
        return p if n == 1 else p**n

    def split(self, p: Mpoly, i: int, k: int) -> Any:
        x = self.variable(i)
        return divmod(p, x if k == 1 else x**k)

    def coefficients(self, p: Mpoly, i: int) -> list[Polynomial]:
        result = [self.zero] * (self.degree(p, i) + 1)
        x = self.variable(i)
        # By halves, so that a term is moved a logarithm of the degree times.
        pending = [(p, 0, len(result))] if p else []
        while pending:
            part, start, size = pending.pop()
            while size > 1 and part:
                half = size >> 1
                high, part = divmod(part, x if half == 1 else x**half)
                pending.append((high, start + half, size - half))
                size = half
            result[start] = part
        return result

    def truncated_product(self, p: Mpoly, q: Mpoly, variables: Sequence[int], order: int) -> Mpoly:
        used = sorted(self.support(p).keys() | self.support(q).keys())
        shortest = min(len(p), len(q))
        if shortest < max(_DENSE_TERMS, order // 8) or len(used) > 2 or not set(used) <= set(variables):
            return super().truncated_product(p, q, variables, order)
        narrow = self if len(used) == self.count else FlintRing(len(used))
        dense = narrow.series_ring((1,) * len(used))
        places = [used.index(i) if i in used else None for i in self._numbers]
        a, b = (dense.from_terms(narrow.terms(self.convert(f, narrow, places))) for f in (p, q))
        return narrow.convert(narrow.from_terms(dense.terms(dense.product(a, b, 0, order))), self, used)

    def series_ring(self, weights: Sequence[int]) -> SeriesRing:
        return series.series_ring(self, weights)

    def substitute(self, p: Mpoly, images: Mapping[int, Polynomial]) -> Mpoly:
        if not images or self.count > _COMPOSITION_VARIABLES:
            return super().substitute(p, images)
        return p.compose(*(images[i] if i in images else self.variable(i) for i in self._numbers))

    def specialize(self, p: Mpoly, values: Mapping[int, Rational]) -> Mpoly:
        if len(values) > 3:
            values = {i: values[i] for i in self.support(p) if i in values}
        return p.subs({i: rational(c) for i, c in values.items()})

    def evaluate(self, p: Mpoly, point: Sequence[Rational]) -> Any:
        return p(*map(rational, point))

    def convert(self, p: Mpoly, target: PolynomialRing, places: Sequence[int | None]) -> Mpoly:
        if not isinstance(target, FlintRing):
            return super().convert(p, target, places)
        if p.is_constant():
            return target._context.constant(p.leading_coefficient())
        # FLINT would turn a variable with no place into 0.
        mapping = moves(compress(self._numbers, p.degrees()), places, target.count)
        if target.count == self.count and list(mapping) == list(mapping.values()):
            return p
        return conversion.convert(p, self.count, target._context, target.count, mapping)

    def divide(self, p: Mpoly, q: Mpoly) -> Mpoly | None:
        try:
            return p / q
        except DomainError:
            return None

    def primitive(self, p: Mpoly) -> tuple[Scalar, Mpoly]:
        content = _numeric_content(p)
        if p.leading_coefficient() < 0:
            content = -content
        return content, p if content == 1 or not p else p / content

    def monic(self, p: Mpoly) -> Mpoly:
        return p / p.leading_coefficient() if p else p

    def gcd(self, p: Mpoly, q: Mpoly) -> Mpoly:
        return gcds.gcd(p, q)

    def content(self, p: Mpoly, i: int) -> Mpoly:
        degree = p.degrees()[i]
        if degree <= 0:
            return self.monic(p)
        common, rest = divmod(p, self.variable(i) ** degree)
        if common.is_constant():
            return self.one
        # A polynomial free of x_i shares with another just what it shares with all its coefficients.
        return self.gcd(common, rest)

    def raw_factors(self, p: Mpoly) -> Iterable[tuple[Mpoly, int]]:
        if p.total_degree() == 1:
            return [(self.primitive(p)[1], 1)]
        return _checked(p.factor)

    def raw_squarefree_factors(self, p: Mpoly) -> Iterable[tuple[Mpoly, int]]:
        return _checked(p.factor_squarefree)

    def evaluate_modulo(self, p: Mpoly, point: Sequence[int], prime: int) -> int:
        if p.total_degree() > _EXACT_EVALUATION_DEGREE:
            return super().evaluate_modulo(p, point, prime)
        if _numeric_content(p).q % prime == 0:
            raise ZeroDivisionError(f"{prime} divides a denominator")
        value = p(*point)
        return int(value.p % prime) * pow(int(value.q % prime), -1, prime) % prime

    def roots_modulo(self, coefficients: Sequence[int], prime: int) -> list[int]:
        return fields.simple_roots(coefficients, prime)

    def null_space(self, rows: Sequence[Sequence[Rational]], columns: int) -> list[list[Scalar]]:
        return fields.null_space(rows, columns)

    def null_space_modulo(self, rows: Sequence[Sequence[int]], columns: int, prime: int) -> list[list[int]]:
        return fields.null_space_modulo(rows, columns, prime)

    def resultant(self, p: Mpoly, q: Mpoly, i: int) -> Mpoly:
        return p.resultant(q, i)

    def remainder(self, p: Mpoly, q: Mpoly, i: int) -> Mpoly:
        # FLINT divides by the first term, so that must be the power of x_i.
        return p % q if 0 < q.monomial(0)[i] == q.degrees()[i] else super().remainder(p, q, i)

    def resultant_cofactor(self, p: Mpoly, q: Mpoly, i: int) -> tuple[Polynomial, Polynomial]:
        if self.support(p).keys() == self.support(q).keys() == {i}:
            common, _, cofactor = self._dense(p, i).xgcd(self._dense(q, i))
            if common.is_one():
                return self.one, self.from_coefficients([self.constant(c) for c in cofactor.coeffs()], i)
        return super().resultant_cofactor(p, q, i)

    def _dense(self, p: Mpoly, i: int) -> Any:
        return fmpq_poly([self.leading_coefficient(c) for c in self.coefficients(p, i)])


def _numeric_content(p: Mpoly) -> Any:
    return reduce(fmpq.gcd, p.coeffs(), fmpq())


def _checked(factorize: Any) -> list[tuple[Mpoly, int]]:
    try:
        return [(f, int(multiplicity)) for f, multiplicity in factorize()[1]]
    except RuntimeError as error:
        raise OverflowError("the exponents are too large for a factorisation") from error
