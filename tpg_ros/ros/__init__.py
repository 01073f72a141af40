"""The nodes, their message conversions and their Nav2 clients. Only this package imports ROS."""
