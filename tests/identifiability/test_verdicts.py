"""Verdicts that can be read off by hand, on every backend, and published ones on FLINT."""

import random
from pathlib import Path

import pytest

from diffalg import InputError, MathematicalError, System
from diffalg.api.statement import model_of
from diffalg.identifiability.counting.density import is_provably_dense
from diffalg.identifiability.counting.elimination import Round
from diffalg.identifiability.local.sampling import Sampler
from diffalg.identifiability.local.trajectory import Trajectory
from diffalg.identifiability.posing import experiment_of
from diffalg.identifiability.problem import Problem

MODELS = Path(__file__).parents[1] / "benchmarks" / "models"
EPIDEMIC = "S' = -b*S*I; I' = b*S*I - g*I; y = k*I"


def verdicts(result):
    """Each name with its number of values: 0 for infinitely many, and None if that is open."""
    counts = dict.fromkeys(result.globally, 1) | dict(result.value_counts) | dict.fromkeys(result.nonidentifiable, 0)
    return counts | dict.fromkeys(result.undecided)


@pytest.mark.parametrize(
    ("text", "known", "expected"),
    [
        (EPIDEMIC, (), {"g": 1, "b": 0, "k": 0, "S": 0, "I": 0}),
        (EPIDEMIC, "S(0)", {"g": 1, "b": 1, "k": 1, "I": 1}),
        (EPIDEMIC, "b*k", {"g": 1, "b": 2, "k": 2, "S": 2, "I": 2}),
        # The factor that vanishes at the true point is not the only one that counts.
        ("x' = a^3*x; y = x", (), {"a": 3, "x": 1}),
        ("x' = a*x; y = x^2", (), {"a": 1, "x": 2}),
        (
            "x1' = -a*x1; x2' = -b*x2; x3' = -c*x3; y = x1 + x2 + x3",
            (),
            {"a": 3, "b": 3, "c": 3, "x1": 3, "x2": 3, "x3": 3},
        ),
        # The coefficients of the input-output equation, a and b, are not identifiable from one experiment.
        ("outputs: y1, y2\nx' = 0; y1 = x; y2 = a*x + b", (), {"a": 0, "b": 0, "x": 1}),
        # They are so locally here, and have two values.
        ("outputs: y1, y2\nx' = 0; y1 = x; y2 = a*x + a^2", (), {"a": 2, "x": 1}),
        ("inputs: u\nx' = -a*x + b*u; y = c*x", (), {"a": 1, "b": 0, "c": 0, "x": 0}),
        ("inputs: u\nx' = -a*x + b*u'; y = x + c*u", (), {"a": 1, "b": 1, "c": 1, "x": 1}),
        ("inputs: u\nx' = -a*x + u/(K + u); y = c*x", (), {"a": 1, "K": 1, "c": 1, "x": 1}),
        ("x' = -a*x + b*t; y = x + c", (), {"a": 1, "b": 1, "c": 1, "x": 1}),
        ("disturbances: w\nx' = -a*x + w; y = x", (), {"a": 0, "x": 1}),
        ("disturbances: w\nx' = -a^2*x + w; y1 = x; y2 = x + w", (), {"a": 2, "x": 1}),
        (
            "disturbances: w\nx1' = w; x2' = x1 - a*x2; x3' = b*x1 - c*x3; y1 = x2; y2 = x3",
            (),
            dict.fromkeys(["a", "b", "c", "x1", "x2", "x3"], 1),
        ),
        ("outputs: y\nλ' = -α*λ; R' = γ*λ; y = λ", (), {"α": 1, "λ": 1, "γ": 0, "R": 0}),
        ("outputs: y\nA' = -p*A + q*B; B' = p*A - q*B; y = A", (), {"p": 0, "q": 0, "A": 1, "B": 0}),
    ],
)
def test_by_hand(backend, text, known, expected):
    system = System.parse(text)
    assert verdicts(system.identify(known=known)) == expected
    assert set(system.identify(known=known, local=True).locally) == {name for name, n in expected.items() if n}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("N' = a*N^g; y = N", {"a": 1, "g": 1, "N": 1}),
        ("x' = -log(k)*x; y = x", {"k": 1, "x": 1}),
        ("x' = -a*exp(b*x); y = c*x", {"a": 0, "b": 0, "c": 0, "x": 0}),
        ("x' = v*x^n/(K^n + x^n) - d*x; y = c*x", {"v": 0, "K": 0, "c": 0, "x": 0, "n": 1, "d": 1}),
        ("x' = a*x^2.5; y = c*x", {"a": 0, "c": 0, "x": 0}),
        ("x' = -a*sqrt(k)*x + b^2; y = x + c*b^2", {"a": 0, "k": 0, "b": 0, "c": 0, "x": 0}),
        ("x' = -a*sqrt(k)*x + b^2; y = x", {"a": 0, "k": 0, "b": None, "x": 1}),
        ("x' = -a*x + b*sin(t); y = x", {"a": 1, "b": 1, "x": 1}),
        # Each of these is zero, by a relation between the functions.
        ("x' = -x + a*(log(b*x) - log(b) - log(x)); y = x", {"a": 0, "b": 0, "x": None}),
        ("x' = -x + a*(exp(x + b) - exp(x)*exp(b)); y = x", {"a": 0, "b": 0, "x": None}),
        ("x' = -x + a*((b*x)^n - b^n*x^n); y = x", {"a": 0, "b": 0, "n": 0, "x": None}),
        ("x' = -x + a*(sqrt(b*x) - sqrt(b)*sqrt(x)); y = x", {"a": 0, "b": 0, "x": None}),
        ("x' = -x + a*(sin(x + b) - sin(x)*cos(b) - cos(x)*sin(b)); y = x", {"a": 0, "b": 0, "x": None}),
        ("x' = asin(a*x) + atan(b); y = x", {"a": None, "b": None, "x": 1}),
    ],
)
def test_functions_that_are_not_rational(text, expected):
    """A verdict of one value may be left open, and one that is expected open may be proved."""
    found = verdicts(System.parse(text, polynomialize=True).identify())
    assert found.keys() == expected.keys()
    assert {name: n for name, n in found.items() if expected[name] is not None} == {
        name: n for name, n in expected.items() if n is not None
    }
    assert all(found[name] in (1, None) for name in expected if expected[name] is None)


