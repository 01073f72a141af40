"""tpg check"""

from __future__ import annotations

import argparse
import dataclasses
import json
from pathlib import Path

from rich.console import Console

from tpg_ros.checking import Finding, check_site, warnings_as_findings
from tpg_ros.checking.site_check import places_of
from tpg_ros.cli.inputs import add_hints, hints_in
from tpg_ros.cli.terminal import plain, progress_shown
from tpg_ros.errors import InputError
from tpg_ros.mission import Site, load_site

_MOST_LINES = 20  # Of each kind of finding there is still one.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 no errors, 1 errors, 2 a file cannot be read."
    add = parser.add_argument
    add("file", nargs="?", type=Path, help="a site or mission file, or a file of places")
    add("--site", type=Path, help="the same")
    add("--map", type=Path, help="a map_server YAML file, instead of the site's")
    add("--encoding", help="the code page of files that are not Unicode, such as cp1251")
    add("--strict", action="store_true", help="let warnings fail the check too")
    add("--json", action="store_true", help="print JSON")
    add("--plot", type=Path, metavar="FILE", help="draw the site and its findings")
    add_hints(parser)


def run(arguments: argparse.Namespace, console: Console) -> int:
    if (arguments.file is None) == (arguments.site is None):
        raise InputError("name one site file")
    with warnings_as_findings() as of_files:
        path, hints = arguments.file or arguments.site, hints_in(arguments)
        site = load_site(path, encoding=arguments.encoding, hints=hints)
    site = dataclasses.replace(site, map=arguments.map or site.map)
    with progress_shown("starting") as monitor:
        findings = check_site(site, monitor=monitor) + of_files
    if arguments.json:
        print(json.dumps({"findings": list(map(Finding.as_json, findings))}, indent=2))
    else:
        _print(site, findings, console)
    if arguments.plot:
        from tpg_ros.cli import site_picture  # Matplotlib takes a second to import.

        with warnings_as_findings():
            site_picture.draw_site(site, findings, arguments.plot)
    return int(any(finding.is_error or arguments.strict for finding in findings))


def _print(site: Site, findings: list[Finding], console: Console) -> None:
    kinds, hidden = set(), 0
    for number, finding in enumerate(findings, 1):
        if number > _MOST_LINES and finding.kind in kinds:
            hidden += 1
            continue
        level, style = ("Error", "red") if finding.is_error else ("Warning", "yellow")
        console.print(plain(f"{number}. {level}: {finding}"), style=style, soft_wrap=True)
        kinds.add(finding.kind)
    if hidden:
        console.print(f"... and {hidden} more of these kinds, which --json lists.")
    errors = sum(finding.is_error for finding in findings)
    console.print(
        f"Places: {len(places_of(site))}. Errors: {errors}. Warnings: {len(findings) - errors}."
    )
    if site.map is None:
        console.print("There is no map, so walls were not looked at.")
