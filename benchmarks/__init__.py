"""Each package here measures a group of targets. They borrow the tests' stand-ins and data."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))
