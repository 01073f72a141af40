import pytest

from tpg_ros.errors import InputError
from tpg_ros.files.parameter_file import ParameterFile

VALUES = "{ros__parameters: {layer: {radius: 0.5}, plugins: [a, b]}}"


@pytest.mark.parametrize(
    "text",
    [
        f"server: {VALUES}",
        f"/ant/server: {VALUES}",
        f"ant: {{server: {VALUES}}}",
        f"/**/server: {VALUES}",
        f"/*: {{server: {VALUES}}}",
        f"server: {VALUES}\nbee: {{server: {{ros__parameters: {{plugins: [c]}}}}}}",
    ],
)
def test_a_node_is_found_however_its_name_is_written(write, text):
    values = ParameterFile(write("nav2.yaml", text)).of_node("server", "ant")
    assert values == {"layer.radius": 0.5, "plugins": ["a", "b"]}


def test_what_is_set_for_all_nodes_counts_too(write):
    file = write("nav2.yaml", f"/**: {{ros__parameters: {{use_sim_time: true}}}}\nserver: {VALUES}")
    assert ParameterFile(file).of_node("server")["use_sim_time"] is True


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"bee: {{server: {VALUES}}}", "only for bee/server; check the namespace"),
        ("server:\n  ros__parameters: [\n", "nav2.yaml:3"),
        ("server: {ros__parameters: {footprint: [[0, 1]]}}", "footprint must be one value"),
        ("server: &loop {again: *loop}", "nested deeper"),
        ("", "no ros__parameters for /ant/server"),
        (
            "a0: &a0 {x: 1, y: 1}\n"
            + "".join(f"a{n + 1}: &a{n + 1} {{x: *a{n}, y: *a{n}}}\n" for n in range(18)),
            "more than the limit",
        ),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        ParameterFile(write("nav2.yaml", text)).of_node("server", "ant")
