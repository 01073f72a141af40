"""Benchmarks of everything around the solver. They borrow the tests' stand-ins."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The source folder would hide the generated interfaces of the built package.
sys.path[:] = [str(ROOT / "test"), *(p for p in sys.path if Path(p).resolve() != ROOT)]
