import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tpg_ros.errors import InputError
from tpg_ros.mission import Location, Site, Task, TaskType, parse_command
from tpg_ros.mission.command import MAX_COMMAND_LENGTH

SITE = Site(
    places={"lab": Location(1, 2), "Tea Room": Location(3, 4, 0.5), "101": Location(5, 6)},
    items={"stapler": Location(7, 8)},
)
LAB, TEA_ROOM = SITE.place("lab"), SITE.place("tea room")


def test_the_whole_language_in_any_case():
    command = """bring cup FROM "tea room" to LAB And DISTRIBUTE 'the mail' TO 101 load 2 WAIT 30
        AND move to (1.5, -2, 3) AND BRING Stapler TO [0,1] AND BRING pen TO lab ONBOARD please."""
    assert parse_command(command, SITE) == [
        Task(TaskType.BRING, LAB, item="cup", source=TEA_ROOM),
        Task(TaskType.DISTRIBUTE, SITE.place("101"), item="the mail", load=2, service_time=30),
        Task(TaskType.MOVE, Location(1.5, -2, 3)),
        Task(TaskType.BRING, Location(0, 1), item="Stapler", source=Location(7, 8)),
        Task(TaskType.BRING, LAB, item="pen", on_board=True),
    ]


@pytest.mark.parametrize("text", ["3.5,4", "3.5, 4", "(3.5 4)", "[3,5; 4]", "( 35e-1 , +4 )"])
def test_ways_to_write_coordinates(text):
    assert parse_command(f"MOVE TO {text}")[0].goal == Location(3.5, 4)


@pytest.mark.parametrize("command", ["", "  ", "PLEASE"])
def test_no_clause_is_no_task(command):
    assert parse_command(command) == []


@pytest.mark.parametrize(
    ("command", "word", "cause"),
    [
        ("MOVE TO labb PLEASE", "labb", "unknown place 'labb'; did you mean 'lab'?"),
        ("BRNG cup TO lab", "BRNG", "did you mean 'BRING'?"),
        ("BRING stapeler TO lab", "stapeler", "did you mean 'stapler'?"),
        ("BRING tea cup TO lab", "cup", "needs quotes"),
        ("BRING cup FROM TO lab", "TO", "expected a place"),
        ("MOVE TO lab MOVE TO 101", "MOVE", "expected AND or PLEASE"),
        ("MOVE TO (nan, 1)", "(nan, 1)", "finite numbers"),
        ("MOVE TO (1e999, 1)", "(1e999, 1)", "x must be a finite number"),
        ("MOVE TO 'tea room", "'", "never closed"),
        ("MOVE TO lab PLEASE now", "now", "nothing may follow"),
        ("DISTRIBUTE a TO lab LOAD two", "two", "expected a number"),
        ("MOVE TO lab AND", "", "not the end of the command"),
    ],
)
def test_an_error_points_at_the_word(command, word, cause):
    with pytest.raises(InputError) as caught:
        parse_command(command, SITE)
    message, shown, pointer = str(caught.value).split("\n")
    assert cause in message
    assert shown[pointer.index("^") : len(pointer)] == word


@pytest.mark.parametrize(
    ("command", "cause"),
    [("x" * (MAX_COMMAND_LENGTH + 1), "characters"), ("MOVE TO lab AND " * 3000, "2500 tasks")],
    ids=["length", "tasks"],
)
def test_limits(command, cause):
    with pytest.raises(InputError, match=cause):
        parse_command(command, SITE)


WORDS = [
    "BRING",
    "DISTRIBUTE",
    "MOVE",
    "FROM",
    "TO",
    "AND",
    "PLEASE",
    "LOAD",
    "WAIT",
    "ONBOARD",
    "lab",
    "stapler",
    "(",
    ")",
    ",",
    "1",
    "-2",
    "'",
]


@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=6), max_size=12).map(" ".join))
def test_any_text_gives_tasks_or_our_own_error(command):
    with contextlib.suppress(InputError):
        assert all(isinstance(task, Task) for task in parse_command(command, SITE))
