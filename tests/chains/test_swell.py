"""The ways round a swell. Each is forced on small systems, where the plain search shows what it must not lose."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from math import prod

import pytest

import diffalg
from diffalg import DifferentialRing, InputError, LimitError, RegularDifferentialChain, System
from diffalg.chains import decomposition
from diffalg.chains.algebra import unnormalized
from diffalg.chains.algebra.finite_systems import lexicographic_basis
from diffalg.chains.algebra.work import Attempt, Rivalry, attempt, spend, within
from diffalg.chains.chain import chain_of, tower_of
from diffalg.chains.decomposition import Problem
from diffalg.chains.splitting import rankings, rosenfeld_groebner, traversal
from diffalg.chains.splitting.detour import Detour
from diffalg.chains.splitting.implicitization import implicitized
from diffalg.chains.splitting.ranking_change import PrimeIdeal
from diffalg.execution.tasks import sharing_with
from diffalg.modular import points
from diffalg.modular.primes import primes

# Envelopes, equilibria and vanishing initials: the components that a short cut would lose.
SINGULAR = [
    "derivations: x\nranking: u >> v\nu'^2 = 4*u\nv' = u*v",
    "derivations: x\nranking: u, v\nu = x*u' + v'^2\nv' = u'",
    "derivations: t\nranking: T >> x, y\nx'' = -T*x\ny'' = -T*y - 1\nx^2 + y^2 = 25",
    "derivations: x, y\nranking: u, v\nu[x]*v = u\nu[y]^2 = v*u\nv[x] = 0",
    "derivations: t\nranking: v >> u >> c\nconstants: c\nc*u'^2 = u\nu*v = c*u'\nu != 1",
    "derivations: x, t\nranking: u >> f(x)\nfunctions: g(t)\nu[t] = f*g*u\nu[x] = u",
    "derivations:\nranking: u >> v >> w\nu*v = w^2\nu*w = v",
]
ELIMINATION = "derivations: t\nranking: x >> y >> z\nx' = x*(x + y)\ny' = -y*(x + y)\nz'^2 = x'^2 + y'^2 + 1"
LORENZ = "derivations: t\nranking: x >> z >> y\nparameters: s, r, b\nx' = s*(y - x)\ny' = x*(r - z) - y\nz' = x*y - b*z"


def problem_of(system):
    return Problem(system.ring, system.equations, system.inequations, system.relations)


def is_covered(chain, others):
    """Whether an irreducible chain lies in one of the others, as far as normal forms up to order 3 show it."""

    def members(other):
        derivatives = set(other.ring.gens())
        for _ in range(3):
            derivatives |= {d[x] for d in derivatives for x in other.ring.variables()}
        yield from other.equations
        yield from ((d - other.normal_form(d)).numerator() for d in derivatives if d)

    return any(all(chain.ring(f) in chain for f in members(other)) for other in others)


def assert_same_solutions(system, found, expected):
    assert all(chain.ring(f.numerator()) in chain for chain in found for f in system.equations)
    assert all(chain.is_regular(chain.ring(h)) for chain in found for h in system.inequations)
    assert all(is_covered(chain, found) for chain in expected)


def test_the_guard_sees_a_lost_envelope():
    system = System.parse("derivations: x\nranking: u\nu'^2 = 4*u")
    chains = system.decompose()
    with pytest.raises(AssertionError):
        assert_same_solutions(system, chains[:1], chains)


# Budgets


def test_a_budget_stops_before_the_costly_step_and_an_outer_one_counts_the_inner():
    done = []

    def work():
        for cost in 3, 3, 100:
            spend(cost)
            done.append(cost)
        return "finished"

    assert (within(10, work), done) == (None, [3, 3])
    assert within(106, work) == "finished"
    assert within(50, lambda: [within(1000, work)]) is None
    assert within(50, lambda: [within(10, work)]) == [None]


def test_a_rival_gets_as_much_work_as_the_computation():
    attempts = iter([Attempt(10, None), Attempt(10, None), Attempt(10, "rival")])
    rivalry = Rivalry(5, attempts)
    assert rivalry.run(lambda: spend(25) or "own") == "own"
    assert (rivalry.run(lambda: spend(1) or "own"), rivalry.answer) == (None, "rival")


def test_a_rival_that_is_refused_at_once_cannot_outgrow_the_computation():
    started = []

    def rival():
        spend(10**13)
        started.append("endless")

    attempts = (attempt(1000 * 3**turn, rival) for turn in range(60))
    assert Rivalry(10**7, attempts).run(lambda: spend(3 * 10**7) or "own") == "own"
    assert not started


# Detours


@pytest.mark.parametrize("text", SINGULAR)
def test_each_detour_keeps_every_component(text):
    system = System.parse(text)
    problem, expected = problem_of(system), system.decompose()
    detour = Detour(problem.space, problem.equations, problem.inequations)
    others = list(rankings._other_rings(system.ring))
    ways = [detour._pivoted(variant) for variant in range(3)] + [detour._reranked(r) for r in (others[0], others[-1])]
    for components in ways:
        assert_same_solutions(system, list(map(chain_of, detour._brought_back(components))), expected)


def test_a_detour_that_wins_gives_one_answer_for_any_number_of_jobs(monkeypatch):
    expected = [System.parse(text).decompose() for text in SINGULAR[:4]]
    monkeypatch.setattr(traversal, "_HARD_WORK", -(10**9))
    for text, chains in zip(SINGULAR, expected, strict=False):
        system = System.parse(text)
        assert_same_solutions(system, alone := system.decompose(), chains)
        with ThreadPoolExecutor(2) as pool, sharing_with(pool):
            assert System.parse(text).decompose() == alone


def test_a_singular_case_that_swells_under_every_ranking():
    """Where the separant of the quartic vanishes there is no solution, which shows when u is taken before u'."""
    ring = DifferentialRing("u, v", derivations="t")
    equations = ["u''^2*v'' - 2*u*u'*v' + t*u''*v + 1", "v'' + 3*u''^2*v'"]
    general, constant = System(ring, equations, inequations=["u''"]).decompose()
    assert [f.degree() for f in general.equations] == [1, 4]
    assert constant == RegularDifferentialChain(ring, ["v'", "t*u''*v + 1"])


