"""Run part of a test in an interpreter of its own, which it may limit, fork or interrupt."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tenrho import threads

ROOT = Path(__file__).resolve().parents[2]

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, fork or rlimits")
threaded = pytest.mark.skipif(threads.available() < 2, reason="needs threads and two processors")

# Far longer than any host needs. It turns a hang into a failure.
_HUNG = 240


def run_script(script, **variables):
    """The script's standard output and error. It starts with no setting of thread counts."""
    kept = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    with subprocess.Popen(
        [sys.executable, "-c", f"import sys; sys.path.append({str(ROOT)!r})\n{script}"],
        env=kept | variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as host:
        try:
            output, errors = host.communicate(timeout=_HUNG)
        except BaseException:
            if sys.platform == "win32":
                host.kill()
            else:
                os.killpg(host.pid, signal.SIGKILL)
            raise
    assert host.returncode == 0, errors
    return output, errors


def hosted(function, *arguments, **variables):
    """What a module's function returns in a new process with these environment variables."""
    module, name = function.__module__, function.__name__
    script = f"import json, {module}; print(json.dumps({module}.{name}(*{arguments!r})))"
    return json.loads(run_script(script, **variables)[0])
