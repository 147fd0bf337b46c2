"""From a relation between signals and parameters to equations in the parameters alone.

The relation is a sum of monomials in the signals, with coefficients in the parameters. It holds at all times, so it
holds for each Taylor coefficient, and those are linear equations between the coefficients. If the monomials have no
other linear relation, they say that the coefficients are proportional to the true ones. That is not assumed: for one
experiment it can fail (Ovchinnikov, Pillay, Pogudin and Scanlon, "Computing all identifiable functions of parameters
for ODE models", 2021). The echelon form of the Wronskian matrix gives just what does follow.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from diffalg.identifiability.counting.signals import by_monomials

if TYPE_CHECKING:
    from diffalg.identifiability.counting.signals import Signal
    from diffalg_backends import Backend
    from diffalg_backends.modular_polynomials import ModularPolynomials, Residue
    from diffalg_backends.modular_series import Series

_TERMS = 6_000
"""Once there are enough equations, longer ones are taken only up to this many terms in all."""
_SPARE = 6


class Wronskian:
    """``values`` has the true value of every variable of the relation."""

    def __init__(
        self, ring: ModularPolynomials, relation: Residue, signals: Mapping[int, Signal], values: Mapping[int, int]
    ) -> None:
        self._ring, self._relation = ring, relation
        support = ring.support(relation)
        self._signals = {slot: signals[slot] for slot in support if slot in signals}
        self._parameters = [slot for slot in support if slot not in signals]
        self._in_signals = len(ring.specialize(relation, {slot: values[slot] // 2 for slot in self._parameters}))
        self._in_parameters = len(ring.specialize(relation, {slot: values[slot] // 2 for slot in self._signals}))
        self._order = min(self._in_signals, self._in_parameters) + 1

    @property
    def cost(self) -> int:
        return wronskian_cost(self._in_signals, self._in_parameters) + 10 * len(self._relation)

    def equations(self, backend: Backend) -> tuple[list[Residue], list[Residue]]:
        """The shortest equations, and the coefficients of the relation, shortest first."""
        ring, series = self._ring, backend.series_modulo(self._ring.prime)
        parts = sorted(by_monomials(ring, self._relation, list(self._signals)), key=lambda part: -len(part[1]))
        vectors = expansions([m for m, _ in parts], list(self._signals.values()), self._order, ring.prime, backend)
        unknowns = coefficients = [c for _, c in parts]
        if self._in_parameters < self._in_signals:
            sums: dict[tuple[int, ...], Series] = {}
            for coefficient, f in zip(coefficients, vectors, strict=True):
                for m, c in ring.terms(coefficient).items():
                    sums[m] = series.add(sums[m], series.scale(f, c)) if m in sums else series.scale(f, c)
            monomials = sorted(sums, key=lambda m: (-sum(m), m[::-1]))
            vectors, unknowns = [sums[m] for m in monomials], [ring.from_terms({m: 1}) for m in monomials]
        vectors = [series.coefficients(f, 0, self._order) for f in vectors]
        dependencies = backend.matrices_modulo(ring.prime).dependencies(vectors)
        return shortest_equations(*dependencies, unknowns.__getitem__, len(self._parameters)), coefficients[::-1]


def wronskian_cost(in_signals: int, in_parameters: int) -> int:
    """The work of the echelon form, for a relation with so many monomials in the signals and in the parameters."""
    order = min(in_signals, in_parameters) + 1
    return order**3 // 60 + 10 * order * in_signals


def shortest_equations(
    places: Sequence[int], dependent: Mapping[int, Sequence[int]], unknown: Callable[[int], Residue], parameters: int
) -> list[Residue]:
    """The last rows of an echelon form, applied to the polynomials of its columns, of which the shortest come last."""
    equations: list[Residue] = []
    total = 0
    for row, place in reversed(list(enumerate(places))):
        equation = unknown(place)
        for j, factors in dependent.items():
            if factors[row]:
                equation = equation + unknown(j) * factors[row]
        if equation:
            equations.append(equation)
            total += len(equation) + _SPARE
        if total > _TERMS and len(equations) > parameters + _SPARE:
            break
    return equations


def expansions(
    monomials: Sequence[tuple[int, ...]], signals: Sequence[Signal], order: int, prime: int, backend: Backend
) -> list[Series]:
    """The series of monomials in the signals."""
    ring = backend.series_modulo(prime)
    powers = [[signal.series(order)] for signal in signals]
    known = {(0,) * len(powers): ring.series([1])}
    for monomial in monomials:
        chain = []
        while monomial not in known:
            i = max(i for i, exponent in enumerate(monomial) if exponent)
            step = monomial[i] if any(monomial[:i]) else 1
            while len(powers[i]) < step:
                powers[i].append(ring.product(powers[i][-1], powers[i][0], order))
            chain.append((monomial, powers[i][step - 1]))
            monomial = (*monomial[:i], monomial[i] - step, *monomial[i + 1 :])
        series = known[monomial]
        for higher, factor in reversed(chain):
            series = known[higher] = ring.product(series, factor, order)
    return [known[monomial] for monomial in monomials]
