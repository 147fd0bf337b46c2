"""Essential components, change of ranking, coefficient fields, and what a chain tells."""

import pytest

from diffalg import DifferentialRing, InputError, RegularDifferentialChain, System
from diffalg.chains.splitting import traversal
from diffalg.chains.splitting.ranking_change import PrimeIdeal


def texts(chains):
    return [[str(f) for f in chain.equations] for chain in chains]


def ode(*equations, ranking="y", **declarations):
    return System(DifferentialRing(ranking, derivations="x", **declarations), equations)


@pytest.mark.parametrize(
    ("equation", "singular"),
    [
        ("y'^2 - 4*y", ["y"]),
        ("y'^2 - 4*y^3", []),
        ("y'^2 + x*y' - y", ["4*y + x^2"]),
        ("y'^3 - 4*x*y*y' + 8*y^2", ["27*y - 4*x^3"]),
        ("y*y'' + y'", []),
        ("y'^2 + y*y'''^2", []),
        ("y'*y''^2 + y^2", ["y"]),
        ("y''^2 - y'", ["y[x]"]),
    ],
)
def test_the_low_power_theorem(backend, equation, singular):
    system = ode(equation)
    general = [str(system.ring(equation))]
    assert texts(system.decompose(essential=True)) == [general, *([f] for f in singular)]
    assert texts(system.decompose(general=True)) == [general]


def test_essential_components_of_products_and_pdes(backend):
    assert texts(ode("y^2*(y' - y)").decompose(essential=True)) == [["y[x] - y"]]
    assert texts(ode("y*(y' - 1)").decompose(essential=True)) == [["y[x] - 1"], ["y"]]
    assert texts(ode("y'^2 = 4*y", "y != 0").decompose(essential=True)) == [["y[x]^2 - 4*y"]]
    clairaut = System(DifferentialRing("u", derivations="x, y"), ["u = x*u[x] + y*u[y] + u[x]*u[y]"])
    assert texts(clairaut.decompose(essential=True))[1:] == [["u + x*y"]]


def test_essential_components_need_one_equation():
    with pytest.raises(InputError, match="one equation, and there are 2"):
        ode("y'", "y").decompose(essential=True)
    with pytest.raises(InputError, match="parameters"):
        ode("y'^2 = c*y", ranking="y >> c", constants="c").decompose(essential=True)


def test_a_component_that_provably_lies_in_another_is_removed(backend):
    assert texts(ode("y*(y' - y)").decompose()) == [["y[x] - y"]]


def test_change_of_ranking_for_a_prime_ideal(paper_chain):
    """The running example of Boulier, Lemaire and Moreno Maza's PARDI."""
    [chain] = paper_chain.change_ranking("u >> v")
    assert str(chain.equations[0]) == "u - v[y,y]^2"
    assert chain.equations[2] == chain.ring("v[y]*v[x,y] - v[y,y]^3 + v[y,y]")
    assert chain.equations[-1] == chain.ring("v[y,y]^4 - 2*v[y,y]^2 - 2*v[y]^2 + 1")
    assert chain.change_ranking("v, u") == [paper_chain]


def test_change_of_ranking_splits_an_ideal_that_is_not_prime(backend):
    chain = RegularDifferentialChain(DifferentialRing("y >> x"), ["y*(y - x)"])
    assert texts(chain.change_ranking("x >> y")) == [["x - y"], ["y"]]


def test_a_state_space_model_is_one_chain(backend):
    equations = ["x1' = a*x1 - x1*x2", "x2' = x1*x2 - b*x2", "y = x1"]
    system = ode(*equations, ranking="x1, x2 >> y", parameters="a, b")
    [chain] = system.decompose()
    assert chain.equations[-1] == system.ring("y*y'' - y'^2 - (y - b)*y*(y' - a*y)")
    assert all(f in chain for f in system.equations)
    assert not ode(*equations, "y' - a*y + y*x2 != 0", ranking="x1, x2 >> y", parameters="a, b").has_solution()


