"""Open JupyterLab on the syllabus: jupyter lab --config .binder/jupyter_lab_config.py"""

import os
from pathlib import Path

c = get_config()  # noqa: F821  # Jupyter provides the name

here = Path(__file__).resolve().parent
c.ServerApp.root_dir = str(here.parent)
c.LabApp.default_url = "/lab/tree/notebooks/README.md"
c.LabApp.app_settings_dir = str(here)  # overrides.json shows Markdown pages rendered
if os.name == "posix":  # no login shell, which would reset the path and so lose `pwt`
    c.ServerApp.terminado_settings = {"shell_command": [os.environ.get("SHELL", "sh")]}
