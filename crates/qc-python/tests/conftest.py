import os
import shutil
import subprocess
import sys
import textwrap

import pytest

# Only so that a hang fails.
TIMEOUT = 300


@pytest.fixture(scope="session")
def qc():
    """Runs the command that `QC` names, and returns its output."""
    program = shutil.which(os.environ.get("QC", "qc"))
    assert program, "set QC to the path of the qc command"

    def run(*arguments, data=b""):
        command = [program, *map(str, arguments)]
        return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout

    return run


@pytest.fixture
def python(tmp_path):
    """Runs a script in a fresh interpreter, and returns its output."""

    def run(script):
        command = [sys.executable, "-c", textwrap.dedent(script)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=TIMEOUT)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.qc"
