"""Occupancy maps as Nav2's map server reads them, and costmaps as Nav2 inflates them."""

from tpg_ros.maps.costmap import Costmap, Inflation, inflate
from tpg_ros.maps.grid import OccupancyMap
from tpg_ros.maps.map_file import load_map

__all__ = ["Costmap", "Inflation", "OccupancyMap", "inflate", "load_map"]
