"""The benchmarks. Run them with ./dev bench."""
import sys
from pathlib import Path

# The Python package goes first on the path, because the checkout's graphmatch.so would be taken for it.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "python"))
