import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmark reads /proc")
def test_the_benchmark_runs_through_on_a_small_library():
    """Nothing is timed here: only that every part still runs, and that the generated library is sound."""
    command = [sys.executable, "-m", "tests.bench", "--size", "smoke"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=400)
    assert done.returncode == 0, done.stderr
    assert "0 problems" in done.stdout and "every card" in done.stdout
