import json
import random

import pytest

from support.web import eventually
from tpg_ros.cli.main import main
from tpg_ros.console.web import limits

ERRAND = "BRING cup FROM kitchen TO lab AND DISTRIBUTE mail TO library AND MOVE TO store PLEASE"
_CHANCE = random.Random(0)
LONG = {
    "command": " AND ".join(f"MOVE TO ({_CHANCE.uniform(2, 18):.2f}, 6)" for _ in range(40)),
    "time_limit": 60,
}


@pytest.mark.parametrize(
    ("site", "command"), [("site.yaml", ERRAND), ("fleet.yaml", "MOVE TO lab NEEDS wings")]
)
def test_a_script_gets_what_the_command_prints(serve, folder, capsys, site, command):
    main(["plan", "--site", str(folder / site), "--command", command, "--json"])
    reply = serve(site)("/api/plan", {"command": command})
    assert (reply.status, reply.body) == (200, json.loads(capsys.readouterr().out))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"MOVE TO lab", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b'{"command": "\\ud800"}', "not JSON"),
        (b'{"command": "MOVE TO lab", "time_limit": NaN}', "not JSON"),
        (b"[]", "must be a JSON object"),
        ({}, "needs 'command'"),
        ({"comand": "x"}, "did you mean 'command'"),
        ({"command": 3}, "'command' must be text"),
        ({"command": " "}, "no tasks"),
        ({"command": "MOVE TO lab", "time_limit": 61}, "limit of 60 s"),
        ({"command": "MOVE TO lab", "seed": True}, "whole number"),
        ({"command": "MOVE TO lab", "seed": -1}, "seed"),
        ({"command": "MOVE TO lab", "edits": {"places": [{"name": "a"}]}}, "needs 'x'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_request_is_told_why(web, body, cause):
    reply = web("/api/plan", body)
    assert (reply.status, cause in reply.error) == (400, True), reply


def test_an_error_points_into_the_command_as_it_was_typed(web):
    command = "  BRING   cafe\u0301\U0001f600 FROM\n\n kitchen TO   labb  AND MOVE TO store"
    reply = web("/api/tasks", {"command": command}).body
    assert command[reply["begin"] : reply["end"]] == "labb"
    reply = web("/api/tasks", {"command": "MOVE TO  "}).body
    assert reply["begin"] == reply["end"] == len("MOVE TO  ")


def test_a_spreadsheet_becomes_clauses_that_give_the_same_plan(serve, folder, capsys):
    web = serve("hospital.yaml")
    data = (folder / "shift.csv").read_text().replace(",", ";").encode("utf-16")
    tasks = web("/api/tasks/file?name=shift.csv", data).body["tasks"]
    main(["demo", "--hospital", "--json"])
    plan = web("/api/plan", {"command": " AND ".join(task["clause"] for task in tasks)}).body
    assert plan["length"] == pytest.approx(json.loads(capsys.readouterr().out)["length"])


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.csv", b"type,to\nmove,lab\nmove,moon\n", "a.csv, line 3: unknown place 'moon'"),
        ("a.xlsx", b"PK\x03\x04", "save it as CSV"),
        ("a.yaml", b"tasks: tasks.csv", "expected BRING"),  # It is beside the site, but not read.
        ("a.yaml", b"home: lab", "no 'tasks'"),
    ],
)
def test_a_bad_upload_is_told_why(web, name, data, cause):
    reply = web(f"/api/tasks/file?name={name}", data)
    assert (reply.status, cause in reply.error) == (400, True), reply


def test_a_watched_plan_has_paths_reasons_and_what_less_planning_would_cost(web, folder):
    tasks = web("/api/tasks/file", (folder / "tasks.csv").read_bytes()).body["tasks"]
    command = " AND ".join(task["clause"] for task in tasks)
    view = json.loads(web("/api/plan/watch", {"command": command}).body.splitlines()[-1])
    costs, (tour,) = view["costs"], view["tours"]
    assert view["plan"] == web("/api/plan", {"command": command}).body
    assert costs["plan"]["length"] <= costs["team"]["length"] < costs["given"]["length"]
    for stop, path, note in zip(
        view["plan"]["waypoints"], tour["paths"], tour["notes"], strict=True
    ):
        assert path[-1] == [stop["x"], stop["y"]]
        assert ("range" in note) == (stop["reason"] == "distance")


def test_long_plans_hold_up_nobody_and_end_when_their_clients_go(web):
    first = web.send("/api/plan/watch", LONG)
    progress = first.getresponse()
    while json.loads(progress.readline())["progress"]["best_length"] is None:
        pass
    assert web("/api/plan", {"command": ERRAND}).status == 200
    others = [web.send("/api/plan", LONG) for _ in range(limits.PLANS - 1)]
    assert web("/api/site").status == 200
    refused = web("/api/plan", {"command": ERRAND})
    assert (refused.status, refused.headers["Retry-After"]) == (503, "1")
    progress.close()
    for connection in (first, *others):
        connection.close()
    eventually(lambda: web.context.plans.under_way == 0)
