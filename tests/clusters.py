"""Real Dask clusters in processes of their own, on the loopback address only, and readers to run on them."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from scanward.page import Box, Page, Word
from scanward.workflows.pipeline.page_job import PageResult

# Given no host, Dask listens on every interface and looks for a route to a public address.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
GOOD, CRASH, RAISE, HANG, KILL_WORKER, KILL_SCHEDULER = range(101, 107)
SECRET = "Zyxwvutsky"


class LocalCluster:
    """A scheduler, at first without workers. All that its processes write is in `folder`."""

    def __init__(self, folder, *options, **settings):
        self.folder, self._options, self._processes, self.log = folder, options, [], []
        self.temp = folder / "temp"
        self.temp.mkdir(parents=True)
        self._environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])),
            "TMPDIR": str(self.temp),
            "CLUSTER_FOLDER": str(folder),
            "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
            **{f"DASK_DISTRIBUTED__{name.upper()}": str(value) for name, value in settings.items()},
        }
        del self._environment["ORT_DISABLE_TELEMETRY"]
        try:
            self.address = self._start("scheduler", "Scheduler at:", "--port", "0").split()[-1]
        except BaseException:
            self.close()  # The caller gets no cluster to close.
            raise
        self._environment["SCHEDULER_PID"] = str(self._processes[0][0].pid)

    def add_worker(self, *options):
        self._start("worker", "Registered to:", self.address, "--nthreads", "1", *options)

    def close(self):
        for process, listener in reversed(self._processes):
            # The whole group goes, since a nanny that has died may have left its worker.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            listener.join()
            process.communicate()

    def _start(self, role, ready, *arguments):
        command = [sys.executable, "-m", "dask", role, *arguments, *LOOPBACK, *self._options]
        process = subprocess.Popen(
            command, cwd=self.folder, env=self._environment, stderr=subprocess.PIPE, text=True, start_new_session=True
        )
        listener = threading.Thread(target=self.log.extend, args=(process.stderr,), daemon=True)
        self._processes.append((process, listener))
        try:
            for line in process.stderr:
                self.log.append(line)
                if ready in line:
                    return line
            raise AssertionError("".join(self.log))
        finally:
            listener.start()


def certificate(folder, name):
    """The TLS options for a self-signed certificate, which is then its own authority."""
    signed, key = str(folder / f"{name}.pem"), str(folder / f"{name}.key")
    request = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-days", "2"]
    subprocess.run(
        ["openssl", *request, "-subj", f"/CN={name}", "-out", signed, "-keyout", key], check=True, capture_output=True
    )
    return "--tls-ca-file", signed, "--tls-cert", signed, "--tls-key", key


def read_by_width(job):
    """Does what the page's width says, and reports what it was sent."""
    width = job.source.image(job.index).shape[1]
    if width in (CRASH, HANG, KILL_WORKER):
        os.write(tempfile.mkstemp()[0], SECRET.encode())
    if width == CRASH:
        os._exit(139)
    if width == RAISE:
        raise ValueError(SECRET)
    if width == KILL_SCHEDULER:
        os.kill(int(os.environ["SCHEDULER_PID"]), signal.SIGKILL)
    killed = Path(os.environ["CLUSTER_FOLDER"], "killed")
    if width == KILL_WORKER and not killed.exists():
        killed.touch()
        os.kill(os.getppid(), signal.SIGKILL)
        width = HANG
    if width == HANG:
        threading.Event().wait()
    facts = json.dumps([SECRET, str(job.path), job.password, os.environ["ORT_DISABLE_TELEMETRY"]])
    return PageResult(Page(width, 100, (Word(facts, Box(0, 0, 50, 20)),), "test"))
