"""Other rankings to try, since one system may take milliseconds under one ranking and days under the next."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import count, islice, permutations
from typing import TYPE_CHECKING, NamedTuple

from diffalg.chains.algebra.work import STEP

if TYPE_CHECKING:
    from diffalg.ring.parent import Ring

_ORDERS = 6
_MOST = 14
_FIRST_BUDGET = 1_600_000
_GROWTH = 4
_LONG_TRY = 8


class Turn(NamedTuple):
    """A budget of work for the ranking of a ring, or for a variant of free ``pivots`` whose chains come back to it."""

    ring: Ring
    budget: int
    pivots: int | None = None


def schedule(ring: Ring, equations: int) -> Iterator[Turn]:
    """Turns without end: the given ring and the others, and then again with more work, and with free pivots between.

    Of small random systems that no ranking solves at once, pivots solve the most, and mostly at their first long try.
    """
    rings, variants = [ring], count()
    budget = _FIRST_BUDGET + 4 * STEP * equations
    yield Turn(ring, budget)
    for other in _other_rings(ring):
        rings.append(other)
        yield Turn(other, budget)
    orderly = next((other for other in rings if other.ranking.is_orderly), ring)
    while True:
        budget *= _GROWTH
        long, short = next(variants), next(variants)
        yield Turn(orderly, budget, short)
        # The later a ranking comes, the less likely it is to win, and the further it lags.
        yield from (Turn(other, budget * 6 // (place + 6)) for place, other in enumerate(rings))
        yield Turn(orderly, budget * _LONG_TRY, long)


def _other_rings(ring: Ring) -> Iterator[Ring]:
    seen = {str(ring.ranking)}
    for other in map(ring.with_ranking, _spellings(ring)):
        if str(other.ranking) not in seen and len(seen) < _MOST:
            seen.add(str(other.ranking))
            yield other


def _spellings(ring: Ring) -> Iterator[str]:
    """Mostly orderly rankings, which swell least. The constants stay lowest."""
    unknowns = [name for name in ring.unknowns if name not in ring.functions]
    varying = [name for name in unknowns if name not in ring.constants] or unknowns
    lowest = f" >> {', '.join(ring.constants)}" if len(varying) < len(unknowns) else ""
    orders, variables = _orders(varying), ring.derivations
    if len(variables) < 2 or varying == list(ring.constants):
        yield from (", ".join(order) + lowest for order in orders)
        yield from (" >> ".join(order) + lowest for order in orders if variables)
        return
    precedences = [f"[{' > '.join(order)}]" for order in _orders(variables)]

    def spelt(form: str, separator: str, k: int, shift: int) -> str:
        precedence = precedences[(k + shift) % len(precedences)]
        return form.format(separator.join(name + precedence for name in orders[k % len(orders)])) + lowest

    for form, separator, number, shift in [
        ("{}", ", ", 2, 0),
        ("lex({})", ", ", 2, 1),
        ("lex({})", ", ", 2, 0),
        ("{}", ", ", _ORDERS, 1),
        ("{}", " >> ", 2, 1),
        ("{}", ", ", _ORDERS, 0),
        ("{}", " >> ", 2, 0),
    ]:
        yield from (spelt(form, separator, k, shift) for k in range(number))


def _orders(names: Sequence[str]) -> list[tuple[str, ...]]:
    """The names as given and reversed, and then in a few other orders."""
    generator = random.Random(0)
    others = permutations(names) if len(names) < 4 else (tuple(generator.sample(names, len(names))) for _ in count())
    return list(dict.fromkeys([tuple(names), tuple(reversed(names)), *islice(others, _ORDERS)]))[:_ORDERS]
