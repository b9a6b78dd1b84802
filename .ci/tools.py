"""Run commands, and find or install the programs that the checks of an installation need."""

import os
import shutil
import subprocess
import sys
from pathlib import Path


class Failure(Exception):
    """One case has failed. The others are still tried."""


def run(*command, folder=None, **variables):
    """The command's output. It runs in the scratch folder, and cannot import the checkout."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    done = subprocess.run(
        command,
        cwd=folder,
        env=kept | variables,
        stdin=subprocess.DEVNULL,
        # Under Wine, Python cannot start if one of its streams is a plain file.
        capture_output=True,
        text=True,
        errors="replace",
    )
    sys.stderr.write(done.stderr)
    if done.returncode:
        raise Failure(f"{done.stdout}failed: {' '.join(map(str, command))}")
    return done.stdout.strip()


def install_from_debian(program, *packages):
    """Install a program and these packages, unless they are there."""
    wanted, debian = [program, *packages], shutil.which("apt-get")
    listed = debian and not subprocess.run(["dpkg", "-s", *wanted], capture_output=True).returncode
    if listed or (not debian and shutil.which(program)):
        return
    if not debian or os.geteuid():
        raise Failure(f"install {' and '.join(wanted)}, or run this as root on Debian")
    run("apt-get", "update")
    run("apt-get", "install", "--yes", "--no-install-recommends", *wanted)


def install_from_conda_forge(prefix, version, *options):
    """Install this version of Python in the folder prefix."""
    if not shutil.which("micromamba"):
        raise Failure(f"install micromamba, which this case needs to get Python {version}")
    create = "micromamba", "create", "--yes", "--prefix", prefix, "--channel", "conda-forge"
    run(*create, *options, f"python={version}")


def interpreter(version):
    """The path of this Python: from pyenv or PATH, or else from conda-forge through micromamba."""
    installed = Path(run("pyenv", "root"), "versions") if shutil.which("pyenv") else Path()
    python = f"python{version}"
    if found := [*installed.glob(f"{version}.*/bin/python"), shutil.which(python)][0]:
        return found
    prefix = Path(python).absolute()
    install_from_conda_forge(prefix, version)
    return prefix / "bin" / python


def environment(name, version):
    """The commands python and pip of a new environment."""
    run(interpreter(version), "-m", "venv", "--clear", name)
    python = (Path(name, "bin/python").absolute(),)
    return python, (*python, "-m", "pip", "--quiet", "--disable-pip-version-check")
