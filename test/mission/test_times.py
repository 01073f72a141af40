import datetime as dt
import time

import pytest

from tpg_ros.errors import InputError
from tpg_ros.mission.times import Calendar, read_time

HOUR = 3600


def calendar(start):
    return Calendar(dt.datetime.fromisoformat(start))


@pytest.fixture
def in_berlin(monkeypatch):
    monkeypatch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
    time.tzset()
    yield
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize(
    ("start", "text", "hours"),
    [
        ("2027-01-04T08:00", "9:30", 1.5),
        ("2027-01-04T08:00", "7200", 2),
        ("2027-01-04T08:00", "07:00", -1),
        ("2027-01-04T22:00", "02:00", 4),
        ("2027-01-04T22:00", "24:00", 2),
        ("2027-01-04T00:30", "23:30", -1),
        ("2027-01-04T08:00", "2027-01-06T08:00", 48),
        ("2027-01-04T08:00+01:00", "2027-01-04T08:00Z", 1),
        ("2027-01-04T08:00+09:00", "09:00", 1),
    ],
)
def test_a_time_is_the_one_that_a_person_would_mean(start, text, hours):
    assert calendar(start).seconds(text, 0) == hours * HOUR


@pytest.mark.parametrize(("start", "hours"), [("2027-03-27T22:00", 7), ("2027-10-30T22:00", 9)])
def test_a_night_in_which_the_clocks_change_has_its_real_length(in_berlin, start, hours):
    assert calendar(start).seconds("06:00", 0) == hours * HOUR
    assert calendar(start).show(hours * HOUR) == "06:00"


def test_a_window_that_opened_this_morning_is_open():
    window = calendar("2027-01-04T15:00").window(dt.time(8), dt.time(17))
    assert window == (-7 * HOUR, 2 * HOUR)


@pytest.mark.parametrize(
    "wrong", ["25:00", "9.30pm", "2027-01-04", "2027-13-01T08:00", "nan", 1e30, ""]
)
def test_anything_else_is_refused_by_name(wrong):
    with pytest.raises(InputError, match="latest must be seconds"):
        read_time(wrong, "latest")
