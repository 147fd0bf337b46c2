"""libSBML's checks of a document, arranged so that none of them stalls on a large model."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from diffalg.extras import optional
from diffalg.sbml.model import refusal

_MANY_ASSIGNMENTS = 100
_DEEPEST_CALLS = 40
_MANY_REACTIONS, _REACTIONS_IN_A_PART = 3000, 200
_HARMLESS = {10401, 10402, 10403, 10404, 10801, 10802, 10803, 10804, 21121, 21131}
"""The rules on the form of annotations and notes, and on listing a species that a kinetic law uses as a modifier."""


def libsbml() -> Any:
    return optional("libsbml", "reading SBML", "python-libsbml")


def validate(document: Any, name: str) -> None:
    """Refuse an invalid document. Units and good practice do not bear on the equations, and are not checked."""
    _refuse(_errors_of_kind(document, "IDENTIFIER_CONSISTENCY"), name)
    model = document.getModel()
    _check_calls(model, name)
    # The rate of a species depends on reactions that it does not name, and so can close a circle between parts.
    is_whole = model.getNumReactions() <= _MANY_REACTIONS or "rateOf" in model.toSBML()
    # A part can fail merely for what it lacks, so only the whole is ever refused.
    if is_whole or any(map(_errors_of_meaning, _parts(document))):
        _refuse(_errors_of_meaning(document), name)


def refuse_errors(document: Any, name: str) -> None:
    """Refuse a document in whose log libSBML has left an error."""
    _refuse(_logged_errors(document), name)


def _refuse(errors: list[tuple[str, int]], name: str) -> None:
    if errors:
        text, line = errors[0]
        message = " ".join(re.sub(r"(?m)^Reference:.*", "", text).split())
        more = f" It is the first of {len(errors)} errors." if len(errors) > 1 else ""
        raise refusal(name, f"invalid SBML. libSBML says: {message}{more}", line)


def _logged_errors(document: Any) -> list[tuple[str, int]]:
    """The message and the line of each. The log is emptied."""
    logged = (document.getError(i) for i in range(document.getNumErrors()))
    grave = (e for e in logged if (e.isError() or e.isFatal()) and e.getErrorId() not in _HARMLESS)
    errors = [(error.getMessage(), error.getLine()) for error in grave]
    document.getErrorLog().clearLog()
    return errors


def _errors_of_kind(document: Any, category: str) -> list[tuple[str, int]]:
    document.setApplicableValidators(0)
    document.setConsistencyChecks(getattr(libsbml(), f"LIBSBML_CAT_{category}"), True)
    document.checkConsistency()
    return _logged_errors(document)


def _errors_of_meaning(document: Any) -> list[tuple[str, int]]:
    general = _errors_of_kind(_without_long_chains(document), "GENERAL_CONSISTENCY")
    return general or _errors_of_kind(document, "MATHML_CONSISTENCY")


def _parts(document: Any) -> Iterator[Any]:
    """Documents that are all valid only if this one is: it without reactions, and a few reactions with what they name.

    libSBML finds an id by going through a list, so the check of a whole network takes quadratic time.
    """
    model, rest = document.getModel(), document.clone()
    rest.getModel().getListOfReactions().clear()
    yield rest
    empty = rest.clone()
    for kind in "Species", "Parameters", "Rules", "InitialAssignments", "Constraints", "Events":
        getattr(empty.getModel(), f"getListOf{kind}")().clear()
    species = {one.getId(): one for one in model.getListOfSpecies()}
    parameters = {parameter.getId(): parameter for parameter in model.getListOfParameters()}
    factors = {one.getConversionFactor() for one in (model, *species.values())}
    # A reaction bears on whether a species may have a rule, and not on what the rule says.
    rules = {rule.getVariable(): rule.clone() for rule in model.getListOfRules()}
    for rule in rules.values():
        rule.setFormula("1")
    reactions = list(model.getListOfReactions())
    for start in range(0, len(reactions), _REACTIONS_IN_A_PART):
        some = reactions[start : start + _REACTIONS_IN_A_PART]
        words = set(re.findall(r"\w+", " ".join(reaction.toSBML() for reaction in some)))
        part, names = empty.clone(), sorted((words | factors) - {""})
        for kind, elements in ("Species", species), ("Parameters", parameters), ("Rules", rules):
            listed = getattr(part.getModel(), f"getListOf{kind}")()
            for id_ in filter(elements.__contains__, names):
                listed.append(elements[id_])
        for reaction in some:
            part.getModel().getListOfReactions().append(reaction)
        yield part


def _check_calls(model: Any, name: str) -> None:
    """Refuse a long chain of function definitions that call each other, which would stall libSBML's checks."""
    calls: dict[str, set[str]] = {}
    for function in model.getListOfFunctionDefinitions():
        pending, calls[function.getId()] = [function.getMath()] * function.isSetMath(), set()
        while pending:
            node = pending.pop()
            pending += map(node.getChild, range(node.getNumChildren()))
            calls[function.getId()].update([node.getName()] if node.isUserFunction() else ())
    for _ in range(_DEEPEST_CALLS):
        calls = {function: called for function, called in calls.items() if not calls.keys().isdisjoint(called)}
    for function in calls:
        cause = f"the function {function} calls others in a circle, or in a chain of over {_DEEPEST_CALLS}"
        raise refusal(name, cause, model.getFunctionDefinition(function).getLine())


def _without_long_chains(document: Any) -> Any:
    """libSBML looks for circular assignments in cubic time. Where they are many, that is left to the translation."""
    model = document.getModel()
    if model.getNumRules() + model.getNumInitialAssignments() <= _MANY_ASSIGNMENTS:
        return document
    copy, one = document.clone(), libsbml().parseL3Formula("1")
    for assignment in (*copy.getModel().getListOfRules(), *copy.getModel().getListOfInitialAssignments()):
        assignment.setMath(one)
    return copy
