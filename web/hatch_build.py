"""Hatch's build hook: builds the workbench into a wheel, where Node is installed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

WITHOUT = "so this decsim will have no workbench"


class WorkbenchHook(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":  # `decsim workbench` builds it there, on demand
            return
        web, node = Path(self.root, "web"), shutil.which("node")
        variables = {**os.environ, "PYTHON": sys.executable}
        if node is None:
            self.app.display_warning(f"Node is not installed, {WITHOUT}")
        elif subprocess.run([node, web / "build.mjs"], env=variables).returncode:
            self.app.display_warning(f"web/build.mjs has failed, {WITHOUT}")
        else:
            build_data["force_include"][str(web / "dist")] = "decsim/data/workbench"
