"""Work, counted in products of terms and not in seconds, so that a budget ends at the same place on every machine.

An operation announces its cost before it starts. A computation is therefore given up before the step that would stall
it, and not after.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Generic, NamedTuple, TypeVar

from diffalg.ring.workspace import Poly
from diffalg_backends import Polynomial
from diffalg_backends import subresultants as sequences

_Result = TypeVar("_Result")

STEP = 30_000
"""What the interpreter spends on one step of an algorithm, however small its polynomials are."""
LONG = 100
"""From so many terms on, it pays to look at the length of the coefficients."""
_FACTORING = 600
"""For each term."""
_LIFTING = 40
"""For each term of a long polynomial and each unit of its degrees, if that is more."""
CONTENT = 200
"""For each term."""
_LEAST_SHARE = 4
_LIMB_BITS = 200
"""Up to this length a coefficient costs no more than its exponents."""


class Meter:
    """Counts the work of the calls that it runs, and passes the count on to the meter that runs it."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.spent = 0
        self.refused = 0
        """The part of what was ``spent`` that was only announced."""
        self._outer: Meter | None = None

    def run(self, call: Callable[[], _Result]) -> _Result | None:
        """The result of the call, or ``None`` if it was given up. The count goes on from earlier calls."""
        self._outer = _running.get()
        token = _running.set(self)
        try:
            return call()
        except _GivenUp as stop:
            if stop.meter is not self:
                raise
            return None
        finally:
            _running.reset(token)

    def add(self, work: int) -> None:
        self.spent += work
        if self.spent > self.limit:
            token = _running.set(self._outer)
            try:
                if self.gives_up():
                    self.refused = work
                    raise _GivenUp(self)
            finally:
                _running.reset(token)
        if self._outer is not None:
            self._outer.add(work)

    def gives_up(self) -> bool:
        """Asked when the limit is passed."""
        return True


class Attempt(NamedTuple, Generic[_Result]):
    work: int
    answer: _Result | None


class Rivalry(Meter, Generic[_Result]):
    """Pauses a computation that has passed its limit, and lets a rival make ``attempts`` at the same ``answer``.

    The limit grows by what a failed attempt has cost, so the two share the time evenly, and the computation loses no
    work. The rival must leave alone what the paused operation holds.
    """

    def __init__(self, limit: int, attempts: Iterator[Attempt[_Result]]) -> None:
        super().__init__(limit)
        self.answer: _Result | None = None
        self._attempts = attempts

    def gives_up(self) -> bool:
        while self.answer is None and self.spent > self.limit:
            work, self.answer = next(self._attempts, (self.spent, None))
            self.limit += work
        return self.answer is not None


class _GivenUp(BaseException):
    def __init__(self, meter: Meter) -> None:
        self.meter = meter


_running: ContextVar[Meter | None] = ContextVar("meter", default=None)


def spend(work: int) -> None:
    """Announce work. This does not return if a budget cannot bear it."""
    if (meter := _running.get()) is not None:
        meter.add(work)


def within(budget: int, call: Callable[[], _Result]) -> _Result | None:
    """The result of a call, or ``None`` if it needs more work than the budget."""
    return Meter(budget).run(call)


def attempt(budget: int, call: Callable[[], _Result]) -> Attempt[_Result]:
    """Like :func:`within`, with the work that was done.

    Part of the budget is always charged. Otherwise attempts that are refused at once would cost nothing, and their
    growing budgets would soon let in an operation of any size.
    """
    meter = Meter(budget)
    answer = meter.run(call)
    return Attempt(max(meter.spent - meter.refused, budget // _LEAST_SHARE), answer)


def weighted_length(p: Poly) -> int:
    """The number of terms, of which one with a long coefficient counts several times."""
    return len(p) if len(p) < 4 else len(p) * (_LIMB_BITS + p.bits) // _LIMB_BITS


def product_weight(a: Poly, b: Poly) -> float:
    """How many times a product of their terms costs more than one with short coefficients and few variables."""
    words = (1 + len(a.support.keys() | b.support.keys()) / 8) / 2
    return max(words, 1) + (a.bits + b.bits) / _LIMB_BITS + a.bits * b.bits / (4 * _LIMB_BITS**2)


def factors_of(p: Poly) -> list[Poly]:
    """The irreducible factors."""
    if len(p) < LONG:
        spend(_FACTORING * len(p))
    else:
        degrees = p.support.values()
        spend(weighted_length(p) * (CONTENT if 1 in degrees else max(_FACTORING, _LIFTING * sum(degrees))))
    return [factor for factor, _ in p.factorization()]


def primitive_part(p: Poly, slot: int) -> Poly:
    """The polynomial without its factors that are free of that variable."""
    if len(p) >= LONG:
        spend(CONTENT * weighted_length(p))
    return p.primitive_part(slot)


def subresultants(a: Poly, b: Poly, slot: int) -> list[Poly]:
    """The regular subresultants by rising degree, ending with ``b``, which has the lower degree."""
    space, found = a.space, [b]
    spend(_sequence_step(a, b, slot))
    sequence = space.algebra.falling_subresultants(a.raw, b.raw, slot)
    next(sequence)
    for raw in sequence:
        found.append(Poly(space, raw))
        if found[-1].degree(slot):
            spend(_sequence_step(found[-2], found[-1], slot))
    return found[::-1]


def resultant_cofactor(a: Poly, b: Poly, slot: int) -> tuple[Poly, Poly]:
    """``(r, u)`` with ``u*b = r`` modulo ``a``, and ``r`` free of that variable. Long ones announce each later step."""
    space = a.space

    def announce(f: Polynomial, g: Polynomial) -> None:
        spend(_sequence_step(Poly(space, f), Poly(space, g), slot))

    if len(b) < LONG or len(b.support) == 1:
        r, u = space.algebra.resultant_cofactor(a.raw, b.raw, slot)
    else:
        r, u = sequences.resultant_cofactor(space.algebra, a.raw, b.raw, slot, between=announce)
    return Poly(space, r), Poly(space, u)


def _sequence_step(a: Poly, b: Poly, slot: int) -> int:
    """The next member is a sum of products of a coefficient of ``a`` and some of ``b``, divided exactly."""
    gap, degree = a.degree(slot) - b.degree(slot), b.degree(slot)
    above, below = (len(a), len(b)) if a.degree(slot) < 4 and len(b) < 20 else map(weighted_length, (a, b))
    return 4 * gap * gap * below * max(above, below) // (degree + 1)
