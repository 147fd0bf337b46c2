"""What algorithms may ask of rings and elements, beyond the methods that users have.

Every method of a ring or an element is a promise to users, so these are functions, and none of them is promised. No
other package touches an underscore member of a ring or of an element. A hot loop takes :func:`symbol_table` or
:func:`raw_form` once, or moves its polynomials to a :class:`~diffalg.ring.workspace.Workspace`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

if TYPE_CHECKING:
    from fractions import Fraction

    from diffalg.ring.blocks import Block
    from diffalg.ring.element import Element
    from diffalg.ring.jets import Jets
    from diffalg.ring.names import Names
    from diffalg.ring.parent import Convertible, Origin, Ring
    from diffalg.ring.quotients import Quotient
    from diffalg.ring.symbols import Derivative, Symbol
    from diffalg.ring.table import SymbolTable
    from diffalg_backends import Polynomial, PolynomialRing, Rational, Scalar

_R = TypeVar("_R", bound="Ring")

# What occurs in an element


def symbols_of(f: Element) -> tuple[Symbol, ...]:
    """The symbols that occur, highest first: derivatives, then independent variables, then parameters."""
    return f._jets.symbols


def derivatives_in(f: Element) -> tuple[Derivative, ...]:
    """The derivatives that occur, highest first."""
    return cast("tuple[Derivative, ...]", f._jets.symbols[: f._jets.derivative_count])


def has_leader(f: Element) -> bool:
    """Whether a derivative occurs. If none does, ``f`` lies in the coefficient field."""
    return f._jets.derivative_count > 0


def leader_of(f: Element) -> Derivative:
    """The highest derivative that occurs. There must be one."""
    return cast("Derivative", f._leader())


def occurs(symbol: Symbol, f: Element) -> bool:
    return symbol in f._jets.index


def is_in_parameters(f: Element) -> bool:
    """Whether ``f`` is a number, or a fraction in the parameters alone."""
    return all(symbol in f.ring.parameters for symbol in f._jets.symbols)


# An element as polynomials of the backend


class RawForm(NamedTuple):
    """Coprime polynomials of ``algebra``, whose variable ``i`` is ``symbols[i]``. The denominator is monic."""

    symbols: tuple[Symbol, ...]
    algebra: PolynomialRing
    numerator: Polynomial
    denominator: Polynomial


def raw_form(f: Element) -> RawForm:
    return RawForm(f._jets.symbols, f._jets.algebra, f._raw_numerator, f._raw_denominator)


def jets_of(f: Element) -> Jets:
    """The symbols of ``f`` with their places, and the polynomial ring in them."""
    return f._jets


def quotient_in(jets: Jets, f: Element) -> Quotient:
    """The numerator and the denominator as polynomials of ``jets``, which must have all their symbols."""
    return f._quotient_in(jets)


def term_count(f: Element) -> int:
    """The number of terms of the numerator."""
    return f._jets.algebra.length(f._raw_numerator)


def total_degree(f: Element) -> int:
    """The total degree of the numerator in all its symbols."""
    return f._jets.algebra.total_degree(f._raw_numerator)


def has_denominator(f: Element) -> bool:
    """Whether any symbol occurs in the denominator, be it only a parameter."""
    return not f._jets.algebra.is_constant(f._raw_denominator)


def leading_number(f: Element) -> Scalar:
    """The first coefficient of the numerator, as a number of the backend. For a number, that is its value."""
    return f._jets.algebra.leading_coefficient(f._raw_numerator)


def portable_terms(f: Element) -> list[dict[tuple[int, ...], int | Fraction]]:
    """The terms of the numerator and of the denominator, in Python's own numbers, with exponents by ``symbols_of``."""
    return f._portable_terms()


# Making elements


def element_in(ring: Ring, value: Convertible) -> Element:
    """An argument that a user gave, as an element. Unlike ``ring(value)``, it refuses an element of another ring."""
    return ring._member(value)


def elements_in(ring: Ring, values: Iterable[Convertible]) -> list[Element]:
    return list(map(ring._member, values))


def symbol_in(ring: Ring, value: Convertible) -> Symbol:
    """The derivative, independent variable or parameter that a user's argument is, or spells."""
    return ring._symbol(value)


