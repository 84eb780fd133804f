"""Libraries that fail to load, as they do on Windows without the Visual C++ runtime."""

import os
import subprocess
import sys

NOT_FOUND = "DLL load failed while importing {}: The specified module could not be found."


def run_without(library, folder, program, *arguments):
    """Runs Python code in a process in which, as in its workers, importing the library fails."""
    (folder / "broken").mkdir(exist_ok=True)
    (folder / "broken" / f"{library}.py").write_text(f"raise ImportError({NOT_FOUND.format(library)!r})")
    environment = {**os.environ, "PYTHONPATH": str(folder / "broken"), "QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120)
