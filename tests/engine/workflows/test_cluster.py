import asyncio
import json
import pickle
import socket
import subprocess
import sys
import time
from base64 import urlsafe_b64decode
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from clusters import (
    CRASH,
    GOOD,
    HANG,
    KILL_SCHEDULER,
    KILL_WORKER,
    RAISE,
    SECRET,
    LocalCluster,
    certificate,
    read_by_width,
)
from drawing import drawn
from pdfs import pdf, picture, text
from scanward.errors import ReaderError
from scanward.formats.opening import open_source
from scanward.project import Project
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.cluster import connection as cluster_connection
from scanward.workflows.pipeline.cluster import run as cluster_module
from scanward.workflows.pipeline.cluster.connection import ClusterError, Tls, full_address, is_exposed
from scanward.workflows.pipeline.cluster.job import Parcel, answer, packed
from scanward.workflows.pipeline.cluster.run import Cluster
from scanward.workflows.pipeline.page_job import PageJob, run_job
from scanward.workflows.projects.importing import add_file


@pytest.fixture(scope="module", autouse=True)
def _no_workers_left():
    yield
    workers.stop_idle()


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    return certificate(tmp_path_factory.mktemp("tls"), "cluster")


@pytest.fixture(scope="module")
def running(tmp_path_factory, tls):
    """Encrypted, with a worker that spills every result to disk, and a scheduler that never tries a task again."""
    settings = {"scheduler__allowed_failures": 0, "worker__memory__target": 1e-9}
    with closing(LocalCluster(tmp_path_factory.mktemp("cluster"), *tls, **settings)) as cluster:
        cluster.add_worker("--memory-limit", "2GB")
        yield cluster


@pytest.fixture
def cluster(running, tls):
    return Cluster(running.address, Tls(*tls[1::2]))


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


def add_pages(project, *widths):
    path = project.folder.with_name(f"{SECRET}.tif")
    first, *others = (Image.new("L", (width, 100), 255 - shade) for shade, width in enumerate(widths))
    first.save(path, save_all=True, append_images=others)
    add_file(project, path)


def read_on(cluster, project, at_once=0, work=read_by_width):
    with cluster.running(project, at_once, work) as run:
        return list(run.read_waiting())


def states(project):
    return [project.pages.info(key).state for key in project.pages.keys()]  # noqa: SIM118


def assert_nothing_left(running):
    """Dask lets go of results a moment after their client has."""
    deadline = time.monotonic() + 30
    while spilled := list(running.temp.glob("**/storage/*")):
        assert time.monotonic() < deadline, spilled
        time.sleep(0.05)
    assert not [path for path in running.temp.rglob("*") if path.is_file() and SECRET.encode() in path.read_bytes()]
    assert SECRET not in "".join(running.log)


@pytest.mark.needs("cluster", "openssl")
def test_the_command_reads_and_extracts_a_scan_over_tls(scanward, running, tls, tmp_path, monkeypatch):
    scan, template, folder = tmp_path / "scan.png", tmp_path / "ecg.odl", tmp_path / "project"
    drawn(f"Mrs {SECRET}\nHeart rate 72 bpm", ink="navy").save(scan)
    template.write_text('source struct ecg { "Heart rate"; int(60, 100) hr; "bpm"; };')
    scanward("project", "create", folder)
    scanward("project", "add", folder, scan, template)

    ran = scanward("project", "run", folder, "--scheduler", running.address, *tls)

    assert (ran.code, "Threads on the cluster: 1." in ran.err) == (0, True)
    assert ",hr,72,72," in scanward("project", "export", folder).out
    template.write_text('source struct ecg { "Heart rate"; int(80, 100) pulse; "bpm"; };')
    scanward("project", "add", folder, template)
    sent, submit = [], cluster_module.Parcel
    monkeypatch.setattr(cluster_module, "Parcel", lambda *parts: sent.append(parts[1]) or submit(*parts))
    assert "Values to review: 1" in scanward("project", "run", folder, "--scheduler", running.address, *tls).err
    assert [bool(job.page and job.task) for job in sent] == [True]
    assert_nothing_left(running)


