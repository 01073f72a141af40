import contextlib
import json

from support.web import Listener, eventually
from tpg_ros.console.web import limits


def test_a_page_gets_everything_and_then_only_what_changes(web):
    board = web.context.board
    board.post(robots=[1], jobs=[2])
    with contextlib.closing(Listener(web)) as page:
        assert page.until(lambda news: "jobs" in news)["silence"] is None
        board.post_status(robots=[3], jobs=[2])
        news = page.until(lambda news: "robots" in news)
        assert (news["robots"], "jobs" in news, news["silence"] < 5) == ([3], False, True)
        page.until(lambda news: news.keys() == {"sent", "silence"} and news["silence"] > 0.5)


def test_a_page_hears_when_the_site_file_changes(web, folder):
    with contextlib.closing(Listener(web)) as page:
        old = page.until(lambda news: "revision" in news)["revision"]
        (folder / "site.yaml").write_text("places: {a: [1, 2]}")
        page.until(lambda news: news.get("revision") == web("/api/site").body["revision"] != old)


def test_a_page_that_reads_nothing_holds_up_nobody_and_is_dropped(web, monkeypatch):
    monkeypatch.setattr(limits, "IDLE_SECONDS", 2)
    with contextlib.closing(Listener(web)), contextlib.closing(Listener(web)) as page:
        for number in range(40):
            web.context.board.post(jobs=[number, "x" * 2**20])
            while json.loads(page.text()).get("jobs", [None])[0] != number:
                pass
        eventually(lambda: page.text() and len(web.context.sockets) == 1)