def test_a_contradiction_among_derivatives_is_proved_and_a_solution_is_not_taken_for_one(monkeypatch):
    monkeypatch.setattr(points, "_LARGE", 0)
    ring = DifferentialRing("u >> v", derivations="t")
    curves = ["u^2 + v^2 = t^3 + t^2", "u^2*v = t^4"]
    [chain] = System(ring, [*curves, "v' = 1"]).decompose()
    assert chain == RegularDifferentialChain(ring, ["u^2 - t^3", "v - t"])
    assert System(ring, [*curves, "v' = 2"]).decompose() == []


@pytest.mark.parametrize(
    ("equations", "ranking"),
    [
        (["x' = y^2 - x", "y' = x*y + 12345678901234567891"], "y >> x"),
        (["x' = -y + t", "y' = x"], "x >> y"),
        (["x' = x^2 + 1", "y' = x^2*y"], "x >> y"),  # The old unknown is quadratic over the new one.
    ],
)
def test_a_guessed_change_of_ranking_is_the_computed_one(equations, ranking):
    [chain] = System(DifferentialRing("x, y", derivations="t"), equations).decompose()
    tower = tower_of(chain)
    guesses = PrimeIdeal(tower.space, tower.elements).guesses(chain.ring.with_ranking(ranking))
    [guess] = next(answer for _, answer in guesses if answer)
    assert [chain_of(guess)] == chain.change_ranking(ranking)


def test_a_guess_needs_the_proof_and_the_right_free_derivatives():
    ring = DifferentialRing("x, y", derivations="t")
    other = ring.with_ranking("x >> y")
    coupled, apart = (tower_of(RegularDifferentialChain(ring, ["x' - x", f])) for f in ("y' - x", "y' - y"))
    assert not any(answer for _, answer in implicitized(coupled.elements, lambda p: False, other))
    assert not any(answer for _, answer in PrimeIdeal(apart.space, apart.elements).guesses(other))


# Any ranking


