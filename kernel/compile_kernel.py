"""Compile the kernel's busiest modules with mypyc: `compile_kernel.py [FOLDER]`.

With no folder, the result goes where `liouville_kernel.native` looks for it, unless what is there is current.
"""

import contextlib
import io
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

from liouville_kernel import native
from tune_c import PREAMBLE, tuned

_SOURCES = Path(__file__).resolve().parent
# What an ordinary request runs. Each module more makes the installation longer.
_COMPILED = (
    "algebra/*.py",
    "expressions/*.py",
    "functions/*.py",
    "syntax/*.py",
    "fields/*.py",
    "integrals/*.py",
    "substitutions/*/*.py",
    "risch/*.py",
    "risch/reduction/*.py",
    "risch/equation/*.py",
    "risch/transcendental/*.py",
    "risch/algebraic/*.py",
    "present/*.py",
    "indefinite/*.py",
    "requests/calculus.py",
    "requests/exchange.py",
    "service/dispatch.py",
    "service/incoming.py",
    "service/results.py",
    "service/tickets.py",
    "service/transport.py",
    "service/workers/jobs.py",
    "service/workers/nursery.py",
    "service/workers/pool.py",
    "service/workers/wire.py",
)
_INTERPRETED = (
    "*/__init__.py",
    "algebra/cylinders.py",
    "algebra/numerics.py",
    "syntax/structured.py",
    "fields/fork.py",
    "present/special.py",
    "indefinite/special.py",
    "integrals/simple_poles.py",
    "integrals/special.py",
    "on_fields/chart.py",
    "on_fields/next_chart.py",
)
_RUNTIME = "runtime.c"
_HARMLESS = "Treating generator comprehension as list"
# What optimisation level 2 adds that makes the common paths shorter and denser, and costs the build little.
_GCC_FLAGS = [
    *("-freorder-blocks-and-partition", "-freorder-functions", "-freorder-blocks-algorithm=stc"),
    *("-fpeephole2", "-fipa-ra", "-fexpensive-optimizations", "-ftree-vrp"),
]


def _sources() -> list[Path]:
    found = [path for pattern in _COMPILED for path in sorted(Path(native.PACKAGE).glob(pattern))]
    return [path.relative_to(_SOURCES) for path in found if not any(map(path.match, _INTERPRETED))]


def _translate(sources: list[Path], work: Path) -> list[Any]:
    """C files, described as setuptools extensions: one library, then a stub for each module."""
    import setuptools  # noqa: F401  mypyc looks for it among the loaded modules
    from mypyc.build import mypycify

    os.environ["MYPYPATH"] = str(_SOURCES.parent / "protocol")
    names = [str(source) for source in sources]
    options = ["--config-file=", "--ignore-missing-imports", "--no-site-packages", f"--cache-dir={work / 'mypy'}"]
    messages = io.StringIO()
    try:
        with contextlib.redirect_stdout(messages):
            extensions: list[Any] = mypycify(
                [*options, *names],
                opt_level="1",  # level 2 takes far longer to build, for little gain
                debug_level="0",
                multi_file=True,
                group_name=native.LIBRARY.removesuffix("__mypyc"),
                target_dir=str(work / "c"),
            )
    finally:
        sys.stderr.writelines(line for line in messages.getvalue().splitlines(True) if _HARMLESS not in line)
    return extensions


def _bundled(sources: list[str], work: Path) -> list[str]:
    """The modules' files joined into a few, since each file costs a reading of the same long headers."""
    modules = sorted((source for source in sources if "___" in Path(source).name), key=os.path.getsize, reverse=True)
    texts = tuned([Path(source).read_text(encoding="utf-8") for source in modules])
    count = min(2 * (os.cpu_count() or 1), len(modules))
    bundles = {f"bundle{index}.c": [PREAMBLE, *texts[index::count]] for index in range(count)}
    bundles[_RUNTIME] = [f'#include "{source}"\n' for source in sources if source not in modules]
    for name, parts in bundles.items():
        (work / name).write_text("".join(parts), encoding="utf-8")
    return [str(work / name) for name in bundles]


def _build(extensions: list[Any], work: Path, target: Path) -> None:
    """setuptools would compile the files of one library one after another."""
    from distutils.ccompiler import new_compiler
    from distutils.sysconfig import customize_compiler, get_config_var, get_python_inc

    compiler = new_compiler()
    customize_compiler(compiler)
    compiler.add_include_dir(get_python_inc())
    compiler.add_include_dir(str(_SOURCES))

    def compile_file(extension: Any, source: str) -> Any:
        flags = [*extension.extra_compile_args, "-w", "-fno-plt", *(_GCC_FLAGS if _is_gcc() else ())]
        if Path(source).name == _RUNTIME:
            flags.append("-O2")
        return compiler.compile([source], str(work), include_dirs=extension.include_dirs, extra_postargs=flags)

    extensions[0].sources = _bundled(extensions[0].sources, work)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [[pool.submit(compile_file, each, source) for source in each.sources] for each in extensions]
        for extension, objects in zip(extensions, jobs, strict=True):
            name = extension.name + get_config_var("EXT_SUFFIX")
            compiler.link_shared_object([job.result()[0] for job in objects], str(target / name))


def _compiler() -> str:
    return (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]


@cache
def _is_gcc() -> bool:
    version = subprocess.run([_compiler(), "--version"], capture_output=True, text=True).stdout
    return "Free Software Foundation" in version


def _missing_tool() -> str | None:
    if not shutil.which(_compiler()):
        return f"the C compiler {_compiler()}"
    return None if Path(sysconfig.get_path("include"), "Python.h").exists() else "Python.h"


def main(arguments: list[str]) -> str | None:
    """Returns the reason for a failure."""
    if os.environ.get("LIOUVILLE_COMPILED") == "0":
        return None
    destination = Path(arguments[0] if arguments else native.FOLDER).resolve()
    sources = _sources()
    modules = [".".join(path.with_suffix("").parts) for path in sources]
    manifest, record = "\n".join([native.digest_of(modules), *modules, ""]), destination / native.MANIFEST
    if record.exists() and record.read_text(encoding="ascii") == manifest:
        return None
    if arguments and destination.exists() and not record.exists():
        return f"{destination} exists and holds no compiled kernel; name a new folder."
    if missing := _missing_tool():
        return f"The kernel cannot be compiled without {missing}."
    print("Compiling the kernel, which takes a minute or two", file=sys.stderr)
    os.chdir(_SOURCES)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        _build(_translate(sources, work), work, work / "built")
        shutil.rmtree(destination, ignore_errors=True)
        shutil.move(work / "built", destination)
    record.write_text(manifest, encoding="ascii")
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
