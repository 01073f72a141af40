from tpg_ros.execution import Policy, RunRecord
from tpg_ros.execution.agenda import Agenda
from tpg_ros.mission import Location, Mission, parse_command


def test_a_blocked_gripper_is_the_cause_even_for_a_bring_that_was_put_off():
    tasks = parse_command("BRING cup FROM (1, 0) TO (2, 0) AS cup AND MOVE TO (3, 0) AS visit")
    record = RunRecord.begin(Mission(Location(0, 0), tasks))
    record.gripper_blocked_by = "earlier"
    agenda = Agenda(record, Policy())
    agenda.put_off = {"cup", "visit"}
    reasons = [entry.reason for entry in agenda.unfinished("cancelled", "")]
    assert reasons == ["gripper_full", "cancelled"]
