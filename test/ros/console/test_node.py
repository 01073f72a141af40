"""The console with the real dispatcher and executors, over DDS."""

import re
import signal

import pytest

from support.browser import PHONE
from support.data import OFFICE
from support.ward import ASKING, Ward, address_of
from support.web import Listener, Web
from tpg_ros import msg
from tpg_ros.action import HandleStop


def test_from_a_submitted_job_to_its_hand_over(stage, operator):
    ward = Ward(stage, ("ant",), **ASKING)
    user = operator(ward.url, **PHONE)
    user.sees("#robots", re.compile(r"ant.*idle.*100%"))
    user.press("Pause ant")
    user.sees("#robots", "paused")
    user.type_task("BRING sample FROM kitchen TO printer AND MOVE TO store")
    user.sees("#task-count", "2")
    user.page.route("**/api/submit", lambda route: (route.fetch(), route.abort()), times=1)
    user.button("Send to robots").dblclick()  # Its reply is lost too, so it is sent once more.
    user.sees("#toast", "did not answer")
    user.confirm("Send to robots")
    user.sees("#toast", "will not be done twice")
    user.press("Cancel: Go to store")
    user.confirm("Cancel it")
    user.sees("#history", re.compile("Go to store.*Cancelled"))
    user.press("Resume ant")
    user.sees("#queue", re.compile(r"Bring sample.*expected \d\d:\d\d.*Under way"))
    for words in ("kitchenPut the sample on the tray", "printerTake the sample from the tray"):
        user.sees("#prompts", f"ant is waiting at {words}")
        user.rest()
        user.button("Done").dblclick()
    user.sees("#history", re.compile("Bring sample from kitchen to printer.*Done"))
    ward.until(lambda _: sorted(ward.jobs().values()) == ["cancelled", "completed ant"])
    user["#history .bare"].first.tap()
    user.sees("dialog", re.compile("Waiting.*Under way.*Done"))
    user.confirm("Close")

    ward.submit(" AND ".join(["MOVE TO lab NOT BEFORE 9000"] * 21))
    user.press("Show all")
    user["#queue > li"].nth(20).wait_for()

    ward.dispatcher.stop(signal.SIGKILL)
    user.sees("#banner", "The dispatcher is not answering")
    user.sees("#map-stale", "Not live: as at")
    assert user.button("Pause ant").is_disabled()
    ward.start_dispatcher()
    user.sees("#connection", "Live")


def test_a_prompt_that_nobody_answers_makes_its_job_uncertain_until_it_is_settled(stage, operator):
    ward = Ward(stage, (), handler_timeout=1.0, **ASKING)
    user = operator(ward.url)
    user.sees("#connection", "Live")
    ward.submit("BRING tea FROM kitchen TO printer AS tea")
    user.sees("#uncertain", re.compile("Bring tea.*Uncertain"))
    assert user["#prompts"].text_content() == ""
    assert ward.client.configure("tour_executor", handler_timeout=60.0) == []
    user.press("Do it again")
    user.confirm("Confirm")
    user.sees("#toast", "robot waits until you press its Resume")
    user.confirm("Resume robot")
    user.sees("#prompts", "Put the tea on the tray")
    user.confirm("Cannot")
    user.sees("#history", re.compile("a person said 'Cannot'.*Failed"))


def test_a_script_can_answer_prompts_and_is_told_of_an_absent_dispatcher(stage):
    node = stage.node("console_node", site=OFFICE / "site.yaml", port=0, **ASKING)
    web = Web(address_of(node, stage.client))
    reply = web("/api/submit", {"command": "MOVE TO lab"})
    assert (reply.status, "dispatcher is not running" in reply.error) == (503, True)
    assert web("/api/cancel", {"task_ids": ["a\0b"]}).status == 400

    def ask():
        stop, tasks = msg.Waypoint(action=msg.Waypoint.PICK_UP), [msg.Task(item="tea")]
        return stage.client.send_goal(HandleStop, "ask_a_person", waypoint=stop, tasks=tasks)

    unseen = ask()
    assert stage.client.result(unseen.cancel_goal_async()).goals_canceling
    assert "nobody answered" in stage.client.finish(unseen).message
    goal, page = ask(), Listener(web)
    (prompt,) = page.until(lambda news: news.get("prompts"))["prompts"]
    page.close()
    answers = [web("/api/answer", {"id": prompt["id"], "done": d}) for d in (True, True, False)]
    assert [answer.status for answer in answers] == [200, 200, 409]
    assert (stage.client.finish(goal).message, node.stop()) == ("", 0)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({"host": "0.0.0.0"}, "a token is needed"), ({"handled_robots": "bea"}, "did you mean 'bee'")],
)
def test_a_wrong_set_up_ends_the_node_with_its_cause(stage, parameters, cause):
    node = stage.node("console_node", site=OFFICE / "fleet.yaml", port=0, **parameters)
    stage.client.until(lambda: node.has_ended)
    assert (node.stop(), cause in node.log.read_text()) == (2, True)
