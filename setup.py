"""Compile cython_ext/*.pyx into tenrho._kernels.

TENRHO_OPENMP=0 builds serial kernels. TENRHO_SANITIZE=1 turns on Cython's bounds checks,
AddressSanitizer and UBSan.
"""

import os
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

SANITIZE = os.environ.get("TENRHO_SANITIZE") == "1"
SOURCES = Path("cython_ext")
PROBE = "#include <omp.h>\nint main(void) { return omp_get_max_threads() < 1; }\n"


class BuildKernels(build_ext):
    """Use OpenMP where a test program compiles and links with it."""

    def finalize_options(self):
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extensions(self):
        msvc = self.compiler.compiler_type == "msvc"
        # The error bounds assume that each operation rounds once, in the order written.
        compiling = ["/fp:precise"] if msvc else ["-O3", "-g0", "-ffp-contract=off"]
        linking = []
        if SANITIZE:
            linking = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
            compiling += ["-O1", "-g", "-fno-wrapv", "-fno-omit-frame-pointer", *linking]
        openmp = self.openmp_flags(msvc)
        if openmp is None:
            print("tenrho: no OpenMP, so the kernels are built serial", file=sys.stderr)
            openmp = [], []
        for extension in self.extensions:
            extension.extra_compile_args = compiling + openmp[0]
            extension.extra_link_args = linking + openmp[1]
        super().build_extensions()

    def openmp_flags(self, msvc):
        if os.environ.get("TENRHO_OPENMP") == "0":
            return None
        candidates = [(["-fopenmp"], ["-fopenmp"]), (["-Xpreprocessor", "-fopenmp"], ["-lomp"])]
        for compiling, linking in [(["/openmp"], [])] if msvc else candidates:
            with tempfile.TemporaryDirectory() as folder:
                source = Path(folder, "probe.c")
                source.write_text(PROBE)
                try:
                    objects = self.compiler.compile([str(source)], folder, extra_postargs=compiling)
                    self.compiler.link_executable(objects, "probe", folder, extra_postargs=linking)
                except (CompileError, LinkError):
                    continue
            return compiling, linking
        return None


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        [
            Extension(
                f"tenrho._kernels.{source.stem}",
                [source.as_posix()],
                include_dirs=[str(SOURCES)],
                depends=[header.as_posix() for header in SOURCES.glob("*.h")],
            )
            for source in sorted(SOURCES.glob("*.pyx"))
        ],
        build_dir="build/sanitize" if SANITIZE else "build/cython",
        include_path=[str(SOURCES)],
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
