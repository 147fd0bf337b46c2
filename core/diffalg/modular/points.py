"""A random solution of a chain modulo a prime, which can prove that a polynomial is not in the chain's ideal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from hashlib import blake2b

from diffalg.ring.symbols import Derivative, Symbol
from diffalg.ring.workspace import Poly

# The primes nearest below 2^61 and 2^62. A chain over Q may have no point modulo one of them, so several are tried.
_PRIMES = [2**61 - k for k in (1, 31, 45, 229, 259, 283, 339, 391, 403, 465)] + [
    2**62 - k for k in (57, 87, 117, 143, 153, 167, 171, 195, 203, 273)
]
PRIME_COUNT = len(_PRIMES)
_MOST_BLOCKED = 2
"""An initial that vanishes at so many points is probably zero on the whole set."""
_LARGE = 30  # terms


class ModularPoint:
    """Values of all symbols, chosen on demand, at which a coherent triangular set and its derivatives vanish.

    No initial or separant vanishes there. So every polynomial of the ideal does, since a product of those takes it to
    a combination of the equations with integer coefficients.
    """

    def __init__(self, attempt: int, seed: int = 0) -> None:
        self.prime = _PRIMES[attempt]
        self._seed = attempt, seed
        self._elements: dict[Derivative, Poly] = {}
        self._values: dict[Symbol, int] = {}
        self._separants: dict[Derivative, int] = {}
        self._is_blocked = False

    @classmethod
    def on(cls, elements: Sequence[Poly]) -> ModularPoint | None:
        """A point of the set, given lowest leader first, or ``None`` if none turned up."""
        blocked = 0
        for point in map(cls, range(PRIME_COUNT)):
            if all(map(point.extend, elements)):
                return point
            if (blocked := blocked + point._is_blocked) == _MOST_BLOCKED:
                break
        return None

    def extend(self, element: Poly) -> bool:
        """Give the leader of ``element``, which must be above all symbols with values, a simple root if it has one."""
        prime = self.prime
        element = element.primitive()
        parts = (
            element.initial_and_tail()[::-1] if element.leading_degree == 1 else element.coefficients(element.leader)
        )
        coefficients = list(map(self._evaluate, parts))
        if not coefficients[-1]:
            self._is_blocked = True
            return False
        if len(coefficients) == 2:
            roots = [-coefficients[0] * pow(coefficients[1], -1, prime) % prime]
        else:
            roots = element.space.algebra.roots_modulo(coefficients, prime)
        if roots:
            leader = element.space.derivatives[element.leader]
            self._elements[leader], self._values[leader] = element, roots[0]
            self._separants[leader] = sum(k * c * pow(roots[0], k - 1, prime) for k, c in enumerate(coefficients) if k)
        return bool(roots)

    def __call__(self, p: Poly) -> int:
        """The value of a polynomial of any workspace, up to a nonzero factor that clears its denominators."""
        try:
            return self._evaluate(p)
        except ZeroDivisionError:
            return self._evaluate(p.primitive())

    def restricted(self, p: Poly, slots: Sequence[int]) -> Poly:
        """What is left of the primitive part of ``p`` when all symbols but those in ``slots`` have values."""

        def walk(q: Poly, depth: int) -> Poly:
            if depth == len(slots):
                return q.space.constant(self._evaluate(q))
            x = q.space.variable(slots[depth])
            return q.space.sum(walk(c, depth + 1) * x**k for k, c in enumerate(q.coefficients(slots[depth])))

        return walk(p.primitive(), 0)

    def _evaluate(self, p: Poly) -> int:
        space = p.space
        known = {slot: self.value(space.symbols[slot]) for slot in p.support}
        values = [0] * space.algebra.count
        for slot, value in known.items():
            values[slot] = value
        return space.algebra.evaluate_modulo(p.raw, values, self.prime)

    def value(self, symbol: Symbol) -> int:
        if symbol not in self._values:
            self._values[symbol] = self._choose(symbol)
        return self._values[symbol]

    def _choose(self, symbol: Symbol) -> int:
        if isinstance(symbol, Derivative):
            for leader, element in self._elements.items():
                if leader.divides(symbol):
                    prolongation = element.differentiated(leader.operator_to(symbol))
                    rest = self._evaluate(prolongation.initial_and_tail()[1])
                    return -rest * pow(self._separants[leader], -1, self.prime) % self.prime
        return int.from_bytes(blake2b(f"{self._seed} {symbol}".encode(), digest_size=16).digest()) % self.prime


def are_large(elements: Iterable[Poly]) -> bool:
    """Whether to find a point of these elements costs less than to reduce by them."""
    return any(len(p) > _LARGE for p in elements)
