"""Builds the kernel. Everything else is declared in pyproject.toml."""

from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class BuildKernel(build_ext):
    def build_extension(self, extension):
        # A fused multiply-add would round differently from the interpreted kernel, and void
        # the predicates' error bounds.
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = ["/O2", "/fp:strict"]
        else:
            extension.extra_compile_args = [
                "-O3",
                "-g0",
                "-ffp-contract=off",
                "-fno-math-errno",
                "-fno-trapping-math",
            ]
        super().build_extension(extension)


sources = sorted(path.as_posix() for path in Path("gishull/kernel").glob("*.py"))
kernel = Extension("gishull.kernel._native", ["gishull/kernel/_native.pyx"], depends=sources)
(kernel,) = cythonize([kernel], build_dir="build")
kernel.optional = True  # with no compiler, the same files run interpreted

setup(ext_modules=[kernel], cmdclass={"build_ext": BuildKernel})