def test_expressions_and_experiments(backend):
    result = System.parse(EPIDEMIC).identify("b/k", "b*S(0)", "b*k", "y")
    assert [result[f] for f in ("b/k", "b*S", "b*k", "y")] == ["globally", "globally", "nonidentifiable", "globally"]
    line = System.parse("outputs: y1, y2\nx' = 0; y1 = x; y2 = a*x + b")
    assert line.identify(experiments=2).globally == ("a", "b", "x_1", "x_2")


def test_a_long_sum_of_rates_is_not_expanded():
    rates = " + ".join(f"v{i}*x/(K{i} + x)" for i in range(30))
    result = System.parse(f"x' = {rates}; y = c*x").identify("c*K7", local=True)
    assert result.locally == ("K7*c",) and len(result.fix) == 1


def test_initial_conditions_are_said_to_be_unused():
    result = System.parse("x' = -a*x; y = x; x(0) = x0").identify()
    assert verdicts(result) == {"a": 1, "x": 1}
    assert "not used" in result.notes[0] and "x0" in result.notes[1]


def test_the_cholera_model_is_globally_identifiable():
    """Dong, Goodenough, Harrington and Pogudin (2023). It goes through the model's own input-output equation."""
    result = System.read(MODELS / "siwr.txt", backend="flint").identify()
    assert len(result.globally) == 11 and not result.locally


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = a - b*x; v' = x*v - c*v; y = v", True),
        ("x' = a*x; v' = 2*a*v + b*c; y = x + v", False),
        ("x' = -a*v + b; v' = c*x; y = x", False),
    ],
)
def test_density_is_not_claimed_with_a_first_integral(backend, text, expected):
    system = System.parse(text)
    problem = Problem([experiment_of(system, model_of(system))])
    assert is_provably_dense(Trajectory(Sampler(problem, 0.99, 0).point(), [problem.outputs[0].gate])) == expected


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("outputs: x\nx'' = -k*x", {}, "x' = v"),
        ("outputs: u\nu[t] = k*u[x,x]", {}, "2 independent variables"),
        ("x' = -k*x", {}, "no outputs"),
        (EPIDEMIC, {"known": "q"}, "q"),
        (EPIDEMIC, {"known": "S(0) = 1"}, "generic"),
        (EPIDEMIC, {"known": "S'"}, "no derivative"),
        (EPIDEMIC, {"probability": 1}, "between 0 and 1"),
        (EPIDEMIC, {"experiments": 0}, "experiments"),
        (EPIDEMIC, {"local": True, "functions": True}, "global test"),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(InputError, match=cause):
        System.parse(text).identify(**options)


def test_a_denominator_that_vanishes_on_the_model():
    with pytest.raises(MathematicalError, match="vanishes"):
        System.parse("outputs: y\nx' = 1/(y - x); y = x").identify()


def random_model(seed):
    numbers = random.Random(seed)
    states, given = ["x", "v", "w"][: numbers.choice([2, 2, 3])], numbers.choice([[], ["u"], ["u"], ["t"], ["d"]])
    coefficients = ["a", "b", "c", "a^2", "a*b", "(a + c)", "b^3", "1", "2"]

    def term():
        factors = numbers.choices(states + given, k=numbers.choice([0, 1, 1, 1, 2]))
        return "*".join([numbers.choice(coefficients), *factors]) + numbers.choice([""] * 9 + ["/(1 + x)"])

    lines = ["derivations: t", "parameters: a, b, c", "outputs: y, z", "inputs: u", "disturbances: d"]
    lines += [f"ranking: {', '.join(states)}, y, z, u, d"] + [f"{x}' = {term()} - {term()}" for x in states]
    return "\n".join([*lines, f"y = x + {term()}", f"z = {numbers.choice(['1', '1', term()])}"])


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 7, 8, 9, 10, 11])
def test_elimination_changes_no_verdict(seed, monkeypatch):
    """The Taylor equations alone define the answer. These are models on which they are quick."""
    system = System.parse(random_model(seed))
    result = system.identify()
    monkeypatch.setattr(Round, "run", lambda _: None)
    assert system.identify(seed=1) == result


def test_a_resultant_whose_wronskian_cannot_be_paid_is_not_formed(monkeypatch):
    """The tumour model of Ribba et al. (2012), as BioModels has it. That resultant would have a million terms."""
    text = """
        C' = -e*C; y = P
        P' = l*P*(1 - (P + Q + R)/K) + r*R - k*P - g*C*e*P
        Q' = k - g*C*e*Q
        R' = g*C*e*Q - r*R - d*R
    """

    class HandedOver(Exception):
        pass

    def hand_over(*_):
        raise HandedOver

    lengths, clean = [], Round._clean
    monkeypatch.setattr(Round, "_clean", lambda self, p, is_new: (lengths.append(len(p)), clean(self, p, is_new)))
    monkeypatch.setattr("diffalg.identifiability.counting.input_output.learn_from_input_output", hand_over)
    with pytest.raises(HandedOver):
        System.parse(text, backend="flint").identify()
    assert max(lengths) < 10_000