@pytest.mark.parametrize("text", SINGULAR)
def test_any_ranking_keeps_every_component(text, monkeypatch):
    expected = System.parse(text).decompose()
    assert System.parse(text).decompose(any_ranking=True) == expected
    schedule = rankings.schedule
    monkeypatch.setattr("diffalg.chains.racing.schedule", lambda *a: (r for r in schedule(*a) if r[0] is not a[0]))
    found = (system := System.parse(text)).decompose(any_ranking=True)
    assert found.ring != system.ring
    assert_same_solutions(system, found, expected)
    assert system.decompose() == expected


def test_questions_are_answered_under_a_ranking_that_is_too_slow():
    system = System.parse(ELIMINATION)
    assert system.has_solution()
    assert system.implies("(x*y)' = 0")
    assert not system.implies("z' = 0")


@pytest.mark.parametrize("text", SINGULAR)
def test_a_statement_must_hold_on_the_singular_solutions_too(text):
    chains = System.parse(text).decompose()
    candidates = [f for chain in chains for f in chain.equations]
    for f in [*candidates, prod(chain.equations[-1] for chain in chains)]:
        assert System.parse(text).implies(f) == all(f in chain for chain in chains)


def test_chains_of_another_ranking_are_saved_with_it(tmp_path):
    chains = System.parse(ELIMINATION).decompose(any_ranking=True)
    diffalg.save(chains, tmp_path / "chains.json")
    loaded = diffalg.load(tmp_path / "chains.json")
    assert loaded == chains
    assert (str(loaded.ring.ranking), str(loaded.system.ring.ranking)) == ("x, y, z", "x >> y >> z")


def test_any_ranking_is_not_for_the_general_component():
    with pytest.raises(InputError, match="whole decomposition"):
        System.parse("y'^2 = 4*y").decompose(general=True, any_ranking=True)


def test_a_limit_offers_any_ranking(monkeypatch):
    def stopped(*_):
        raise LimitError("the time limit of 1 s was reached")

    monkeypatch.setattr(Problem, "decomposition", stopped)
    with pytest.raises(LimitError, match="reached; with any_ranking=True"):
        System.parse("y'^2 = 4*y").decompose()


# Finitely many solutions


def count_solutions(chains):
    return sum(prod(f.degree() for f in chain.equations) for chain in chains)


def test_cyclic_5_has_70_solutions():
    """Backelin and Froberg, "How we proved that there are exactly 924 cyclic 7-roots" (1991), give the count."""
    ring = DifferentialRing("a >> b >> c >> d >> e")
    x = ring.gens() * 2
    system = System(ring, [*(sum(prod(x[i : i + k]) for i in range(5)) for k in range(1, 5)), prod(x[:5]) - 1])
    chains = system.decompose()
    assert count_solutions(chains) == 70
    assert all(f in chain for chain in chains for f in system.equations)


def test_a_basis_gives_the_solutions_of_the_direct_way(backend, random_polynomial, monkeypatch):
    ring = DifferentialRing("u >> v")
    u, v = ring.gens()
    texts = [[u**2 * (u - 1), v**2 - u * v], [u * v - 1, u**2, v + u], [u * v, u * (u - 1)]]
    texts += [
        [x**2 + random_polynomial(random.Random(k + 9 * i), [u, v]) for i, x in enumerate((u, v))] for k in range(6)
    ]
    expected = [System(ring, equations, inequations=[u - 2]).decompose() for equations in texts]
    monkeypatch.setattr(decomposition, "_DIRECT_WORK", 0)
    for equations, chains in zip(texts, expected, strict=True):
        system = System(ring, equations, inequations=[u - 2])
        assert_same_solutions(system, system.decompose(), chains)


@pytest.mark.parametrize(
    ("equations", "count"),
    [
        (["u^2 + v^2 = 3", "u*v + u = 1"], 4),
        (["u*v = 1", "u*v^2 + u^2 = 5"], 3),
        (["(u - 1)*(u^2 - v)", "(v - 1)*(v^2 - 3)"], 8),
    ],
)
def test_the_search_ends_early_only_at_bezouts_bound(equations, count):
    chains = System(DifferentialRing("u >> v"), equations).decompose()
    assert count_solutions(chains) == count


def test_a_solution_that_the_prime_cannot_see_is_kept():
    ring, prime = DifferentialRing("u >> v"), next(primes())
    problem = problem_of(System(ring, [f"({prime}*v - 1)*(v - 1)", "u*v - 1"]))
    lowest, _ = lexicographic_basis(problem.equations)
    assert problem.space.equation(lowest) == ring(f"({prime}*v - 1)*(v - 1)")


