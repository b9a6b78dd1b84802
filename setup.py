"""Compile cython_ext/*/*.pyx into tenrho._kernels.

TENRHO_THREADED=0 builds kernels that use no threads. Its older name, TENRHO_OPENMP, still works.
TENRHO_SANITIZE=1 turns on Cython's bounds checks, AddressSanitizer and UBSan.
"""

import os
import re
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SANITIZE = os.environ.get("TENRHO_SANITIZE") == "1"
THREADED = (os.environ.get("TENRHO_THREADED") or os.environ.get("TENRHO_OPENMP")) != "0"
SOURCES = Path("cython_ext")
INCLUDE = SOURCES / "include"
GENERATED = Path("build/sanitize" if SANITIZE else "build/cython")
PACKAGE = "tenrho._kernels"
# Cython's memoryview support is most of a module's C code, so it is compiled once, into this one.
SHARED = f"{PACKAGE}._cyutility"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": SANITIZE,
    "initializedcheck": SANITIZE,
    "wraparound": False,
    "cdivision": True,
    # The kernels are private, and code to inspect or pickle them would only slow the build.
    "binding": False,
    "auto_pickle": False,
    "show_performance_hints": not SANITIZE,
}
# The error bounds assume that each operation rounds once, in the order written. These flags are
# taken out of CFLAGS and LDFLAGS, since at the link they add code that changes the floating-point
# mode of the whole host, and not every compiler lets a later flag cancel that.
UNSAFE = re.compile(
    r"-Ofast|-ffast-math|-funsafe-math-optimizations|-ffp-model=.*|-mdaz-ftz|-mpc\d+"
    r"|-fsingle-precision-constant"
)
# These cancel the rest, and strict_math.h stops the build if any is left.
STRICT = ["-fno-fast-math", "-fno-unsafe-math-optimizations", "-ffp-contract=off"]


class BuildKernels(build_ext):
    """Build on every core, in strict floating point."""

    def finalize_options(self):
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def run(self):
        translated = cythonize(
            self.extensions,
            nthreads=self.parallel,
            build_dir=str(GENERATED),
            include_path=[str(INCLUDE)],
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        if self.editable_mode:
            # pip gives an empty build folder. With the last build in it, only changes compile.
            for output, in_place in self.get_output_mapping().items():
                if Path(in_place).exists():
                    Path(output).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copy2(in_place, output)
        super().run()

    def build_extensions(self):
        msvc = self.compiler.compiler_type == "msvc"
        mingw = not msvc and self.plat_name.startswith(("win", "mingw"))
        guard = str(INCLUDE / "strict_math.h")
        if msvc:
            compiling, linking = ["/fp:precise", f"/FI{Path(guard).resolve()}"], []
        else:
            for name in "compiler_so", "linker_so":
                kept = [flag for flag in getattr(self.compiler, name) if not UNSAFE.fullmatch(flag)]
                self.compiler.set_executable(name, kept)
            compiling = ["-O3", "-g0", *STRICT, "-include", guard]
            # strict_math.h takes the mathematical functions from Windows' own C library.
            linking = ["-lucrt", "-static-libgcc"] if mingw else ["-pthread"]
        if SANITIZE:
            linking += ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
            compiling += ["-O1", "-g1", "-fno-wrapv", "-fno-omit-frame-pointer", *linking]
        compiling.append(f"-DTENRHO_THREADED={THREADED:d}")
        depends = [self.recorded(compiling + linking), *map(str, SOURCES.glob("*/*.h"))]
        for extension in self.extensions:
            # The shared module is the largest, and holds none of our loops.
            light = ["-O1"] if extension.name == SHARED and not msvc else []
            extension.extra_compile_args = compiling + light
            extension.extra_link_args = linking
            extension.depends = depends
        super().build_extensions()

    def recorded(self, flags):
        """A file that changes when the flags do, so that no stale object is kept."""
        record, text = GENERATED / "flags", " ".join(flags)
        if not record.exists() or record.read_text() != text:
            record.write_text(text)
        return str(record)


# Cython's worker processes may import this file.
if __name__ == "__main__":
    kernels = [
        Extension(
            f"{PACKAGE}.{source.parent.name}.{source.stem}",
            [source.as_posix()],
            include_dirs=[str(source.parent)],
        )
        for source in sorted(SOURCES.glob("*/*.pyx"))
    ]
    setup(cmdclass={"build_ext": BuildKernels}, ext_modules=[Extension(SHARED, []), *kernels])
