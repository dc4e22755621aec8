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

_SOURCES = Path(__file__).resolve().parent.parent / "kernel"
sys.path.insert(0, str(_SOURCES))  # a wheel is built before anything is installed

from liouville_kernel import native  # noqa: E402

# What an ordinary request runs. Each module more makes the installation longer.
_COMPILED = (
    "algebra/*.py",
    "expressions/*.py",
    "functions/*.py",
    "syntax/*.py",
    "fields/*.py",
    "integrals/*.py",
    "substitutions/on_*/*.py",
    "risch/*.py",
    "risch/reduction/*.py",
    "risch/equation/*.py",
    "risch/transcendental/*.py",
    "risch/algebraic/*.py",
    "present/*.py",
    "indefinite/*.py",
    "continuity/*.py",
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
    "algebra/affine.py",
    "algebra/cylinders.py",
    "algebra/determinants.py",
    "algebra/euler_integral.py",
    "algebra/hypergeometric_equation.py",
    "algebra/numerics.py",
    "syntax/structured.py",
    "fields/fork.py",
    "fields/solutions.py",
    "on_trees/dependent.py",
    "indefinite/special_solutions.py",
    "indefinite/lambert.py",
    "indefinite/power_series.py",
    "present/special.py",
    "indefinite/special.py",
    "integrals/simple_poles.py",
    "integrals/special.py",
    "on_fields/chart.py",
    "on_fields/next_chart.py",
)
# Where most of the time goes. These are compiled together with mypyc's own library, and optimised further.
_ARITHMETIC = ("packed", "layout", "rationals", "flat", "polynomials", "ring", "tree")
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


def _units(sources: list[str]) -> list[tuple[list[str], list[str]]]:
    """The library's files in a few groups, each with its flags. A group reads the same long headers only once."""
    generated = [source for source in sources if Path(source).name.startswith("__native")]
    busiest = [source for source in generated if Path(source).stem.rpartition("___")[2] in _ARITHMETIC]
    others = sorted((source for source in generated if source not in busiest), key=os.path.getsize, reverse=True)
    count = min(2 * (os.cpu_count() or 1), len(others))
    runtime = [source for source in sources if source not in generated]
    return [([*runtime, *busiest], ["-O2"]), *((others[index::count], []) for index in range(count))]


def _build(extensions: list[Any], work: Path, target: Path) -> None:
    """setuptools would compile the files of one library one after another."""
    from distutils.ccompiler import new_compiler
    from distutils.sysconfig import customize_compiler, get_config_var, get_python_inc

    compiler = new_compiler()
    customize_compiler(compiler)
    compiler.add_include_dir(get_python_inc())

    def compile_unit(extension: Any, sources: list[str], more: list[str]) -> Any:
        flags = [*extension.extra_compile_args, "-w", "-fno-plt", *(_GCC_FLAGS if _is_gcc() else ()), *more]
        flags += [word for source in sources[:-1] for word in ("-include", source)]
        return compiler.compile(sources[-1:], str(work), include_dirs=extension.include_dirs, extra_postargs=flags)

    library, *stubs = extensions
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [[pool.submit(compile_unit, library, *unit) for unit in _units(library.sources)]]
        jobs += [[pool.submit(compile_unit, stub, stub.sources, [])] for stub in stubs]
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
    print("Compiling the kernel, which takes a few minutes", file=sys.stderr)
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
