#!/usr/bin/env python3
"""Sets Scanward up in .venv, inside this checkout, and runs it. Needs only Python 3.11 or newer.

python3 packaging/run.py                   open the demo
python3 packaging/run.py gui [PATH...]     open the window on a project or on files
python3 packaging/run.py test [ARGUMENTS]  run the tests
python3 packaging/run.py setup [EXTRA...]  only install, with extras such as neural
python3 packaging/run.py ARGUMENTS         run `scanward ARGUMENTS`
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
STAMP = VENV / "scanward-installed.txt"
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"
# For the whole suite. A file keeps to one process, so that its fixtures are made once.
SIDE_BY_SIDE = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")
OLDEST_PYTHON = (3, 11)
"""Every pinned version has a wheel for this one."""

# How pip names a requirement that it could not meet: by itself, or as one side of a conflict.
UNMET = re.compile(r"(?:No matching distribution found for|depends on) ([\w.\[\]<>=!~,*-]+)")
NO_CONNECTION = "Retrying ("
PIP_LINES_SHOWN = 20

# Qt's wheels leave these to the system. Each has its package on Debian and Ubuntu, and on Fedora.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libX11.so.6": ("libx11-6", "libX11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libzstd.so.1": ("libzstd1", "libzstd"),
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
FONT_PACKAGES = ("fonts-dejavu-core", "dejavu-sans-fonts")
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def say(message: str) -> None:
    print(f"run.py: {message}", file=sys.stderr, flush=True)


def succeeds(*command: str | Path) -> bool:
    """Its output goes to standard error, which keeps standard output for Scanward's results."""
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, env=environment) == 0


def captured(*command: str | Path) -> tuple[bool, str]:
    """Runs a command quietly. Returns whether it succeeded, and all that it printed."""
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False
    )
    return done.returncode == 0, done.stdout.decode(errors="replace")


def pip(*arguments: str | Path) -> tuple[bool, str]:
    return captured(program("python"), "-m", "pip", "--disable-pip-version-check", *arguments)


def program(name: str) -> Path:
    return VENV / "Scripts" / f"{name}.exe" if os.name == "nt" else VENV / "bin" / name


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_for_qt(on_screen: bool) -> list[tuple[str, str]]:
    if not sys.platform.startswith("linux"):
        return []
    libraries = {**QT_LIBRARIES, **(X11_LIBRARIES if on_screen else {})}
    missing = [packages for library, packages in libraries.items() if not loads(library)]
    if not any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in FONT_FOLDERS):
        missing.append(FONT_PACKAGES)
    return missing


def install_system_packages(packages: list[tuple[str, str]]) -> str:
    """Installs them as root with apt. Otherwise returns the command to run: this script never asks for a password."""
    debian, fedora = (sorted(set(names)) for names in zip(*packages, strict=True))
    if not shutil.which("apt-get"):
        start = "sudo dnf install" if shutil.which("dnf") else "your package manager's equivalent of: dnf install"
        return f"{start} {' '.join(fedora)}"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        say(f"installing the system packages {', '.join(debian)}")
        succeeds("apt-get", "update", "-qq")
        if succeeds("apt-get", "install", "-y", "-qq", "--no-install-recommends", *debian):
            return ""
    return f"sudo apt-get update && sudo apt-get install {' '.join(debian)}"


def prepare_qt(on_screen: bool) -> None:
    missing = missing_for_qt(on_screen)
    command = install_system_packages(missing) if missing else ""
    if not command:
        return
    advice = f"Qt needs system packages that are missing. Install them with\n\n    {command}\n"
    if any(packages in QT_LIBRARIES.values() for packages in missing):
        sys.exit(f"run.py: {advice}")
    say(advice)  # Fonts may lie elsewhere, and Wayland does without the libraries for X11.


def create_environment() -> None:
    if importlib.util.find_spec("ensurepip") is None:
        command = install_system_packages([("python{}.{}-venv".format(*sys.version_info), "python3-pip")])
        if command:
            sys.exit(f"run.py: this Python cannot make a virtual environment yet. First run\n\n    {command}\n")
    say(f"making {VENV}")
    # A folder is emptied only where it is a virtual environment, and one that no longer works.
    venv.create(VENV, clear=(VENV / "pyvenv.cfg").exists(), symlinks=os.name != "nt", with_pip=True)


def environment_works() -> bool:
    return program("python").exists() and captured(program("python"), "-c", "import pip")[0]


def environment_version() -> tuple[int, int]:
    _, printed = captured(program("python"), "-c", "import sys; print(*sys.version_info[:2])")
    major, minor = printed.split()[-2:]
    return int(major), int(minor)


def environment_is_empty() -> bool:
    listed, packages = pip("freeze")
    return listed and not packages.strip()


