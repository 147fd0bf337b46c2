"""Short equations that follow from a long resultant, without computing it.

Suppose that an equation, through the triangular set, depends on k symbols that are no leaders, and that it vanishes on
no component of the set. Its norm is then a nonzero polynomial in those k, so on the branch they are algebraically
dependent over the constants. So are any k of them and of the leaders between, which are algebraic over them. Their
gradients are therefore linearly dependent, and all k by k minors of their Jacobian matrix vanish. One number modulo a
prime shows that the norm is not zero, where the norm itself may have a degree of thousands. The set need be neither
coherent nor reduced.

For an autonomous ODE and k = 1 this says that the unknowns are constant. For PDEs in x and y and k = 2 it says that
``u[x]*v[y] = u[y]*v[x]``. Independent variables and coefficient functions count as symbols, and parameters do not.

An unknown constant c has no gradient, and is not counted. The argument then fails just for those values of c at which
the norm vanishes identically. They are roots of the norm with numbers for the k symbols, which is far shorter.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from diffalg.chains.algebra.reduction import pseudo_reduce
from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.algebra.work import factors_of, subresultants
from diffalg.chains.splitting.emptiness import is_seen_regular
from diffalg.modular.points import are_large
from diffalg.ring.access import symbol_table
from diffalg.ring.workspace import Poly, Workspace

_SAMPLES = (2, -2, 3, -3, 5, -5)


def consequences(solved: TriangularSet, equation: Poly) -> list[list[Poly]] | None:
    """Lists of short equations, of which one holds wherever the set and the equation do. ``None`` if none is found."""
    space = solved.space
    if not are_large((equation, *solved.elements.values())):
        return None
    if (below := _beneath(equation, solved, len(space.ring.derivations) + 1)) is None:
        return None
    elements, free = below
    if not any(p.leading_degree > 1 for p in elements) or not are_large([*elements, equation]):
        return None
    constants = [slot for slot in free if not any(_gradient(slot, solved))]
    varying = [slot for slot in free if slot not in constants]
    if len(constants) > 1 or not 0 < len(varying) <= len(space.ring.derivations):
        return None
    if (constants and not solved.is_reduced(equation)) or not is_seen_regular(equation, elements):
        return None
    unknowns = [p.leader for p in elements if not space.derivatives[p.leader].order]
    minors = list(_minors(space, [_gradient(slot, solved) for slot in (*varying, *unknowns)], len(varying)))
    if not constants:
        return [minors]
    special = _special_values(equation, elements, varying)
    return None if special is None else [minors, [special]]


def _beneath(p: Poly, solved: TriangularSet, most: int) -> tuple[list[Poly], list[int]] | None:
    """The elements and their derivatives on which ``p`` depends, lowest first, and the symbols that they leave free.

    ``None`` if those are more than ``most``. Parameters are not among them.
    """
    space = solved.space
    elements: dict[int, Poly] = {}
    free: set[int] = set()
    waiting, proper = list(p.support), list[int]()
    while waiting or proper:
        if not waiting and (slot := proper.pop()) not in elements:
            owner = solved.owner(slot)
            assert owner is not None
            operator = space.derivatives[owner].operator_to(space.derivatives[slot])
            elements[slot] = solved.elements[owner].differentiated(operator)
            waiting += elements[slot].support
        while waiting:
            if (slot := waiting.pop()) in elements or space.symbols[slot] in space.ring.parameters:
                continue
            if slot in solved.elements:
                elements[slot] = solved.elements[slot]
                waiting += elements[slot].support
            elif solved.owner(slot) is not None:
                proper.append(slot)
            else:
                free.add(slot)
                if len(free) > most:
                    return None
    key = symbol_table(space.ring).key
    return sorted(elements.values(), key=lambda q: q.rank), sorted(free, key=lambda slot: key(space.symbols[slot]))


def _gradient(slot: int, solved: TriangularSet) -> list[Poly]:
    """The first derivatives of a symbol, with zero for one that is an element of the set."""
    space = solved.space
    rates = (space.variable(slot).derivative(i) for i in range(len(space.ring.derivations)))
    return [space.zero if p.has_leader and len(solved.elements.get(p.leader, ())) == 1 else p for p in rates]


def _minors(space: Workspace, rows: Sequence[Sequence[Poly]], size: int) -> Iterator[Poly]:
    for chosen in combinations(rows, size):
        for columns in combinations(range(len(chosen[0])), size):
            if minor := _determinant(space, chosen, columns):
                yield minor


def _determinant(space: Workspace, rows: Sequence[Sequence[Poly]], columns: Sequence[int]) -> Poly:
    if not rows:
        return space.one
    terms = (rows[0][j] * _determinant(space, rows[1:], [i for i in columns if i != j]) for j in columns)
    return space.sum(-term if k % 2 else term for k, term in enumerate(terms))


def _special_values(p: Poly, elements: Sequence[Poly], varying: Sequence[int]) -> Poly | None:
    """A polynomial in the constant that is zero where the norm of ``p`` vanishes for all values of the others.

    At such a value, ``p`` has a zero in common with the set. That zero persists at any sample at which the norm of no
    initial vanishes. So at every sample, the norm of ``p`` or of an initial is zero.
    """
    space = p.space
    found = list(islice(filter(None, (_sampled_norms(p, elements, varying, x) for x in _SAMPLES)), 2))
    if len(found) < 2:
        return None
    common = found[0].gcd(found[1])
    return space.squarefree(factors_of(common)) if common.has_leader else space.one


def _sampled_norms(p: Poly, elements: Sequence[Poly], varying: Sequence[int], number: int) -> Poly | None:
    sample = {slot: number + k for k, slot in enumerate(varying)}
    factors = [p.specialized(sample)]
    for element in reversed(elements):
        image = element.specialized(sample)
        if image.rank != element.rank:
            return None
        factors = [_norm(f, image) for f in factors] + [image.initial]
    return p.space.product(factors)


def _norm(p: Poly, element: Poly) -> Poly:
    """The resultant in the leader of the element, up to factors of its initial."""
    leader, p = element.leader, pseudo_reduce(p, element)[0]
    lowest = subresultants(element, p, leader)[0] if p.degree(leader) else p
    return p.space.zero if lowest.degree(leader) else lowest
