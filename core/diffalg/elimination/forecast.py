"""About how many terms an input-output equation will have, before it is computed.

The resultant of ``n + 1`` equations in ``n`` states has some degree in the coefficients of each equation. A monomial of
it is a product of that many terms of each, whose exponents of the states add up to fixed numbers. Random products are
drawn. If two that agree in the states are the same monomial once in ``N`` times, there are at least ``N`` such
monomials. Where that is too rare to be seen, the count is extrapolated from shorter products.

This is an estimate, and decides no answer. It leaves out the rare monomials, and it ignores cancellation. On public
models whose equations could be computed, the true number lay within a factor of twenty of it.
"""

from __future__ import annotations

import os
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import accumulate, compress
from math import comb, exp, inf, log, prod
from operator import add, mul
from typing import TYPE_CHECKING

from diffalg.elimination.determinants.bounds import heaviest_assignment
from diffalg.errors import LimitError
from diffalg.execution.notes import note

if TYPE_CHECKING:
    from diffalg.elimination.charts import Chart
    from diffalg.elimination.hypersurface import Hypersurface
    from diffalg.ring.workspace import Poly
    from diffalg_backends import Polynomial, PolynomialRing

_LONG = 1_000_000
"""An equation with fewer terms takes seconds, and needs no forecast."""
_GLANCE = 600
"""So few products are enough to see that an equation has a hundredth of that length or less."""
_SHORT_PRODUCT = 50_000
_DRAWS = {4_000: 300_000, 12_000: 2_000_000, 50_000: 0}
"""More products are drawn only if the forecast is above the one that so many can be trusted with."""
_COINCIDENCES = 8
_STATE_BITS = 32
_COPIES = 2
"""The minors and sums on the way to an equation take at least so many times its room."""
_HELP = (
    "These make it shorter: numbers for the parameters that you know (--known), another output, or any conserved "
    "totals as parameters (--conserved). To try all the same, name a method, as in --method projection"
)


class TooLargeError(LimitError):
    """An equation is forecast not to fit in the memory."""


def check_surface(surface: Hypersurface, output: str) -> None:
    """Tell of a long equation, and refuse one that cannot fit."""
    algebra, states = surface.algebra, range(surface.states)
    degrees = _resultant_degrees([[algebra.degree(p, x) for x in states] for p in surface.equations])
    if states and (terms := forecast(algebra, list(zip(surface.equations, degrees, strict=True)), states)) > _LONG:
        _refuse_if_over(terms, algebra.count, output)
        note(f"the equation of {output} is forecast to have some {_rounded(terms)} terms")


def check_derivative(chart: Chart, equation: Poly, output: str) -> None:
    """Refuse to differentiate an equation if its resultant with its derivative could not fit.

    That derivative is about the equation times the longest rate in it, over the common denominator of those rates.
    """
    space = chart.space
    following = (
        space.slots.get(space.derivatives[s].shifted(0), -1) for s in equation.support if s in space.derivatives
    )
    rates = sorted((chart.values[s] for s in following if s in chart.values), key=lambda rate: -rate.size())
    if not rates or len(equation) * rates[0].size() < _SHORT_PRODUCT:
        return
    cofactors = [rates[0].below]
    for _, below in rates[1:]:
        for earlier in cofactors:
            below = below // below.gcd(earlier)
        cofactors.append(below)
    degree, state = min((equation.degree(x), x) for x in chart.states_in(equation))
    factors = [(equation.raw, 2 * degree), *((p.raw, degree) for p in (rates[0].above, *cofactors[1:]))]
    _refuse_if_over(forecast(space.algebra, factors, [state]), len(equation.support), output)


