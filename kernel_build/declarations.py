"""The Cython for each type: its struct, its accessors, and how it is read from a Python object."""

from __future__ import annotations

from kernel_build.datatypes import Array, Record, Tuple, Type


class Declarations:
    """Collects the types in use, each after those that it is made of."""

    def __init__(self, qualifier: str, *, checked: bool) -> None:
        self._qualifier = qualifier
        self._checked = checked
        self._texts: dict[str, str] = {}

    def __str__(self) -> str:
        return "\n".join(self._texts.values())

    def name(self, datatype: Type) -> str:
        """Return the C name of a type, which is declared from then on."""
        if datatype.c_name not in self._texts:
            match datatype:
                case Array():
                    self._texts[datatype.c_name] = self._array(datatype)
                case Tuple():
                    self._texts[datatype.c_name] = self._tuple(datatype)
                case Record():
                    self._texts[datatype.c_name] = self._record(datatype)
        return datatype.c_name

    def _array(self, array: Array) -> str:
        name, element, axes = array.c_name, array.element, range(array.axes)
        if isinstance(array.item, Array):
            item = self.name(array.item)
            lengths = [f"array.n{axis}" for axis in axes[1:]]
            values = {f"n{axis}": length for axis, length in enumerate(lengths)}
            found = _returning(
                item, {"data": f"array.data + index * {' * '.join(lengths)}"} | values
            )
        else:
            item, found = f"{element.c_name}*", "return array.data + index"
        fields = "\n    ".join(f"Int n{axis}" for axis in axes)
        return f"""
cdef struct {name}:
    {element.c_name}* data
    {fields}

cdef inline {item} item_{name}({name} array, Int index, const char* where) {self._qualifier}:
    {"check_index(index, array.n0, where)" if self._checked else ""}
    {found}

cdef inline {name} read_{name}(value, str name, list held) except *:
    cdef Py_buffer* view = borrow(
        value, name, held, "{array}", "{element.formats}", sizeof({element.c_name}), {array.axes})
    return {name}(<{element.c_name}*>view.buf, {", ".join(f"view.shape[{a}]" for a in axes)})
"""

    def _tuple(self, datatype: Tuple) -> str:
        name = datatype.c_name
        fields = [f"{self.name(item)} item{i}" for i, item in enumerate(datatype.items)]
        return "\n".join(
            [
                f"cdef struct {name}:",
                *(f"    {field}" for field in fields),
                f"cdef inline {name} new_{name}({', '.join(fields)}) {self._qualifier}:",
                f"    {_returning(name, {f'item{i}': f'item{i}' for i in range(len(fields))})}\n",
            ]
        )

    def _record(self, record: Record) -> str:
        name = record.c_name
        return "\n".join(
            [
                f"cdef struct {name}_fields:",
                *(f"    {self.name(datatype)} f_{field}" for field, datatype in record.fields),
                f"ctypedef {name}_fields* {name}",
                f"cdef inline {name} read_{name}(value, str name, list held) except NULL:",
                f"    cdef {name} record = <{name}>reserve(sizeof({name}_fields), held)",
                *(
                    f"    record.f_{field} = read_{datatype.c_name}("
                    f'field_of(value, name, "{field}"), "{record}.{field}", held)'
                    for field, datatype in record.fields
                ),
                "    return record\n",
            ]
        )


def _returning(struct: str, values: dict[str, str]) -> str:
    """Field by field, since Cython 0.29 needs the GIL to call a struct's constructor."""
    stores = (f"made.{field} = {value}" for field, value in values.items())
    return "\n    ".join([f"cdef {struct} made", *stores, "return made"])
