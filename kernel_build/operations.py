"""Operators and built-in functions on numbers, with the meaning that they have in Python."""

from __future__ import annotations

import ast
import functools
from dataclasses import dataclass

from kernel_build.datatypes import BOOL, FLOAT, INT, NARROW_INT, Array, Type, fits


class MisuseError(Exception):
    """The cause of a `KernelError`, raised where the line is not known."""


@dataclass(frozen=True)
class Value:
    code: str
    type: Type


_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*"}
_BITWISE = {ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^", ast.LShift: "<<", ast.RShift: ">>"}
_WHOLE_DIVISIONS = {ast.FloorDiv: "floor_divide", ast.Mod: "modulo"}
_COMPARISONS = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
_MATH = {
    **dict.fromkeys(("cos", "exp", "log", "log2", "sin", "sqrt"), FLOAT),
    **dict.fromkeys(("ceil", "floor"), INT),
    **dict.fromkeys(("isfinite", "isinf", "isnan"), BOOL),
}


def literal(number: bool | int | float) -> Value:
    if isinstance(number, bool):
        return Value(str(number), BOOL)
    if isinstance(number, float):
        code = repr(number).replace("inf", "math.INFINITY").replace("nan", "math.NAN")
        return Value(f"({code})", FLOAT)
    if abs(number) >= 2**63:
        raise MisuseError("an int has 64 bits here")
    return Value(f"(<Int>{number}LL)", INT)


def converted(value: Value, wanted: Type) -> str:
    if value.type == NARROW_INT != wanted:
        raise MisuseError("wrap an element of under 64 bits in int(), or NumPy would overflow it")
    if not fits(value.type, wanted):
        raise MisuseError(f"expected {wanted}, but this is {value.type}")
    return value.code if value.type == wanted else f"(<{wanted.c_name}>{value.code})"


def widened(value: Value) -> Value:
    """Take a narrow element as an int, where that means the same compiled and uncompiled."""
    return Value(value.code, INT) if value.type == NARROW_INT else value


def truth(value: Value) -> str:
    return value.code if value.type == BOOL else compare(ast.NotEq(), value, literal(0))


def common_type(*values: Value) -> Type:
    """Return the type that holds all of them: the first's, if there is none."""
    holding = (a.type for a in values if all(fits(b.type, a.type) for b in values))
    return next(holding, values[0].type)


def _numbers(*values: Value) -> tuple[Type, list[str]]:
    datatype = FLOAT if any(value.type == FLOAT for value in values) else INT
    if all(value.type == BOOL for value in values):
        raise MisuseError("wrap a bool in int() to count with it, or NumPy would keep it a bool")
    return datatype, [converted(value, datatype) for value in values]


def compare(operator: ast.cmpop, left: Value, right: Value) -> str:
    if type(operator) not in _COMPARISONS:
        raise MisuseError("`is` is not available, and `in` needs a tuple written out")
    both_bool = left.type == right.type == BOOL
    a, b = (left.code, right.code) if both_bool else _numbers(widened(left), widened(right))[1]
    return f"({a} {_COMPARISONS[type(operator)]} {b})"


def unary(operator: ast.unaryop, value: Value) -> Value:
    datatype, [code] = _numbers(value)
    if isinstance(operator, ast.Invert):
        return Value(f"(~{converted(value, INT)})", INT)
    return Value(f"(-{code})" if isinstance(operator, ast.USub) else code, datatype)


def binary(operator: ast.operator, left: Value, right: Value) -> Value:
    kind = type(operator)
    if kind in (ast.BitAnd, ast.BitOr, ast.BitXor) and left.type == right.type == BOOL:
        return Value(f"(<bint>({left.code} {_BITWISE[kind]} {right.code}))", BOOL)
    datatype, (a, b) = _numbers(left, right)
    if kind in _ARITHMETIC:
        return Value(f"({a} {_ARITHMETIC[kind]} {b})", datatype)
    if kind is ast.Div:
        return Value(f"(<double>{a} / <double>{b})", FLOAT)
    if kind is ast.Pow and datatype == FLOAT:
        return Value(f"math.pow({a}, {b})", FLOAT)
    if kind in _BITWISE and datatype == INT:
        return Value(f"({a} {_BITWISE[kind]} {b})", INT)
    if kind in _WHOLE_DIVISIONS and datatype == INT:
        return Value(f"{_WHOLE_DIVISIONS[kind]}({a}, {b})", INT)
    raise MisuseError(f"this operator is not available for {datatype}")


def library_call(dotted_name: str, arguments: list[Value]) -> Value:
    library, _, name = dotted_name.rpartition(".")
    match library, name, arguments:
        case "builtins", "len", [Value(code, Array())]:
            return Value(f"{code}.n0", INT)
        case "builtins", "bool", [value]:
            return Value(truth(value), BOOL)
        case "builtins", "int" | "float", [value] if value.type in (BOOL, NARROW_INT, INT, FLOAT):
            datatype = INT if name == "int" else FLOAT
            return Value(f"(<{datatype.c_name}>{value.code})", datatype)
        case ("builtins", "abs", [_]) | ("builtins", "min" | "max", [_, _, *_]):
            number, codes = _numbers(*arguments)
            function = f"{name}_{number.c_name}"
            code = functools.reduce(lambda a, b: f"{function}({a}, {b})", codes)
            return Value(f"{function}({code})" if name == "abs" else code, number)
        case "math", _, [value] if name in _MATH:
            result = Value(f"math.{name}({converted(value, FLOAT)})", FLOAT)
            if _MATH[name] == BOOL:
                return Value(f"(<int>{result.code} != 0)", BOOL)
            return Value(f"(<{_MATH[name].c_name}>{result.code})", _MATH[name])
    raise MisuseError(
        "a kernel may call @inlined functions, len of an array, and on numbers abs, min, max, "
        f"bool, int, float and math's {', '.join(_MATH)}"
    )
