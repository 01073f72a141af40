"""Run the examples in the README and the manual, and follow their links."""

import re
import shlex
import shutil

import pytest
import yaml

from support.data import OFFICE, ROOT
from tpg_ros.cli.main import main
from tpg_ros.solver import unregister_rule

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, languages):
    pattern = rf"^```(?:{languages})\n(.*?)^```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("python")
def test_python_examples_run_and_print_what_they_say(page, capsys):
    for block in blocks(page, "python"):
        try:
            exec(block, {})
        finally:
            for name in re.findall(r'\bregister_rule\("(\w+)"', block):
                unregister_rule(name)
        assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", block)


@pages_with("console")
def test_commands_run_and_print_what_is_shown(page, tmp_path, monkeypatch, capsys):
    """A file's block begins with a comment that names it."""
    shutil.copytree(OFFICE, tmp_path, dirs_exist_ok=True)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for block in blocks(page, "yaml|csv"):
        (tmp_path / block.split()[1]).write_text(block, encoding="utf-8")
    for session in blocks(page, "console"):
        for command, shown in re.findall(
            r"^\$ tpg (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE
        ):
            status = main(shlex.split(command))
            printed = "".join(capsys.readouterr())
            assert printed.split() == shown.split() if shown else status == 0, printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_error_code_is_in_the_manual():
    codes = re.findall(r"uint16 (\w+)=(\d+)", (ROOT / "msg" / "ErrorCode.msg").read_text())
    rows = re.findall(r"\| (\d+) \| `(\w+)`", (ROOT / "docs" / "interfaces.md").read_text("utf-8"))
    assert [(name, number) for number, name in rows] == codes


def test_the_robots_set_ups_name_real_parameters():
    (known,) = yaml.safe_load((ROOT / "config" / "executor.yaml").read_text()).values()
    set_ups = [yaml.safe_load(block) for block in blocks(ROOT / "docs" / "robots.md", "yaml")]
    assert len(set_ups) == 3
    for set_up in set_ups:
        for name, value in set_up["/**"]["ros__parameters"].items():
            assert type(value) is type(known["ros__parameters"][name]), name
