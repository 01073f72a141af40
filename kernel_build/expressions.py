"""Give each expression of a function its type and its Cython."""

from __future__ import annotations

import ast
import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence

from kernel_build import operations
from kernel_build.constants import number_named
from kernel_build.datatypes import BOOL, INT, NONE, Array, Record, Tuple, Type
from kernel_build.declarations import Declarations
from kernel_build.function import Function
from kernel_build.operations import MisuseError, Value, converted, widened
from kernel_build.order import check_order
from kernel_build.sources import Definition


class Expressions:
    def __init__(
        self, function: Function, types: Declarations, helper: Callable[[Definition], Function]
    ) -> None:
        self._function = function
        self._module = function.definition.module
        self._types = types
        self._helper = helper
        self._writing_calls: set[ast.AST] = set()
        self._local_names = set(function.parameters) | {
            node.id
            for node in ast.walk(function.node)
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        }

    @contextlib.contextmanager
    def blaming(self, node: ast.AST) -> Iterator[None]:
        try:
            yield
        except MisuseError as cause:
            raise self._module.error(node, str(cause)) from None

    def value(self, node: ast.expr) -> Value:
        with self.blaming(node):
            return self._translate(node)

    def value_as(self, node: ast.expr, wanted: Type) -> str:
        with self.blaming(node):
            return converted(self.value(node), wanted)

    def values(self, nodes: Sequence[ast.expr]) -> list[Value]:
        """Translate operands that C may work out in any order."""
        values = [self.value(node) for node in nodes]
        check_order(nodes, self._writing_calls)
        return values

    def condition(self, node: ast.expr) -> str:
        if isinstance(node, ast.BoolOp):
            word = " and " if isinstance(node.op, ast.And) else " or "
            return f"({word.join(map(self.condition, node.values))})"
        with self.blaming(node):
            return operations.truth(self.value(node))

    def item(self, array: Value, index: Value, node: ast.expr) -> Value:
        """Index the first axis. An element's code can be assigned to."""
        if not isinstance(array.type, Array):
            raise MisuseError(f"{array.type} cannot be indexed. Are there too many indices?")
        if index.type == BOOL:
            raise MisuseError("NumPy takes a bool index as a mask. Wrap it in int()")
        where = f"{self._module.path.name}:{node.lineno}"
        arguments = f'{array.code}, {converted(widened(index), INT)}, "{where}"'
        code = f"item_{self._types.name(array.type)}({arguments})"
        return Value(code if array.type.axes > 1 else f"{code}[0]", array.type.item)

    def _translate(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(value=int() | float() as number):
                return operations.literal(number)
            case ast.Name() | ast.Attribute():
                return self._named(node)
            case ast.Subscript():
                return self._subscript(node)
            case ast.Call():
                return self._call(node)
            case ast.Compare():
                return self._comparison(node)
            case ast.Tuple(elts=parts):
                return self._tuple(self.values(parts))
            case ast.IfExp(test=test, body=body, orelse=orelse):
                datatype = operations.common_type(self.value(body), self.value(orelse))
                a, b = self.value_as(body, datatype), self.value_as(orelse, datatype)
                return Value(f"({a} if {self.condition(test)} else {b})", datatype)
        return self._operation(node)

    def _operation(self, node: ast.expr) -> Value:
        match node:
            case ast.BinOp(left=left, op=operator, right=right):
                return operations.binary(operator, *self.values([left, right]))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return Value(f"(not {self.condition(operand)})", BOOL)
            case ast.UnaryOp(op=sign, operand=operand):
                return operations.unary(sign, self.value(operand))
            case ast.BoolOp(values=operands):
                if any(self.value(operand).type != BOOL for operand in operands):
                    raise MisuseError("outside a condition, `and` and `or` take only bools")
                return Value(self.condition(node), BOOL)
        raise MisuseError("a kernel cannot hold this kind of expression")

    def _tuple(self, items: list[Value]) -> Value:
        datatype = Tuple(tuple(item.type for item in items))
        codes = ", ".join(item.code for item in items)
        return Value(f"new_{self._types.name(datatype)}({codes})", datatype)

    def _is_local(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Attribute):
            return self._is_local(node.value)
        return not isinstance(node, ast.Name) or node.id in self._local_names

    def _named(self, node: ast.Name | ast.Attribute) -> Value:
        if not self._is_local(node):
            return operations.literal(number_named(self._module, node))
        if isinstance(node, ast.Name):
            if node.id not in self._function.variables:
                raise MisuseError("this variable has no value yet")
            return Value(f"v_{node.id}", self._function.variables[node.id])
        owner = self.value(node.value)
        if not isinstance(owner.type, Record) or node.attr not in dict(owner.type.fields):
            raise MisuseError(f"{owner.type} has no field {node.attr} in a kernel")
        return Value(f"{owner.code}.f_{node.attr}", dict(owner.type.fields)[node.attr])

    def _subscript(self, node: ast.Subscript) -> Value:
        match node:
            case ast.Subscript(ast.Attribute(owner, "shape"), ast.Constant(int(axis))):
                array = self.value(owner)
                if not isinstance(array.type, Array) or axis >= array.type.axes:
                    raise MisuseError(f"{array.type} has no axis {axis}")
                return Value(f"{array.code}.n{axis}", INT)
        indices = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        if any(isinstance(index, ast.Slice) for index in indices):
            raise MisuseError("there are no slices. Pass the array and the bounds")
        if any(ast.unparse(index).startswith("-") for index in indices):
            raise MisuseError("a negative index does not count from the end. Use len()")
        value, *positions = self.values([node.value, *indices])
        for position in positions:
            value = self.item(value, position, node)
        if value.type == BOOL and isinstance(node.ctx, ast.Load):
            return Value(f"({value.code} != 0)", BOOL)
        return value

    def _comparison(self, node: ast.Compare) -> Value:
        match node:
            case ast.Compare(left, [ast.In() | ast.NotIn() as operator], [ast.Tuple(options)]):
                tests = [self._compare(ast.Eq(), left, option) for option in options]
                self.values([left, left])  # It is worked out again for each option.
                negation = "not " if isinstance(operator, ast.NotIn) else ""
                return Value(f"({negation}({' or '.join(tests)}))", BOOL)
        for middle in node.comparators[:-1]:
            self.values([middle, middle])
        pairs = itertools.pairwise([node.left, *node.comparators])
        tests = [self._compare(op, *pair) for op, pair in zip(node.ops, pairs, strict=True)]
        return Value(f"({' and '.join(tests)})", BOOL)

    def _compare(self, operator: ast.cmpop, left: ast.expr, right: ast.expr) -> str:
        return operations.compare(operator, *self.values([left, right]))

    def _call(self, node: ast.Call) -> Value:
        if node.keywords:
            raise MisuseError("pass arguments by position")
        if self._is_local(node.func):
            raise MisuseError("a kernel cannot call a method or a variable")
        if self._module.is_from_compiled(node.func, "require"):
            return self._require(node)
        found = self._module.resolve(node.func)
        if not isinstance(found, Definition):
            return operations.library_call(str(found), self.values(node.args))
        helper = self._helper(found)
        if len(self.values(node.args)) != len(helper.parameters):
            raise MisuseError(f"{found.name} takes {len(helper.parameters)} arguments")
        self._function.raises |= helper.raises
        self._function.writes |= helper.writes
        if helper.writes:
            self._writing_calls.add(node)
        arguments = map(self.value_as, node.args, helper.parameters.values())
        return Value(f"{found.c_name}({', '.join(arguments)})", helper.result)

    def _require(self, node: ast.Call) -> Value:
        match node.args:
            case [condition, ast.Constant(value=str(message))]:
                self._function.raises = True
                return Value(f"require({self.condition(condition)}, {message!a})", NONE)
        raise MisuseError("require takes a condition and a plain string")
