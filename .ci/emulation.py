"""Machines other than this one: Linux on ARM under QEMU, and Windows under Wine.

Each has conda-forge's Python for that machine, and PyPI's wheels. tenrho is cross-compiled here by
its own setup.py, and the wheel is then installed by the emulated machine's pip. No emulator is
registered with the kernel, and the packages taken from Debian are all for this machine.
"""

import shlex
import shutil
import tomllib
from abc import ABC, abstractmethod

from tools import environment, install_from_conda_forge, install_from_debian, run

# What MSVC cannot compile, and what would overflow the small stack of a thread on macOS.
PORTABLE_C = [
    "-Werror=vla",
    "-Werror=pointer-arith",
    "-Werror=implicit-function-declaration",
    "-Werror=incompatible-pointer-types",
    "-Werror=overflow",
    "-Werror=shift-count-overflow",
    "-Werror=frame-larger-than=131072",
]


class Machine(ABC):
    """An emulated machine, kept in a folder. What the folder already holds is not made again."""

    compiler: str
    debian_packages: tuple[str, ...]
    conda_platform: str
    #: The tags of the wheels that it takes. Ours gets the first.
    wheel_platforms: tuple[str, ...]

    def __init__(self, folder, version):
        self.folder, self.version = folder, version
        self.prefix, self.source = folder / "python", folder / "source"
        #: A script that runs the machine's Python.
        self.python = self.prefix / "bin" / "emulated-python"

    @abstractmethod
    def emulator(self):
        """The words that go before a program of this machine, to run it."""

    @abstractmethod
    def python_command(self):
        """The shell command that runs the machine's Python, from the script self.python."""

    @abstractmethod
    def site_packages(self):
        """The folder of the machine's Python packages."""

    @abstractmethod
    def build_variables(self):
        """The variables that make setuptools compile for the machine's Python."""

    def install(self, clone, packages, jobs):
        """Install the clone's last commit, with its dependencies and these packages."""
        install_from_debian(*self.debian_packages)
        if not self.source.exists():
            run("git", "init", "--quiet", self.source)
        # Git leaves unchanged files alone, so that only changed kernels are compiled again.
        run("git", "fetch", "--quiet", clone, "HEAD", folder=self.source)
        run("git", "reset", "--quiet", "--hard", "FETCH_HEAD", folder=self.source)

        settings = tomllib.loads((self.source / "pyproject.toml").read_text())
        build_tools = settings["build-system"]["requires"]
        packages = ["pip", *settings["project"]["dependencies"], *packages]
        record, wanted = self.folder / "installed.txt", repr([self.version, build_tools, packages])
        if not record.exists() or record.read_text() != wanted:
            record.unlink(missing_ok=True)
            self.create(build_tools, packages)
            record.write_text(wanted)
        offline = "--quiet", "--no-index", "--no-deps", "--no-compile", "--no-warn-script-location"
        wheel = self.build_wheel(jobs)
        pip = self.python, "-m", "pip", "--isolated", "--disable-pip-version-check"
        again = "--force-reinstall", "--root-user-action=ignore"
        run(*pip, "install", *offline, *again, wheel.name, folder=wheel.parent)

    def create(self, build_tools, packages):
        """Make the machine's Python, and one for this machine that has the build tools."""
        _, pip = environment(self.folder / "builder", self.version)
        run(*pip, "install", *build_tools)
        shutil.rmtree(self.prefix, ignore_errors=True)
        install_from_conda_forge(self.prefix, self.version, "--platform", self.conda_platform)
        platforms = [f"--platform={tag}" for tag in self.wheel_platforms]
        target = "--target", self.site_packages(), "--upgrade", "--only-binary=:all:", *platforms
        run(*pip, "install", "--no-compile", *target, *packages)
        self.python.parent.mkdir(exist_ok=True)
        self.python.write_text(f'#!/bin/sh\nexec {self.python_command()} "$@"\n')
        self.python.chmod(0o755)

    def build_wheel(self, jobs):
        # setuptools would put into the wheel any module that an earlier commit left here.
        for stale in [*self.source.glob("build/lib*/**/*.py*"), *self.source.glob("dist/*")]:
            if stale.suffix != ".pyd":
                stale.unlink()
        settings = self.folder / "setup.cfg"
        settings.write_text(f"[build_ext]\nparallel = {jobs}\n")
        variables = self.build_variables() | {
            "CC": shlex.join([self.compiler, *PORTABLE_C]),
            "LDSHARED": f"{self.compiler} -shared",
            "DIST_EXTRA_CONFIG": str(settings),
            "_PYTHON_HOST_PLATFORM": self.wheel_platforms[0].replace("_", "-", 1),
        }
        pip = self.folder / "builder/bin/python", "-m", "pip", "--disable-pip-version-check"
        options = "--quiet", "--no-deps", "--no-build-isolation", "--wheel-dir", "dist"
        run(*pip, "wheel", *options, ".", folder=self.source, **variables)
        (wheel,) = self.source.glob("dist/*.whl")
        return wheel

    def stress_pool(self):
        """Run the pool's test program. pytest cannot, as the machine has no compiler of its own."""
        program, source = self.folder / "pool_stress.exe", "tests/embedding/pool_stress.c"
        # Windows has no fork, and QEMU 7 deadlocks on a lock of its own if busy threads fork.
        flags = "-O2", "-pthread", "-DWITHOUT_FORKS", "-Icython_ext/runtime"
        run(self.compiler, *flags, source, "-lm", "-o", program, folder=self.source)
        run("timeout", "300", *self.emulator(), program)


