import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from support.data import OFFICE
from tpg_ros import compiled
from tpg_ros.cli.main import main

SITE = OFFICE / "site.yaml"
INSTALLED_IN = Path(compiled.__file__).parents[1]
TPG = "from tpg_ros.cli.main import main; raise SystemExit(main())"


@pytest.fixture
def tpg(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


def test_the_demo_prints_a_table_and_draws_the_tour(tpg, tmp_path):
    status, out, _ = tpg("demo", "--plot", tmp_path / "tour.png")
    assert (status, "depot (distance)" in out, "SELECT6" in out) == (0, True, True)
    colours = {colour[:3] for _, colour in Image.open(tmp_path / "tour.png").getcolors(10**6)}
    assert {(31, 119, 180), (255, 127, 14)} <= colours  # The first two subtours'.


def test_json_has_the_public_names_and_lengths_around_walls(tpg):
    status, out, _ = tpg("plan", "--site", SITE, "--command", "MOVE TO kitchen", "--json")
    tour = json.loads(out)
    assert status == 0
    assert {"length", "subtour_lengths", "optimal", "lower_bound", "team", "skipped"} <= set(tour)
    assert [w["action"] for w in tour["waypoints"]] == ["start", "visit", "depot"]
    visit = tour["waypoints"][1]
    assert {"x", "y", "yaw", "task_id", "item", "place"} <= set(visit)
    assert visit["leg_length"] > 6  # The straight line is 3.2 m.
    assert visit["remaining_energy"] is None


def test_flags_override_the_files(tpg):
    flags = ["--capacity", 1, "--start", "9,6", "--remaining-range", 12, "--no-return-home"]
    status, out, _ = tpg("plan", OFFICE / "tasks.csv", "--site", SITE, "--json", *flags)
    tour = json.loads(out)
    assert (status, [(s["task_id"], s["limit"]) for s in tour["skipped"]]) == (
        1,
        [("milk", "load")],
    )
    assert (tour["waypoints"][0]["x"], tour["waypoints"][-1]["action"] != "depot") == (9, True)
    assert tour["subtour_lengths"][0] <= 12


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["plan", "missing.yaml"], 2, "missing.yaml: cannot be read"),
        (["plan"], 2, "name a mission file"),
        (["demo", "--time-limit", "nan"], 2, "time_limit must be"),
        (["demo", "--plot", "/no/such/folder/a.png"], 2, "cannot be written"),
        (["demo", "--start", "lab", "--remaining-range", 1], 1, "home is out of reach"),
        (["map", OFFICE / "office.png"], 2, "name its YAML file"),
    ],
)
def test_errors_are_a_message_and_a_status(tpg, arguments, status, cause):
    actual, _, err = tpg(*arguments)
    assert (actual, cause in err) == (status, True)


def test_a_users_text_stays_text(tpg, write, tmp_path):
    name = r"$\nosuch{$ [bold]x[/red] :smile: 厨房"
    mission = {"home": [0, 0], "places": {name: [1, 1]}}
    mission["tasks"] = [{"id": "a\x1b[2J", "move": name}]
    status, out, _ = tpg("plan", write("m.json", json.dumps(mission)), "--plot", tmp_path / "a.png")
    assert (status, name in out, "\x1b" in out) == (0, True, False)


def test_map_counts_cells_and_draws(tpg, tmp_path):
    picture = tmp_path / "map.svg"
    _, out, _ = tpg("map", OFFICE / "office.yaml", "--json", "--plot", picture, "--site", SITE)
    grid = json.loads(out)
    assert (grid["width"], grid["height"], grid["unknown"]) == (400, 240, 0)
    assert grid["free"] + grid["occupied"] == 400 * 240
    assert "x (m)" in picture.read_text()
    assert "kitchen" in picture.read_text()


def test_the_home_flag_also_moves_tasks_that_name_the_home(tpg, write):
    mission = write("m.yaml", "home: [0, 0]\ntasks: [MOVE TO home]")
    _, out, _ = tpg("plan", mission, "--home", "50,50", "--json")
    assert json.loads(out)["length"] == 0


def test_the_version_says_which_form_of_the_kernels_runs(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    form = re.escape(compiled.describe())
    assert re.fullmatch(rf"tpg ([\d.]+|\(not installed\)), {form}\n", capsys.readouterr().out)


def libraries_loaded_by(*arguments):
    """Run the command in a new process, from the folder that holds the package under test."""
    command = [sys.executable, "-X", "importtime", "-c", TPG, *arguments]
    ended = subprocess.run(command, cwd=INSTALLED_IN, capture_output=True, text=True, check=True)
    names = set(re.findall(r"\| +(\w+)$", ended.stderr, re.MULTILINE))
    return names & {"matplotlib", "numpy", "PIL", "rich", "scipy", "yaml"}


def test_the_help_loads_no_library():
    assert libraries_loaded_by("--help") == set()


def test_a_missions_limits_replace_its_sites_together(write, capsys):
    """Taken one by one, the mission's capacity would be below the site's reserve."""
    limits = "battery_capacity: {}\nenergy_reserve: {}\n".format
    site = write("site.yaml", limits(100, 30) + "home: [0, 0]\nenergy_per_metre: 0.1")
    mission = write("mission.yaml", limits(20, 2) + "tasks: ['MOVE TO (3, 4)']")
    assert main(["plan", str(mission), "--site", str(site), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["length"] == 10.0


def test_a_fleet_is_printed_drawn_and_given_as_json(tpg, tmp_path):
    status, out, _ = tpg("demo", "--fleet", "--time-limit", 0.2, "--plot", tmp_path / "fleet.png")
    assert (status, "ant: " in out, "the last robot ends at 09:" in out) == (0, True, True)
    assert Image.open(tmp_path / "fleet.png").height > 900
    plan = json.loads(tpg("demo", "--fleet", "--time-limit", 0.2, "--json")[1])
    assert [tour["robot"] for tour in plan["tours"]] == ["ant", "bee", "cat"]
    assert plan["length"] == pytest.approx(sum(tour["length"] for tour in plan["tours"]))
    assert plan["finish_time"] == max(tour["finish_time"] for tour in plan["tours"])


def test_a_simulated_day_shows_what_another_robot_is_worth(tpg, write):
    site = write("site.yaml", "home: [0, 0]\nplaces: {a: [40, 0], b: [0, 40], c: [30, 30]}")
    words = ("simulate", "--site", site, "--random", 8, "--hours", 0.5, "--robots", 1, 3)
    one, three = json.loads(tpg(*words, "--json")[1])
    assert (one["completed"], three["completed"], len(three["robots"])) == (8, 8, 3)
    assert three["delivery"]["mean"] < 0.7 * one["delivery"]["mean"]
    assert tpg("simulate", "--site", site)[0] == 2
