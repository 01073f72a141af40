import pytest


@pytest.fixture
def robot_state(stage):
    """A `RobotState` on the test's own node."""
    from rclpy.parameter import Parameter

    from tpg_ros.ros.clients.robot_state import ROBOT_STATE_PARAMETERS, RobotState
    from tpg_ros.ros.parameters import Parameters

    def create(**values):
        parameters = Parameters(stage.client, ROBOT_STATE_PARAMETERS)
        stage.client.set_parameters([Parameter(name, value=v) for name, v in values.items()])
        return RobotState(stage.client, parameters)

    return create
