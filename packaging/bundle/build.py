"""Builds the bundle for a computer without Python, tries it, and packs it.

python3 packaging/run.py setup bundle
.venv/bin/python packaging/bundle/build.py [FOLDER]
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from scanward import __version__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
DEMO = ROOT / "resources" / "scanward_resources" / "demo"


def build(out: Path) -> Path:
    with tempfile.TemporaryDirectory() as work:
        options = ["--noconfirm", "--log-level", "WARN", "--distpath", str(out), "--workpath", work]
        subprocess.run([sys.executable, "-m", "PyInstaller", *options, HERE / "scanward.spec"], check=True)
    bundle = out / "scanward"
    for name in ("LICENSE", "README.md"):
        shutil.copyfile(ROOT / name, bundle / name)
    shutil.copytree(ROOT / "docs", bundle / "docs")
    return bundle


def try_out(bundle: Path) -> None:
    """A module or a model that was left out shows only when it is needed, so a scan goes all the way to a PDF."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    with tempfile.TemporaryDirectory() as folder:

        def run(*arguments: str | Path, expect: str = "") -> None:
            command = [bundle / "scanward", *arguments]
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
            if done.returncode or expect.encode() not in done.stdout:
                sys.exit(f"The bundle fails at `scanward {' '.join(map(str, arguments))}`:\n{done.stderr.decode()}")

        run("doctor")
        run("template", "check", "lab-results", expect="is valid")
        run("project", "create", "trial")
        run("project", "add", "trial", DEMO / "pages" / "ecg-1.jpg", DEMO / "templates" / "ecg.odl")
        run("project", "run", "trial")
        run("project", "export", "trial", expect=",ok,")
        run("project", "export", "trial", "--to", "xlsx", "--out", "values.xlsx")
        run("project", "export", "trial", "--to", "pdf", "--out", "pages")
        run("layout", "pages", "--to", "json", expect="bpm")
        run("columns", "apply", DEMO / "columns" / "typed-en-1.txt", "--out", "columns")
        run("prose", "apply", DEMO / "text" / "archive-letter.txt", "--lang", "en", expect="sentences")


def pack(bundle: Path) -> str:
    name = f"scanward-{__version__}-{platform.system()}-{platform.machine()}".lower()
    kind = "zip" if sys.platform == "win32" else "gztar"
    return shutil.make_archive(str(bundle.with_name(name)), kind, bundle.parent, bundle.name)


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds the bundle for this kind of computer.")
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist", help="where it goes; by default dist/")
    parser.add_argument("--no-archive", action="store_true", help="leave it as a folder only")
    options = parser.parse_args()
    bundle = build(options.folder.resolve())
    try_out(bundle)
    print(bundle if options.no_archive else pack(bundle))


if __name__ == "__main__":
    main()
