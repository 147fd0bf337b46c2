"""Each test is a trap in python-flint, SymEngine or Python that the backends hide."""

import random
import sys
from fractions import Fraction

import pytest

from diffalg_backends import get_backend


@pytest.fixture
def plane(backend):
    ring = get_backend().polynomial_ring(2)
    return ring, ring.variable(0), ring.variable(1)


def test_a_ring_has_one_flint_context_with_no_spare_variable():
    ring = get_backend("flint").polynomial_ring(5)
    assert ring.one.context() is ring.variable(4).context()
    assert ring.one.context().nvars() == 5


def test_a_missing_variable_does_not_become_zero(plane):
    ring, x, y = plane
    line = get_backend().polynomial_ring(1)
    assert ring.convert(x, line, [0, None]) == line.variable(0)
    for places in [0, None], [0, 1], [0, -1]:
        with pytest.raises(ValueError, match="variable 1 occurs"):
            ring.convert(x + y, line, places)


def test_conversion_within_one_ring_follows_the_places(plane):
    ring, x, y = plane
    assert ring.convert(x * x + y, ring, [1, 0]) == y * y + x
    assert ring.is_zero(ring.convert(x - y, ring, [1, 1]))


@pytest.mark.parametrize(("count", "used"), [(6, 5), (200, 3), (400, 200)], ids=["direct", "narrow", "by terms"])
def test_every_way_to_change_context_agrees(backend, count, used):
    def polynomial(ring, places):
        return ring.sum(ring.scale(ring.power(ring.variable(j), k % 3 + 1), k + 1) for k, j in enumerate(places))

    source, target = (get_backend().polynomial_ring(n) for n in (count, count + 1))
    places = [count - i for i in range(count)]
    assert source.convert(polynomial(source, range(used)), target, places) == polynomial(target, places[:used])


def test_conversion_reaches_another_backend(plane):
    ring, x, y = plane
    for name in "flint", "python", "symengine":
        other = get_backend(name).polynomial_ring(2)
        expected = other.from_terms({(0, 2): Fraction(1, 3), (1, 0): 1})
        assert ring.convert(ring.scale(x * x, Fraction(1, 3)) + y, other, [1, 0]) == expected


def test_flint_keeps_terms_out_of_python(monkeypatch):
    ring, wider = (get_backend("flint").polynomial_ring(n) for n in (3, 4))
    x, y, z = map(ring.variable, range(3))
    for name in "terms", "sorted_terms":
        monkeypatch.setattr(type(ring), name, lambda *_: pytest.fail("the terms were read"))
    p = (y + z) * (x * x + y)
    assert ring.coefficients(p, 0) == [y * (y + z), ring.zero, y + z]
    assert ring.content(p, 0) == y + z
    assert ring.factor(p) == (1, [(y + z, 1), (x * x + y, 1)])
    assert ring.primitive(-p) == (-1, p)
    assert wider.support(ring.convert(p, wider, [3, 1, 0])) == {0: 1, 1: 2, 3: 2}
    assert ring.evaluate_modulo(p, [1, 2, 3], 7) == 1


def test_large_coefficients_do_not_overflow_factorization(plane):
    ring, x, _ = plane
    small, large = x + ring.constant(3), x + ring.constant(2**40)
    assert ring.factor(small * large) == (1, [(small, 1), (large, 1)])


def test_fractions_are_accepted_and_nothing_is_changed_in_place(plane):
    ring, x, _ = plane
    half, total = Fraction(1, 2), ring.zero
    total += ring.scale(x, half)
    x *= x
    assert ring.terms(total) == {(1, 0): ring.scalar(half)}
    assert ring.specialize(x, {0: half}) == ring.constant(half**2)
    assert (ring.terms(ring.zero), ring.terms(ring.variable(0))) == ({}, {(1, 0): 1})


def test_a_gcd_that_flint_gives_up_is_not_zero():
    ring = get_backend("flint").polynomial_ring(2)
    x, y = ring.variable(0), ring.variable(1)
    p, q = ring.power(x, 2**70) + x * y + ring.one, ring.power(y, 2**70) + x + ring.power(x, 2**69)
    assert p.gcd(q).is_zero()
    with pytest.raises(OverflowError, match="too large"):
        ring.gcd(p, q)
    with pytest.raises(OverflowError, match="too large"):
        ring.factor(p)


def test_zero_is_recognised_and_products_are_expanded(plane):
    ring, x, y = plane
    assert ring.is_zero((x + y) * (x - y) - (x * x - y * y))
    assert not ring.is_zero(ring.one)
    assert ring.coefficients(ring.power(x + y, 2), 0) == [y * y, y + y, ring.one]


def test_symengine_refuses_a_power_whose_exponent_would_wrap():
    ring = get_backend("symengine").polynomial_ring(1)
    x = ring.variable(0)
    with pytest.raises(OverflowError, match="too large"):
        ring.power(x + ring.one, 2**32 + 1)
    with pytest.raises(OverflowError, match="too large"):
        ring.substitute(ring.power(x, 2**32 + 1), {0: x + ring.one})


def test_a_long_computation_builds_no_deep_tree(plane):
    ring, x, y = plane
    p = x
    for _ in range(5000):
        p = -(p + y)
    assert ring.terms(p) == {(1, 0): 1}


def test_symengine_symbols_are_numbered():
    ring = get_backend("symengine").polynomial_ring(3)
    assert sorted(map(str, ring.sum(map(ring.variable, range(3))).expression.free_symbols)) == ["x0", "x1", "x2"]


def test_long_integers_pass_with_the_digit_limit_in_force(plane):
    ring, x, y = plane
    limit, c = sys.get_int_max_str_digits(), ring.scalar(10**5000 + 1, 3)
    assert ring.factor(ring.scale(x * y, c)) == (c, [(y, 1), (x, 1)])
    assert sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize("seed", range(20))
def test_a_gcd_from_short_coefficients_is_the_one_that_flint_finds(seed):
    """The factor ``lure`` divides both operands where their own variables are zero, but not the operands."""
    ring, rng = get_backend("flint").polynomial_ring(9), random.Random(seed)

    def polynomial(variables, terms):
        return ring.from_terms(
            {tuple(rng.randint(0, 2) * (i in variables) for i in range(9)): rng.randint(1, 9) for _ in range(terms)}
        )

    common, lure = polynomial(range(4), 1 + seed % 5), polynomial(range(2, 5), 1 + seed % 3)
    a, b = (
        (lure * polynomial(range(5), 6) + ring.variable(own) * polynomial([*range(5), own, own + 1], 30))
        * polynomial(range(9), 1)
        for own in (5, 7)
    )
    assert ring.gcd(a * common, b * common) == (a * common).gcd(b * common)