def test_a_redundant_output_needs_an_exact_test_of_membership(backend):
    system = ode("p' = q", "q' = p", "y = p + q", "z = (p + q)^2", ranking="p, q >> y, z")
    [chain] = system.decompose()
    assert texts([chain]) == [["q[x] + q - y", "p + q - y", "z[x] - 2*z", "y^2 - z"]]


def test_an_algebraic_parameter(backend):
    ring = DifferentialRing("y", derivations="x", parameters="a")
    equations = ["y' = a*y", "y'' = 2*y"]
    assert texts(System(ring, equations).decompose()) == [["y"]]
    assert texts(System(ring, equations, relations=["a^2 = 2"]).decompose()) == [["y[x] - y*a", "a^2 - 2"]]


def test_nothing_splits_on_a_coefficient_function(backend):
    assert texts(ode("f*y' = f'*y", functions="f").decompose()) == [["y[x]*f - y*f[x]"]]
    assert texts(ode("y = f", "y' = y", functions="f").decompose()) == []
    ring = DifferentialRing("y", derivations="x", functions="f")
    assert texts(System(ring, ["y = f", "y' = y"], relations=["f' = f"]).decompose()) == [["y - f", "f[x] - f"]]
    assert texts(System(ring, ["f*y = 1"], relations=["f'^2 = 4*f"]).decompose()) == [["y*f - 1", "f[x]^2 - 4*f"]]


@pytest.mark.parametrize(
    ("relations", "cause"),
    [(["a^2 = 1"], "factor"), (["a^2 = 2", "b^2 = 8"], "factor"), (["a = 1", "a = 2"], "contradict")],
)
def test_relations_must_define_a_field(relations, cause):
    ring = DifferentialRing("y", derivations="x", parameters="a, b")
    with pytest.raises(InputError, match=cause):
        System(ring, ["y' = a*y"], relations=relations).decompose()


def test_unknowns_of_fewer_variables_separate(backend):
    system = System(DifferentialRing("f(x), g(y)", derivations="x, y"), ["f[x] = g[y]"])
    [chain] = system.decompose()
    assert texts([chain]) == [["g[y,y]", "f[x] - g[y]"]]
    assert chain.arbitrary_constants() == 3
    assert texts(System(system.ring, ["f + y*f[x] = y + x"]).decompose()) == [["f - x"]]


def test_dimensions(backend):
    ring = DifferentialRing("u, v", derivations="x, t")
    chain = RegularDifferentialChain(ring, ["u[x,x] - u[t]"])
    assert (chain.differential_dimension(), chain.arbitrary_constants()) == (1, None)
    assert str(chain.dimension_polynomial()) == "1/2*s^2 + 7/2*s + 2"
    assert chain.dimension_polynomial()(4) == len(chain.free_derivatives(order=4))


def test_the_dimension_polynomial_does_not_depend_on_the_ranking(backend):
    heat = RegularDifferentialChain(DifferentialRing("lex(u)", derivations="t, x"), ["u[t] - u[x,x]"])
    assert str(heat.dimension_polynomial()) == "2*s + 1"


def test_the_inequations_of_a_chain(paper_chain):
    assert paper_chain.inequations() == tuple(map(paper_chain.ring, ["u[x]", "u[y]", "u"]))


def test_chains_come_one_by_one():
    system = ode("y'^2 = 4*y")
    assert texts([next(iter(system.iter_chains()))]) == [["y[x]^2 - 4*y"]]


