"""Answers that need no particular ranking: several rankings run under growing budgets, and the first to finish wins.

The budgets count work and not time, so the winner is the same on every machine and backend. They grow without end, so
the race ends, as Rosenfeld-Groebner does under each ranking.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from diffalg.chains.algebra.work import within
from diffalg.chains.decomposition import Problem
from diffalg.chains.splitting.rankings import schedule
from diffalg.execution.tasks import sharing_with
from diffalg.progress import report

if TYPE_CHECKING:
    from diffalg.ring.element import Element
    from diffalg.ring.parent import Ring

_Result = TypeVar("_Result")


def raced(
    task: Callable[[Problem], _Result],
    ring: Ring,
    equations: Sequence[Element],
    inequations: Sequence[Element],
    relations: Sequence[Element],
) -> _Result:
    """The result of the task in the first ring in which it ends. The given ring starts."""
    turns = enumerate(turn for turn in schedule(ring, len(equations)) if turn.pivots is None or not relations)
    with sharing_with(None):  # Work that is done elsewhere would not be counted.
        while True:
            number, (other, budget, pivots) = next(turns)
            problem = Problem(
                other, map(other, equations), map(other, inequations), map(other, relations), budget, pivots
            )
            if (result := within(budget, partial(task, problem))) is not None:
                return result
            report("rankings tried", number + 1)
