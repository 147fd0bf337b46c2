import random

import pytest

from diffalg import DifferentialRing, InputError
from diffalg.chains.algebra.triangular import TriangularSet
from diffalg.ring.workspace import Workspace


def test_partial_reduction_removes_only_proper_derivatives(backend):
    ring = DifferentialRing("u", derivations="x")
    f, p = ring("u'' + u'^2"), ring("u'^2 - 4*u")
    assert f.reduce(p, partial=True) == (ring("4*u' + 2*u'^3"), ring("2*u'"))
    assert f.reduce(p) == (ring("4*u' + 8*u*u'"), ring("2*u'"))


@pytest.mark.parametrize("seed", range(4))
def test_the_multiple_differs_from_the_remainder_by_a_member(table_chain, random_polynomial, seed):
    ring = table_chain.ring
    atoms = [ring(text) for text in ("u", "u[x]", "u[y]", "u[x,y]", "v[y]", "v[x,y]", "v[x]", "x")]
    f = random_polynomial(random.Random(seed), atoms, terms=4, degree=3)
    remainder, multiplier = f.reduce(table_chain.equations)
    assert multiplier * f - remainder in table_chain
    assert table_chain.is_regular(multiplier)
    assert table_chain.normal_form(remainder) == remainder


def test_reduction_by_an_equation_with_a_denominator_in_the_field(backend):
    ring = DifferentialRing("u", derivations="x")
    remainder, multiplier = ring("u''/x").reduce("u' - u/x")
    assert not remainder
    assert multiplier == ring("x")


def test_delta_polynomial(backend):
    ring = DifferentialRing("u", derivations="x, y")
    f, g = ring("u[x]^2 - 4*u"), ring("u[y]^2 - 2*u")
    assert f.delta(g) == ring("4*u[x]^2 - 8*u[y]^2")
    assert (f / ring("y")).delta(g) == g.separant() * (f / ring("y"))["y"] - f.separant() / ring("y") * g["x"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda R: R("u[x]").delta("v[y]"), "no common derivative"),
        (lambda R: R("u").reduce("x"), "no unknown"),
        (lambda R: R("1/u").reduce("v"), "fraction"),
        (lambda R: R("u").reduce("1/v"), "fraction"),
    ],
)
def test_wrong_operands(call, cause):
    with pytest.raises(InputError, match=cause):
        call(DifferentialRing("u, v", derivations="x, y"))


def test_a_prolongation_is_kept_only_until_the_set_can_reduce_it():
    ring = DifferentialRing("u >> v >> w >> z", derivations="t")
    given = [ring(text) for text in ("u' - v", "v' - w", "z - 1", "w - 2", "u'' - w", "u'' - 2")]
    space = Workspace.holding(ring, given)
    u, v, z, w, before, after = map(space.numerator, given)
    solved, target = TriangularSet(space, [u, v]), space.derivatives[before.leader]
    assert (kept := solved.prolongation(u.leader, target)) == before
    assert solved.with_element(z).prolongation(u.leader, target) is kept
    assert solved.with_element(w).prolongation(u.leader, target) == after
