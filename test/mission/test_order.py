import pytest

from tpg_ros.errors import InputError
from tpg_ros.mission import Location, Site, parse_command

SITE = Site(home=Location(0, 0), places={name: Location(x, 1) for x, name in enumerate("abcd")})


def earlier(command):
    return SITE.mission(parse_command(command, SITE)).predecessors


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("BRING x FROM a TO b AND BRING X FROM b TO c", {"task2": ("task1",)}),
        ("BRING x FROM b TO c AND BRING x FROM a TO b", {}),
        ("BRING x FROM a TO b AND BRING y FROM b TO c", {}),
        ("BRING x FROM a TO b AND BRING x FROM a TO c", {}),
        (
            "BRING x FROM a TO b AND BRING x FROM d TO b" + " AND BRING x FROM b TO c" * 2,
            {"task3": ("task1",), "task4": ("task2",)},
        ),
        ("MOVE TO a AFTER z AFTER y AND MOVE TO b AS y AND MOVE TO c AS z", {"task1": ("z", "y")}),
    ],
)
def test_a_task_follows_those_that_it_names_and_the_one_that_brings_its_item(command, expected):
    assert earlier(command) == expected


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("MOVE TO a AS first AND MOVE TO b AFTER frist", "did you mean 'first'"),
        ("MOVE TO a AS x AFTER x", "'x' after 'x'"),
        ("BRING x FROM a TO b AFTER on AND BRING x FROM b TO c AS on", "'on' fetches an item"),
    ],
)
def test_an_unknown_id_or_a_cycle_is_refused(command, words):
    with pytest.raises(InputError, match=words):
        earlier(command)
