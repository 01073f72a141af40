cmake_minimum_required(VERSION 3.20)
project(tpg_ros)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter Development)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  action/*.action msg/*.msg srv/*.srv
)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces}
  DEPENDENCIES action_msgs geometry_msgs std_msgs
)

# rosidl has already installed a Python package of this name, and ament_python_install_package
# cannot be called twice. So our modules go in beside the generated ones and their __init__.py.
ament_get_python_install_dir(python_dir)
set(package_dir ${python_dir}/${PROJECT_NAME})
file(GLOB modules CONFIGURE_DEPENDS tpg_ros/*.py tpg_ros/py.typed)
list(FILTER modules EXCLUDE REGEX "/__init__.py$")
install(FILES ${modules} DESTINATION ${package_dir})
file(GLOB subpackages CONFIGURE_DEPENDS tpg_ros/*/__init__.py)
list(TRANSFORM subpackages REPLACE "/__init__.py$" "")
install(DIRECTORY ${subpackages} DESTINATION ${package_dir} PATTERN "*.pyc" EXCLUDE)

# This runs in every build, and touches the C file only if a kernel has changed.
set(kernels_dir ${PROJECT_BINARY_DIR}/kernels)
add_custom_target(translate_kernels
  COMMAND Python3::Interpreter -B -m kernel_build ${PROJECT_SOURCE_DIR}/tpg_ros ${kernels_dir}
  BYPRODUCTS ${kernels_dir}/_kernels.c
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  VERBATIM
)
Python3_add_library(_kernels MODULE WITH_SOABI ${kernels_dir}/_kernels.c)
add_dependencies(_kernels translate_kernels)
# Whatever the build type, since colcon's default is not to optimise.
target_compile_options(_kernels PRIVATE -O3 -funroll-loops -ffp-contract=off -fwrapv -Wno-unused-function)
install(TARGETS _kernels DESTINATION ${package_dir})

file(GLOB scripts CONFIGURE_DEPENDS scripts/*)
install(PROGRAMS ${scripts} DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS scripts/tpg DESTINATION bin)
install(DIRECTORY config launch resource scenarios tpg_ros/cli/demo
  DESTINATION share/${PROJECT_NAME}
  PATTERN "*.pyc" EXCLUDE
)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(tests test TIMEOUT 5400 WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
