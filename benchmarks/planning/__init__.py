"""Benchmarks of everything around the solver. They borrow the tests' stand-ins."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "test"))
