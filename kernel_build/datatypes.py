"""The types that a kernel may use, and how annotations spell them."""

from __future__ import annotations

import ast
from dataclasses import dataclass

from kernel_build.sources import Definition, Module


@dataclass(frozen=True)
class Scalar:
    name: str
    c_name: str

    def __str__(self) -> str:
        return self.name


NONE = Scalar("None", "void")
BOOL = Scalar("bool", "bint")
INT = Scalar("int", "Int")
FLOAT = Scalar("float", "double")
# Uncompiled, arithmetic on such an element wraps around at its own width. So it needs int() first.
NARROW_INT = Scalar("narrow int", "Int")


@dataclass(frozen=True)
class Element:
    """A dtype."""

    name: str
    c_name: str
    formats: str  # The buffer protocol's letters for its kind.
    scalar: Scalar


_ELEMENTS = {
    f"numpy.{element.name}": element
    for element in (
        Element("bool_", "uint8_t", "?", BOOL),
        Element("float64", "double", "d", FLOAT),
        Element("int64", "int64_t", "lq", INT),
        *(Element(f"int{bits}", f"int{bits}_t", "bhil", NARROW_INT) for bits in (8, 16, 32)),
        *(Element(f"uint{bits}", f"uint{bits}_t", "BHIL", NARROW_INT) for bits in (8, 16, 32)),
    )
}
_SCALARS = {f"builtins.{scalar}": scalar for scalar in (BOOL, INT, FLOAT)}


@dataclass(frozen=True)
class Array:
    """In C, a pointer and a length for each axis. So a row of a table costs nothing."""

    element: Element
    axes: int

    def __str__(self) -> str:
        return f"{self.axes}-D {self.element.name} array"

    @property
    def c_name(self) -> str:
        return f"Array_{self.element.name}_{self.axes}"

    @property
    def item(self) -> Array | Scalar:
        return Array(self.element, self.axes - 1) if self.axes > 1 else self.element.scalar


@dataclass(frozen=True)
class Tuple:
    items: tuple[Type, ...]

    def __str__(self) -> str:
        return f"tuple[{', '.join(map(str, self.items))}]"

    @property
    def c_name(self) -> str:
        return f"Tuple{len(self.items)}_" + "_".join(item.c_name for item in self.items)


@dataclass(frozen=True)
class Record:
    """A NamedTuple. In C, a pointer to a struct."""

    definition: Definition
    fields: tuple[tuple[str, Type], ...]

    def __str__(self) -> str:
        return self.definition.name

    @property
    def c_name(self) -> str:
        return self.definition.c_name


Type = Scalar | Array | Tuple | Record


def fits(given: Type, wanted: Type) -> bool:
    """Say whether a value may go where another type is declared, and lose nothing."""
    return given == wanted or (given, wanted) in ((BOOL, INT), (INT, FLOAT))


def annotated_type(module: Module, node: ast.expr) -> Type:
    found = module.resolve(node)
    if isinstance(found, Definition):
        if isinstance(found.node, ast.ClassDef):
            return _record(found, found.node)
        if isinstance(found.node, ast.expr):
            return annotated_type(found.module, found.node)
    datatype = _SCALARS.get(str(found)) or _compound(module, node)
    if datatype is None:
        raise module.error(
            node,
            "kernels take bool, int, float, a NamedTuple, or an array of known dtype and axes, "
            "such as Ints, Floats2D or NDArray[np.uint8]",
        )
    return datatype


def _compound(module: Module, node: ast.expr) -> Type | None:
    match node:
        case ast.Constant(value=None):
            return NONE
        case ast.Call(func=origin, args=[_, first, *_]):
            arguments = [first]
        case ast.Subscript(value=origin, slice=inside):
            arguments = inside.elts if isinstance(inside, ast.Tuple) else [inside]
        case _:
            return None
    match module.resolve(origin), arguments:
        case "numpy.typing.NDArray", [dtype] if str(module.resolve(dtype)) in _ELEMENTS:
            return Array(_ELEMENTS[str(module.resolve(dtype))], 1)
        case "typing.Annotated", [inner, ast.Constant(value=int(axes))] if axes > 0:
            array = annotated_type(module, inner)
            return Array(array.element, axes) if isinstance(array, Array) else None
        case "builtins.tuple", items:
            return Tuple(tuple(annotated_type(module, item) for item in items))
        case "typing.TypeVar", [first]:  # A helper that Python also calls with other types.
            return annotated_type(module, first)
    return None


def _record(definition: Definition, node: ast.ClassDef) -> Record:
    module = definition.module
    if [module.resolve(base) for base in node.bases] != ["typing.NamedTuple"]:
        raise module.error(node, "a class that kernels take must be a NamedTuple")
    fields = [
        (ast.unparse(line.target), argument_type(module, line.annotation))
        for line in node.body
        if isinstance(line, ast.AnnAssign)
    ]
    return Record(definition, tuple(fields))


def argument_type(module: Module, node: ast.expr) -> Type:
    datatype = annotated_type(module, node)
    if datatype == NONE or isinstance(datatype, Tuple):
        raise module.error(node, "only a result may have this type. For an input, use a NamedTuple")
    return datatype