class Arm(Machine):
    compiler = "aarch64-linux-gnu-gcc"
    debian_packages = "qemu-user-static", "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"
    conda_platform = "linux-aarch64"
    wheel_platforms = "linux_aarch64", "manylinux_2_28_aarch64", "manylinux2014_aarch64"

    def emulator(self):
        return "qemu-aarch64-static", "-L", "/usr/aarch64-linux-gnu"

    def python_command(self):
        # -0 makes the script sys.executable, so that Python's child processes are emulated too.
        program = self.prefix / "bin" / f"python{self.version}"
        return shlex.join([*self.emulator(), "-0", str(self.python), str(program)])

    def site_packages(self):
        return self.prefix / "lib" / f"python{self.version}" / "site-packages"

    def build_variables(self):
        headers = self.prefix / "include" / f"python{self.version}"
        tag = self.version.replace(".", "")
        return {
            "CPPFLAGS": shlex.quote(f"-I{headers}"),
            "SETUPTOOLS_EXT_SUFFIX": f".cpython-{tag}-aarch64-linux-gnu.so",
        }


class Windows(Machine):
    compiler = "x86_64-w64-mingw32-gcc-win32"
    debian_packages = "wine", "wine64", "gcc-mingw-w64-x86-64-win32"
    conda_platform = "win-64"
    wheel_platforms = ("win_amd64",)

    def emulator(self):
        # Python comes with Microsoft's C library, ucrtbase, which is preferred to Wine's imitation.
        # Wine is kept from offering to install .NET and a browser, and from opening a debugger.
        libraries = "WINEDLLOVERRIDES=ucrtbase=n,b;mscoree,mshtml,winedbg.exe="
        return "env", f"WINEPREFIX={self.folder / 'wine'}", "WINEDEBUG=-all", libraries, "wine"

    def python_command(self):
        return shlex.join([*self.emulator(), str(self.prefix / "python.exe")])

    def site_packages(self):
        return self.prefix / "Lib" / "site-packages"

    def build_variables(self):
        tag = self.version.replace(".", "")
        return {
            "CPPFLAGS": shlex.join([f"-I{self.prefix / 'include'}", "-DMS_WIN64"]),
            "LDFLAGS": shlex.quote(str(self.prefix / f"python{tag}.dll")),
            "SETUPTOOLS_EXT_SUFFIX": f".cp{tag}-win_amd64.pyd",
        }

    def create(self, build_tools, packages):
        super().create(build_tools, packages)
        # micromamba lays out pure Python packages as on Linux, in a folder that differs from Lib
        # only by its case. Wine could take the one for the other.
        shutil.rmtree(self.prefix / "lib", ignore_errors=True)
        run(*self.emulator(), "winecfg", "-v", "win10")
