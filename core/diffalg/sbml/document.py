"""From the text of a file to a libSBML document that is valid, and whose numbers can be had exactly.

The text is first scanned with Python's own XML parser, so that libSBML never meets an entity, a nesting that would
overflow its stack, or a reference to another file.
"""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple
from xml.parsers import expat

from diffalg.notation.limits import InputLimitError, current_limits, over_limit
from diffalg.notation.tokens import read_decimal
from diffalg.sbml.model import refusal
from diffalg.sbml.validation import libsbml, refuse_errors, validate

_DECLARATION = re.compile(r"\ufeff?\s*+(?:<\?xml\s[^>]*+>)?")
_NUMERAL = re.compile(r"(?<![\w.])(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?(?![\w.])")
_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d/(\w+)/version\d")
_DEEPEST = 2000
"""libSBML recurses on the C stack, so the limit on nesting cannot be raised above this."""
_LONGEST_SUM = 20_000
"""It also makes a tower of a flat sum or product, with a floor for each operand."""


class Document(NamedTuple):
    sbml: Any
    """It owns the memory of all that is got from it."""
    decimals: dict[float, str]

    def exact(self, value: float) -> Fraction | None:
        """The decimal of the file that libSBML read as this float. None for INF and NaN."""
        if not math.isfinite(value):
            return None
        if abs(value) not in self.decimals:
            return Fraction(*Decimal(repr(value)).as_integer_ratio())
        size = Fraction(read_decimal(self.decimals[abs(value)]))
        return -size if value < 0 else size


def read_document(text: str, name: str) -> Document:
    # The text is decoded already, whatever it declares. Each line keeps its number.
    start = _DECLARATION.match(text)
    assert start
    text = '<?xml version="1.0" encoding="UTF-8"?>' + "\n" * start[0].count("\n") + text[start.end() :]
    library = libsbml()
    _Scan(name).run(text)
    text, decimals = _with_distinct_floats(text)
    document = library.readSBMLFromString(text)
    refuse_errors(document, name)
    if document.getModel() is None:
        raise refusal(name, "this SBML file has no model")
    for plugin in [document.getPlugin(i) for i in range(document.getNumPlugins())]:
        if plugin.getPackageName() != "l3v2extendedmath":
            document.disablePackage(plugin.getURI(), plugin.getPrefix())
    validate(document, name)
    return Document(document, decimals)


class _Scan:
    """Refuses what libSBML must not be given."""

    def __init__(self, name: str) -> None:
        self._name, self._parser = name, expat.ParserCreate(namespace_separator=" ")
        self._open: list[list[int]] = []
        """For each element that has not ended, the number of its children so far, and the tallest of their towers."""
        self._required: dict[str, int] = {}
        """The namespace of each package that the file requires, and the line that says so."""
        self._nesting = current_limits().nesting

    def run(self, text: str) -> None:
        parser = self._parser
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        try:
            parser.Parse(text.encode(errors="replace"), True)
        except expat.ExpatError as error:
            raise refusal(self._name, f"not well-formed XML: {expat.ErrorString(error.code)}", error.lineno) from None
        for space, line in self._required.items():
            way = "no element of the model is from it, so you can remove its two attributes from <sbml>"
            raise refusal(self._name, f"the file requires the unsupported SBML package {_package(space)}: {way}", line)

    def _refusal(self, cause: str) -> Exception:
        return refusal(self._name, cause, self._parser.CurrentLineNumber)

    def _doctype(self, *_: object) -> None:
        raise self._refusal("SBML has no DOCTYPE, and entities are never expanded: remove it")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        space, _, element = tag.rpartition(" ")
        if self._open:
            self._open[-1][0] += 1
        else:
            self._root(element, attributes)
        self._open.append([0, 0])
        if len(self._open) > self._nesting or len(self._open) > _DEEPEST:
            self._check_depth(len(self._open))
        if formula := attributes.get("formula"):
            self._check_formula(formula)
        elif (space in self._required or _package(space) == "comp") and not element.startswith("listOf"):
            label = "".join(f" {value}" for key, value in attributes.items() if key.rpartition(" ")[2] == "id")
            way = "flatten the model first" if _package(space) == "comp" else "export the model as core SBML"
            raise self._refusal(f"the {element}{label} needs the unsupported SBML package {_package(space)}: {way}")

    def _end(self, tag: str) -> None:
        height = sum(self._open.pop())
        if "MathML " in tag:
            self._check_length(height)
            self._open[-1][1] = max(self._open[-1][1], height)

    def _root(self, element: str, attributes: dict[str, str]) -> None:
        if element != "sbml":
            raise self._refusal(f"this XML is not SBML: its root is <{element}>")
        for key, value in attributes.items():
            space, _, attribute = key.rpartition(" ")
            if attribute == "required" and value.strip() in ("true", "1") and "l3v2extendedmath" not in space:
                self._required[space] = self._parser.CurrentLineNumber

    def _check_formula(self, formula: str) -> None:
        """Level 1 has formulas as texts."""
        depth = 0
        for bracket in re.findall(r"[()]", formula):
            depth += 1 if bracket == "(" else -1
            self._check_depth(depth)
        self._check_length(len(re.findall(r"[-+*/^]", formula)))

    def _check_depth(self, depth: int) -> None:
        if depth > self._nesting:
            raise InputLimitError(str(self._refusal(over_limit("nesting"))))
        if depth > _DEEPEST:
            raise self._refusal(f"libSBML cannot read a nesting deeper than {_DEEPEST:,}")

    def _check_length(self, operands: int) -> None:
        if operands > _LONGEST_SUM:
            raise self._refusal(f"libSBML cannot read over {_LONGEST_SUM:,} operands in a row: split the formula")


def _package(space: str) -> str:
    return match[1] if (match := _PACKAGE.fullmatch(space)) else space


def _with_distinct_floats(text: str) -> tuple[str, dict[float, str]]:
    """The text in which each float stands for one decimal, and those decimals that are not what their floats print as.

    libSBML keeps only floats. A decimal whose float is another's is replaced by one that is not in use. So is one with
    an exponent, which a formula of Level 1 would split.
    """
    numerals = dict.fromkeys(_NUMERAL.findall(text))
    lost = dict.fromkeys(n for n in numerals if not _survives(n))
    taken = {float(n) for n in numerals if n not in lost} | {0.0, math.inf}
    decimals, replacements, spare = {}, {}, 0.7310585786300049
    for numeral in lost:
        if (value := float(numeral)) in taken or "e" in numeral.lower():
            while spare in taken:
                spare = math.nextafter(spare, 1)
            value, replacements[numeral] = spare, repr(spare)
        taken.add(value)
        decimals[value] = numeral
    if replacements:
        text = _NUMERAL.sub(lambda match: replacements.get(match[0], match[0]), text)
    return text, decimals


def _survives(numeral: str) -> bool:
    value = float(numeral)
    return (
        math.isfinite(value) and len(numeral.lower().partition("e")[2]) < 9 and Decimal(numeral) == Decimal(repr(value))
    )