@pytest.mark.needs("cluster", "openssl")
def test_a_bad_page_costs_only_itself_and_a_killed_worker_nothing(cluster, running, project):
    add_pages(project, GOOD, CRASH, RAISE, KILL_WORKER, GOOD, GOOD)

    keys = read_on(cluster, project)

    assert (running.folder / "killed").exists()
    assert sorted(keys) == project.pages.keys()
    assert states(project) == ["read", "failed", "failed", "read", "read", "read"]
    crashed, raised = (info.error for info in project.pages.failed())
    assert ("crashed" in crashed, "ValueError" in raised, SECRET in raised) == (True, True, False)
    assert json.loads(project.pages.reading(min(keys)).words[0].text) == [SECRET, "page", None, "1"]
    assert_nothing_left(running)


@pytest.mark.needs("cluster", "openssl")
def test_an_answer_that_is_slow_to_fetch_is_never_broken_off(cluster, project, monkeypatch):
    from distributed import Client

    fetch, broken_off = Client._gather_remote, []

    async def slowly(*arguments):
        answers = await fetch(*arguments)
        try:
            await asyncio.sleep(0 if broken_off else 2 * cluster_module.POLL_SECONDS)
        except asyncio.CancelledError:
            broken_off.append(answers)
            raise
        return answers

    monkeypatch.setattr(Client, "_gather_remote", slowly)
    add_pages(project, GOOD, GOOD)
    read_on(cluster, project)
    assert (states(project), broken_off) == (["read", "read"], [])


@pytest.mark.needs("cluster", "openssl")
def test_a_page_that_hangs_is_given_up(cluster, project, monkeypatch):
    add_pages(project, HANG)
    monkeypatch.setattr(cluster_module, "Parcel", lambda read, job, _seconds: Parcel(read, job, 0.1))
    read_on(cluster, project)
    assert "no answer" in project.pages.failed()[0].error


@pytest.mark.needs("cluster", "openssl")
def test_another_version_stops_the_run_and_fails_no_page(cluster, project, monkeypatch):
    add_pages(project, GOOD)
    monkeypatch.setattr(cluster_module, "Parcel", lambda *parts: Parcel(*parts, version="0.0.1"))
    with pytest.raises(ClusterError, match="a worker that has joined has Scanward"):
        read_on(cluster, project)
    assert states(project) == ["waiting"]


@pytest.mark.needs("cluster", "openssl")
def test_a_wrong_certificate_is_told(scanward, running, tls, tmp_path, monkeypatch):
    scanward("project", "create", tmp_path / "project")
    run = ("project", "run", tmp_path / "project", "--scheduler", running.address)
    assert "needs --tls-ca-file" in scanward(*run).err
    assert "as PEM" in scanward(*run, *tls[:4]).err
    assert "is not from --tls-ca-file" in scanward(*run, *certificate(tmp_path, "other")).err


@pytest.mark.needs("cluster")
def test_workers_may_come_late_and_a_lost_scheduler_leaves_pages_waiting(project, tmp_path, monkeypatch):
    add_pages(project, GOOD, KILL_SCHEDULER, GOOD)
    with closing(LocalCluster(tmp_path / "cluster")) as running:
        with monkeypatch.context() as patch:
            patch.setattr(cluster_module, "SECONDS_WITHOUT_WORKERS", -1)
            with pytest.raises(ClusterError, match="has no workers"):
                read_on(Cluster(running.address), project)
        late = Cluster(running.address, say=lambda news: "Waiting" in news and running.add_worker("--no-nanny"))
        with pytest.raises(ClusterError, match="was lost"):
            read_on(late, project, at_once=1)
    assert states(project) == ["read", "waiting", "waiting"]


