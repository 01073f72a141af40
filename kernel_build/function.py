"""A function's signature, and what translating its body finds out."""

from __future__ import annotations

import ast
from dataclasses import dataclass, field

from kernel_build.datatypes import Type, annotated_type, argument_type
from kernel_build.sources import Definition


@dataclass
class Function:
    definition: Definition
    node: ast.FunctionDef
    parameters: dict[str, Type]
    result: Type
    variables: dict[str, Type] = field(default_factory=dict)  # The parameters and the locals.
    writes: bool = False  # It stores into an array, or calls a function that does.
    raises: bool = False  # It calls `require`, or a function that does. That needs the GIL.

    @classmethod
    def declared_by(cls, definition: Definition, node: ast.FunctionDef) -> Function:
        module, given = definition.module, node.args
        if given.defaults or given.vararg or given.kwonlyargs or given.kwarg or given.posonlyargs:
            raise module.error(node, "parameters must be plain: no defaults, * or /")
        if len(node.decorator_list) > 1:
            raise module.error(node, "another decorator would have no effect when compiled")
        annotations = {a.arg: a.annotation for a in given.args if a.annotation}
        if node.returns is None or len(annotations) < len(given.args):
            raise module.error(node, "annotate every parameter, and the result")
        parameters = {name: argument_type(module, a) for name, a in annotations.items()}
        result = annotated_type(module, node.returns)
        return cls(definition, node, parameters, result, dict(parameters))
