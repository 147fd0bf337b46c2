"""The generic gcd and factorisation take many short cuts. FLINT has its own algorithms, and is the oracle."""

import random

import pytest

from diffalg_backends import get_backend
from diffalg_backends.generic import modular, sympy_rings


def random_factors(seed, count=4):
    """Small factors in few of the variables each, so that contents, repeats and ties are common."""
    draw = random.Random(seed)
    factors = []
    for _ in range(4):
        used = draw.sample(range(count), draw.randint(1, 3))
        monomials = [tuple(draw.randrange(3) if i in used else 0 for i in range(count)) for _ in range(3)]
        factors.append({m: draw.choice([-2, -1, 1, 1, 3]) for m in monomials})
    return factors


def answers(name, seed):
    ring = get_backend(name).polynomial_ring(4)
    a, b, c, d = map(ring.from_terms, random_factors(seed))
    p, q = a * b * b * c, b * c * d

    def plain(f):
        return [(m, str(c)) for m, c in ring.sorted_terms(f)]

    return (
        [plain(f) for f in (ring.gcd(p, q), ring.gcd(a + b, c * d), ring.gcd(p, b), ring.content(q, 1))],
        [[(plain(f), e) for f, e in factors] for _, factors in (ring.factor(p), ring.squarefree_factors(p))],
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_defaults_agree_with_flint(seed):
    assert answers("python", seed) == answers("flint", seed)


def test_the_gcd_does_not_depend_on_the_point_being_lucky(monkeypatch):
    ring = get_backend("python").polynomial_ring(2)
    x, y, one = ring.variable(0), ring.variable(1), ring.one
    monkeypatch.setattr(modular, "_point", lambda count, prime, seed: [1] * count)
    # At (1, 1) the first becomes a constant in each variable, and the other two become equal in x.
    common, p, q = (x - one) * (y - one) + one, x + y, x + y * y
    assert ring.gcd(common * p, common * q) == common
    assert ring.gcd(p, q) == one
    assert len(ring.factor(common * p)[1]) == 2


def test_easy_cases_do_not_need_sympy(monkeypatch):
    ring = get_backend("python").polynomial_ring(3)
    x, y, z = map(ring.variable, range(3))
    monkeypatch.setattr(sympy_rings, "_export", lambda *_: pytest.fail("SymPy was needed"))
    sphere = x * x + y * y + z * z - ring.one
    assert ring.gcd(sphere * (x + y), sphere) == sphere
    assert ring.factor(z * (y + z) * sphere) == (1, [(z, 1), (y + z, 1), (sphere, 1)])
