"""The private polynomial ring of a long computation, which grows as new derivatives turn up.

A symbol keeps its *slot*, the number of its variable, for good. The ring has a few spare variables, so that it is
seldom replaced; when it is, each polynomial moves to the new one on its next use.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from diffalg.ring.access import primitive, with_positive_lead
from diffalg.ring.symbols import Derivative, Exponents, Symbol

if TYPE_CHECKING:
    from diffalg.ring.element import Element
    from diffalg.ring.parent import Ring
    from diffalg_backends import Polynomial, PolynomialRing

_WORD = 8  # FLINT packs this many small exponents in a machine word, so rounding up to it is free

_UNKNOWN, _NONE = -1, -2  # in place of the slot of a leader


class Workspace:
    """Differential polynomials over Q in the symbols of ``ring``. Not for sharing between threads."""

    def __init__(self, ring: Ring, symbols: Iterable[Symbol] = (), *, by_rank: bool = True) -> None:
        """The first slots go to the ``symbols``: from the highest down, which suits division, or else as they come."""
        self.ring = ring
        self.symbols: list[Symbol] = []
        self.slots: dict[Symbol, int] = {}
        self.derivatives: dict[int, Derivative] = {}
        self.slots_of: dict[str, list[int]] = {}
        """The slots of the derivatives of each unknown."""
        self.keys: dict[int, Any] = {}
        """The rank of each slot that holds a derivative."""
        self._successors: dict[tuple[int, int], int | None] = {}
        self._variables: dict[int, Poly] = {}
        first = sorted(set(symbols), key=ring._table.key, reverse=True) if by_rank else list(symbols)
        self.algebra: PolynomialRing = self._algebra_for(len(first) + 2)
        for symbol in first:
            self.slot(symbol)
        self.zero = Poly(self, self.algebra.zero)
        self.one = Poly(self, self.algebra.one)

    @classmethod
    def holding(cls, ring: Ring, elements: Iterable[Element]) -> Workspace:
        """A workspace that starts with the symbols of ``elements``."""
        return cls(ring, (symbol for element in elements for symbol in element._jets.symbols))

    def __reduce__(self) -> tuple[Any, ...]:
        return Workspace, (self.ring,), list(self.symbols)

    def __setstate__(self, symbols: list[Symbol]) -> None:
        for symbol in symbols:
            self.slot(symbol)

    def _algebra_for(self, count: int) -> PolynomialRing:
        return self.ring.backend.polynomial_ring(-(-count // _WORD) * _WORD)

    def slot(self, symbol: Symbol) -> int:
        """The slot of ``symbol``. This may replace ``algebra``, so call it before taking any ``Poly.raw``."""
        slot = self.slots.get(symbol)
        if slot is None:
            slot = self.slots[symbol] = len(self.symbols)
            self.symbols.append(symbol)
            if isinstance(symbol, Derivative):
                self.derivatives[slot] = symbol
                self.slots_of.setdefault(symbol.unknown, []).append(slot)
                self.keys[slot] = self.ring.ranking._key(symbol)
            if slot >= self.algebra.count:
                self.algebra = self._algebra_for(slot + 1 + slot // 3)
        return slot

    def successor(self, slot: int, derivation: int) -> int | None:
        """The slot of the next derivative, or ``None`` if the unknown does not depend on that variable."""
        if (slot, derivation) not in self._successors:
            derivative = self.derivatives[slot]
            varies = self.ring._table.depends_on(derivative.unknown, derivation)
            self._successors[slot, derivation] = self.slot(derivative.shifted(derivation)) if varies else None
        return self._successors[slot, derivation]

    def variable(self, slot: int) -> Poly:
        if (x := self._variables.get(slot)) is None:
            x = self._variables[slot] = Poly(self, self.algebra.variable(slot))
            x._support, x._is_primitive, x._factors = {slot: 1}, True, [(x, 1)]
        return x

    def constant(self, value: Any) -> Poly:
        return Poly(self, self.algebra.constant(value))

    def sum(self, terms: Iterable[Poly]) -> Poly:
        parts = list(terms)
        return parts[0] if len(parts) == 1 else Poly(self, self.algebra.sum([term.raw for term in parts]))

    def product(self, factors: Iterable[Poly]) -> Poly:
        parts = list(factors)
        return Poly(self, self.algebra.product([factor.raw for factor in parts]))

    def squarefree(self, irreducibles: Sequence[Poly]) -> Poly:
        """The product of distinct primitive irreducible polynomials, which remembers them."""
        product = self.product(irreducibles) if len(irreducibles) != 1 else irreducibles[0]
        product._factors = [(factor, 1) for factor in irreducibles]
        return product

    def adopt(self, raw: Polynomial, algebra: PolynomialRing, symbols: Sequence[Symbol]) -> Poly:
        """Bring in a polynomial of ``algebra``, whose variables stand for ``symbols``."""
        return self._adopted(raw, algebra, symbols, algebra.support(raw))

    def _adopted(
        self, raw: Polynomial, algebra: PolynomialRing, symbols: Sequence[Symbol], support: dict[int, int]
    ) -> Poly:
        places: list[int | None] = [None] * algebra.count
        moved = {}
        for i, degree in support.items():
            places[i] = slot = self.slot(symbols[i])
            moved[slot] = degree
        is_in_place = algebra is self.algebra and list(moved) == list(support)
        result = Poly(self, raw if is_in_place else algebra.convert(raw, self.algebra, places))
        if len(moved) == len(support):
            result._support = dict(sorted(moved.items()))
        return result

    def transfer(self, p: Poly) -> Poly:
        """Bring in a polynomial of another workspace."""
        return self._adopted(p.raw, p.space.algebra, p.space.symbols, p.support)

    def numerator(self, element: Element) -> Poly:
        return self.adopt(element._raw_numerator, element._jets.algebra, element._jets.symbols)

    def denominator(self, element: Element) -> Poly:
        if element._jets.algebra.is_constant(element._raw_denominator):
            return self.one
        return self.adopt(element._raw_denominator, element._jets.algebra, element._jets.symbols)

    def element(self, numerator: Poly, denominator: Poly | None = None, *, reduced: bool = False) -> Element:
        """The element of the public ring; ``reduced`` promises that the two have no common factor."""
        symbols = [*self.symbols, *[None] * (self.algebra.count - len(self.symbols))]
        below = None if denominator is None else denominator.raw
        return self.ring._from_polynomials(symbols, self.algebra, numerator.raw, below, reduced=reduced)

    def equation(self, p: Poly) -> Element:
        """The element for ``p = 0``: coprime integer coefficients, of which the first that is printed is positive."""
        f = self.element(p)
        return with_positive_lead(f) if p._is_primitive else primitive(f)


class Poly:
    """A polynomial of a workspace. It remembers what is asked of it often. Variables are named by their slots."""

    __slots__ = (
        "_algebra",
        "_bits",
        "_derivatives",
        "_factors",
        "_is_primitive",
        "_is_primitive_in_leader",
        "_leader",
        "_length",
        "_parts",
        "_rank",
        "_raw",
        "_support",
        "space",
    )

    def __init__(self, space: Workspace, raw: Polynomial) -> None:
        self.space = space
        self._algebra = space.algebra
        self._raw = raw
        self._support: dict[int, int] | None = None
        self._leader = _UNKNOWN
        self._length = self._bits = -1
        self._is_primitive = self._is_primitive_in_leader = False
        self._rank: tuple[Any, ...] | None = None
        self._parts: tuple[Poly, Poly] | None = None
        self._derivatives: dict[int, Poly] | None = None
        self._factors: list[tuple[Poly, int]] | None = None

    @property
    def raw(self) -> Polynomial:
        """The backend's object, in the present ring of the workspace."""
        algebra = self.space.algebra
        if self._algebra is not algebra:
            self._raw = self._algebra.convert(self._raw, algebra, range(self._algebra.count))
            self._algebra = algebra
        return self._raw

    def __repr__(self) -> str:
        return str(self.space.element(self))

    def __reduce__(self) -> tuple[Any, ...]:
        slots = sorted(self.support)
        terms = self._algebra.terms(self._raw).items()
        plain = [([m[slot] for slot in slots], int(c.numerator), int(c.denominator)) for m, c in terms]
        return _restore, (self.space, slots, plain)

    def __bool__(self) -> bool:
        return not self._algebra.is_zero(self._raw)

    def __len__(self) -> int:
        if self._length < 0:
            self._length = self._algebra.length(self._raw)
        return self._length

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.raw == other.raw

    def __add__(self, other: Poly) -> Poly:
        return Poly(self.space, self.raw + other.raw)

    def __sub__(self, other: Poly) -> Poly:
        return Poly(self.space, self.raw - other.raw)

    def __mul__(self, other: Poly) -> Poly:
        return Poly(self.space, self.raw * other.raw)

    def __neg__(self) -> Poly:
        return Poly(self.space, -self.raw)

    def __pow__(self, exponent: int) -> Poly:
        return self if exponent == 1 else Poly(self.space, self.space.algebra.power(self.raw, exponent))

    def scaled(self, scalar: Any) -> Poly:
        return Poly(self.space, self.space.algebra.scale(self.raw, scalar))

    @property
    def is_number(self) -> bool:
        return self._algebra.is_constant(self._raw)

    @property
    def support(self) -> dict[int, int]:
        """The degree in each slot that occurs."""
        if self._support is None:
            self._support = self._algebra.support(self._raw)
        return self._support

    @property
    def bits(self) -> int:
        """The length of the sum of the coefficients, made coprime integers. It does not depend on the slots."""
        if self._bits < 0:
            algebra = self.space.algebra
            self._bits = int(algebra.evaluate(self.primitive().raw, [1] * algebra.count).numerator).bit_length()
        return self._bits

    def degree(self, slot: int) -> int:
        return (self._support or self.support).get(slot, 0)

    @property
    def has_leader(self) -> bool:
        """Whether a derivative occurs; otherwise this is an element of the coefficient field."""
        if self._leader == _UNKNOWN:
            keys = self.space.keys
            self._leader = max(filter(keys.__contains__, self.support), key=keys.__getitem__, default=_NONE)
        return self._leader >= 0

    @property
    def leader(self) -> int:
        if self._leader < 0 and not self.has_leader:
            raise ValueError("an element of the coefficient field has no leader")
        return self._leader

    @property
    def is_univariate(self) -> bool:
        """Whether just one derivative occurs."""
        return len(self.support.keys() & self.space.keys.keys()) == 1

    @property
    def leading_degree(self) -> int:
        degree: int = (self._rank or self.rank or (self.leader,))[1]
        return degree

    @property
    def rank(self) -> tuple[Any, ...]:
        """Orders polynomials by leader and then degree, with the coefficient field lowest."""
        if self._rank is None:
            self._rank = (self.space.keys[self._leader], self.support[self._leader]) if self.has_leader else ()
        return self._rank

    def split(self, slot: int, degree: int) -> tuple[Poly, Poly]:
        """The quotient and the remainder by that power of a variable."""
        quotient, remainder = self.space.algebra.split(self.raw, slot, degree)
        return Poly(self.space, quotient), Poly(self.space, remainder)

    def initial_and_tail(self) -> tuple[Poly, Poly]:
        if self._parts is None:
            self._parts = self.split(self.leader, self.leading_degree)
        return self._parts

    @property
    def initial(self) -> Poly:
        return self.initial_and_tail()[0]

    @property
    def separant(self) -> Poly:
        return self.initial if self.leading_degree == 1 else self.partial(self.leader)

    def coefficients(self, slot: int) -> list[Poly]:
        return [Poly(self.space, c) for c in self.space.algebra.coefficients(self.raw, slot)]

    def partial(self, slot: int) -> Poly:
        return Poly(self.space, self.space.algebra.derivative(self.raw, slot))

    def derivative(self, derivation: int) -> Poly:
        """The total derivative by the derivation of that number."""
        if self._derivatives is None:
            self._derivatives = {}
        if derivation not in self._derivatives:
            space = self.space
            steps = [(slot, space.successor(slot, derivation)) for slot in self.support if slot in space.keys]
            algebra, raw = space.algebra, self.raw
            terms = [algebra.derivative(raw, a) * algebra.variable(b) for a, b in steps if b is not None]
            explicit = space.slots.get(space.ring.derivations[derivation], -1)
            if explicit in self.support:
                terms.append(algebra.derivative(raw, explicit))
            self._derivatives[derivation] = Poly(space, algebra.sum(terms))
        return self._derivatives[derivation]

    def differentiated(self, operator: Exponents) -> Poly:
        result = self
        for derivation, times in enumerate(operator):
            for _ in range(times):
                result = result.derivative(derivation)
        return result

    def specialized(self, values: Mapping[int, Any]) -> Poly:
        """This polynomial with numbers in some slots."""
        present = {slot: values[slot] for slot in self.support if slot in values}
        return Poly(self.space, self.space.algebra.specialize(self.raw, present)) if present else self

    def divided(self, divisor: Poly) -> Poly | None:
        """The quotient, if the division is exact."""
        quotient = self.space.algebra.divide(self.raw, divisor.raw)
        return None if quotient is None else Poly(self.space, quotient)

    def __floordiv__(self, divisor: Poly) -> Poly:
        """The quotient of a division that is known to be exact."""
        return Poly(self.space, self.space.algebra.exact_quotient(self.raw, divisor.raw))

    def without(self, factor: Poly, at_most: int = -1) -> tuple[Poly, int]:
        """This nonzero polynomial divided by ``factor`` as often as it goes, and how often that is."""
        result, count = self, 0
        while count != at_most and (quotient := result.divided(factor)) is not None:
            result, count = quotient, count + 1
        return result, count

    def gcd(self, other: Poly) -> Poly:
        return Poly(self.space, self.space.algebra.gcd(self.raw, other.raw))

    def primitive(self) -> Poly:
        """The associate with coprime integer coefficients, of which the first is positive."""
        if self._is_primitive:
            return self
        content, raw = self.space.algebra.primitive(self.raw)
        result = self if content == 1 else Poly(self.space, raw)
        result._support, result._leader, result._is_primitive = self._support, self._leader, True
        return result

    def content(self, slot: int) -> Poly:
        if slot == self._leader and self._is_primitive_in_leader:
            return self.space.one
        if slot == self._leader and self.leading_degree == 1:
            initial, tail = self.initial_and_tail()
            return self.space.one if not initial.support else initial.gcd(tail)
        return Poly(self.space, self.space.algebra.content(self.raw, slot))

    def primitive_part(self, slot: int) -> Poly:
        """This polynomial without its factors that are free of ``slot``."""
        if self._factors and self._factors[0][0] is self and slot in self.support:
            return self
        content = self.content(slot)
        result = (self if content is self.space.one or content.is_number else self // content).primitive()
        if slot == self._leader:
            result._leader, result._is_primitive_in_leader = slot, True
        return result

    def factorization(self) -> list[tuple[Poly, int]]:
        """The irreducible factors over Q, each primitive, with their multiplicities."""
        if self._factors is None:
            self._factors = [] if self.is_number else self._factorize()
        return self._factors

    def _factorize(self) -> list[tuple[Poly, int]]:
        if len(self) == 1:
            return [(self.space.variable(slot), degree) for slot, degree in sorted(self.support.items())]
        # A primitive polynomial of degree one is irreducible, which spares most calls of the general method.
        linear = next((slot for slot, degree in self.support.items() if degree == 1), None)
        if linear is None:
            found = [(Poly(self.space, f), count) for f, count in self.space.algebra.factor(self.raw)[1]]
            others = []
        else:
            content = self.content(linear)
            found = [((self if content.is_number else self // content).primitive(), 1)]
            others = content.factorization()
        for factor, _ in found:
            factor._factors = [(factor, 1)]
        return others + found


def _restore(space: Workspace, slots: list[int], terms: list[tuple[list[int], int, int]]) -> Poly:
    small = space.ring.backend.polynomial_ring(len(slots))
    p = small.from_terms({tuple(exponents): small.scalar(a, b) for exponents, a, b in terms})
    return Poly(space, small.convert(p, space.algebra, slots))
