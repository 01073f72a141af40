"""Serve the operator's page for a dispatcher."""

from launch import LaunchDescription
from tpg_ros.ros.launch_support import describe_node

ARGUMENTS = {
    "site": "the dispatcher's site file",
    "encoding": "the code page of files that are not Unicode",
    "read_only": "true never to write the site file",
    "handler_action": "the executors' handler_action, to ask a person at each stop",
    "handled_robots": "the robots that ask, with commas between; empty: all",
    "host": "the address to listen on; any but loopback needs token_file",
    "port": "0: any that is free",
    "token_file": "holds the token that a browser or a script must give",
    "allow_hosts": "other names of this computer, with commas between",
    "certificate": "a PEM file, to serve HTTPS",
    "key": "the certificate's key",
}


def generate_launch_description() -> LaunchDescription:
    return describe_node("console", ARGUMENTS, types={"port": int, "read_only": bool})
