import contextlib
import csv
import io
import json
import random
import resource
import shutil
import signal
import sqlite3

import pytest

from support.data import ROOT
from support.missions import bring, move
from tpg_ros.cli.main import main
from tpg_ros.dispatch import Dispatcher, JobState, Ledger
from tpg_ros.dispatch.queue import RECENT
from tpg_ros.errors import LedgerError
from tpg_ros.mission import Location, Robot, Site

SITE = Site(home=Location(0, 0), robots=[Robot("ant", skills=["arm"]), Robot("bee")])


@contextlib.contextmanager
def opened(path):
    with contextlib.closing(Ledger(path)) as ledger:
        yield Dispatcher(SITE, ledger, lambda: 1.8e9)


@pytest.fixture
def sample(tmp_path):
    return shutil.copy(
        ROOT / "test" / "released" / "stored" / "ledger-1.db", tmp_path / "ledger.db"
    )


def test_the_first_formats_sample_opens_whole(sample):
    with opened(sample) as dispatcher:
        jobs = {job.id: job for job in dispatcher.queue.ledger.all_jobs()}
        assert {job.state for job in jobs.values()} == set(JobState)
        held = jobs["held"]
        assert (held.task.item, held.task.source.x, held.task.needs) == ("Blutprobe ü", 5, ("arm",))
        assert (held.latest - held.submitted, held.task.priority) == (9000, 2)
        assert dispatcher.members["ant"].held == {held.ticket: "held"}
        assert len(dispatcher.queue.ledger.history("done")) == 4
        assert dispatcher.submit([move("", 1)]) == ["job2"]


def test_a_second_dispatcher_is_refused_but_a_reader_is_not(sample, tmp_path):
    (tmp_path / "link.db").symlink_to(sample)
    with opened(sample):
        with pytest.raises(LedgerError, match="in use by another dispatcher"):
            Ledger(tmp_path / "link.db")
        assert main(["jobs", str(sample)]) == 0
    Ledger(sample).close()


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("PRAGMA user_version = 2", "format version 2; upgrade"),
        ("PRAGMA application_id = 0", "is no ledger"),
        ("UPDATE jobs SET task = '{}'", "is damaged"),
        ("UPDATE jobs SET state = 'completed'", "contradicts itself"),
    ],
)
def test_a_ledger_that_is_not_understood_is_refused(sample, statement, cause):
    with contextlib.closing(sqlite3.connect(sample)) as db, db:
        db.execute(statement)
    with pytest.raises(LedgerError, match=cause), opened(sample):
        pass


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_file_is_refused_and_left_as_it_is(sample, seed):
    data, chance = bytearray(sample.read_bytes()), random.Random(seed)
    page = 4096 * chance.randrange(len(data) // 4096)
    data[page:] = data[page : page + 100] if seed % 2 else chance.randbytes(64) + data[page + 64 :]
    sample.write_bytes(data)
    with pytest.raises(LedgerError, match="is damaged"):
        Ledger(sample)
    assert sample.read_bytes() == data


def test_with_a_full_disk_a_job_is_refused_and_nothing_changes(sample):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    with opened(sample) as dispatcher:
        was_open = dict(dispatcher.queue.open)
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
        try:
            with pytest.raises(LedgerError, match="cannot be written"):
                dispatcher.submit([move("new", 1)])
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
            signal.signal(signal.SIGXFSZ, handler)
        assert (dispatcher.queue.open, dispatcher.queue.ledger.find("new")) == (was_open, None)
        assert dispatcher.submit([move("new", 1)]) == ["new"]


def test_only_the_last_finished_jobs_are_kept_in_memory(tmp_path):
    with opened(tmp_path / "ledger.db") as dispatcher:
        dispatcher.cancel(dispatcher.submit([move("", 1)] * (2 * RECENT)))
    with opened(tmp_path / "ledger.db") as dispatcher:
        assert (len(dispatcher.queue.recent), dispatcher.queue.open) == (RECENT, {})


def test_tpg_jobs_lists_and_exports_and_a_users_text_stays_text(tmp_path, capsys):
    path = str(tmp_path / "ledger.db")
    with opened(tmp_path / "ledger.db") as dispatcher:
        dispatcher.submit([move("=1+1", 1, priority=-1), bring("[red]x\x1b", (1, 2), (3, 4))])
        dispatcher.cancel(["=1+1"])
    assert main(["jobs", path]) == 0
    assert r"[red]x\x1b" in capsys.readouterr().out
    assert main(["jobs", path, "--csv"]) == 0
    first, second = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert (first["id"], first["priority"], second["from"]) == ("'=1+1", "-1", "(1.00, 2.00)")
    assert main(["jobs", path, "--history", "=1+1", "--json"]) == 0
    assert [row["state"] for row in json.loads(capsys.readouterr().out)] == ["queued", "cancelled"]
    assert main(["jobs", path, "--csv", path]) == main(["jobs", path + "x"]) == 2
    assert not (tmp_path / "ledger.dbx").exists()