# Chains that are not normalised


@pytest.fixture
def hasty(monkeypatch):
    """Normalising always counts as too costly."""
    monkeypatch.setattr(unnormalized, "NORMALIZING_WORK", -1)
    algorithm = rosenfeld_groebner.RosenfeldGroebner
    monkeypatch.setattr(
        algorithm, "regular_chains", lambda s, b: iter(s.unnormalized_chain(b) or s.normalized_chains(b))
    )


@pytest.mark.parametrize("text", [*SINGULAR, "derivations:\nranking: u >> v\nv^2 = 2\nu^2 = 2\nu != v"])
def test_unnormalised_chains_have_the_same_ideals(text, request):
    system = System.parse(text)
    expected = system.decompose()
    request.getfixturevalue("hasty")
    found = System.parse(text).decompose()
    assert_same_solutions(system, found, expected)
    assert all(chain in found for chain in expected)


def test_an_unnormalised_chain_says_so_and_inverts_on_demand(backend, hasty, tmp_path):
    ring = DifferentialRing("u >> v", derivations="t")
    found = System(ring, ["v'^2 = v^3 + 1", "(v' + v)*u = 1"], inequations=["v'"]).decompose()
    diffalg.save(found, tmp_path / "chains.json")
    for [chain] in found, pickle.loads(pickle.dumps(list(found))), diffalg.load(tmp_path / "chains.json"):
        assert chain.normal_form("v''") == ring("3*v^2/2")
        assert ring("u'*(v' + v) + u*(v'' + v')") in chain
        assert ring("u") not in chain
        assert (chain.is_regular("u"), chain.is_regular("v'^2 - v^3 - 1")) == (True, False)
        assert not chain.is_normalized
        assert "not normalised" in str(chain)
        assert chain.normal_form("u") == ring("(v' - v)/(v^3 - v^2 + 1)")
        assert chain.normalized().is_normalized


def test_an_inverse_is_given_up_between_two_of_its_steps():
    """Its first step is cheap, and the whole takes most of a minute."""
    ring = DifferentialRing("c >> u >> v", derivations="t", constants="c", parameters="k")
    equations = ["6*c*(u - t) + (u' - u)*(u' - 1)", "(u' - u)*(2*u + v) - v*(u - t)"]
    system = System(ring, equations, inequations=["2*c + v"])
    general, special = system.decompose()
    assert not general.is_normalized
    assert special == RegularDifferentialChain(ring, ["u - t", "v + 2*t"])


def test_lorenz_solved_for_its_second_coordinate(monkeypatch):
    monkeypatch.setattr(unnormalized, "NORMALIZING_WORK", 10**6)
    system = System.parse(LORENZ)
    [chain] = system.decompose()
    assert not chain.is_normalized
    assert [(str(f.leader()), f.degree()) for f in chain.equations] == [("x", 1), ("z", 1), ("y[t,t,t]", 3)]
    [explicit] = System.parse(LORENZ.replace(" >>", ",")).decompose()
    assert all(explicit.ring(f) in explicit for f in chain.equations)


# Systems that are explicit as they stand


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("u' = v'' + u\nv' = w*v\nw = t^2", 1),
        ("u' = 1/(v + w)\nv = w^2\nw' = 1", 1),
        ("u' = 1/(v - w^2)\nv = w^2\nw' = 1", 0),
        ("u = 1/v'\nv = w - t\nw' = 1", 0),
        ("u' = v\nv' = w\nw = 0\nu[t,t,t] != 0", 0),
        ("u' = v\nv' = w\nw = 0\nu' != 0", 1),
    ],
)
def test_an_explicit_system_needs_no_search(backend, text, count):
    problem = problem_of(System.parse(f"derivations: t\nranking: u >> v >> w\n{text}"))
    algorithm = rosenfeld_groebner.RosenfeldGroebner(problem.space)
    searched = algorithm.explore(algorithm.start(problem.equations, problem.inequations, ()))
    chains = list(map(chain_of, problem._solved_towers()))
    assert (chains, len(chains)) == (list(map(chain_of, searched)), count)
