"""Numbers given as text: arithmetic on the parameters, then optionally a unit. Nothing is run as code."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Mapping, Sequence

from lalimit.model.errors import ModelError, bad, choices
from lalimit.model.units import Kind, find_unit

LONGEST_EXPRESSION = 500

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
_UNIT_START = re.compile(r"(?<=[\w.)])\s+(?=[A-Za-z%°])|(?<=[\d.)])(?=[A-Za-z%°])")


class _NoNumberError(Exception):
    """An expression that has no value; the text is the remedy."""


class Numbers:
    """Turns a model's numbers into floats, with stresses in force per length squared."""

    def __init__(self, parameters: Mapping[str, float | str], units: Mapping[Kind, float]) -> None:
        self._given = parameters
        self._units = units
        self._values: dict[str, float] = {}
        self._open: set[str] = set()
        self.stress_unit = units["stress"] * units["area"] / units["force"]
        self.parameters = {name: self._parameter(name) for name in parameters}

    def get(self, key: str, value: float | str, kind: Kind) -> float:
        """The value of one key."""
        number = self._evaluate(key, value, kind)
        return number * self.stress_unit if kind == "stress" else number

    def positive(self, key: str, value: float | str | None, kind: Kind) -> float:
        """The value of a key that must be given and above zero."""
        if value is None:
            raise bad(key, None, "is missing. Give a number above 0.")
        number = self.get(key, value, kind)
        if number <= 0:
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
        if name not in self._values:
            if name in self._open:
                raise _NoNumberError(f"'{name}' depends on itself. Give one of the parameters a number.")
            self._open.add(name)
            self._values[name] = self._evaluate(f"parameters.{name}", self._given[name], None)
        return self._values[name]

    def _evaluate(self, key: str, value: float | str, kind: Kind | None) -> float:
        try:
            number = self._text(value, kind) if isinstance(value, str) else float(value)
        except ModelError:
            raise
        except _NoNumberError as error:
            raise bad(key, value, str(error)) from None
        except (ArithmeticError, ValueError, TypeError, RecursionError) as error:
            raise bad(key, value, f"has no value ({error}). Check the arithmetic.") from None
        if not math.isfinite(number):
            raise bad(key, value, "must be a finite number.")
        return number

    def _text(self, text: str, kind: Kind | None) -> float:
        if len(text) > LONGEST_EXPRESSION:
            raise _NoNumberError(f"is longer than {LONGEST_EXPRESSION} characters. Use more parameters.")
        text, factor = self._split_unit(text.strip(), kind)
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(text.replace("^", "**"), mode="eval")
        except SyntaxError:
            raise _NoNumberError("is not a number. Write as in 'width / 2' or '200 mm'.") from None
        return factor * self._node(tree.body)

    def _split_unit(self, text: str, kind: Kind | None) -> tuple[str, float]:
        if text in self._given:
            return text, 1.0
        for start in _UNIT_START.finditer(text):
            found = find_unit(text[start.end() :])
            if found is None:
                continue
            if kind is not None and found[0] != kind:
                raise _NoNumberError(
                    f"'{text[start.end() :]}' is a unit of {found[0]}, and this key takes {kind}."
                )
            return text[: start.start()], found[1] / self._units[found[0]]
        return text, 1.0

    def _node(self, node: ast.expr) -> float:
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                return float(number)
            case ast.Name(id=name) if name in self._given:
                return self._parameter(name)
            case ast.Name(id="pi"):
                return math.pi
            case ast.Name(id=name):
                raise _NoNumberError(f"'{name}' is not in [parameters]. {choices(name, self._given)}")
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self._node(left), self._node(right))
            case ast.UnaryOp(unary, operand) if type(unary) in _OPERATORS:
                return _OPERATORS[type(unary)](self._node(operand))
            case ast.Call(ast.Name(id=name), arguments, []) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*map(self._node, arguments))
        raise _NoNumberError(f"may hold only numbers, parameters, + - * / ^ and {', '.join(_FUNCTIONS)}.")
