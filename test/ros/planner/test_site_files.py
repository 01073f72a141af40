import nav2_msgs.action
import pytest

from support.office import ROBOT, SITE
from support.requests import plan
from support.sites import geojson
from tpg_ros.action import ExecuteTour
from tpg_ros.msg import ErrorCode

CORRIDOR = [(1.2, 6), (6, 5.6), (12, 5.6), (19, 6), (12, 6.4), (6, 6.4)]
RING = [(n, (n + 1) % 6) for n in range(6)]


@pytest.mark.skipif(not hasattr(nav2_msgs.action, "ComputeRoute"), reason="no route server")
def test_the_route_server_has_the_last_word_and_the_robot_drives_its_lanes(stage, write):
    ours = write("ours.geojson", geojson(CORRIDOR, [*RING, (0, 3), (3, 0)]))
    site = write("site.yaml", f"graph: {ours}\nmap: {SITE.map}\nhome: [1.2, 6]")
    stage.node("planner_node", site=site, cost_source="route", discovery_timeout=1)
    stage.stand_in("stand_in_robot", **ROBOT | {"needs_dock": False})
    stage.node("executor_node", progress_file=stage.folder / "run.json")
    client, command = stage.client, "MOVE TO (19, 6)"
    assert plan(client, command=command).error_code == ErrorCode.PLANNER_ABSENT
    router = stage.stand_in("stand_in_router", graph=ours, inactive=True)
    client.until(lambda: plan(client, command=command).error_code == ErrorCode.PLANNER_INACTIVE)
    router.behave(graph=write("other.geojson", geojson([(1, 1), (9, 9)], [(0, 1), (1, 0)])))
    assert "another graph than the site" in plan(client, command=command).message

    router.behave(graph=write("closed.geojson", geojson(CORRIDOR, RING)))  # No short cut.
    tour = plan(client, command=command).tour
    assert (tour.length, tour.planner_queries) == (pytest.approx(35.656, abs=0.01), 2)
    assert client.finish(
        client.send_goal(ExecuteTour, "tour_executor/execute_tour", command=command)
    ).success
    journal = (stage.folder / "stand_in_robot.jsonl").read_text()
    assert journal.count('"drive"') == 6


def test_the_node_takes_an_encoding_and_logs_what_is_wrong_with_its_site(stage, write):
    write(
        "places.csv",
        "\n".join(["name,x,y", "home,1.2,6", "кухня,1.6,9.2", "склад,50,1"]).encode("cp1251"),
    )
    site = write("site.yaml", f"map: {SITE.map}\nplaces: places.csv")
    node = stage.node("planner_node", site=site, encoding="cp1251", cost_source="map")
    assert plan(stage.client, command="MOVE TO кухня").success
    stage.client.until(lambda: "site check: 1 findings" in node.log.read_text())
    assert "'склад' is off the map" in node.log.read_text()
