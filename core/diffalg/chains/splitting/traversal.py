"""The order in which branches are worked through: depth first, the easy ones alone, or shared out among workers."""

from __future__ import annotations

import pickle
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import TypeAlias, TypeVar

from diffalg.chains.algebra.tower import Tower
from diffalg.chains.algebra.work import Attempt, Meter, Rivalry
from diffalg.chains.splitting.branch import Branch
from diffalg.execution.tasks import is_parallel, map_parts
from diffalg.progress import report
from diffalg.ring.workspace import Poly, Workspace

_Result = TypeVar("_Result")
Rival: TypeAlias = Callable[[], Iterator[Attempt[list[Tower]]]]
"""Starts the attempts of another way at all the chains that a search would find."""

_PARTS = 24
_SHARED_TERMS = 1000
_EASY_STEPS = 300
EASY_TERMS = 40
EASY_WORK = 3_000_000
_HARD_WORK = 10_000_000
"""A step that costs more sets off the detour."""


class Superseded(Exception):
    """A detour has found all the chains of the system, so the search ends."""

    def __init__(self, towers: list[Tower]) -> None:
        self.towers = towers


class Traversal(ABC):
    """Walks the tree of branches that a subclass defines, while a detour may race it."""

    def __init__(self, space: Workspace, detour: Rival | None = None) -> None:
        self.space = space
        self._detour = detour
        self._rivalry: Rivalry[list[Tower]] | None = None

    @abstractmethod
    def _children(self, branch: Branch) -> Iterator[Branch] | None:
        """What replaces a branch; ``None`` if it is a regular differential system."""

    @abstractmethod
    def regular_chains(self, branch: Branch) -> Iterator[Tower]:
        """The chains of a regular differential system."""

    def towers(self, branches: list[Branch]) -> Iterator[Tower]:
        """The chains of some branches, as they are found."""
        return self._shared_out(branches) if is_parallel() else self.explore(branches)

    def explore(self, branches: list[Branch]) -> Iterator[Tower]:
        """Depth first. Branches are made on demand, so a chain is out before the next case costs anything."""
        levels, found, steps = [iter(branches)], 0, 0
        while levels:
            if (branch := self._watched(next, levels[-1], None)) is None:
                levels.pop()
            elif (children := self._watched(self._children, branch)) is not None:
                levels.append(children)
                steps += 1
                report("decomposition", steps, chains=found, depth=len(levels), pending=len(branch.pending))
            else:
                for tower in self.regular_chains(branch):
                    found += 1
                    yield tower

    def _watched(self, step: Callable[..., _Result], *arguments: object) -> _Result | None:
        """Take a step, while the detour gets as much work as the dearest step so far.

        Whether it gets there first then does not depend on the order of the steps. The number of jobs can matter only
        in a close race, as a branch that is sent to another process must compute its prolongations again.
        """
        if self._detour is None:
            return step(*arguments)
        self._rivalry = rivalry = self._rivalry or Rivalry(_HARD_WORK, self._detour())
        rivalry.spent = 0
        result = rivalry.run(partial(step, *arguments))
        if rivalry.answer is not None:
            raise Superseded([self._adopted(type(tower), tower.elements) for tower in rivalry.answer])
        return result

    def _adopted(self, kind: type[Tower], elements: Iterable[Poly]) -> Tower:
        return kind(self.space, (self.space.transfer(p).primitive() for p in elements))

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_rivalry": None}

    def easy_part(self, branches: list[Branch]) -> tuple[list[Branch], Iterator[Branch] | None]:
        """Split while the polynomials are small.

        It gives the regular differential systems, and the branches that are left, if any. Those are made on demand.
        """
        levels, regular, steps = [(iter(branches), Meter(EASY_WORK))], list[Branch](), 0
        while levels:
            siblings, meter = levels[-1]
            if (found := meter.run(partial(_first, siblings))) is None:
                return [], iter(branches)
            if not found:
                levels.pop()
                continue
            [branch], steps = found, steps + 1
            if steps > _EASY_STEPS or branch.size() > EASY_TERMS:
                return regular, chain(found, *(siblings for siblings, _ in reversed(levels)))
            meter = Meter(EASY_WORK)
            if (children := meter.run(partial(self._children, branch))) is not None:
                levels.append((children, meter))
            elif meter.spent > EASY_WORK:
                return regular, chain(found, *(siblings for siblings, _ in reversed(levels)))
            else:
                regular.append(branch)
        return regular, None

    def _shared_out(self, branches: list[Branch]) -> Iterator[Tower]:
        """Split until there are enough branches, and explore those on the executor.

        The smallest go first, so that what is easy is out before a limit strikes.
        """
        waiting, regular = sorted(branches, key=Branch.size), list[Branch]()
        while waiting and len(waiting) + len(regular) < _PARTS:
            if len(waiting) > 1 and waiting[0].size() > _SHARED_TERMS:
                break
            branch = waiting.pop(0)
            if (children := self._watched(self._children, branch)) is not None:
                waiting = sorted([*waiting, *iter(partial(self._watched, next, children, None), None)], key=Branch.size)
            elif waiting and branch.size() > EASY_TERMS:
                regular.append(branch)
            else:
                yield from self.regular_chains(branch)
        # Pickled here, so that threads too get a workspace each.
        parts = [pickle.dumps((self, branch)) for branch in (*regular, *waiting)]
        for done, (is_whole, found) in enumerate(map_parts(_explore_pickled, parts, ordered=False), 1):
            report("decomposition", done, len(parts), branches_left=len(parts) - done)
            towers = [self._adopted(kind, elements) for kind, elements in found]
            if is_whole:
                raise Superseded(towers)
            yield from towers


def _explore_pickled(part: bytes) -> tuple[bool, list[tuple[type[Tower], tuple[Poly, ...]]]]:
    """Whether the chains are those of the whole system, and the chains."""
    algorithm, branch = pickle.loads(part)
    try:
        is_whole, towers = False, list(algorithm.explore([branch]))
    except Superseded as end:
        is_whole, towers = True, end.towers
    return is_whole, [(type(tower), tower.elements) for tower in towers]


def _first(branches: Iterator[Branch]) -> list[Branch]:
    return list(islice(branches, 1))
