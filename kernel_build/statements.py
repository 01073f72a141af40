"""Translate statements, and give each local variable the type of its first value."""

from __future__ import annotations

import ast
from collections.abc import Generator, Iterator, Sequence

from kernel_build.datatypes import INT, NONE, Array, Scalar, Tuple, Type, annotated_type
from kernel_build.expressions import Expressions
from kernel_build.function import Function
from kernel_build.operations import MisuseError, Value, converted, widened

Lines = Iterator[str]


class Statements:
    def __init__(self, function: Function, expressions: Expressions) -> None:
        self._function = function
        self._module = function.definition.module
        self._expressions = expressions

    def block(self, statements: Sequence[ast.stmt]) -> list[str]:
        """Return indented lines."""
        lines: list[str] = []
        for statement in statements:
            with self._expressions.blaming(statement):
                lines += self._translate(statement)
        return [f"    {line}" for line in lines or ["pass"]]

    def _translate(self, node: ast.stmt) -> Lines:
        expressions = self._expressions
        match node:
            case ast.Pass() | ast.Break() | ast.Continue():
                yield ast.unparse(node)
            case ast.Expr(value=ast.Call() as call):
                yield expressions.value(call).code
            case ast.Return(value=None) if self._function.result == NONE:
                yield "return"
            case ast.Return(value=ast.expr() as result):
                yield f"return {expressions.value_as(result, self._function.result)}"
            case ast.If(test=test, body=body, orelse=orelse):
                yield from (f"if {expressions.condition(test)}:", *self.block(body))
                yield from ("else:", *self.block(orelse)) if orelse else ()
            case ast.While(test=test, body=body, orelse=[]):
                yield from (f"while {expressions.condition(test)}:", *self.block(body))
            case ast.For(orelse=[]):
                yield from self._loop(node)
            case _:
                yield from self._assignment(node)

    def _assignment(self, node: ast.stmt) -> Lines:
        match node:
            case ast.Assign([ast.Subscript(array, ast.Slice(None, None, None))], value):
                yield from self._fill(array, value)
            case ast.Assign(targets=[ast.Subscript(array, index) as target], value=value):
                self._expressions.values([array, index, value])
                yield from self._store(target, self._expressions.value(value))
            case ast.Assign(targets=[target], value=value):
                yield from self._store(target, self._expressions.value(value))
            case ast.Assign(targets=targets, value=value):
                shared = yield from self._keep(self._expressions.value(value))
                for target in targets:
                    yield from self._store(target, shared)
            case ast.AugAssign(target=target, op=operator, value=value):
                self._expressions.values([target, target])  # It is worked out twice.
                result = ast.copy_location(ast.BinOp(target, operator, value), node)
                yield from self._store(target, self._expressions.value(result))
            case ast.AnnAssign(ast.Name(name) as target, annotation, ast.expr() as value):
                self._function.variables.setdefault(name, annotated_type(self._module, annotation))
                yield from self._store(target, self._expressions.value(value))
            case ast.Assert() | ast.Raise():
                raise MisuseError("a kernel cannot raise. Check its inputs with require()")
            case _:
                raise MisuseError("a kernel cannot hold this kind of statement")

    def _store(self, target: ast.expr, value: Value) -> Lines:
        match target, value.type:
            case _, datatype if datatype == NONE:
                raise MisuseError("this call returns nothing")
            case ast.Name(id=name), _:
                declared = self._function.variables.setdefault(name, value.type)
                yield f"v_{name} = {converted(value, declared)}"
            case ast.Subscript(), _:
                self._function.writes = True
                yield _store_element(self._expressions.value(target), value)
            case ast.Tuple(elts=parts), Tuple(items) if len(parts) == len(items):
                whole = yield from self._keep(value)
                for index, part in enumerate(parts):
                    yield from self._store(part, Value(f"{whole.code}.item{index}", items[index]))
            case ast.Attribute(), _:
                raise MisuseError("a record cannot change. Keep the value in one of its arrays")
            case _:
                raise MisuseError(f"{value.type} cannot be unpacked like this")

    def _fill(self, target: ast.expr, value: ast.expr) -> Lines:
        self._function.writes = True
        filling = yield from self._keep(self._expressions.value(value))
        element = yield from self._each_item(target)
        yield f"    {_store_element(element, filling)}"

    def _loop(self, node: ast.For) -> Lines:
        match node.iter:
            case ast.Call(func, bounds, []) if self._module.resolve(func) == "builtins.range":
                item = self._temporary(INT)
                yield f"for {item.code} in range({self._range(bounds)}):"
            case ast.Call():
                raise MisuseError("loop over a range or an array")
            case array:
                item = yield from self._each_item(array)
        yield from (f"    {line}" for line in self._store(node.target, item))
        yield from self.block(node.body)

    def _range(self, bounds: list[ast.expr]) -> str:
        ends = [converted(widened(end), INT) for end in self._expressions.values(bounds[:2])]
        steps = [ast.unparse(step) for step in bounds[2:]]
        if not all(step.removeprefix("-").isdigit() for step in steps):
            raise MisuseError("write the step of a range as a number, or use `while`")
        return ", ".join(ends + steps)

    def _each_item(self, node: ast.expr) -> Generator[str, None, Value]:
        """Open a loop over the first axis of an array, and return the current item."""
        array = yield from self._keep(self._expressions.value(node))
        if not isinstance(array.type, Array):
            raise MisuseError("loop over a range or an array")
        index = self._temporary(INT)
        yield f"for {index.code} in range({array.code}.n0):"
        return self._expressions.item(array, index, node)

    def _keep(self, value: Value) -> Generator[str, None, Value]:
        kept = self._temporary(value.type)
        yield f"{kept.code} = {value.code}"
        return kept

    def _temporary(self, datatype: Type) -> Value:
        name = str(len(self._function.variables))  # No Python name begins with a digit.
        self._function.variables[name] = datatype
        return Value(f"v_{name}", datatype)


def _store_element(element: Value, value: Value) -> str:
    if not isinstance(element.type, Scalar):
        raise MisuseError("store one element at a time, or fill one row with `row[:] = number`")
    return f"{element.code} = {converted(widened(value), widened(element).type)}"
