"""A way round a search that swells: decompose the system where that is easy, and bring each component back.

Most of what stalls are degenerate cases of one ranking, which turn out to be empty or to lie in another component.
Under another ranking they may not arise at all. A prime component found there changes its ranking along one branch.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from diffalg.chains.algebra.tower import Tower
from diffalg.chains.algebra.work import Attempt, attempt
from diffalg.chains.splitting.inclusion import irredundant
from diffalg.chains.splitting.pivoting import FirstOrder, Pivoting
from diffalg.chains.splitting.ranking_change import PrimeIdeal, system_in
from diffalg.chains.splitting.rankings import schedule
from diffalg.chains.splitting.rosenfeld_groebner import RosenfeldGroebner
from diffalg.ring.workspace import Poly, Workspace

if TYPE_CHECKING:
    from diffalg.ring.parent import Ring


class _Component(NamedTuple):
    """A chain of another ring, and its equations and inequations in the system's own unknowns."""

    tower: Tower
    equations: list[Poly]
    inequations: list[Poly]


class Detour:
    """For a system without relations. It tries free pivots and other rankings."""

    def __init__(self, space: Workspace, equations: Sequence[Poly], inequations: Sequence[Poly]) -> None:
        self._space = space
        self._symbols = [space.symbols[slot] for p in (*equations, *inequations) for slot in p.support]
        self._equations = equations
        self._inequations = inequations

    def __call__(self) -> Iterator[Attempt[list[Tower]]]:
        """Attempts, without end, at all the chains of the system.

        They run while the search is paused in the middle of an operation, so they must not add to its workspace.
        """
        for budget, way in self._ways():
            work, found = attempt(budget, way)
            yield Attempt(work, None)
            if found is not None:
                yield from (attempt(budget * 3**turn, partial(self._brought_back, found)) for turn in count(1))

    def _ways(self) -> Iterator[tuple[int, Callable[[], list[_Component]]]]:
        for ring, budget, pivots in schedule(self._space.ring, len(self._equations)):
            if pivots is not None:
                yield budget, partial(self._pivoted, pivots)
            elif ring is not self._space.ring:
                yield budget, partial(self._reranked, ring)

    def by_pivots(self, variant: int) -> list[Tower]:
        """All the chains of the system, in a new workspace."""
        return self._brought_back(self._pivoted(variant))

    def has_solution(self, variant: int) -> bool:
        return next(self._first_order_towers(self._first_order(), variant), None) is not None

    def _reranked(self, ring: Ring) -> list[_Component]:
        space = Workspace(ring, self._symbols)
        algorithm = RosenfeldGroebner(space)
        start = algorithm.start([*map(space.transfer, self._equations)], map(space.transfer, self._inequations), ())
        towers = irredundant(list(algorithm.explore(start)))
        return [_Component(tower, *system_in(space, tower.elements)) for tower in towers]

    def _first_order(self) -> FirstOrder:
        return FirstOrder(Workspace(self._space.ring), [*self._equations, *self._inequations])

    def _first_order_towers(self, system: FirstOrder, variant: int) -> Iterator[Tower]:
        algorithm = Pivoting(system, variant)
        equations = [*system.ties(), *map(system.image, self._equations)]
        return algorithm.explore(algorithm.start(equations, map(system.image, self._inequations), ()))

    def _pivoted(self, variant: int) -> list[_Component]:
        system = self._first_order()
        return [
            _Component(tower, *([*map(system.preimage, part)] for part in system_in(tower.space, tower.elements)))
            for tower in self._first_order_towers(system, variant)
        ]

    def _brought_back(self, components: list[_Component]) -> list[Tower]:
        space = Workspace(self._space.ring, self._symbols)
        found: list[Tower] = []
        for tower, equations, inequations in components:
            zero = list(map(space.transfer, [*self._equations, *equations]))
            nonzero = list(map(space.transfer, [*self._inequations, *inequations]))
            if tower.is_provably_prime:
                found += PrimeIdeal(tower.space, tower.elements).towers_around(space, zero, nonzero)
            else:
                algorithm = RosenfeldGroebner(space)
                found += algorithm.explore(algorithm.start(zero, nonzero, ()))
        return found
