"""A project's folder: what lies where, whether it may be written, and that nothing is written outside it."""

import errno
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from scanward.errors import ProjectError
from scanward.formats.project_files import LOCK, SIDE_FILES, STORE
from scanward.project.storage.database import FULL, READ_ONLY, NotWritableError

ORIGINALS, TEMPLATES, MODELS, BACKUPS = "originals", "templates", "models", "backups"
OWN_MODELS = "own"
LONGEST_NAME_BYTES = 200
NETWORK_FILE_SYSTEMS = re.compile(r"nfs|cifs|smb|afp|afs|9p|ceph|lustre|davfs|webdav|vboxsf|virtiofs|fuse\.|macfuse")
WINDOWS_REMOTE_DRIVE = 4
WINDOWS_ACCESS_DENIED, WINDOWS_IN_USE = 5, (32, 33)
ATTEMPTS, PAUSE_SECONDS = 25, 0.2
"""Together longer than an idle worker keeps a file open."""
ROOM_TO_OPEN_BYTES = 128 * 1024
"""What SQLite needs to start its write-ahead log."""


class FileInUseError(ProjectError):
    """A file of the project that Windows will not remove or rename, because a program has it open."""

    def __init__(self, folder: Path, file: Path) -> None:
        super().__init__(folder, f"another program has {file.name} open; close it there and try again")
        self.file = file


def is_project(folder: Path) -> bool:
    """True of a damaged one as well, so that it is never taken for a folder of scans or created afresh."""
    return (folder / STORE).exists() or ((folder / ORIGINALS).is_dir() and (folder / BACKUPS).is_dir())


def require_project(folder: Path) -> None:
    if not folder.exists():
        raise ProjectError(folder, "there is no such project. Check the name of the folder")
    if not is_project(folder):
        raise ProjectError(folder, f"this is not a Scanward project. Choose the folder that holds {STORE}")


def inside(folder: Path, *names: str) -> Path:
    """A path in the resolved `folder`. A project may come from anyone, so its names and links are not trusted."""
    path = folder.joinpath(*names)
    if path.resolve() != path or folder not in path.parents:
        raise ProjectError(folder, f"“{'/'.join(names)}” is a link or leads out of the project, so it is not used")
    return path


def refuse_links(folder: Path) -> None:
    for name in (STORE, LOCK, ORIGINALS, TEMPLATES, MODELS, BACKUPS):
        inside(folder, name)
    for name in (STORE, LOCK):
        for suffix in SIDE_FILES:
            inside(folder, name + suffix)
    # Models are written by their owners, who get a plain path.
    for parent, folders, files in os.walk(folder / MODELS):
        for name in folders + files:
            inside(folder, *Path(parent, name).relative_to(folder).parts)


def safe_name(name: str) -> str:
    """A file name that every system accepts and that cannot leave its folder."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name.encode(errors="replace").decode()).strip(" .") or "_"
    if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name, re.IGNORECASE):
        name = f"_{name}"
    return name.encode()[-LONGEST_NAME_BYTES:].decode(errors="ignore")


def remove(path: Path) -> None:
    is_folder = path.is_dir() and not path.is_symlink()
    patiently(partial(shutil.rmtree, path) if is_folder else partial(path.unlink, missing_ok=True))


def remove_all(paths: Iterable[Path]) -> None:
    """One that cannot be removed raises, but not before the others have gone."""
    with ExitStack() as removals:
        for path in paths:
            removals.callback(remove, path)


def discard_project(folder: Path) -> None:
    """Takes away a project that was just made and could not be finished. Hidden files that were there before stay."""
    with suppress(OSError):
        remove_all(folder / name for name in (STORE, LOCK, ORIGINALS, TEMPLATES, MODELS, BACKUPS))
        folder.rmdir()


def patiently(change: Callable[[], object]) -> None:
    """Waits for a worker or a virus scanner to let go of a file. For a folder, Windows calls that "access denied"."""
    for _ in range(ATTEMPTS - 1):
        try:
            change()
        except OSError as error:
            if getattr(error, "winerror", None) not in (*WINDOWS_IN_USE, WINDOWS_ACCESS_DENIED):
                raise
            time.sleep(PAUSE_SECONDS)
        else:
            return
    change()


@contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    """Turns the system's complaints into a cause and a remedy."""
    try:
        yield
    except OSError as error:
        if getattr(error, "winerror", None) in WINDOWS_IN_USE:
            raise FileInUseError(folder, Path(error.filename or folder)) from error
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise NotWritableError(folder, FULL) from error
        if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
            raise NotWritableError(folder, READ_ONLY) from error
        raise ProjectError(folder, f"the project cannot be written: {error.strerror or error}") from error


def require_writable(folder: Path) -> None:
    """Finds out by writing: `os.access` knows nothing of Windows's access lists, of quotas or of a full disk."""
    probe = folder / f".{secrets.token_hex(6)}.probe"
    try:
        with writing_in(folder), probe.open("xb") as file:
            file.write(os.urandom(ROOM_TO_OPEN_BYTES))  # Zeros take no room on a drive that compresses.
    finally:
        with suppress(OSError):
            probe.unlink()


def is_shared_drive(folder: Path) -> bool:
    """SQLite's write-ahead log needs shared memory, which machines on a network don't have."""
    if sys.platform == "win32":
        import ctypes

        remote = ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == WINDOWS_REMOTE_DRIVE
        return folder.drive.startswith("\\\\") or remote
    holders = [(len(point), kind) for point, kind in mounts() if folder.is_relative_to(point)]
    return not holders or bool(NETWORK_FILE_SYSTEMS.match(max(holders)[1]))


def mounts() -> list[tuple[str, str]]:
    """Mount points with their file systems; none where the system won't say."""
    try:
        if sys.platform == "linux":
            rows = [line.split() for line in Path("/proc/mounts").read_text(errors="replace").splitlines()]
            return [(row[1].replace("\\040", " "), row[2]) for row in rows]
        listing = subprocess.run(["/sbin/mount"], capture_output=True, text=True, timeout=5, check=False).stdout
        return re.findall(r" on (.+) \((\w+)", listing)
    except (OSError, subprocess.TimeoutExpired):
        return []
