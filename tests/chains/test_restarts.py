"""Short consequences in place of long resultants."""

import pytest

from diffalg import DifferentialRing, RegularDifferentialChain, System
from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.chains.decomposition import Problem
from diffalg.chains.splitting import restarts
from diffalg.chains.splitting.dependence import consequences
from diffalg.modular import points
from diffalg.ring.workspace import Workspace


@pytest.fixture
def eager(monkeypatch):
    """Every polynomial counts as long."""
    monkeypatch.setattr(points, "_LARGE", 0)


def found(ring, elements, equation):
    given = [ring(f) for f in (equation, *elements)]
    space = Workspace.holding(ring, given)
    p, *solved = map(space.numerator, given)
    cases = consequences(TriangularSet(space, solved), p)
    return cases and [{str(space.equation(q)) for q in case} for case in cases]


@pytest.mark.parametrize(
    ("derivations", "elements", "equation", "expected"),
    [
        ("t", ["u^2 - v^3 - 1"], "u - v", [{"u[t]", "v[t]"}]),
        ("t", ["u^2 - v^3 - 1", "v' - u"], "u' - 1", [{"u[t]", "v[t]"}]),
        ("x, y", ["u^2 - v^3 - y"], "u - v", [{"v[x]", "u[x]", "u[x]*v[y] - u[y]*v[x]"}]),
        # The equation is a derivative of an element, so its norm is zero.
        ("t", ["u^2 - v^3 - 1", "v' - u"], "2*u' - 3*v^2", None),
        # It vanishes on one of two components.
        ("t", ["u^2 - v^2"], "u - v", None),
        # Two symbols are left for one derivation.
        ("t", ["u^2 - v^3 - t"], "u - v", None),
        # The curves coincide for c = 3 and c = -3, and v is then free.
        ("t", ["u^2 - c^2*v^2 - c^2 + 9"], "u - 3*v", [{"u[t]", "v[t]"}, {"c^2 - 9"}]),
    ],
)
def test_what_follows_from_a_norm(backend, eager, derivations, elements, equation, expected):
    ring = DifferentialRing("u, v >> c", derivations=derivations, constants="c")
    assert found(ring, elements, equation) == expected


@pytest.mark.parametrize(
    "text",
    [
        "derivations: t\nranking: u >> v\nu^2 + v^2 = 1\nu' = v^2 - u*v\nv' = u*v",
        "derivations: t\nranking: u >> v >> c\nconstants: c\nu^2 = c^2*v^2 + c^2 - 9\nu' = 3*u\nv' = u",
        "derivations: t\nranking: u >> v >> c\nconstants: c\nu^2 = c*t + c^2 - 1\n2*u*u' = 1\nv' = u",
        "derivations: x, y\nranking: u, v\nu[x]^2 = u*v\nu[y] = u[x]\nv[x] = u\nv[y] = v",
        "derivations: x, y\nranking: u, v\nu^2 = v^3 + y\nv[x] = u - v\nv[y] = 1\nu != 0",
    ],
)
def test_a_restart_changes_no_answer(backend, text, request, monkeypatch):
    expected, seen = System.parse(text).decompose(), []
    request.getfixturevalue("eager")
    monkeypatch.setattr(restarts, "consequences", lambda *a: seen.append(consequences(*a)) or seen[-1])
    assert System.parse(text).decompose() == expected
    assert any(seen)


def test_an_overdetermined_system_whose_resultant_has_a_degree_of_thousands():
    ring = DifferentialRing("lex(u, v)", derivations="x, y")
    system = System(ring, ["u*u[y] - v*v[y] + 1", "u[x] - v[x] - 2*v[y] - 2", "u - 1 - v[x] + u[y]*v"])
    assert system.decompose() == [RegularDifferentialChain(ring, ["v[x]", "v[y] + 1", "u - v - 1"])]


@pytest.mark.parametrize(("text", "count"), [("u'^2 = 4*u\nv' = u*v", 2), ("u'^2 = u\nu' = u + 1\nv = u", 0)])
def test_a_turn_of_free_pivots_answers_as_the_ranking_does(text, count):
    system = System.parse(f"derivations: t\nranking: u, v\n{text}")
    problem = Problem(system.ring, system.equations, (), (), budget=10**8, pivots=0)
    assert problem.has_solution() == bool(count)
    assert problem.decomposition() == list(system.decompose())
    assert len(problem.decomposition()) == count
