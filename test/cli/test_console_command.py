import signal
import subprocess
import sys

import pytest

from support.data import OFFICE
from support.web import Web
from tpg_ros.cli.main import main

TPG = "import sys; from tpg_ros.cli.main import main; sys.exit(main())"


def test_with_no_file_it_serves_a_copy_of_the_demo_until_it_is_ended(tmp_path):
    before = (OFFICE / "site.yaml").read_bytes()
    command = [sys.executable, "-c", TPG, "console", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=tmp_path) as process:
        try:
            web = Web(process.stdout.readline().split()[-1])
            site = web("/api/site").body
            edits = {"revision": site["revision"], "edits": {"home": "lab"}}
            assert web("/api/site", edits, "PUT").body["home"]["name"] == "lab"
        finally:
            process.send_signal(signal.SIGTERM)
        assert (process.wait(30), web.url[:17], len(site["tasks"])) == (0, "http://127.0.0.1:", 8)
    assert (OFFICE / "site.yaml").read_bytes() == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--site", "absent.yaml"], "To begin a new site, add --map"),
        (["--site", str(OFFICE / "office.yaml")], "this is a map"),
        (["--host", "0.0.0.0"], "a token is needed"),
        (["--token-file", "absent"], "absent: cannot be read"),
        (["--map", str(OFFICE / "office.yaml")], "needs --site"),
    ],
)
def test_a_wrong_start_is_refused(capsys, words, cause):
    assert (main(["console", "--port", "0", *words]), cause in capsys.readouterr().err) == (2, True)