@pytest.mark.needs("cluster", "openssl")
def test_a_machine_with_another_version_is_named_before_any_page_leaves(cluster, project, monkeypatch):
    monkeypatch.setattr("distributed.versions._version_cached", lambda _package: "0.0.1")
    with pytest.raises(ClusterError, match=r"the scheduler at tls://.* has Scanward .*, and this machine has 0\.0\.1"):
        read_on(cluster, project)


@pytest.mark.needs("cluster", "openssl")
def test_no_scheduler_no_extra_and_wrong_usage_are_told(scanward, tls, tmp_path, monkeypatch):
    scanward("project", "create", tmp_path / "project")
    run = ("project", "run", tmp_path / "project")
    monkeypatch.setattr(cluster_connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed_port:
        closed_port.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed_port.getsockname()[1]}"
        unreachable = scanward(*run, "--scheduler", address)
        assert (unreachable.code, f"no Dask scheduler answers at {address}" in unreachable.err) == (1, True)
        for wrong in (tls, ("--scheduler", address, *tls), ("--scheduler", address, *tls[:2])):
            assert scanward(*run, *wrong).code == 2
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "needs the cluster extra" in scanward(*run, "--scheduler", address).err


def test_a_cluster_that_fails_to_start_leaves_no_process_or_pipe(tmp_path, monkeypatch):
    started, start = [], subprocess.Popen

    def recorded(*command, **options):
        started.append(start(*command, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recorded)
    with pytest.raises(AssertionError, match=r"No module named dask|No such option"):
        LocalCluster(tmp_path, "--wrong-option")
    (scheduler,) = started
    assert scheduler.returncode is not None
    assert scheduler.stderr.closed


def test_addresses():
    assert full_address("head", encrypted=True) == "tls://head:8786"
    assert full_address("[::1]:9000", encrypted=False) == "tcp://[::1]:9000"
    for wrong in ("", ":8786", "http://head:8787", "head:port", "inproc://head/1/2"):
        with pytest.raises(ValueError, match="write it as"):
            full_address(wrong, encrypted=False)
    exposed = [is_exposed(one) for one in ("tcp://head:1", "tls://head:1", "tcp://127.0.0.1:1", "tcp://localhost:1")]
    assert exposed == [True, False, False, False]


def test_only_one_page_travels_and_only_if_it_needs_a_reader(tmp_path):
    path, scan = tmp_path / f"{SECRET}.pdf", drawn("Heart rate 72 bpm")
    others = [text(f"{SECRET} was seen on the ward on day {day}") for day in range(500)]
    path.write_bytes(pdf(picture(), *others, image=scan, password="opensesame"))
    job = PageJob(path, 0, "auto", "en", password="opensesame")

    loose = packed(job)

    sent = pickle.dumps(Parcel(run_job, loose, 1, key=b""))
    assert (SECRET.encode() in sent, b"opensesame" in sent, len(sent) < path.stat().st_size) == (False, False, True)
    with open_source(path, "opensesame") as source:
        assert np.array_equal(loose.source.image(0), source.image(0))
    assert packed(replace(job, index=7)) is None
    assert packed(replace(job, index=7, from_ink=True)).source.page(0) is None


@pytest.mark.needs("cluster")
def test_an_answer_that_dask_spills_cannot_be_read_without_its_parcel(tmp_path, monkeypatch):
    monkeypatch.setenv("CLUSTER_FOLDER", str(tmp_path))
    monkeypatch.setattr(workers, "call", lambda read, job, **_: read(job))
    Image.new("L", (GOOD, 100)).save(tmp_path / "page.png")
    parcel = Parcel(read_by_width, packed(PageJob(tmp_path / "page.png", 0, "auto", "en")), 60)
    encrypted = answer(parcel)
    assert SECRET.encode() not in encrypted + urlsafe_b64decode(encrypted)
    assert SECRET in parcel.result_in(encrypted).page.words[0].text
    altered = encrypted[:60] + encrypted[60:90][::-1] + encrypted[90:]
    for receiver, received in ((Parcel(parcel.work, parcel.job, 60), encrypted), (parcel, altered)):
        with pytest.raises(ReaderError, match="damaged"):
            receiver.result_in(received)
