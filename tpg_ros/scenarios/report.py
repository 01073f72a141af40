"""Say how scenarios went: in lines for a person, and as JUnit XML for a CI server."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from tpg_ros.files.text import printable
from tpg_ros.scenarios.judge import Check


@dataclass(frozen=True)
class Verdict:
    name: str
    checks: Sequence[Check] = ()
    summary: str = ""
    seconds: float = 0.0
    skipped: str = ""  # The reason.

    @property
    def has_failed(self) -> bool:
        return any(check.faults for check in self.checks)

    @property
    def heading(self) -> str:
        word = "skipped" if self.skipped else "FAILED" if self.has_failed else "passed"
        return f"{self.name}: {word}" + f" ({self.skipped or self.summary})" * bool(
            self.skipped or self.summary
        )

    def lines(self) -> Iterator[str]:
        yield printable(self.heading)
        for check in self.checks:
            details = "; ".join(check.faults) or check.measured
            mark = "FAIL" if check.faults else "ok"
            yield printable(f"  {mark:4}  {check.name}" + f": {details}" * bool(details))


def write_junit(verdicts: Sequence[Verdict], file: Path) -> None:
    """A suite for each scenario, and a case for each of its checks."""
    root = ElementTree.Element("testsuites")
    for verdict in verdicts:
        _add_suite(root, verdict)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)


def _add_suite(root: ElementTree.Element, verdict: Verdict) -> None:
    def add(parent: ElementTree.Element, tag: str, **values: object) -> ElementTree.Element:
        return ElementTree.SubElement(
            parent, tag, {k: printable(str(v)) for k, v in values.items()}
        )

    suite = add(
        root,
        "testsuite",
        name=verdict.name,
        tests=len(verdict.checks) or 1,
        failures=sum(bool(check.faults) for check in verdict.checks),
        errors=0,
        skipped=int(bool(verdict.skipped)),
        time=f"{verdict.seconds:.1f}",
    )
    if verdict.skipped:
        case = add(suite, "testcase", classname=verdict.name, name="it is staged")
        add(case, "skipped", message=verdict.skipped)
    for check in verdict.checks:
        case = add(suite, "testcase", classname=verdict.name, name=check.name)
        if check.faults:
            add(case, "failure", message="; ".join(check.faults))
        if check.measured:
            add(case, "system-out").text = printable(check.measured)
