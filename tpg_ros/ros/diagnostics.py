"""Publish a node's health on /diagnostics."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.node import Node


@dataclass(frozen=True)
class Health:
    values: Mapping[str, object]
    warning: str = ""
    error: str = ""


def publish_diagnostics(node: Node, health: Callable[[], Health]) -> None:
    """Publish once a second on the steady clock, so also while sim time stands still."""
    publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)

    def publish() -> None:
        now = health()
        status = DiagnosticStatus(
            name=node.get_fully_qualified_name().lstrip("/"),
            level=DiagnosticStatus.WARN if now.warning else DiagnosticStatus.OK,
            message=now.error or now.warning or "ready",
            values=[KeyValue(key=key, value=str(value)) for key, value in now.values.items()],
        )
        if now.error:
            status.level = DiagnosticStatus.ERROR
        message = DiagnosticArray(status=[status])
        message.header.stamp = node.get_clock().now().to_msg()
        publisher.publish(message)

    node.create_timer(1.0, publish, clock=Clock(clock_type=ClockType.STEADY_TIME))
