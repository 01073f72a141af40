"""Log what `tpg check` would find, once, without holding up the node's start."""

from __future__ import annotations

import concurrent.futures
import dataclasses
import os
from pathlib import Path

from tpg_ros.checking import check_site, warnings_as_findings
from tpg_ros.errors import CancelledError, TpgError
from tpg_ros.mission import load_site
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.runtime import WorkerNode
from tpg_ros.trips import Monitor

_MOST_LINES = 30
_NICENESS = 15


def log_findings(node: WorkerNode, parameters: Parameters) -> None:
    if parameters.site:
        thread = concurrent.futures.ThreadPoolExecutor(1, "check", os.nice, (_NICENESS,))
        thread.submit(_log, node, parameters)
        node.at_exit.callback(thread.shutdown)


def _log(node: WorkerNode, parameters: Parameters) -> None:
    logger = node.get_logger()
    try:
        with warnings_as_findings():  # Those were logged when the parameter was checked.
            site = load_site(parameters.site, encoding=parameters.encoding or None)
        site = dataclasses.replace(site, map=Path(parameters.map) if parameters.map else site.map)
        findings = check_site(site, monitor=Monitor(cancelled=lambda: node.stopping), threads=1)
    except CancelledError:
        return
    except TpgError as error:
        logger.warning(f"the site cannot be checked: {error}")
        return
    for finding in findings[:_MOST_LINES]:
        logger.warning(f"site check: {finding}")
    if site.graph and parameters.cost_source == "nav2":
        logger.warning(
            "the site has a graph, so the planner server is not asked; set cost_source to route "
            "to have legs confirmed, or to map"
        )
    logger.info(f"site check: {len(findings)} findings")
