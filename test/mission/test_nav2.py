import contextlib
import math
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.damage import damaged
from tpg_ros.errors import InputError
from tpg_ros.mission import load_site

PARAMS = """\
controller_server:
  ros__parameters:
    controller_plugins: [Follow]
    Follow: {vx_max: 0.8, vx_min: -0.3}
velocity_smoother:
  ros__parameters: {max_velocity: [0.6, 0.0, 2.0]}
planner_server:
  ros__parameters:
    planner_plugins: [Grid]
    Grid.allow_unknown: false
global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.2
      robot_radius: 0.3
      track_unknown_space: true
      plugins: [walls, margin]
      margin: {plugin: "nav2_costmap_2d::InflationLayer", inflation_radius: 0.9}
docking_server:
  ros__parameters:
    dock_plugins: [plug]
    plug: {plugin: "opennav_docking::SimpleChargingDock", staging_x_offset: -1.0}
    docks: [base, bay]
    base: {pose: [0.0, 0.0, 3.14159265]}
    bay: {pose: [5.0, 5.0, 1.5707963], id: "7"}
"""
DATABASE = (
    "docks:\n  east: {type: plug, pose: [9, 0, 0]}\n  upstairs: {frame: mapB, pose: [1, 1, 0]}"
)


def site_with(write, params=PARAMS, keys=""):
    write("nav2.yaml", params)
    return load_site(write("site.yaml", f"nav2_params: nav2.yaml\n{keys}"))


def under(namespace, params=PARAMS):
    return f"{namespace}:\n{textwrap.indent(params, '  ')}"


@pytest.mark.parametrize("params", [PARAMS, under("/robot1"), under("/**")])
def test_size_inflation_and_speed_come_from_nav2_unless_the_site_says(write, params):
    site = site_with(write, params)
    assert list(vars(site.inflation).values()) == [0.3, 0.9, 10, False]
    assert site.limits.speed == 0.6
    own = site_with(write, params, "speed: 0.4\nrobot_radius: 0.5")
    assert (own.limits.speed, own.inflation.robot_radius, own.inflation.inflation_radius) == (
        0.4,
        0.5,
        0.9,
    )


def test_a_footprint_counts_by_its_nearest_side(write):
    corners = "footprint: '[[0.5, 0.2], [0.5, -0.2], [-0.4, -0.2], [-0.4, 0.2]]'"
    site = site_with(write, PARAMS.replace("robot_radius: 0.2", corners))
    assert site.inflation.inscribed_radius == pytest.approx(0.21)
    with pytest.raises(InputError, match=r"nav2\.yaml, line 14: footprint must be"):
        site_with(write, PARAMS.replace("robot_radius: 0.2", "footprint: '[[1, 2]]'"))


def test_several_namespaces_need_a_choice(write):
    both = under("ant") + under("bee", PARAMS.replace("0.6", "0.1"))
    with pytest.raises(InputError, match="ant, bee; set nav2_namespace"):
        site_with(write, both)
    assert site_with(write, both, "nav2_namespace: /bee").limits.speed == 0.1


def test_each_dock_but_home_is_a_charger_at_its_staging_pose(write, caplog):
    site = site_with(write, keys="home: base")
    (charger,) = site.limits.chargers
    assert site.home.pose == pytest.approx((1, 0, math.pi), abs=1e-6)
    assert (charger.dock_id, charger.location.pose) == ("bay", pytest.approx((5, 4, math.pi / 2)))
    write("docks.yaml", DATABASE)
    (charger,) = load_site(write("site.yaml", "docks: docks.yaml")).limits.chargers
    assert (charger.dock_id, charger.location.x) == ("east", 8.3)
    assert "line 3: the dock 'upstairs' is left out, as it is in the frame 'mapB'" in caplog.text
    listed = "docks: docks.yaml\nchargers: [{place: east, power: 50}]"
    (charger,) = site_with(write, keys=listed).limits.chargers
    assert (charger.dock_id, charger.location.x, charger.power) == ("east", 8, 50)


@settings(max_examples=200)
@given(data=st.data())
def test_damaged_files_give_a_site_or_our_own_error(write, data):
    write("docks.yaml", data.draw(damaged(DATABASE.encode())))
    params = data.draw(damaged(PARAMS.encode()))
    for arguments in ((params,), (PARAMS, "docks: docks.yaml")):
        with contextlib.suppress(InputError):
            assert site_with(write, *arguments).limits.speed > 0
