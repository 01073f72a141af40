import datetime as dt

from hypothesis import given
from hypothesis import strategies as st

from tpg_ros.files.text import tidy
from tpg_ros.mission import Location, Site, Task, TaskType, parse_command
from tpg_ros.mission.command_writer import as_clause

SITE = Site(places={name: Location(len(name), 2) for name in ("lab", "to", "Bo's (2)", "1,2", "7")})
NAMES = (st.text("ab 1,.'\"()é-", max_size=6) | st.sampled_from(["and", "BY", "to."])).map(tidy)
NUMBERS = st.floats(0, 1e6)
PLACES = st.sampled_from([SITE.place(name) for name in SITE.places]) | st.builds(
    Location, st.floats(-99, 99), NUMBERS, st.none() | st.floats(-3, 3)
)
MOMENTS = st.sampled_from([dt.time(9, 5), dt.time(0, 0, 7), dt.datetime(2027, 1, 4, 9, 30)])
DETAILS = {
    "goal": PLACES,
    "id": NAMES,
    "load": NUMBERS,
    "service_time": st.none() | NUMBERS,
    "earliest": st.none() | NUMBERS | MOMENTS,
    "latest": st.none() | MOMENTS,
    "priority": st.integers(-5, 5),
    "after": st.lists(NAMES, max_size=2),
    "robot": NAMES,
    "needs": st.lists(NAMES, max_size=2),
}


@given(
    st.builds(Task, st.just(TaskType.MOVE), **DETAILS)
    | st.builds(Task, st.just(TaskType.BRING), item=NAMES, source=PLACES, **DETAILS)
    | st.builds(Task, st.just(TaskType.DISTRIBUTE), item=NAMES, on_board=st.booleans(), **DETAILS)
)
def test_a_task_comes_back_as_it_was(task):
    assert parse_command(as_clause(task, SITE), SITE) == [task]
