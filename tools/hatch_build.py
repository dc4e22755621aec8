"""Puts the compiled kernel into a wheel. Where it cannot be compiled, the wheel holds the sources alone."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileKernel(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        command = [sys.executable, str(Path(self.root, "tools", "compile_kernel.py"))]
        self._scratch = tempfile.TemporaryDirectory()
        target = Path(self._scratch.name, "native")
        if subprocess.run(command if version == "editable" else [*command, str(target)]).returncode:
            self.app.display_warning("The kernel was not compiled. It will work, but several times more slowly.")
        elif target.exists():
            build_data["force_include"][str(target)] = "liouville_kernel/_native"
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
