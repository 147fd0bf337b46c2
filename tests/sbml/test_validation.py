"""A large network is checked in parts, with the verdict and the message that the whole would get."""

import pytest

from diffalg.errors import InputError
from diffalg.sbml import validation

LEVELS = [(2, 4), (3, 1), (3, 2)]


def network(*, species=None, parameters=None, last=None, rules=()):
    """Three parts of two reactions each. Only the last reaction has ``P``."""
    chain = {f"r{i}": (f"S{i} -> S{i + 1}", f"k{i}*S{i}") for i in range(5)}
    return {
        "species": {f"S{i}": 1 for i in range(6)} | (species or {"P": 0}),
        "parameters": {f"k{i}": 0.5 for i in range(6)} | (parameters or {}),
        "functions": {"twice": "lambda(x, 2*x)"},
        "reactions": chain | {"r5": last or ("S5 -> P", "twice(k5)*S5")},
        "rules": rules,
    }


@pytest.fixture
def in_parts(monkeypatch):
    """Once called, every network is a large one. It gives the numbers of reactions that are then checked at a time."""

    def start():
        sizes, check = [], validation._errors_of_meaning

        def counted(document):
            sizes.append(document.getModel().getNumReactions())
            return check(document)

        monkeypatch.setattr(validation, "_MANY_REACTIONS", 0)
        monkeypatch.setattr(validation, "_REACTIONS_IN_A_PART", 2)
        monkeypatch.setattr(validation, "_errors_of_meaning", counted)
        return sizes

    return start


@pytest.mark.parametrize("level", LEVELS)
def test_a_valid_network_is_never_checked_whole(sbml, read, in_parts, level):
    text = sbml(**network(parameters={"total": None}, rules=["k5 = 2*k0", "total = S0 + P"]), level=level)
    whole, sizes = read(text)[0], in_parts()
    assert read(text)[0].equations == whole.equations
    assert sizes == [0, 2, 2, 2]


@pytest.mark.parametrize(
    "change",
    [
        {"last": ("S5 -> P", "2*r0")},
        {"parameters": {"flux": None}, "rules": ["flux = r3"]},
        {"last": ("S5 -> P", "rateOf(S0)")},
    ],
)
def test_a_network_that_does_not_fall_into_parts_is_still_read(sbml, read, in_parts, change):
    text = sbml(**network(**change))
    whole, sizes = read(text)[0], in_parts()
    assert read(text)[0].equations == whole.equations
    assert sizes[-1] == 6


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    "change",
    [
        {"last": ("S5 -> P", "unknown*S5")},
        {"last": ("S5 -> Q", "S5")},
        {"last": ("S5 -> P", "twice(k5, S5)")},
        {"last": ("S5 -> P", "r5")},
        {"last": ("S5 -> P", "flux"), "parameters": {"flux": None}, "rules": ["flux = r5"]},
        {"species": {"P constant": 0}},
        {"species": {"P": 0, "idle in nowhere": 0}},
        {"rules": ["P' = k0"]},
        {"parameters": {"total": None}, "rules": ["total = unknown"]},
    ],
)
def test_an_invalid_network_gets_the_same_refusal(sbml, read, in_parts, change, level):
    text = sbml(**network(**change), level=level)
    with pytest.raises(InputError, match="libSBML says") as whole:
        read(text)
    in_parts()
    with pytest.raises(InputError) as parts:
        read(text)
    assert str(parts.value) == str(whole.value)


def test_a_circle_through_the_rate_of_a_species_is_found(sbml, read, in_parts):
    text = sbml(**network(last=("S5 -> P", "gain"), parameters={"gain": None}, rules=["gain = rateOf(P)"]))
    in_parts()
    with pytest.raises(InputError, match=r"libSBML says: .*circular"):
        read(text)
