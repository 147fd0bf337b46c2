"""One round of elimination modulo the prime, in which the cheapest step always comes first.

A *relation* is a polynomial in hidden states, open parameters and signals that vanishes along the trajectory of every
point of the fibre. The outputs give the first. A relation with hidden states becomes the *pivot* of one of them, which
it removes from the others, and its derivatives are new relations. One without hidden states gives equations for the
parameters. A state that its pivot gives in signals alone is a signal itself.

No step is needed for the answer to be right, so those that cost too much are just left out.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from heapq import heappop, heappush
from itertools import count
from typing import TYPE_CHECKING

from diffalg.identifiability.counting.ratios import Ratio, Ratios, TooCostly, value_of, vanishing_part
from diffalg.identifiability.counting.signals import Fields, Multiple, Signal, Signals
from diffalg.identifiability.counting.wronskian import Wronskian, wronskian_cost
from diffalg.identifiability.problem import Role

if TYPE_CHECKING:
    from diffalg.identifiability.counting.ideal import Ideal
    from diffalg_backends.modular_polynomials import Residue

_CHEAP = 3_000
"""After a gain, steps up to this cost are still made before the round ends."""
_LONGEST_KEPT = 2_000
_SAMPLED = 200_000
"""The cost of a last resultant is guessed up to this, and measured on samples beyond."""
_HIGHER_DISTURBANCES = 2


class Knowledge:
    """What outlasts a round: the ``ideal``, the variables whose whole course is ``known``, and what was tried."""

    def __init__(self, ideal: Ideal, outputs: Iterable[int]) -> None:
        self.ideal, self.outputs = ideal, list(outputs)
        self.known = set(ideal.point.problem.having(Role.GIVEN))
        self.used: set[int] = set()
        self.signal_slots = 16


class Round:
    """A step may cost ``allowance``. Rounds with different seeds choose different pivots."""

    def __init__(self, knowledge: Knowledge, signals: Signals, allowance: int, seed: int) -> None:
        self._knowledge, self._signals, self._allowance = knowledge, signals, allowance
        self._ideal = ideal = knowledge.ideal
        self._problem = problem = signals.problem
        self._chance = random.Random(seed) if seed else None
        solutions = {v: (above, below) for v, above, below in ideal.solutions()}
        still_open = ideal.open_columns()
        hidden = [(v, 0) for v in signals.moving if v not in knowledge.known]
        hidden += [(v, k + 1) for v, _ in hidden if v in problem.free for k in range(_HIGHER_DISTURBANCES)]
        constants = [(v, 0) for v in ideal.constants.values() if (v, 0) in still_open and v not in solutions]
        self._columns = hidden + constants
        self._slots = {column: slot for slot, column in enumerate(self._columns)}
        self._hidden, self._open = set(range(len(hidden))), set(range(len(hidden), len(self._columns)))
        self._ring = problem.ring.backend.polynomials_modulo(
            len(self._columns) + knowledge.signal_slots, ideal.ring.prime
        )
        self._ratios = Ratios(self._ring, 4 * allowance)
        self._truth = {slot: ideal.point.value(*column) for column, slot in self._slots.items()}
        self._in_slots: dict[int, Signal] = {}
        self._signal_slots: dict[Signal, int] = {}
        self._next_slot = len(self._columns)
        self._outward = {slot: ideal.slots[column] for column, slot in self._slots.items() if column in ideal.slots}
        self._solutions = solutions
        self._fields = Fields(signals, self._ratios, self._leaf)
        self._pivots: dict[int, Residue] = {}
        self._queue: list[tuple[float, int, Callable[[], None]]] = []
        self._arrivals = count()
        self._last_resultants: set[float] = set()
        circuit = problem.circuit
        self._sources = {
            slot: {self._slots.get((w, 0), -1) for w in circuit.variables_in(circuit.below([problem.rates[v]]))}
            for slot, (v, _) in enumerate(hidden)
            if v in problem.rates
        }
        self._uses = Counter(source for slot, sources in self._sources.items() for source in sources - {slot})
        self.has_gained = False
        if signals.inputs:
            signals.ratios.allowance = 4 * allowance

    def run(self) -> None:
        signals, problem, present = self._signals, self._problem, set(self._signals.trajectory.gates)
        fields = range(1 + len(signals.controls))
        for gate in present.intersection(problem.invariants):
            self._plan(0, partial(self._vanish, gate))
        for gate in self._knowledge.outputs:
            for field in fields:
                self._plan(0, partial(self._observe, gate, field))
        for v in signals.moving:
            if v in self._knowledge.known and problem.variables[v].role is not Role.GIVEN:
                self._follow(v)
        while self._queue:
            cost = self._queue[0][0]
            if cost > (_CHEAP if self.has_gained else self._allowance) or self._ratios.spent > 30 * self._allowance:
                break
            with suppress(TooCostly):
                heappop(self._queue)[2]()

    @property
    def is_exhausted(self) -> bool:
        return not self._queue

    def last_resultant(self) -> float | None:
        """The cost of the next step, if that is a resultant which leaves no hidden state."""
        return self._queue[0][0] if self._queue and self._queue[0][0] in self._last_resultants else None

    def at_start(self) -> list[Residue]:
        """The short pivots at the initial time, in the ring of the ideal."""
        ring = self._ring
        values = {
            slot: value for slot, value in self._truth.items() if slot in self._in_slots or slot not in self._outward
        }
        usable = (p for p in self._pivots.values() if all(self._is_in_ideal(slot) for slot in ring.support(p)))
        found = (ring.specialize(p, values) for p in usable)
        return [ring.convert(p, self._ideal.ring, self._outward) for p in found if len(p) <= _LONGEST_KEPT]

    def _is_in_ideal(self, slot: int) -> bool:
        """Whether the ideal has a variable for it, or a value. It has neither for what lies beyond the local test."""
        return slot in self._in_slots or slot in self._outward or not self._columns[slot][1]

    # Formulas

    def _leaf(self, v: int) -> Ratio:
        ring, ratios = self._ring, self._ratios
        if (v, 0) in self._slots:
            return Ratio(ring.variable(self._slots[v, 0]))
        if v in self._solutions:
            inward = {outer: slot for slot, outer in self._outward.items()}
            above, below = (Ratio(self._ideal.ring.convert(p, ring, inward)) for p in self._solutions[v])
            return ratios.product(above, ratios.reciprocal(below))
        if self._problem.is_constant(v):
            return Ratio(ring.constant(self._ideal.point.value(v)))
        return self._named(self._signals.of_gate(self._problem.circuit.leaf(v)))

    def _named(self, multiple: Multiple) -> Ratio:
        factor, signal = multiple
        if signal is None:
            return Ratio(self._ring.constant(factor))
        if signal not in self._signal_slots and (shares := self._signals.combination(signal, list(self._signal_slots))):
            parts = [self._named((c * factor % self._ring.prime, other)) for c, other in shares]
            return self._ratios.sum(parts)
        if signal not in self._signal_slots:
            if self._next_slot == self._ring.count:
                self._knowledge.signal_slots = (self._ring.count - len(self._columns)) * 3 // 2
                self.has_gained = True
                raise TooCostly
            self._signal_slots[signal], self._in_slots[self._next_slot] = self._next_slot, signal
            self._truth[self._next_slot] = signal.value
            self._next_slot += 1
        return Ratio(self._ring.variable(self._signal_slots[signal]) * factor)

    def _rate(self, field: int, slot: int) -> Ratio:
        if slot in self._in_slots:
            return self._named(self._signals.derivative(self._in_slots[slot], field))
        if slot in self._open:
            return Ratio(self._ring.zero)
        v, order = self._columns[slot]
        if v not in self._problem.free:
            return self._fields.rate(v, field)
        if (v, order + 1) not in self._slots:
            raise TooCostly
        return Ratio(self._ring.variable(self._slots[v, order + 1]))

    # The steps

    def _plan(self, cost: float, step: Callable[[], None]) -> None:
        heappush(self._queue, (cost, next(self._arrivals), step))

    def _vanish(self, gate: int) -> None:
        self._add(self._fields.part(gate, 0).above)

    def _observe(self, gate: int, field: int) -> None:
        self._equate(self._fields.part(gate, field), self._signals.of_gate(gate, field))

    def _equate(self, formula: Ratio, signal: Multiple) -> None:
        if self._has_unknowns(self._ring.support(formula.above)) or formula.below:
            self._add(self._ratios.difference(formula, self._named(signal)).above)

    def _follow(self, v: int) -> None:
        """The rate of a known state is known."""
        for field in range(1 + len(self._signals.controls)):
            self._plan(1, partial(self._observe, self._problem.rates[v], field))

    def _differentiate(self, relation: Residue, field: int) -> None:
        self._add(self._ratios.derivative(Ratio(relation), partial(self._rate, field)).above)

    def _has_unknowns(self, slots: Iterable[int]) -> bool:
        return any(slot not in self._in_slots for slot in slots)

    def _add(self, p: Residue, *, is_new: bool = True) -> None:
        if p and self._has_unknowns(self._ring.support(p)):
            self._plan(len(p), partial(self._clean, p, is_new))

    def _clean(self, p: Residue, is_new: bool) -> None:
        p = vanishing_part(self._ring, self._ratios.without_nonzero_factors(p), self._truth, self._has_unknowns)
        self._ratios.spent += 30 * len(p)
        if p:
            self._schedule(p, is_new, -1)

    def _schedule(self, p: Residue, is_new: bool, paid: float) -> None:
        """Make the next step with a relation if its cost is covered, and plan it if not."""
        ring, support = self._ring, self._ring.support(p)
        hidden = self._hidden.intersection(support)
        slot = next((slot for slot in self._pivots if slot in support), None)
        step: Callable[[], None]
        if slot is not None:
            cost, step = self._cost_of_removing(slot, p), partial(self._remove, slot, p, is_new)
            own = ring.support(self._pivots[slot])
            if own[slot] > 1 and hidden | self._hidden.intersection(own) == {slot}:
                if _SAMPLED < cost <= paid:
                    cost = max(cost, self._cost_of_harvesting(slot, p))
                self._last_resultants.add(cost)
        elif hidden:
            cost, step = len(p) * 3 ** min(len(hidden) - 1, 4), partial(self._install, p, is_new)
        elif self._open.isdisjoint(support) or self._fingerprint(p) in self._knowledge.used:
            return
        else:
            wronskian = Wronskian(ring, p, self._in_slots, self._truth)
            cost, step = wronskian.cost, partial(self._harvest, p, wronskian)
        if cost <= paid:
            step()
        else:
            self._plan(cost, partial(self._schedule, p, is_new, cost))

    def _cost_of_removing(self, slot: int, p: Residue) -> float:
        """A guess at the size of a resultant. The powers of a polynomial have far fewer terms than they might."""
        pivot = self._pivots[slot]
        m, n = self._ring.support(p)[slot], self._ring.support(pivot)[slot]
        if n > 1:
            return float(len(p) * len(pivot) * min(3.5, len(p) ** 0.25) ** min(m + n - 3, 60))
        return float(len(p) * (len(pivot) / 2) ** min(0.5 + 0.5 * m, 1.5 + 0.1 * min(m, 99)))

    def _cost_of_harvesting(self, slot: int, p: Residue) -> int:
        """What the Wronskian of a resultant will cost. Until that can be paid, the resultant is of no use.

        Its monomials are counted with numbers for the parameters, and then for the signals, which takes little work.
        """
        ring, sizes = self._ring, []
        for numbers in (self._open, self._in_slots):
            a, b = (ring.specialize(f, {i: self._truth[i] for i in numbers}) for f in (p, self._pivots[slot]))
            resultant = ring.resultant(a, b, slot) if slot in ring.support(a).keys() & ring.support(b).keys() else None
            sizes.append(len(vanishing_part(ring, resultant, self._truth)) if resultant else 0)
        return wronskian_cost(*sizes)

    def _remove(self, slot: int, p: Residue, is_new: bool) -> None:
        ring, pivot = self._ring, self._pivots[slot]
        own, other = ring.coefficients(p, slot), ring.coefficients(pivot, slot)
        if len(other) > 2 and (len(own), len(p)) < (len(other), len(pivot)) and value_of(ring, own[-1], self._truth):
            del self._pivots[slot]
            self._set_pivot(slot, p, own[-1])
            self._add(pivot, is_new=is_new)
        elif len(other) == 2:
            self._add(self._substituted(own, other), is_new=is_new)
        elif len(own) >= len(other) and all(
            i == slot or i in self._in_slots for f in (p, pivot) for i in ring.support(f)
        ):
            shift = ring.power(ring.variable(slot), len(own) - len(other))
            self._add(self._ratios.times(p, other[-1]) - self._ratios.times(pivot, own[-1] * shift), is_new=is_new)
        else:
            self._ratios.spent += int(self._cost_of_removing(slot, p))
            self._add(ring.resultant(p, pivot, slot), is_new=is_new)

    def _install(self, p: Residue, is_new: bool) -> None:
        ring, support = self._ring, self._ring.support(p)
        hidden = self._hidden.intersection(support)
        lowest = min(support[slot] for slot in hidden)
        initials = {slot: ring.coefficients(p, slot)[-1] for slot in sorted(hidden) if support[slot] == lowest}

        def burden(slot: int) -> float:
            initial = initials[slot]
            inside = len(hidden.intersection(ring.support(initial)))
            brought = len(self._hidden & self._sources.get(slot, set()) - hidden - self._pivots.keys())
            is_free = self._columns[slot][0] in self._problem.free
            weight = (1 + len(initial)) ** 0.5 * (1 + inside) * (2 + self._uses[slot]) * (2 + brought) * (not is_free)
            return float(weight * (self._chance.lognormvariate(0, 1) if self._chance else 1))

        slot = min(initials, key=burden)
        if not value_of(ring, initials[slot], self._truth):
            self._add(initials[slot])
            self._add(p - initials[slot] * ring.power(ring.variable(slot), lowest))
        elif self._gives_state(slot, p):
            self._identify(slot)
        else:
            self._set_pivot(slot, p, initials[slot])
            for field in range(self._signals.count) if is_new else ():
                self._plan(len(p) * (2 if field else 8) * len(hidden), partial(self._differentiate, p, field))

    def _is_state(self, slot: int) -> bool:
        return self._columns[slot][0] in self._problem.rates

    def _gives_state(self, slot: int, p: Residue) -> bool:
        support = self._ring.support(p)
        return support.get(slot) == 1 and not self._has_unknowns(support.keys() - {slot}) and self._is_state(slot)

    def _set_pivot(self, slot: int, p: Residue, initial: Residue) -> None:
        if self._gives_state(slot, p):
            self._identify(slot)
            return
        self._pivots[slot] = p
        if len(initial) <= _LONGEST_KEPT:
            self._ratios.declare_nonzero(initial)
        if self._ring.support(p)[slot] == 1:
            hidden = self._hidden.intersection(self._ring.support(p))
            for other, pivot in self._pivots.items():
                if hidden == {slot} != {other} and self._hidden.intersection(self._ring.support(pivot)) == {
                    slot,
                    other,
                }:
                    self._plan(self._cost_of_removing(slot, pivot), partial(self._look_back, other, pivot, slot, p))

    def _look_back(self, other: int, pivot: Residue, slot: int, p: Residue) -> None:
        """A later pivot can leave an earlier one with nothing unknown but its own state."""
        ring = self._ring
        rest = self._substituted(ring.coefficients(pivot, slot), ring.coefficients(p, slot))
        if rest and len(rest) <= _LONGEST_KEPT and other in self._pivots:
            rest = vanishing_part(ring, rest, self._truth, self._has_unknowns)
            if self._gives_state(other, rest) and value_of(ring, ring.derivative(rest, other), self._truth):
                del self._pivots[other]
                self._identify(other)

    def _substituted(self, own: list[Residue], line: list[Residue]) -> Residue:
        """The numerator of a polynomial at the root of a line. Both are given by their coefficients."""
        times, result, power = self._ratios.times, own[-1], self._ring.one
        for c in reversed(own[:-1]):
            power = times(power, line[1])
            result = times(c, power) - times(result, line[0])
        return result

    def _identify(self, slot: int) -> None:
        v = self._columns[slot][0]
        signal = self._signals.of_gate(self._problem.circuit.leaf(v))
        self._knowledge.known.add(v)
        self.has_gained = True
        if signal[0] == 1 and signal[1] is not None:
            self._hidden.remove(slot)
            self._in_slots[slot] = signal[1]
            self._signal_slots.setdefault(signal[1], slot)
            self._follow(v)
            for other in [other for other, pivot in self._pivots.items() if slot in self._ring.support(pivot)]:
                self._add(self._pivots.pop(other))

    def _harvest(self, p: Residue, wronskian: Wronskian) -> None:
        ring, ideal = self._ring, self._ideal
        self._knowledge.used.add(self._fingerprint(p))
        self._ratios.spent += wronskian.cost
        equations, coefficients = wronskian.equations(self._problem.ring.backend)
        nonzero = next((c for c in coefficients if value_of(ring, c, self._truth)), ring.one)
        moved = [ring.convert(f, ideal.ring, self._outward) for f in (nonzero, *equations)]
        self.has_gained |= ideal.learn(moved[1:], moved[:1], 4 * self._allowance)

    def _fingerprint(self, p: Residue) -> int:
        """The same for the multiples of one relation in all rounds."""
        ring, prime = self._ring, self._ring.prime
        a, b = (value_of(ring, p, {slot: (x + k) % prime for slot, x in self._truth.items()}) for k in (1, 2))
        return a * pow(b or 1, -1, prime) % prime