def _resultant_degrees(degrees: Sequence[Sequence[int]]) -> list[int]:
    """For each equation, the least that one way to give each state to another equation makes of Bezout's number."""
    found = []
    for i in range(len(degrees)):
        rows = [row for j, row in enumerate(degrees) if j != i]
        gains = [[-_STATE_BITS * log(d) if d else -inf for d in row] for row in rows]
        least = heaviest_assignment(gains) if rows else 0
        found.append(0 if least is None else round(exp(-least / _STATE_BITS)))
    return found


def forecast(algebra: PolynomialRing, factors: Sequence[tuple[Polynomial, int]], states: Iterable[int]) -> float:
    """The number of monomials in a product of powers, with like exponents of the states. 0 if it is small."""
    factors = [(p, n) for p, n in factors if n and algebra.length(p) > 1]
    chance, eliminated = random.Random(0), set(states)
    degrees: Counter[int] = Counter()
    for p, n in factors:
        degrees.update({i: n * degree for i, degree in algebra.support(p).items() if i not in eliminated})
    products = prod(comb(algebra.length(p) + n - 1, n) for p, n in factors)
    if min(products, prod(degree + 1 for degree in degrees.values())) <= _LONG:
        return 0
    # A monomial becomes one number, whose low bits depend on the states alone. To multiply monomials is to add these.
    weights = [
        chance.getrandbits(60) << _STATE_BITS | chance.getrandbits(16) * (i in eliminated) for i in range(algebra.count)
    ]
    codes = [
        sorted(sum(map(mul, map(int, filter(None, m)), compress(weights, m))) for m in algebra.terms(p))
        for p, _ in factors
    ]
    turns = sorted(((k + 0.5) / n, i) for i, (_, n) in enumerate(factors) for k in range(n))
    steps = [codes[i] for _, i in turns]
    if _extrapolated(steps, _GLANCE, random.Random(0)) <= _LONG // 100:
        return 0
    for draws, trusted in _DRAWS.items():
        if (terms := _extrapolated(steps, draws, chance)) <= trusted:
            break
    return terms


def _extrapolated(steps: Sequence[Sequence[int]], draws: int, chance: random.Random) -> float:
    """The count for a product of one term of each step. Beyond what can be seen, it grows as a power of the length."""
    lengths = list(accumulate(log(len(codes)) for codes in steps))
    products, mask = [0] * draws, (1 << _STATE_BITS) - 1
    seen: list[tuple[float, float]] = []
    for done, (codes, length) in enumerate(zip(steps, lengths, strict=True), 1):
        products = list(map(add, products, chance.choices(codes, k=draws)))
        if seen and length < 1.3 * seen[-1][0] and done < len(steps):
            continue
        equal, alike = _pairs(products), _pairs(code & mask for code in products)
        if equal < _COINCIDENCES:
            least = alike / (equal + 3)
            points = [*seen[-2:], (length, least)]
            (a, low), (b, high) = points[:2] if len(points) > 1 else points * 2
            slope = log(high / low) / log(b / a) if b > a else 0
            return max(least, high * exp(min(slope * log(lengths[-1] / b), 200)))
        seen.append((length, alike / equal))
    return seen[-1][1]


def _pairs(values: Iterable[int]) -> int:
    return sum(n * (n - 1) for n in Counter(values).values()) // 2


def _refuse_if_over(terms: float, variables: int, output: str) -> None:
    needed, room = terms * (16 + variables) * _COPIES, memory()
    if needed > room:
        raise TooLargeError(
            f"the equation of {output} is forecast to have some {_rounded(terms)} terms, too many to compute in "
            f"{room / 2**30:.3g} GiB of memory. {_HELP}"
        )


def memory() -> float:
    """The bytes that this process may take: its limit, or all that the machine has."""
    room = inf
    with suppress(ImportError, AttributeError, ValueError, OSError):
        import resource

        room = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) > 0:
            room = min(room, limit)
    return room


def _rounded(terms: float) -> str:
    digits = len(str(int(terms))) - 1
    return f"{int(terms) // 10**digits * 10**digits:,}" if digits < 9 else f"10^{digits}"
