"""Compiles the hot modules with mypyc. Everything else about the package is in pyproject.toml.

STREAMS_BUILD=compiled insists on compiling and STREAMS_BUILD=interpreted skips it. Otherwise the
modules are compiled if a C compiler works here. Any other failure fails the build.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import CCompilerError, ExecError, PlatformError

# Compiled as one unit, so that calls between them are direct C calls.
HOT = [
    "streams/fix/**/*.py",
    "streams/avro/*.py",
    "streams/records/*.py",
    "streams/lifecycle/**/*.py",
    "streams/results/*.py",
    "streams/store/*.py",
    "streams/pipeline/*.py",
    "streams/logs/entries.py",
    "streams/logs/merge.py",
    "streams/logs/timing.py",
    "streams/logs/drive.py",
    "streams/metrics/histogram.py",
    "streams/metrics/labels.py",
    "streams/metrics/tally.py",
    "streams/kafka/client/outlet.py",
    "streams/kafka/log/*.py",
    "streams/kafka/sequencer/router.py",
    "streams/kafka/sequencer/passwords.py",
    "streams/kafka/worker/changelog.py",
    "streams/kafka/worker/inbox.py",
    "streams/kafka/worker/journal.py",
    "streams/kafka/worker/publisher.py",
    "streams/kafka/worker/rerun.py",
    "streams/kafka/worker/task.py",
]
COLD = [
    "__init__.py",
    "declared.py",
    "streams/records/fields.py",
    "streams/fix/dictionary/extension.py",
    "streams/fix/dictionary/model.py",
    "streams/fix/dictionary/quickfix_xml.py",
    "streams/fix/dictionary/standard.py",
    "streams/fix/dictionary/xml_tree.py",
    "streams/fix/parsing/grammar.py",
    "streams/avro/files.py",
    "streams/avro/schema.py",
    "streams/avro/reader.py",
    "streams/avro/registry.py",
    "streams/kafka/log/checkpoint.py",
]
# mypyc's checks make even a one-line function look large to GCC.
INLINING = ["--param=max-inline-insns-auto=60", "--param=inline-unit-growth=100"]
# The first that works is used. Hidden symbols let calls be direct and inlined, and link-time
# optimisation spreads the one large C file over every core.
FLAG_CHOICES = [
    ["-fvisibility=hidden", "-flto=auto", "-fno-plt", *INLINING],
    ["-fvisibility=hidden"],
    [],
]
ON_ERROR = ["CPy_AddTraceback", "CPy_TypeErrorTraceback", "CPy_AttributeError"]  # in mypyc's C


def hot_modules() -> list[str]:
    paths = sorted(path for pattern in HOT for path in Path().glob(pattern))
    return [path.as_posix() for path in paths if not any(map(path.match, COLD))]


def compiler_works(flags: list[str]) -> bool:
    """Build an empty extension, which takes the compiler, the linker and Python's headers."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        module = Extension("probe", [str(source)], extra_compile_args=flags, extra_link_args=flags)
        probe = build_ext(Distribution({"ext_modules": [module]}))
        probe.build_lib = probe.build_temp = folder
        probe.ensure_finalized()
        try:
            probe.run()
        except (CCompilerError, ExecError, PlatformError, OSError):
            return False
    return True


def cold_code_header(source: Path) -> Path:
    """Tells the compiler which code seldom runs.

    What runs once, at import, is a quarter of the C, and GCC need not optimise it. What raises an
    error is moved out of the way, which makes the hot code compact and small enough to inline.
    """
    code = source.read_text()
    at_import = sorted(set(re.findall(r"CPyDef_\w+___top_level__", code)))
    lines = [
        '#include "CPy.h"',
        *(f"__typeof__({name}) {name} __attribute__((cold));" for name in ON_ERROR if name in code),
        "#ifndef __clang__",
        *(f'char {name}(void) __attribute__((optimize("O0")));' for name in at_import),
        "#endif",
    ]
    header = source.with_name("cold_code.h")
    header.write_text("\n".join(lines) + "\n")
    return header


def extensions() -> list[Extension]:
    build = os.environ.get("STREAMS_BUILD", "")
    if build not in ("", "compiled", "interpreted"):
        sys.exit(f"STREAMS_BUILD is {build!r}; it must be 'compiled', 'interpreted' or unset.")
    if build == "interpreted":
        return []
    flags = next(filter(compiler_works, FLAG_CHOICES), None)
    if flags is None:
        problem = "No C compiler with Python's headers works here"
        if build == "compiled":
            sys.exit(f"{problem}. Install them (on Debian: gcc and python3-dev).")
        print(f"{problem}: quote-streams will run interpreted, and slower.", file=sys.stderr)
        return []

    from mypyc.build import mypycify

    # The libraries that the package uses are not installed while it is being built.
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    modules = mypycify(
        [*options, *hot_modules()], opt_level="3", debug_level="0", group_name="streams.hot"
    )
    unit = modules[0]  # the others only load their part of it
    unit.extra_link_args = [*unit.extra_link_args, *flags]
    unit.extra_compile_args = [*unit.extra_compile_args, *flags]
    if flags:
        # Nobody reads warnings about generated code, and checking its indentation takes minutes.
        unit.extra_compile_args += ["-w", "-Wno-misleading-indentation"]
        unit.extra_compile_args += ["-include", str(cold_code_header(Path(unit.sources[0])))]
    return modules


class BuildWithSchemas(build_py):
    """Ships `schemas/` as `streams/schemas/`."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            self.copy_tree("schemas", str(Path(self.build_lib, "streams", "schemas")))


setup(ext_modules=extensions(), cmdclass={"build_py": BuildWithSchemas})
