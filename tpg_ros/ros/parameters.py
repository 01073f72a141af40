"""Declare parameters from a table, with descriptors, and refuse bad values with a reason."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.exceptions import ParameterException
from rclpy.node import Node

from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted

_TYPE_NAMES = {bool: "true or false", int: "an integer", float: "a number", str: "a string"}


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    description: str
    low: float = 0
    high: float = 1e9
    choices: Sequence[str] = ()
    read_only: bool = False
    check: Callable[..., object] | None = None  # Raises InputError.
    check_with: str = ""  # An earlier parameter, which the check gets as a keyword.

    def descriptor(self) -> ParameterDescriptor:
        descriptor = ParameterDescriptor(description=self.description, read_only=self.read_only)
        if type(self.default) is float:
            descriptor.dynamic_typing = True  # So that 60 is as good as 60.0.
            bounds = FloatingPointRange(from_value=float(self.low), to_value=float(self.high))
            descriptor.floating_point_range = [bounds]
        elif type(self.default) is int:
            bounds = IntegerRange(from_value=int(self.low), to_value=int(self.high), step=1)
            descriptor.integer_range = [bounds]
        elif self.choices:
            descriptor.additional_constraints = f"one of {', '.join(self.choices)}"
        return descriptor

    def validate(self, value: Any, **context: Any) -> None:
        kind = type(self.default)
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise InputError(f"{self.name} must be {_TYPE_NAMES[kind]}, not {quoted(value)}")
        if kind in (int, float) and not self.low <= value <= self.high:
            raise InputError(f"{self.name} must be {self.low:g} to {self.high:g}, not {value:g}")
        if self.choices and value not in self.choices:
            choices = ", ".join(self.choices)
            raise InputError(f"{self.name} must be one of {choices}, not {quoted(value)}")
        if self.check and value:
            self.check(value, **context)


class Parameters:
    """A node's parameters, read as attributes. Any thread may read them."""

    def __init__(self, node: Node, table: Sequence[Parameter]) -> None:
        self._node = node
        self._table = {parameter.name: parameter for parameter in table}
        for parameter in table:
            try:
                declared = node.declare_parameter(
                    parameter.name, parameter.default, parameter.descriptor()
                )
            except ParameterException as error:
                raise InputError(f"the parameter {parameter.name} is wrong: {error}") from None
            self._validate(parameter.name, declared.value)
        node.add_on_set_parameters_callback(self._validate_changes)

    def __getattr__(self, name: str) -> Any:
        return type(self._table[name].default)(self._node.get_parameter(name).value)

    def _validate(self, name: str, value: Any) -> None:
        other = self._table[name].check_with
        self._table[name].validate(
            value, **({other: getattr(self, other) or None} if other else {})
        )

    def _validate_changes(self, changes: Sequence[Any]) -> SetParametersResult:
        try:
            for change in changes:
                if change.name in self._table:
                    self._validate(change.name, change.value)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)


ENCODING = Parameter("encoding", "", "the code page of files that are not Unicode, such as cp1251")


def topic(name: str, default: str, description: str) -> Parameter:
    """The name of a topic, action or frame, which is fixed once the node has started."""
    return Parameter(name, default, description, read_only=True)


def seconds(name: str, default: float, description: str, low: float = 0.01) -> Parameter:
    return Parameter(name, default, f"{description}, in seconds", low=low, high=1e6)
