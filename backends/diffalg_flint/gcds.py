"""Greatest common divisors of long polynomials in many variables, from short coefficients of them.

A common factor has only the variables that occur in both. So it also divides what is left of either when another
variable is set to zero. That may lose further variables, and so on. The gcd of what remains is then tried by division.
In the elimination of models this is up to four times faster than FLINT's interpolation in all the variables.
"""

from __future__ import annotations

from itertools import compress, count
from typing import Any

from flint.utils.flint_exceptions import DomainError

_SHORT, _FEW = 50, 4
"""The terms of both together, and the variables, up to which FLINT is faster."""


def gcd(a: Any, b: Any) -> Any:
    """The monic gcd."""
    if len(a) > len(b):
        a, b = b, a
    if len(a) < 2 or len(a) + len(b) < _SHORT or sum(map(bool, b.degrees())) <= _FEW:
        return _gcd(a, b)
    monomial = a.term_content()
    p, q, idle, has_shrunk = a / monomial, b, 0, False
    while idle < 2:
        shorter = _within(q, p)
        if len(shorter) == 1:
            return _gcd(monomial, b)
        idle, has_shrunk = (1, True) if len(shorter) < len(q) else (idle + 1, has_shrunk)
        p, q = shorter / shorter.term_content(), p
    if not has_shrunk:
        return _gcd(a, b)
    common = _gcd(p, q)
    for f in a, b:
        if len(common) > 1 and not _divides(common, f):
            common = _gcd(common, f)
    return common * _gcd(monomial, b)


def _within(p: Any, other: Any) -> Any:
    """A nonzero coefficient of ``p`` in the variables that ``other`` lacks, up to a monomial."""
    bounds = other.degrees()
    for i in compress(count(), p.degrees()):
        if not bounds[i] and len(p) > 1:
            p = p.subs({i: 0}) or (p / p.term_content()).subs({i: 0})
    return p


def _divides(divisor: Any, p: Any) -> bool:
    try:
        p / divisor
    except DomainError:
        return False
    return True


def _gcd(p: Any, q: Any) -> Any:
    common = p.gcd(q)
    if not common and (p or q):
        # python-flint drops the flag by which FLINT says that it gave up.
        raise OverflowError("the exponents are too large for a greatest common divisor")
    return common
