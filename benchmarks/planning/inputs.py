"""Inputs of the usual size, ten times that, at the limits, and past them."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from benchmarks.measuring import Rows, run_tpg, verdict
from support.data import OFFICE

BAD_INPUT = 2


def inputs() -> Rows:
    yield ["Input", "Outcome", "Time", "Peak memory", "Target: refused in 1 s, in little memory"]
    with tempfile.TemporaryDirectory() as name:
        smallest = None
        for label, refused, arguments in _cases(Path(name)):
            usage = run_tpg(*arguments)
            smallest = min(smallest or usage.mebibytes, usage.mebibytes)
            met = (
                usage.status == BAD_INPUT and usage.seconds < 1 and usage.mebibytes < 1.5 * smallest
            )
            outcome = "refused" if usage.status == BAD_INPUT else "done"
            figures = [f"{usage.seconds:.2f} s", f"{usage.mebibytes:.0f} MiB"]
            yield [label, outcome, *figures, verdict(met) if refused else ""]


def _cases(folder: Path) -> Iterator[tuple[str, bool, list[object]]]:
    def plan(name: str, text: str) -> list[object]:
        (folder / name).write_text(text)
        return ["plan", folder / name, "--home", "0,0", "--max-tour-length", 900, "--json"]

    def tasks(count: int) -> list[object]:
        chance = random.Random(0)
        spots = (
            f"{chance.uniform(0, 100):.2f} {chance.uniform(0, 60):.2f}" for _ in range(2 * count)
        )
        rows = (f"bring,box,{next(spots)},{next(spots)}\n" for _ in range(count))
        return plan("tasks.csv", "type,item,from,to\n" + "".join(rows))

    def square_map(side: int) -> list[object]:
        image = Image.new("L", (side, side), 254)
        image.paste(0, (side // 2, 0, side // 2 + 4, side - 100))
        image.save(folder / "office.png")
        (folder / "map.yaml").write_text((OFFICE / "office.yaml").read_text())
        far = 0.05 * side - 1
        command = f"MOVE TO {far},1 AND MOVE TO 1,{far}"
        return ["plan", "--map", folder / "map.yaml", "--home", "1,1", "--command", command]

    for count, size in ((40, "usual"), (400, "ten times"), (2500, "the limit")):
        yield f"{count} BRINGs ({size})", False, tasks(count)
    for side, size in ((1000, "usual"), (3162, "ten times"), (6324, "the limit")):
        yield f"3 places on {side * side / 1e6:.0f} million cells ({size})", False, square_map(side)
    yield "2,501 tasks", True, tasks(2501)
    yield "41 million cells", True, square_map(6400)
    yield "A file of 50 MB", True, plan("big.yaml", "#" * 50_000_000)
    yield "A command of 2 MB", True, plan("long.yaml", "tasks: " + "MOVE TO 1,1 AND " * 125_000)
    yield "A million values", True, plan("wide.yaml", "tasks: [" + "1," * 1_000_000 + "]")
    yield "A million nested lists", True, plan("deep.yaml", "[" * 1_000_000)
    laughs = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(12))
    yield "Aliases that expand to 10^12 values", True, plan("laughs.yaml", "a0: &a0 x\n" + laughs)