def dotted(version: tuple[int, int]) -> str:
    return "{}.{}".format(*version)


def older_pythons(version: tuple[int, int]) -> Iterator[list[str]]:
    """The commands that start the installed Pythons before `version`, from the oldest that Scanward runs on."""
    major, oldest_minor = OLDEST_PYTHON
    for minor in range(oldest_minor, version[1]):
        name = dotted((major, minor))
        for launcher, *options in ([f"python{name}"], ["py", f"-{name}"]):
            path = shutil.which(launcher)
            if path and captured(path, *options, "-c", "import ensurepip")[0]:
                yield [path, *options]


def has_wheel(requirement: str, version: tuple[int, int]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--no-deps", "--only-binary", ":all:", "--python-version", dotted(version), "--dest", folder]
        return pip("download", *options, requirement)[0]


def package_without_wheel(report: str, version: tuple[int, int]) -> str:
    """The package in pip's report of a failure that has no wheel for this Python, if that was the cause.

    pip uses the same words when it is offline. So only a wheel that it does find, for another Python, is proof.
    """
    if NO_CONNECTION in report:
        return ""
    for requirement in dict.fromkeys(UNMET.findall(report)):
        if not has_wheel(requirement, version) and has_wheel(requirement, OLDEST_PYTHON):
            return re.split(r"[^\w.-]", requirement)[0]
    return ""


def install(extras: list[str]) -> str:
    """Returns "" on success, or the package that has no wheel for the environment's Python. Other failures exit."""
    project = f"{ROOT}[{','.join(extras)}]" if extras else ROOT
    # Wheels only: a build from source takes hours and a compiler.
    command: list[str | Path] = ["install", "--only-binary", ":all:", "--editable", project]
    installed, report = pip(*command, "--constraint", CONSTRAINTS)
    pins_only = os.environ.get("CI")
    if not installed and not pins_only:
        installed, report = pip(*command)
        if installed:
            say("the pinned versions could not be installed here, so pip chose others")
    if installed:
        return ""
    if package := package_without_wheel(report, environment_version()):
        return package
    print(*report.splitlines()[-PIP_LINES_SHOWN:], sep="\n", file=sys.stderr)
    failure = "the pinned versions could not be installed" if pins_only else "the installation failed"
    sys.exit(f"run.py: {failure}; pip's message is above. It needs the network and 2 GB of disk")


def install_with_any_python(extras: list[str]) -> None:
    """Wheels for a new Python come months late. Where one is lacking, an older Python makes the environment again."""
    package = install(extras)
    if not package:
        return
    version = environment_version()
    problem = f"{package} has no wheel for Python {dotted(version)}"
    remedy = f"run this again with Python {dotted(OLDEST_PYTHON)} installed"
    if not environment_is_empty():  # What it holds may be somebody's own.
        sys.exit(f"run.py: {problem}, so delete {VENV} and {remedy}.")
    for python in older_pythons(version):
        say(f"{problem}; trying {' '.join(python)}")
        if succeeds(*python, "-m", "venv", "--clear", VENV) and not install(extras):
            return
    sys.exit(f"run.py: {problem}, so {remedy}.")


def fingerprint() -> str:
    """The checkout's place counts, since an environment that was moved still points to the old one."""
    parts = (os.fsencode(ROOT), (ROOT / "pyproject.toml").read_bytes(), CONSTRAINTS.read_bytes())
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


def set_up(extras: list[str]) -> None:
    """Does nothing when all is as it was installed, so that later runs start at once and work offline."""
    stamp, *installed = (STAMP.read_text().split() if STAMP.exists() else None) or [""]
    if stamp == fingerprint() and set(extras) <= set(installed) and program("python").exists():
        return
    if not environment_works():
        create_environment()
    wanted = sorted({*extras, *installed})
    say("installing Scanward and its libraries; the first time takes a few minutes")
    install_with_any_python(wanted)
    STAMP.write_text(" ".join([fingerprint(), *wanted]))


def become(*command: str | Path) -> int:
    if os.name != "nt":
        os.execv(command[0], command)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("run.py: Scanward needs Python 3.11 or newer, and this is {}.{}".format(*sys.version_info))
    action, *rest = arguments or ["gui", "--demo"]
    if action in ("gui", "test"):
        prepare_qt(on_screen=action == "gui")
    set_up(rest if action == "setup" else ["test"] if action == "test" else [])
    if action == "setup":
        return 0
    if action == "gui":
        return become(program("scanward-gui"), *rest)
    if action == "test":
        os.chdir(ROOT)
        os.environ["PATH"] = f"{program('python').parent}{os.pathsep}{os.environ.get('PATH', '')}"
        return become(program("python"), "-m", "pytest", *(rest or SIDE_BY_SIDE))
    return become(program("scanward"), *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"run.py: {error}")
