"""The console node's parameters. `config/console.yaml` lists the same defaults."""

from __future__ import annotations

import dataclasses

from tpg_ros.console.web.access import DEFAULT_PORT
from tpg_ros.ros.parameters import ENCODING, Parameter

CONSOLE_PARAMETERS = tuple(
    dataclasses.replace(parameter, read_only=True)
    for parameter in (
        Parameter("site", "", "the dispatcher's site file"),
        ENCODING,
        Parameter("read_only", False, "never write the site file"),
        Parameter("dispatcher", "dispatcher", "the dispatcher's node"),
        Parameter("handler_action", "", "in each robot's namespace, to ask a person; empty: none"),
        Parameter("handled_robots", "", "those that ask, with commas between; empty: all"),
        Parameter("host", "127.0.0.1", "the address to listen on; any but loopback needs a token"),
        Parameter("port", DEFAULT_PORT, "0: any that is free", high=65535),
        Parameter("token_file", "", "holds the token that a browser or a script must give"),
        Parameter("allow_hosts", "", "other names of this computer, with commas between"),
        Parameter("certificate", "", "a PEM file, to serve HTTPS"),
        Parameter("key", "", "the certificate's key"),
    )
)
