"""A user's node, with blocking calls."""

import contextlib
import time

from rcl_interfaces.srv import GetParameters, ListParameters, SetParameters
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter, parameter_value_to_python

PATIENCE = 60.0  # Only a broken test waits this long.


class Client(Node):
    def __init__(self, namespace):
        super().__init__("client", namespace=namespace)
        self._spinner = SingleThreadedExecutor()
        self._spinner.add_node(self)
        self._callers = {}

    def until(self, condition, timeout=PATIENCE):
        """Spin until `condition` returns something true, and return that."""
        give_up = time.monotonic() + timeout
        while not (value := condition()):
            if time.monotonic() > give_up:
                raise TimeoutError(f"still waiting after {timeout} s")
            self._spinner.spin_once(timeout_sec=0.01)
        return value

    def spin_for(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, seconds + 1)

    def result(self, future, timeout=PATIENCE):
        self.until(future.done, timeout)
        return future.result()

    def _meet(self, is_ready, name):
        """DDS drops the reply if we have discovered the server before it has discovered us.

        Endpoints are announced in order. So once a newer client is answered, this one is known.
        """
        self.until(is_ready)
        probe = self.create_client(
            ListParameters, f"{name.rpartition('/')[0] or '~'}/list_parameters"
        )
        self.spin_for(0.3)
        for _ in range(10):
            if not probe.service_is_ready() or self._is_answered(probe):
                break
        self.destroy_client(probe)

    def _is_answered(self, probe):
        call = probe.call_async(ListParameters.Request())
        with contextlib.suppress(TimeoutError):
            self.until(call.done, 1.0)
        return call.done()

    def service(self, kind, name):
        if (kind, name) not in self._callers:
            self._callers[kind, name] = self.create_client(kind, name)
            self._meet(self._callers[kind, name].service_is_ready, name)
        return self._callers[kind, name]

    def call(self, kind, name, timeout=PATIENCE, **fields):
        return self.result(self.service(kind, name).call_async(kind.Request(**fields)), timeout)

    def send_goal(self, kind, name, feedback=None, **fields):
        """Return the goal's handle. Feedback is appended to the list `feedback`."""
        if (kind, name) not in self._callers:
            self._callers[kind, name] = ActionClient(self, kind, name)
            self._meet(self._callers[kind, name].server_is_ready, name)
        note = None if feedback is None else lambda message: feedback.append(message.feedback)
        return self.result(self._callers[kind, name].send_goal_async(kind.Goal(**fields), note))

    def finish(self, handle, timeout=PATIENCE):
        return self.result(handle.get_result_async(), timeout).result

    def listen(self, kind, topic, qos):
        received = []
        self.create_subscription(kind, topic, received.append, qos)
        return received

    def configure(self, node, **values):
        """Set parameters, and return the reasons for which any were refused."""
        changes = [
            Parameter(name, value=value).to_parameter_msg() for name, value in values.items()
        ]
        reply = self.call(SetParameters, f"{node}/set_parameters", parameters=changes)
        return [result.reason for result in reply.results if not result.successful]

    def parameters(self, node, *names):
        reply = self.call(GetParameters, f"{node}/get_parameters", names=names)
        return [parameter_value_to_python(value) for value in reply.values]

    @contextlib.contextmanager
    def configured(self, node, **values):
        before = dict(zip(values, self.parameters(node, *values), strict=True))
        assert self.configure(node, **values) == []
        try:
            yield
        finally:
            self.configure(node, **before)

    def close(self):
        for caller in self._callers.values():
            if isinstance(caller, ActionClient):
                caller.destroy()
        self._spinner.shutdown()
        self.destroy_node()
