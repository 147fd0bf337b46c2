"""From libSBML's syntax trees to those of a model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from diffalg.notation.limits import check_limit
from diffalg.notation.syntax import Operation, evaluate, postfix
from diffalg.sbml.document import Document
from diffalg.sbml.model import CALL, NAME, RATE, TIME, Tree, applied, named, number
from diffalg.sbml.validation import libsbml

_AVOGADRO = 602214179 * 10**15
"""The value that SBML Level 3 fixes."""
_RENAMED = {"e": "exponentiale", "name_time": TIME, "function": CALL}


@cache
def _operators() -> dict[int, str]:
    """The word for each type of node: ``AST_FUNCTION_ARCSIN`` is ``arcsin``."""
    words = {}
    for constant, code in vars(libsbml()).items():
        if constant.startswith("AST_"):
            word = constant[4:].lower()
            for prefix in ("function_", "constant_", "logical_", "relational_"):
                word = word.removeprefix(prefix)
            words[code] = _RENAMED.get(word, word)
    return words


def tree_of(root: Any, document: Document, renamed: Mapping[str, str] | None = None) -> Tree:
    """The tree of a formula, in which local parameters are ``renamed``."""
    operators, names = _operators(), renamed or {}

    def split(node: Any) -> tuple[Tree | Operation, Sequence[Any]]:
        operator = operators[node.getType()]
        if operator == "name":
            return named(names.get(name := node.getName(), name)), ()
        if operator in ("integer", "rational", "real", "real_e", "name_avogadro"):
            value = _value(node, operator, document)
            return Tree("INF or NaN") if value is None else number(value), ()
        operands = [node.getChild(i) for i in range(node.getNumChildren())]
        return Operation((operator, node.getName() if operator == CALL else ""), len(operands)), operands

    return evaluate(postfix(root, split), lambda tree: tree, _joined)


def _value(node: Any, kind: str, document: Document) -> Fraction | None:
    if kind == "name_avogadro":
        return Fraction(_AVOGADRO)
    if kind == "integer":
        return Fraction(node.getInteger())
    if kind == "rational":
        return Fraction(node.getNumerator(), node.getDenominator()) if node.getDenominator() else None
    if kind == "real":
        return document.exact(node.getReal())
    check_limit("digits", abs(exponent := int(node.getExponent())))
    mantissa = document.exact(node.getMantissa())
    return None if mantissa is None else mantissa * Fraction(10) ** exponent


def _joined(what: tuple[str, str], operands: list[Tree]) -> Tree:
    operator, name = what
    if operator == "rate_of" and [operand.operator for operand in operands] == [NAME]:
        return Tree(RATE, name=operands[0].name)
    if operator in ("plus", "times") and operands and operands[0].operator == operator:
        return applied(operator, *operands[0].operands, *operands[1:])  # libSBML makes a tower of a flat sum.
    return Tree(operator, tuple(operands), name)
