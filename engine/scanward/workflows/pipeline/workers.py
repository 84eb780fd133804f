"""Worker processes, so that a reader that crashes or hangs costs one page and nothing else."""

import multiprocessing
import os
import secrets
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, Protocol, TypeVar

from scanward.errors import ReaderError, ScanwardError
from scanward.native_libraries import load_problem

T = TypeVar("T")

POLL_SECONDS, TIDY_AFTER_SECONDS = 0.05, 2.0
NICENESS = 5
# A page in work takes up to half a gigabyte.
MOST_PAGES_AT_ONCE = 8

_NAME = "scanward-worker"

when_idle: list[Callable[[], None]] = []
"""Run in a worker that has had nothing to do for a moment, to let go of open files."""


class Call(Protocol):
    """Somewhere to run a function: a worker process, this process or a cluster."""

    def __call__(
        self, function: Callable[..., Any], /, *arguments: Any, seconds: float, abandon: Callable[[], bool]
    ) -> Any: ...


class AbandonedError(Exception):
    """The caller no longer wants the result."""


def core_count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def pages_at_once() -> int:
    return min(core_count(), MOST_PAGES_AT_ONCE)


class _Worker:
    """One process, and the pipe to it."""

    def __init__(self) -> None:
        # A fork would inherit the window's threads and locks.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        # Tesseract needs the page as a file. A worker that is killed cannot remove that, so we must know where it is.
        self._scratch = Path(tempfile.gettempdir(), f"scanward-worker-{secrets.token_hex(8)}")
        self.process = context.Process(target=_serve, args=(theirs, self._scratch), name=_NAME, daemon=True)
        with _interrupts_held():
            self.process.start()
        theirs.close()

    def stop(self) -> None:
        if sys.platform != "win32" and self.process.pid and self.process.is_alive():
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)  # With it goes a Tesseract that it started.
        self.process.kill()
        self.process.join()
        self.pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process that starts meanwhile never gets Ctrl+C, at which it would print a traceback. Its parent stops it."""
    if sys.platform == "win32":
        yield
    else:
        resource_tracker.ensure_running()  # Starting that helper lets the signal through again.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


_idle: list[_Worker] = []
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)


def call(function: Callable[..., T], *arguments: object, seconds: float, abandon: Callable[[], bool]) -> T:
    """Runs `function` in a worker, which is started if none is idle and afterwards kept, with its models loaded."""
    worker = _take()
    try:
        worker.pipe.send((function, arguments))
        deadline = time.monotonic() + seconds
        while not worker.pipe.poll(POLL_SECONDS):
            if abandon():
                raise AbandonedError
            if time.monotonic() > deadline:
                raise ReaderError(f"the reader gave no answer in {seconds:g} s and was stopped. Try another reader")
        result: T | ScanwardError = worker.pipe.recv()
    except (EOFError, OSError):
        worker.stop()
        raise ReaderError("the reader crashed on this page, or ran out of memory. Try another reader") from None
    except BaseException:
        worker.stop()
        raise
    _idle.append(worker)
    if isinstance(result, ScanwardError):
        raise result
    return result


def call_here(function: Callable[..., T], *arguments: object, seconds: float, abandon: Callable[[], bool]) -> T:
    """In the place of `call`, where starting a process would take longer than the work, or is not ours to do."""
    return function(*arguments)


def is_worker() -> bool:
    return multiprocessing.current_process().name == _NAME


def stop_idle() -> None:
    """Gives back the memory that their models take."""
    with suppress(IndexError):
        while True:
            _idle.pop().stop()


def _take() -> _Worker:
    with suppress(IndexError):
        while not (worker := _idle.pop()).process.is_alive():
            worker.stop()
        return worker
    return _Worker()


def _serve(pipe: Any, scratch: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setsid()
        os.nice(NICENESS)
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A crash dump would hold the page.
    threading.Thread(target=_end_with_parent, args=(scratch,), daemon=True).start()
    tempfile.tempdir = str(scratch)
    with suppress(EOFError, OSError):
        while True:
            if not pipe.poll(TIDY_AFTER_SECONDS):
                for tidy in when_idle:
                    tidy()
            pipe.send(_outcome(scratch, *pipe.recv()))


def _outcome(scratch: Path, function: Callable[..., object], arguments: tuple[object, ...]) -> object:
    with suppress(OSError):  # Most readers need none.
        scratch.mkdir(mode=0o700)
    try:
        return function(*arguments)
    except ScanwardError as error:
        return error
    except Exception as error:
        # The error's own text may quote the page.
        failure = f"the reader failed on this page with a {type(error).__name__}. Try another reader"
        return ReaderError(load_problem(error) or failure)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _end_with_parent(scratch: Path) -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)
