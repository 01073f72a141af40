"""Work out the module-level constants that kernels name, so that C gets them as literals."""

from __future__ import annotations

import ast
import copy
import math
from typing import Any

from kernel_build.sources import Definition, Module

_KNOWN: dict[str, Any] = {
    **{f"builtins.{f.__name__}": f for f in (abs, float, int, len, max, min, range)},
    **{f"math.{name}": value for name, value in vars(math).items()},
    **{f"numpy.{name}": getattr(math, name) for name in ("e", "inf", "nan", "pi")},
}


def number_named(module: Module, node: ast.expr) -> bool | int | float:
    try:
        value = _evaluate(module, node)
    except LookupError:
        value = None
    if not isinstance(value, int | float):
        raise module.error(
            node,
            "this is neither a variable with a value yet, nor a constant number of a module. "
            "Pass anything else as an argument",
        )
    return value


def _evaluate(module: Module, node: ast.AST) -> Any:
    if not isinstance(node, ast.expr):
        raise LookupError
    values: dict[str, Any] = {}

    class ReplaceNames(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            if not isinstance(node, ast.Name | ast.Attribute):
                return self.generic_visit(node)
            found = module.resolve(node)
            if isinstance(found, Definition):
                value = _evaluate(found.module, found.node)
            else:
                value = _KNOWN[str(found)]
            values[name := f"value_{len(values)}"] = value
            return ast.Name(name, ast.Load())

    return eval(ast.unparse(ReplaceNames().visit(copy.deepcopy(node))), values)
