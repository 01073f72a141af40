cmake_minimum_required(VERSION 3.16)
project(tpg_ros)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  action/ExecuteTour.action
  action/HandleStop.action
  action/PlanTour.action
  msg/ErrorCode.msg
  msg/FailedTask.msg
  msg/Location.msg
  msg/Mission.msg
  msg/RuleResult.msg
  msg/SkippedTask.msg
  msg/Task.msg
  msg/Tour.msg
  msg/Waypoint.msg
  srv/AddTasks.srv
  srv/PlanTour.srv
  DEPENDENCIES action_msgs geometry_msgs std_msgs
)

# rosidl has already installed a Python package of this name, and ament_python_install_package
# cannot be called twice. So our modules go in beside the generated ones.
ament_get_python_install_dir(python_dir)
install(FILES tpg_ros/compiled.py tpg_ros/errors.py tpg_ros/py.typed
  DESTINATION ${python_dir}/${PROJECT_NAME}
)
install(
  DIRECTORY
    tpg_ros/cli tpg_ros/execution tpg_ros/files tpg_ros/maps tpg_ros/mission
    tpg_ros/planning tpg_ros/ros tpg_ros/solver tpg_ros/trips
  DESTINATION ${python_dir}/${PROJECT_NAME}
  PATTERN "*.pyc" EXCLUDE
  PATTERN "*.nbc" EXCLUDE
  PATTERN "*.nbi" EXCLUDE
)

install(PROGRAMS scripts/executor_node scripts/planner_node scripts/tpg
  DESTINATION lib/${PROJECT_NAME}
)
install(PROGRAMS scripts/tpg DESTINATION bin)
install(DIRECTORY config launch resource tpg_ros/cli/demo
  DESTINATION share/${PROJECT_NAME}
  PATTERN "*.pyc" EXCLUDE
)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(tests test TIMEOUT 900 WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
