"""Ritt's reduction and delta-polynomials, as Boulier and Lemaire state them (normal-form paper, sections 2 and 3)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from diffalg.chains.algebra.work import LONG, product_weight, spend
from diffalg.errors import InputError
from diffalg.ring.access import has_leader
from diffalg.ring.printing.layout import Typeset
from diffalg.ring.printing.text import Style
from diffalg.ring.symbols import Exponents
from diffalg.ring.workspace import Poly, Workspace

if TYPE_CHECKING:
    from diffalg.ring.element import Element

# The work, for each term, of splitting a polynomial and of a gcd.
_MOVING = 10
_GCD = 50

_Step: TypeAlias = tuple[int, Exponents]
"""The position of a divisor, and how often to differentiate it by each variable."""


class _Reduction(NamedTuple):
    remainder: Element
    multiplier: Element


class Reduction(_Reduction, Typeset):
    """``multiplier * f - remainder`` lies in the differential ideal that the divisors generate."""

    def _typeset(self, style: Style) -> str:
        return rf"\left({style.element(self.multiplier)}\right) f \equiv {style.element(self.remainder)}"


def pseudo_reduce(p: Poly, divisor: Poly, *, sparing: bool = True) -> tuple[Poly, list[Poly]]:
    """The remainder of ``p`` in the leader of ``divisor``, and the factors by which ``p`` was multiplied.

    Each factor is the initial, or with ``sparing`` only the part of it that the step needed.
    """
    slot, degree = divisor.leader, divisor.leading_degree
    initial, tail = divisor.initial_and_tail()
    space, multipliers = p.space, []
    algebra, raw, scale, rest = space.algebra, p.raw, initial.raw, tail.raw
    top, width = p.degree(slot), len(divisor)
    weight = product_weight(p, divisor) if len(p) * width >= LONG**2 else 1
    if not initial.support:
        spend(int(weight * len(p) * (width + _MOVING) * max(top - degree + 1, 0)))
        if top == degree:
            lead, raw = algebra.split(raw, slot, top)
            return Poly(space, raw - lead * algebra.exact_quotient(rest, scale)), []
        return Poly(space, algebra.remainder(raw, divisor.raw, slot)), []
    while top >= degree:
        lead, raw = algebra.split(raw, slot, top)
        products = algebra.length(raw) * (len(initial) + _MOVING) + algebra.length(lead) * (width + _GCD)
        spend(int(weight * (products + _GCD * len(initial))))
        multiplier = scale
        if sparing and not algebra.is_constant(common := algebra.gcd(lead, scale)):
            lead, multiplier = algebra.exact_quotient(lead, common), algebra.exact_quotient(scale, common)
        raw = raw * multiplier
        multipliers.append(initial if multiplier is scale else Poly(space, multiplier))
        if top == degree:
            return Poly(space, raw - lead * rest), multipliers
        raw = raw - lead * (rest * algebra.power(algebra.variable(slot), top - degree))
        top = algebra.degree(raw, slot)
    return Poly(space, raw), multipliers


def delta(a: Poly, b: Poly) -> Poly:
    """The delta-polynomial of two polynomials whose leaders are derivatives of one unknown."""
    first, second = (p.space.derivatives[p.leader] for p in (a, b))
    common = first.lcm(second)
    return b.separant * a.differentiated(first.operator_to(common)) - a.separant * b.differentiated(
        second.operator_to(common)
    )


def delta_polynomial(f: Element, g: Element) -> Element:
    """``s_g * theta(f) - s_f * phi(g)``, where both derivatives have the lowest common derivative as their leader."""
    space = Workspace.holding(f.ring, (f, g))
    (a, a_below), (b, b_below) = (_polynomial(space, h) for h in (f, g))
    first, second = (space.derivatives[p.leader] for p in (a, b))
    if first.unknown != second.unknown:
        raise InputError(f"the leaders of {f} and {g} have no common derivative")
    if a_below.is_number and b_below.is_number:
        return space.element(delta(a, b), a_below * b_below)
    variables, common = f.ring.derivations, first.lcm(second)
    sides = []
    for h, leader in ((f, first), (g, second)):
        for variable, times in zip(variables, leader.operator_to(common), strict=True):
            for _ in range(times):
                h = h.derivative(variable)
        sides.append(h)
    return g.separant() * sides[0] - f.separant() * sides[1]


def ritt_reduce(f: Element, by: Iterable[Element], *, partial: bool = False, algebraic: bool = False) -> Reduction:
    """Reduce ``f`` by polynomials: with ``partial`` only by their proper derivatives, with ``algebraic`` by none.

    The multiplier is a product of separants and initials of the divisors' numerators, less those that are numbers.
    """
    p, below, divisors = _division(f, by, partial, algebraic)
    multipliers: list[Poly] = []
    while (step := _next_step(p, divisors, partial, algebraic)) is not None:
        p, used = pseudo_reduce(p, divisors[step[0]].differentiated(step[1]), sparing=False)
        multipliers += used
    return Reduction(p.space.element(p, below), p.space.element(p.space.product(multipliers)))


def is_reduced(f: Element, by: Iterable[Element], *, partial: bool = False, algebraic: bool = False) -> bool:
    """Whether :func:`ritt_reduce` would find nothing to do."""
    p, _, divisors = _division(f, by, partial, algebraic)
    return _next_step(p, divisors, partial, algebraic) is None


def is_autoreduced(polynomials: Sequence[Element], *, partial: bool = False) -> bool:
    """Whether each has a leader, and is reduced, or partially so, by all the others."""
    return all(map(has_leader, polynomials)) and all(
        is_reduced(f, [*polynomials[:k], *polynomials[k + 1 :]], partial=partial) for k, f in enumerate(polynomials)
    )


def prepared(p: Poly, elements: Sequence[Poly], field: Sequence[Poly]) -> tuple[Poly, list[Poly], dict[int, _Step]]:
    """Ritt's reduction, in which each derivative of an element is replaced by a new variable, and not by zero.

    It gives the remainder, the multipliers, and what the slot of each new variable stands for. The elements of the
    ``field`` are zero.
    """
    space, divisors = p.space, [*elements, *field]
    multipliers: list[Poly] = []
    markers: dict[int, _Step] = {}
    while (step := _next_step(p, divisors, False, False)) is not None:
        k, operator = step
        divisor = divisors[k].differentiated(operator)
        if k < len(elements):
            slot = space.slot(f"(derivative {operator} of element {k})")
            markers[slot], divisor = step, divisor - space.variable(slot)
        p, used = pseudo_reduce(p, divisor, sparing=False)
        multipliers += used
    return p, multipliers, markers


def _division(f: Element, by: Iterable[Element], partial: bool, algebraic: bool) -> tuple[Poly, Poly, list[Poly]]:
    """The numerator and the denominator of ``f``, and the divisors, lowest first."""
    if partial and algebraic:
        raise InputError("a reduction is partial or algebraic, not both")
    elements = [f.ring(divisor) for divisor in by]
    space = Workspace.holding(f.ring, (f, *elements))
    divisors = sorted((_polynomial(space, divisor)[0] for divisor in elements), key=lambda p: p.rank)
    p, below = space.numerator(f), space.denominator(f)
    if below.has_leader:
        raise InputError(f"Ritt's reduction is for polynomials, and {f} is a fraction: take its normal form instead")
    return p, below, divisors


def _next_step(p: Poly, divisors: Sequence[Poly], partial: bool, algebraic: bool) -> _Step | None:
    """What reduces the highest reducible derivative of ``p``."""
    space = p.space
    for slot in sorted(filter(space.keys.__contains__, p.support), key=space.keys.__getitem__, reverse=True):
        derivative = space.derivatives[slot]
        for k, divisor in enumerate(divisors):
            leader = space.derivatives[divisor.leader]
            if slot == divisor.leader:
                reduces = not partial and p.degree(slot) >= divisor.leading_degree
            else:
                reduces = not algebraic and leader.divides(derivative)
            if reduces:
                return k, leader.operator_to(derivative)
    return None


def _polynomial(space: Workspace, f: Element) -> tuple[Poly, Poly]:
    numerator, denominator = space.numerator(f), space.denominator(f)
    if denominator.has_leader:
        raise InputError(f"{f} is a fraction, where a differential polynomial is needed")
    if not numerator.has_leader:
        raise InputError(f"{f} has no unknown, and so no leader")
    return numerator, denominator
