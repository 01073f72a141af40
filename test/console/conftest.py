import contextlib
import shutil

import pytest

from support.data import OFFICE
from support.web import Web
from tpg_ros.console.site_file import SiteFile
from tpg_ros.console.web.access import Access
from tpg_ros.console.web.context import Context
from tpg_ros.console.web.server import Server


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(OFFICE, tmp_path / "site", copy_function=shutil.copyfile)


@pytest.fixture
def serve(folder):
    """Start a console on a copy of the demo's files. Its `stop` ends it early."""
    with contextlib.ExitStack() as servers:

        def start(site="site.yaml", file=(), **access):
            own = servers.enter_context(contextlib.ExitStack())
            context = Context(SiteFile(folder / site, **dict(file)), Access(**{"port": 0} | access))
            web = Web(own.enter_context(Server(context)).url)
            web.context, web.stop = context, own.close
            return web

        yield start


@pytest.fixture
def web(serve):
    return serve()
