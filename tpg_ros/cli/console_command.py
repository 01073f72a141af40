"""tpg console"""

from __future__ import annotations

import argparse
import contextlib
import shutil
import signal
import tempfile
import threading
from pathlib import Path

from rich.console import Console

from tpg_ros import compiled
from tpg_ros.cli.demo_command import DEMO_FOLDER, DEMOS
from tpg_ros.cli.terminal import plain
from tpg_ros.console.site_file import SiteFile
from tpg_ros.console.web.access import DEFAULT_PORT, Access, read_token
from tpg_ros.console.web.context import Context
from tpg_ros.console.web.server import Server
from tpg_ros.errors import InputError
from tpg_ros.maps import load_map


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--site", type=Path, help="a site file; with --map, it may be new (a copy of the demo)")
    add("--map", type=Path, help="a map_server YAML file, instead of the site's")
    add("--demo", choices=DEMOS, default="office", help="the site to copy if none is named")
    add("--encoding", help="the code page of files that are not Unicode, such as cp1251")
    add("--read-only", action="store_true", help="never write the site file")
    add("--port", type=int, default=DEFAULT_PORT, metavar="N", help="0: any that is free (8790)")

    add = parser.add_argument_group("for other computers").add_argument
    add("--host", default="127.0.0.1", help="the address to listen on; 0.0.0.0: all (127.0.0.1)")
    add("--token-file", type=Path, metavar="FILE", help="holds the token that they must give")
    add("--allow-host", action="append", default=[], metavar="NAME", help="another name of ours")
    add("--certificate", type=Path, metavar="FILE", help="serve HTTPS with this PEM file")
    add("--key", type=Path, metavar="FILE", help="the certificate's key")


def run(arguments: argparse.Namespace, console: Console) -> int:
    access = Access(
        host=arguments.host,
        port=arguments.port,
        token=read_token(arguments.token_file),
        names=arguments.allow_host,
        certificate=arguments.certificate,
        key=arguments.key,
    )
    if arguments.map:
        load_map(arguments.map)
        if not arguments.site:
            raise InputError("--map needs --site, the file in which to save the places")
    elif arguments.site and not arguments.site.exists():
        raise InputError(f"{arguments.site}: there is no such file. To begin a new site, add --map")
    compiled.warn_if_uncompiled()
    with contextlib.ExitStack() as stack:
        path = arguments.site or _demo(arguments.demo, stack)
        file = SiteFile(path, arguments.map, arguments.encoding, arguments.read_only)
        server = stack.enter_context(Server(Context(file, access)))
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            console.print(plain(f"The console is at {server.url}"), soft_wrap=True)
            if not arguments.site:
                console.print(
                    "This is a copy of the demo site. It ends with Ctrl-C, edits and all."
                )
            threading.Event().wait()
    return 0


def _demo(name: str, stack: contextlib.ExitStack) -> Path:
    folder, (site, tasks) = Path(stack.enter_context(tempfile.TemporaryDirectory())), DEMOS[name]
    shutil.copytree(DEMO_FOLDER, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
    folder.chmod(0o700)
    with (folder / site).open("a", encoding="utf-8") as file:
        file.write(f"tasks: {tasks}\n")
    return folder / site
