"""From a regular differential system to its chains. By Rosenfeld's lemma that takes algebra alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from diffalg.chains.algebra.tower import Tower
from diffalg.chains.algebra.unnormalized import UnnormalizedTower
from diffalg.chains.splitting.branch import Branch
from diffalg.ring.workspace import Poly


def unnormalized_tower(branch: Branch) -> list[Tower]:
    """The triangular set itself, if it is shown to be prime and to hold solutions; or else an empty list."""
    solved = branch.solved
    elements = [p for p in map(solved.partly_tidied, solved.ascending()) if p is not None]
    tower = UnnormalizedTower(solved.space, elements)
    if len(elements) < len(solved.elements) or not tower.is_provably_prime:
        return []
    return [tower] if tower.are_seen_regular(solved.reduce(h, partly=True) for h in branch.nonzero) else []


def normalized_towers(branch: Branch) -> Iterator[Tower]:
    """The normalised chains of a regular differential system, built from the lowest element up."""
    solved = branch.solved
    towers = [Tower(solved.space)]
    waiting = [solved.partly_reduced(h) for h in branch.nonzero]
    for element in solved.ascending():
        # The towers are normalised, and so reduce an element with less swell than the triangular set does.
        p = element if solved.is_partly_reduced(element) else solved.tidied(element)
        if p is None:
            return
        towers = [part for tower in towers for part in tower.where_regular(p.initial)]
        towers = [part for tower in towers for part in _extensions(tower, p)]
        ready = [h for h in waiting if h.rank <= p.rank]
        waiting = [h for h in waiting if h.rank > p.rank]
        towers = saturated(towers, ready)
    yield from saturated(towers, waiting)


def _extensions(tower: Tower, p: Poly) -> list[Tower]:
    """The towers for the simple roots of ``p``, one or more for each factor that it has over Q."""
    extended = tower.extended(p)
    top = extended.elements[-1]
    if top.leading_degree == 1:
        return [extended]
    simple = [factor for factor, times in top.factorization() if times == 1]
    return saturated([Tower(tower.space, (*tower.elements, factor)) for factor in simple], [top.separant])


def saturated(towers: list[Tower], inequations: Iterable[Poly]) -> list[Tower]:
    """The parts of the towers on which no inequation vanishes."""
    for inequation in inequations:
        towers = [part for tower in towers for part in tower.where_regular(inequation)]
    return towers
