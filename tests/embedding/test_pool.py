"""The pool alone, compiled into pool_stress.c."""

import os
import shlex
import subprocess

import pytest

from tests.embedding.hosts import ROOT, linux_only

pytestmark = linux_only

# make sanitize preloads AddressSanitizer, which no program can have beside ThreadSanitizer.
_ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}


def run(*command):
    done = subprocess.run(command, env=_ENVIRONMENT, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stdout + done.stderr


def built(folder, *flags):
    compiler, program = shlex.split(os.environ.get("CC", "cc")), folder / "stress"
    source, headers = ROOT / "tests/embedding/pool_stress.c", ROOT / "cython_ext/runtime"
    run(*compiler, "-O1", "-pthread", *flags, f"-I{headers}", source, "-lm", "-o", program)
    return program


def test_each_task_runs_once_among_callers_and_across_forks(tmp_path):
    run(built(tmp_path))


@pytest.mark.skipif(os.environ.get("TENRHO_SANITIZE") != "1", reason="run by make sanitize")
def test_there_is_no_data_race(tmp_path):
    # ThreadSanitizer allows no new thread after a fork from a process that has threads.
    run(built(tmp_path, "-g", "-fsanitize=thread", "-DWITHOUT_FORKS"))