def derivation_number(ring: Ring, variable: Element | str) -> int:
    """The place among the derivations of an independent variable, given as an element or by name."""
    return ring._derivation_number(variable)


def from_symbol(ring: Ring, symbol: Symbol) -> Element:
    """The element that is this symbol; zero for a derivative along which its unknown does not vary."""
    return ring._from_symbol(symbol)


def from_number(ring: Ring, number: Rational) -> Element:
    """The element that is this number of the backend. It is the fast way back from :func:`leading_number`."""
    jets = ring._table.jets(())
    return ring._element_class(ring, jets, jets.algebra.constant(number), jets.algebra.one)


def from_polynomials(
    ring: Ring,
    symbols: Sequence[Symbol | None],
    algebra: PolynomialRing,
    numerator: Polynomial,
    denominator: Polynomial | None = None,
    *,
    reduced: bool = False,
) -> Element:
    """The quotient of two polynomials of ``algebra``, whose variable ``i`` is ``symbols[i]``.

    The symbols come in any order, and None marks a spare variable. ``reduced`` promises that the gcd is 1.
    """
    return ring._from_polynomials(symbols, algebra, numerator, denominator, reduced=reduced)


def primitive(f: Element) -> Element:
    """The multiple of a polynomial that has coprime integer coefficients, of which the first is positive."""
    return type(f)(f.ring, f._jets, f._jets.algebra.primitive(f._raw_numerator)[1], f._raw_denominator)


def with_positive_lead(f: Element) -> Element:
    """A polynomial or its negative, whichever has a positive first coefficient."""
    is_negative = int(f._jets.algebra.leading_coefficient(f._raw_numerator).numerator) < 0
    return type(f)(f.ring, f._jets, -f._raw_numerator, f._raw_denominator) if is_negative else f


def renamed(f: Element, ring: Ring, images: Mapping[Symbol, Symbol]) -> Element:
    """The numerator of ``f`` in another ring of the same backend, with each symbol replaced by its image."""
    return ring._from_polynomials([images[s] for s in f._jets.symbols], f._jets.algebra, f._raw_numerator)


# Rings


def symbol_table(ring: Ring) -> SymbolTable:
    """What the ring's names stand for, and the order of its symbols."""
    return ring._table


def declarations_of(ring: Ring) -> dict[str, str]:
    """The ``ranking``, ``derivations``, ``parameters`` and ``functions``, as the headers of a file spell them."""
    return ring._declarations()


def blocks_of(ring: Ring) -> tuple[Block, ...]:
    """The blocks of the ranking, highest first. The coefficient functions are in none of them."""
    return ring.ranking._spelt


def block_number(ring: Ring, unknown: str) -> int:
    """How many blocks of the ranking lie above an unknown."""
    return ring.ranking._depth(unknown)


def redeclared(ring: _R, **changes: str) -> _R:
    """A ring like this one, but for some of its :func:`declarations_of`."""
    return ring._redeclared(**changes)


def with_unknown(ring: _R, name: str, block: int) -> _R:
    """The ring with one more unknown, first in the block of that number, which may be a new lowest one."""
    return ring._redeclared(ranking=ring.ranking._with_unknown(name, block))


def new_ring(like: _R, ranking: Names, *, derivations: Names = (), parameters: Names = ()) -> _R:
    """An unrelated ring on the same backend. It has the class of ``like``, so its elements may be handed to users."""
    return type(like)(ranking, derivations=derivations, parameters=parameters, backend=like.backend)


def series_of_text(ring: Ring, text: str, order: int, point: Sequence[Element]) -> Any:
    """The ``PowerSeries`` of a formula, for a layer that lies below the reading of texts."""
    return ring._read_series(text, order, point)


def chain_class(ring: Ring) -> type[Any]:
    """The class of the chains that users get."""
    return ring._chain_class()


def origin_of(ring: Ring) -> Origin | None:
    """The symbols of SymPy or SageMath that the ring was made from, if it was."""
    return ring._origin


def set_origin(ring: Ring, origin: Origin) -> None:
    """For a bridge, on a ring that it has just made."""
    ring._origin = origin


def foreign_spelling(ring: Ring, value: object) -> str | None:
    """An object of the library that the ring came from, as text. None for any other value."""
    return ring._spelling(value)
