"""Refuse expressions whose result depends on the order in which operands are worked out.

Python goes from left to right. C may go either way, and differently on each kind of processor.
"""

from __future__ import annotations

import ast
import itertools
from collections.abc import Collection, Iterator, Sequence

from kernel_build.operations import MisuseError


def check_order(operands: Sequence[ast.expr], writing_calls: Collection[ast.AST]) -> None:
    """No operand may look into an array or record that another passes to a call that writes."""
    for one, other in itertools.permutations(operands, 2):
        written = [p for node in ast.walk(one) if node in writing_calls for p in _looked_into(node)]
        read = [path for node in ast.walk(other) for path in _looked_into(node)]
        if any(a.startswith(b) or b.startswith(a) for a in written for b in read):
            raise MisuseError(
                "a call here changes an array that is used beside it, and C may take them in "
                "either order. Give the call a statement of its own"
            )


def _looked_into(node: ast.AST) -> Iterator[str]:
    """Yield paths such as `ring.after.`, of what a call is given or an index is taken of."""
    if isinstance(node, ast.Call | ast.Subscript):
        for part in node.args if isinstance(node, ast.Call) else [node.value]:
            if isinstance(part, ast.Name | ast.Attribute | ast.Subscript):
                yield ast.unparse(part).partition("[")[0] + "."
