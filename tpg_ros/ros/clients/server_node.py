"""Find the node behind an action, and ask it for its lifecycle state and its parameters."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from lifecycle_msgs.srv import GetState
from rcl_interfaces.msg import ParameterType
from rcl_interfaces.srv import GetParameters
from rclpy.node import Node

from tpg_ros.ros.clients.action_caller import ClientNode

_UNKNOWN = "_UNKNOWN_"  # How a node's name ends until discovery has delivered it.
_ASK_AGAIN_SECONDS = 0.5  # A reply is lost if the server has yet to discover the new client.
_PARAMETER_SECONDS = 1.5
_FIELDS = {
    ParameterType.PARAMETER_DOUBLE: "double_value",
    ParameterType.PARAMETER_STRING: "string_value",
    ParameterType.PARAMETER_STRING_ARRAY: "string_array_value",
}


def status_topic(action: str) -> str:
    return f"{action}/_action/status"


def identity_of(node: Node, action: str) -> frozenset[bytes]:
    """This changes whenever the action's server is started, configured again, or gone."""
    publishers = node.get_publishers_info_by_topic(status_topic(action))
    return frozenset(bytes(publisher.endpoint_gid) for publisher in publishers)


def publishing_nodes(node: Node, topic: str) -> list[str]:
    return [
        f"{publisher.node_namespace.rstrip('/')}/{publisher.node_name}"
        for publisher in node.get_publishers_info_by_topic(topic)
        if not publisher.node_name.endswith(_UNKNOWN)
    ]


class ServerNode:
    """Its methods block, and run on the worker thread."""

    def __init__(self, client_node: ClientNode, action: str) -> None:
        self._client_node = client_node
        self._action = action
        self._clients: dict[str, Any] = {}

    @property
    def identity(self) -> frozenset[bytes]:
        return identity_of(self._client_node.node, self._action)

    @property
    def name(self) -> str:
        """Empty until the node has been discovered."""
        return next(iter(publishing_nodes(self._client_node.node, status_topic(self._action))), "")

    @property
    def is_managed(self) -> bool:
        """Whether it is a lifecycle node, as all of Nav2's are."""
        return bool(self.name) and bool(self._client(GetState, "get_state").service_is_ready())

    def state(self, timeout: float, stop: Callable[[], bool]) -> str:
        """Empty if it does not answer, as in the middle of a transition."""
        reply = self._ask(GetState, "get_state", GetState.Request(), timeout, stop)
        return str(reply.current_state.label) if reply else ""

    def becomes_active(self, timeout: float, stop: Callable[[], bool]) -> bool:
        give_up = time.monotonic() + timeout
        while self.state(_PARAMETER_SECONDS, stop) != "active":
            if stop() or time.monotonic() > give_up:
                return False
            self._client_node.spin_until(stop, _ASK_AGAIN_SECONDS)
        return True

    def parameter(self, name: str) -> Any:
        """None if it has no such parameter, or does not say."""
        # One at a time, since a single undeclared name empties the whole reply.
        request = GetParameters.Request(names=[name])
        reply = self._ask(GetParameters, "get_parameters", request, _PARAMETER_SECONDS)
        if not (reply and reply.values and reply.values[0].type in _FIELDS):
            return None
        return getattr(reply.values[0], _FIELDS[reply.values[0].type])

    def _ask(
        self,
        kind: Any,
        service: str,
        request: Any,
        timeout: float,
        stop: Callable[[], bool] = lambda: False,
    ) -> Any:
        give_up, reply = time.monotonic() + timeout, None
        while reply is None and (left := give_up - time.monotonic()) > 0 and not stop():
            if not self.name or not (client := self._client(kind, service)).service_is_ready():
                return None
            reply = self._client_node.ask(client, request, min(left, _ASK_AGAIN_SECONDS), stop)
        return reply

    def _client(self, kind: Any, service: str) -> Any:
        name = f"{self.name}/{service}"
        if name not in self._clients:
            client = self._clients[name] = self._client_node.node.create_client(kind, name)
            self._client_node.spin_until(client.service_is_ready, self._matching_time(name))
        return self._clients[name]

    def _matching_time(self, service: str) -> float:
        offered = self._client_node.node.get_service_names_and_types()
        return _PARAMETER_SECONDS if any(name == service for name, _ in offered) else 0.0
