<?xml version="1.0"?>
<package format="3">
  <name>nav2_msgs</name>
  <version>0.0.0</version>
  <description>
    The Nav2 actions that tpg_ros calls, wire-compatible with Jazzy. Only ./dev builds this,
    and only where the real package is missing; test/COLCON_IGNORE hides it from workspaces.
  </description>
  <maintainer email="maintainers@tpg-ros.example">tpg_ros maintainers</maintainer>
  <license>Apache-2.0</license>
  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <depend>nav_msgs</depend>
  <member_of_group>rosidl_interface_packages</member_of_group>
  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