def test_index_reduction_of_the_pendulum(backend):
    ring = DifferentialRing("T >> y, x", derivations="t", parameters="g")
    general, *_ = System(ring, ["x'' = -T*x", "y'' = -T*y - g", "x^2 + y^2 = 1"]).index_reduce()
    velocity, tension = sorted(general.hidden_constraints, key=lambda f: f.degree("T"))
    assert velocity.leader() == ring("y'") and tension.leader() == ring("T")
    assert ring("x*x' + y*y'") in general.chain and velocity in general.chain and tension in general.chain
    assert set(general.ode.states) == {ring("y"), ring("x"), ring("x'")}
    assert general.ode.constraints == (ring("y^2 + x^2 - 1"),)
    assert general.chain.equivalent(general.ode.outputs[ring("T")], "x'^2 + y'^2 - g*y")
    assert all(general.chain.equivalent(state.derivative(), rate) for state, rate in general.ode.rates.items())


def test_an_explicit_system_hides_nothing(backend):
    [case] = ode("y' = z*w", "z' = y", ranking="y, z, w").index_reduce()
    assert case.hidden_constraints == ()
    assert case.ode.inputs == (case.chain.ring("w"),)
    with pytest.raises(InputError, match="one derivation"):
        System(DifferentialRing("u", derivations="x, y"), ["u[x]"]).index_reduce()


def test_an_orderly_decomposition_steers_the_elimination(monkeypatch):
    equations = ["u'*v = u + v'^2", "v'*u = v^2 + u"]
    direct = ode(*equations, ranking="v >> u").decompose()
    steering, towers_around = [], PrimeIdeal.towers_around
    monkeypatch.setattr(PrimeIdeal, "towers_around", lambda *call: steering.append(call) or towers_around(*call))
    monkeypatch.setattr(traversal, "EASY_TERMS", 8)
    steered = ode(*equations, ranking="v >> u").decompose()
    assert steered == direct
    assert steering


@pytest.mark.parametrize(
    "equations",
    [
        ["v = 0", "v*w'' = u^2", "v*w'' != 0"],
        ["v' = v", "(v' - v)*w'' = u^2", "(v' - v)*w'' != 0"],
        ["v' = v", "u^2/((v' - v)*w'') = 1"],
    ],
)
def test_a_solved_system_whose_initial_vanishes_has_no_solution(backend, equations):
    assert ode(*equations, ranking="u >> v, w").decompose() == []


@pytest.mark.parametrize(
    ("text", "hidden"),
    [
        ("u' = y\nu' = z", []),
        ("u' = y\nu' = z\nu = x", ["z - 1", "y - 1"]),
        ("parameters: a\nrelations: a^2 = 2\na*y = 1\nu' = y", []),
        ("functions: f\nrelations: f' = f\ny = f''\nu' = y", []),
        ("functions: f\nrelations: f'^2 = 4*f\nu = f\nf'*y = 1\nu' = z", ["z - f[x]"]),
    ],
)
def test_what_algebra_alone_gives_is_not_hidden(backend, text, hidden):
    [case] = System.parse(f"derivations: x\nranking: u, y, z\n{text}").index_reduce()
    assert [str(f) for f in case.hidden_constraints] == hidden


@pytest.mark.parametrize(
    ("ranking", "equations"),
    [
        ("y >> u, p, v, w", ["v^2 = 2", "w^2 = 2", "y = u' - (v - w)*p''"]),
        ("a, b, w, v", ["v*a = w", "v*b = w"]),
    ],
    ids=["a chain across two components", "a component where initials of another vanish"],
)
def test_a_component_that_algebra_separates_hides_nothing(backend, ranking, equations):
    assert {case.hidden_constraints for case in ode(*equations, ranking=ranking).index_reduce()} == {()}


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (["f^2 - 1", "u - (f - 1)*v"], [["2*v + u", "f + 1"], ["u", "f - 1"]]),
        (["f'^2 - 1", "u - (f' - 1)*f*v"], [["2*v*f + u", "f[x] + 1"], ["u", "f[x] - 1"]]),
    ],
)
def test_change_of_ranking_splits_relations_that_factor(backend, equations, expected):
    chain = RegularDifferentialChain(DifferentialRing("u >> v", derivations="x", functions="f"), equations)
    assert sorted(texts(chain.change_ranking("v >> u"))) == expected
