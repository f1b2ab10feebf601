"""Numbers given as text: arithmetic on the parameters, then optionally a unit. Nothing is run as code."""

import ast
import math
import operator
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from lalimit.model import limits
from lalimit.model.errors import Faults, ModelError, bad, choices, printable
from lalimit.model.numerals import NoNumberError, plain_numerals
from lalimit.model.units import UNITS, Kind, find_unit

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "abs": abs,
    "min": min,
    "max": max,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
}
# A unit starts after a space, a bracket or a number, and never after an operator.
_UNIT_START = re.compile(r"(?<=[\w.)])\s+(?=[A-Za-z%°º])|(?<=[\d.)])(?=[A-Za-z%°º])")
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
# Put before each name, since Python's parser would take `as` or `lambda` for words of its own.
_MARK = "_"


class Numbers:
    """Turns a model's numbers into floats, with stresses in force per length squared."""

    def __init__(self, parameters: Mapping[str, float | str], units: Mapping[Kind, float]) -> None:
        limits.at_most(limits.PARAMETERS, len(parameters), "parameters", "Give some as plain numbers.")
        self.units = units
        self.stress_unit = units["stress"] * units["area"] / units["force"]
        self.warnings: dict[str, str] = {}
        """By key, the numbers so far that may not mean what the user thinks."""
        self._given = parameters
        # Python's parser reads the micro sign as the Greek letter, and so on.
        self._names = {unicodedata.normalize("NFKC", name): name for name in parameters}
        self._values: dict[str, float] = {}
        self._failed: dict[str, ModelError] = {}
        self._open: list[str] = []
        faults = Faults()
        for name in parameters:
            with faults.gathering():
                self._parameter(name)
        faults.raise_any()
        self.parameters = {name: self._values[name] for name in parameters}

    def get(self, key: str, value: float | str, kind: Kind) -> float:
        """The value of one key."""
        number = self._evaluate(key, value, kind)
        return number * self.stress_unit if kind == "stress" else number

    def positive(self, key: str, value: float | str | None, kind: Kind) -> float:
        """The value of a key that must be given and above zero."""
        if value is None:
            raise bad(key, None, "is missing. Give a number above 0.")
        number = self.get(key, value, kind)
        if number < limits.SMALLEST_NUMBER:
            raise bad(key, value, "must be above 0.")
        return number

    def at_least_zero(self, key: str, value: float | str | None, kind: Kind) -> float:
        """The value of a key that defaults to zero and may not be negative."""
        number = 0.0 if value is None else self.get(key, value, kind)
        if number < 0:
            raise bad(key, value, "must be 0 or more. Give it without a sign.")
        return number

    def vector(self, key: str, values: Sequence[float | str], kind: Kind, dimension: int) -> list[float]:
        """Three components from the two or three that the model gives."""
        if len(values) != dimension:
            raise bad(key, values, f"needs {dimension} components, as the first panel's points have.")
        return [self.get(key, value, kind) for value in values] + [0.0] * (3 - dimension)

    def _parameter(self, name: str) -> float:
        if name in self._failed:
            raise self._failed[name]
        if name not in self._values:
            if name in self._open:
                raise NoNumberError(f"'{name}' depends on itself. Give one of the parameters a number.")
            if len(self._open) >= limits.NESTING:
                raise NoNumberError(
                    f"nests parameters over {limits.NESTING} deep. Define each before its use."
                )
            self._open.append(name)
            try:
                self._values[name] = self._evaluate(f"parameters.{name}", self._given[name], None)
            except ModelError as error:
                self._failed[name] = error
                raise
            finally:
                self._open.pop()
        return self._values[name]

    def _evaluate(self, key: str, value: float | str, kind: Kind | None) -> float:
        try:
            number = self._text(key, value, kind) if isinstance(value, str) else float(value)
        except ModelError:
            raise
        except NoNumberError as error:
            raise bad(key, value, str(error)) from None
        except (ArithmeticError, ValueError, TypeError, RecursionError) as error:
            raise bad(key, value, f"has no value ({error}). Check the arithmetic.") from None
        if not abs(number) <= limits.LARGEST_NUMBER:
            raise bad(key, value, f"must be a finite number, of a size up to {limits.LARGEST_NUMBER:g}.")
        return number

    def _text(self, key: str, given: str, kind: Kind | None) -> float:
        if given.strip() in self._given:
            return self._parameter(given.strip())
        if len(given) > limits.EXPRESSION_LETTERS:
            raise NoNumberError(
                f"is longer than {limits.EXPRESSION_LETTERS} characters. Use more parameters."
            )
        text, unit, factor = self._split_unit(plain_numerals(given), kind)
        tree = _parsed(text)
        number = factor * self._node(tree)
        adds = isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Add | ast.Sub)
        if adds and factor != 1 and not text.endswith(")") and _NAME.search(text):
            self.warnings[key] = str(
                bad(
                    key,
                    given,
                    f"the unit applies to the whole sum: ({text}) {unit}. Write so if that is meant.",
                )
            )
        return number

    def _split_unit(self, text: str, kind: Kind | None) -> tuple[str, str, float]:
        """The arithmetic, the unit after it, and that unit's size in the model's units."""
        for start in _UNIT_START.finditer(text):
            before, unit = text[: start.start()], text[start.end() :]
            found = find_unit(unit)
            # In "2 M" and "h1m", a parameter is meant.
            in_name = any(name.start() < start.end() < name.end() for name in _NAME.finditer(text))
            if found is None or in_name or (unit in self._given and unit not in UNITS):
                continue
            if kind is not None and found[0] != kind:
                raise NoNumberError(f"'{unit}' is a unit of {found[0]}, and this key takes {kind}.")
            return before, unit, found[1] / self.units[found[0]]
        return text, "", 1.0

    def _node(self, node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name):
                return self._named(name.removeprefix(_MARK))
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self._node(left), self._node(right))
            case ast.UnaryOp(unary, operand) if type(unary) in _OPERATORS:
                return _OPERATORS[type(unary)](self._node(operand))
            case ast.Call(ast.Name(id=name), arguments, []) if name[1:].lower() in _FUNCTIONS:
                return _FUNCTIONS[name[1:].lower()](*map(self._node, arguments))
        raise NoNumberError(f"may hold only numbers, parameters, + - * / ^ and {', '.join(_FUNCTIONS)}.")

    def _named(self, name: str) -> float:
        if name in self._names:
            return self._parameter(self._names[name])
        if name.lower() == "pi":
            return math.pi
        raise NoNumberError(f"'{printable(name)}' is not in [parameters]. {choices(name, self._given)}")


@lru_cache(maxsize=4096)
def _parsed(text: str) -> ast.expr:
    source = _NAME.sub(lambda name: _MARK + name[0], text).replace("^", "**")
    try:
        # A comment would hide the rest, and 0x10 is no number to an engineer.
        if not re.search(r"[#\\]|(?<![\w.])0[xXoObB]", source):
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        pass
    raise NoNumberError("is not a number. Write as in 'width / 2' or '200 mm', with one unit at the end.")
