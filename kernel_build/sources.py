"""Find the kernels of a package, and what their names refer to.

Nothing is imported, so a build needs none of the package's dependencies.
"""

from __future__ import annotations

import ast
import hashlib
import importlib.util
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


class KernelError(Exception):
    """A kernel breaks a convention. The message names the file, the line and the remedy."""


@dataclass(frozen=True)
class Definition:
    """A function, class or value at the top level of one of the package's modules."""

    module: Module
    name: str
    node: ast.AST

    def __str__(self) -> str:
        return f"{self.module.name}.{self.name}"

    @property
    def c_name(self) -> str:
        return str(self).replace(".", "__")


class Package:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.name = folder.name
        self._modules: dict[Path, Module] = {}
        self._consulted: set[Module] = set()

    def kernels(self) -> Iterator[Definition]:
        for path in sorted(self.folder.rglob("*.py")):
            if b"kernel" in path.read_bytes():
                yield from self._module_at(path).kernels()

    def digests(self) -> dict[str, str]:
        """Fingerprint each file in which a name was looked up, for compiled.py to compare."""
        return {
            module.path.relative_to(self.folder).as_posix(): module.digest
            for module in sorted(self._consulted, key=lambda module: module.path)
        }

    def find(self, dotted_name: str) -> Definition | str:
        """Follow imports to a definition. A module, or anything outside, keeps its dotted name."""
        parent, _, name = dotted_name.rpartition(".")
        module = None if self._module_named(dotted_name) else self._module_named(parent)
        return self.look_up(module, name) if module else dotted_name

    def look_up(self, module: Module, name: str) -> Definition | str:
        self._consulted.add(module)
        bindings = module.bindings.get(name, [f"builtins.{name}"])
        if len(bindings) > 1:
            raise KernelError(f"{module.path}: {name} is bound twice, so kernels cannot use it")
        [bound] = bindings
        return self.find(bound) if isinstance(bound, str) else Definition(module, name, bound)

    def _module_named(self, dotted_name: str) -> Module | None:
        first, *rest = dotted_name.split(".")
        if first == self.name:
            stem = self.folder.joinpath(*rest)
            for path in (stem / "__init__.py", stem.with_suffix(".py")):
                if path.is_file():
                    return self._module_at(path)
        return None

    def _module_at(self, path: Path) -> Module:
        if path not in self._modules:
            self._modules[path] = Module(self, path)
        return self._modules[path]


class Module:
    def __init__(self, package: Package, path: Path) -> None:
        source = path.read_bytes()
        self.package = package
        self.path = path
        self.digest = hashlib.sha256(source).hexdigest()
        parts = path.relative_to(package.folder.parent).with_suffix("").parts
        self.name = ".".join(parts).removesuffix(".__init__")
        self._parent = ".".join(parts[:-1])
        self._tree = ast.parse(source, path)
        self.bindings: dict[str, list[ast.AST | str]] = {}
        for statement in self._tree.body:
            for name, bound in self._bound_by(statement):
                self.bindings.setdefault(name, []).append(bound)

    def kernels(self) -> Iterator[Definition]:
        for node in ast.walk(self._tree):
            if isinstance(node, ast.FunctionDef) and self.is_marked(node, "kernel", "lean_kernel"):
                if node not in self._tree.body:
                    raise self.error(node, "a kernel must stand at the top level of its module")
                yield Definition(self, node.name, node)

    def is_marked(self, function: ast.FunctionDef, *decorators: str) -> bool:
        # Going by the spelling first keeps modules without kernels out of the digests.
        return any(
            ast.unparse(node).rpartition(".")[2] == name and self.is_from_compiled(node, name)
            for node in function.decorator_list
            for name in decorators
        )

    def is_from_compiled(self, node: ast.expr, name: str) -> bool:
        return str(self.resolve(node)) == f"{self.package.name}.compiled.{name}"

    def resolve(self, node: ast.AST) -> Definition | str | None:
        """Say what a name such as `HOME` or `np.inf` refers to. Other expressions give None."""
        if isinstance(node, ast.Name):
            return self.package.look_up(self, node.id)
        if isinstance(node, ast.Attribute) and isinstance(owner := self.resolve(node.value), str):
            return self.package.find(f"{owner}.{node.attr}")
        return None

    def error(self, node: ast.AST, cause: str) -> KernelError:
        code = ast.unparse(node).splitlines()[len(getattr(node, "decorator_list", []))]
        return KernelError(f"{self.path}:{getattr(node, 'lineno', 1)}: `{code}`: {cause}")

    def _bound_by(self, statement: ast.stmt) -> Iterator[tuple[str, ast.AST | str]]:
        match statement:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                yield name, statement
            case ast.Import(names=aliases):
                yield from ((alias.asname or alias.name, alias.name) for alias in aliases)
            case ast.ImportFrom(module=module, names=aliases, level=level):
                origin = importlib.util.resolve_name("." * level + (module or ""), self._parent)
                yield from ((a.asname or a.name, f"{origin}.{a.name}") for a in aliases)
            case ast.Assign(targets=targets, value=value):
                for target in targets:
                    yield from _assigned(target, value)
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                yield from _assigned(target, value)
            case _:  # What is bound under an `if` or a `try` has no value until it runs.
                for node in ast.walk(statement):
                    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                        yield node.id, statement


def _assigned(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, ast.expr]]:
    if isinstance(target, ast.Name):
        yield target.id, value
    elif isinstance(target, ast.Tuple):
        for index, part in enumerate(target.elts):
            item = ast.Subscript(value, ast.Constant(index), ast.Load())
            yield from _assigned(part, ast.fix_missing_locations(ast.copy_location(item, value)))
