"""The nodes, their message conversions and their Nav2 clients. Only this package imports ROS."""

import sys

from tpg_ros.ros.moved import MovedModules

sys.meta_path.append(MovedModules())
