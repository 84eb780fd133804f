"""How a project grows: python tests/benchmarks/large_project.py WORK_FOLDER

Builds projects of 2,000 and 20,000 one-page documents there, or finishes them, from the demo's ECG readings and
values. Each is then opened in the real window in a fresh process. Times are by the clock unless said otherwise.
"""

import gc
import io
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

SIZES, PDF_SIZES, SECONDS_OPEN = (2_000, 20_000), (50, 500), 120
PRESSES, PACE = 60, 0.5


def megabytes(who=resource.RUSAGE_SELF):
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def build(folder, size):
    from PIL import Image

    from reports import extract
    from scanward.project import PageKey, Project
    from scanward.project.records.proposals import Basis
    from scanward.workflows.demo import pages as demo
    from scanward.workflows.projects import importing

    picture = io.BytesIO()
    Image.new("1", (1320, 900), 1).save(picture, "PNG")
    with tempfile.TemporaryDirectory() as place, Project.create(Path(place)) as small:
        keys = [page.key for page in demo.add_demo_pages(small, "ecg")]
        extract(small)
        samples = [(small.pages.page(key), small.proposals.get(key)) for key in keys]
        template = small.templates.text("ecg")
    with Project.open(folder) if folder.exists() else Project.create(folder) as project:
        project.templates.save("ecg", project.templates.text("ecg") or template)
        start, stamp = time.process_time(), project.records.templates().stamp
        missing = range(len(project.documents.all()), size)
        for number in missing:
            page, proposed = samples[number % len(samples)]
            scan = folder.with_name(f"scan-{number}.png")
            scan.write_bytes(picture.getvalue() + str(number).encode())
            key = PageKey(importing.add_file(project, scan).document.id, 0)
            scan.unlink()
            words = (*page.words[:-1], replace(page.words[-1], text=f"serial{number}", glyphs=()))
            project.pages.store_reading(key, replace(page, words=words))
            project.proposals.store(key, proposed, Basis(stamp, revision=1))
        if missing:
            each = (time.process_time() - start) / len(missing) * 1000
            print(f"{size:,} pages: the last {len(missing):,} were added and stored in {each:.1f} ms each")


def time_collections():
    pauses = defaultdict(list)

    def note(phase, facts):
        own = pauses[facts["generation"]]
        own.append(time.thread_time() - (own.pop() if phase == "stop" else 0))

    gc.callbacks.append(note)
    return pauses


def longest_stall(ui, act):
    """In milliseconds: the longest that the window does not get round to a timer, from `act` until two seconds on."""
    from PySide6.QtCore import QEventLoop, QTimer

    ticks, timer, loop = [time.perf_counter()], QTimer(interval=2), QEventLoop()
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    QTimer.singleShot(0, act)
    QTimer.singleShot(2000, loop.quit)
    loop.exec()
    timer.stop()
    return 1000 * max(later - earlier for earlier, later in pairwise(ticks))


def open_in_window(folder, size):
    os.environ["SCANWARD_DATA"] = str(folder.with_suffix(".data"))
    from scanward_gui.app import keep_responsive
    from scanward_gui.mode_name import ModeName
    from windows import Driver

    Path(os.environ["SCANWARD_DATA"], "window.ini").unlink(missing_ok=True)
    ui = Driver()
    keep_responsive()
    pauses = time_collections()
    start = time.perf_counter()
    ui.window.opener.open(folder)
    ui.wait_until(lambda: ui.window.workspace is not None and ui.context.image is not None)
    project = ui.context.project
    print(f"{size:,} pages: first page on screen in {time.perf_counter() - start:.2f} s, imports included")
    for query in ("serial1234", "heart rate", "se"):
        start = time.thread_time()
        hits = len(project.documents.search(query))
        print(f"  search for {query!r}: {hits:,} pages in {(time.thread_time() - start) * 1000:.0f} ms")
    print(f"  {project.questions.count():,} questions wait")
    for title in ("Template", "Review", "Columns", "Structure", "Read", "Template", "Review"):
        stall = longest_stall(ui, partial(ui.context.show_mode, ModeName(title)))
        print(f"  entering {title} mode: longest stall {stall:.0f} ms")
    mode, presses = ui.window.workspace.mode, []
    print(f"  opening the table: longest stall {longest_stall(ui, partial(ui.press, 'Ctrl+T')):.0f} ms")
    ui.press("Ctrl+T")
    for _ in range(PRESSES):
        asked, start = mode.question, time.perf_counter()
        ui.press("Return")
        if mode.question != asked:  # Some values need a second Enter, or another text.
            presses.append(time.perf_counter() - start)
        ui.wait_until(lambda due=start + PACE: time.perf_counter() > due)
    presses.sort()
    median, slow = (1000 * presses[int(share * len(presses))] for share in (0.5, 0.95))
    print(f"  key to next card, {len(presses)} times: median {median:.0f} ms, 95% under {slow:.0f} ms")
    ui.wait_until(lambda: ui.context.jobs.idle or time.process_time() > SECONDS_OPEN, seconds=900)
    busy = "" if ui.context.jobs.idle else ", with background work still running"
    print(f"  peak memory {megabytes():.0f} MB after {time.process_time():.0f} s{busy}", flush=True)
    gc.collect()
    print(f"  garbage collections: young at most {max(pauses[1]):.2f} s; full {[round(each, 2) for each in pauses[2]]}")
    ui.close()


def long_pdf(folder, size):
    from pdfs import pdf, text
    from scanward.project import Project
    from scanward.project.storage import folder as layout
    from scanward.workflows.pipeline import workers
    from scanward.workflows.pipeline.project_run import Pipeline
    from scanward.workflows.pipeline.scheduling import Pace
    from scanward.workflows.projects import importing

    lines = (
        " ".join(text(f"Page {n} line {row} of the report", y=280 - 14 * row) for row in range(18)) for n in range(size)
    )
    path = folder.with_suffix(".pdf")
    path.write_bytes(pdf(*lines))
    layout.remove(folder)
    with Project.create(folder) as project:
        start = sum(os.times()[:4])
        importing.add_file(project, path)
        list(Pipeline(project).read_waiting(Pace(at_once=1)))
        workers.stop_idle()
        assert project.pages.count("read") == size
        memory = f"{megabytes():.0f} MB, and {megabytes(resource.RUSAGE_CHILDREN):.0f} MB in the worker"
        print(f"PDF of {size} pages with text: added and read in {sum(os.times()[:4]) - start:.1f} s; {memory}")


def main(place):
    place.mkdir(parents=True, exist_ok=True)
    steps = [(build, size) for size in SIZES]
    for step, size in (*steps, *((open_in_window, size) for size in SIZES), *((long_pdf, size) for size in PDF_SIZES)):
        subprocess.run(
            [
                sys.executable,
                __file__,
                step.__name__,
                place / f"{'pdf' if step is long_pdf else 'pages'}-{size}",
                str(size),
            ],
            check=True,
        )


if __name__ == "__main__":
    if len(sys.argv) == 2:
        main(Path(sys.argv[1]))
    else:
        globals()[sys.argv[1]](Path(sys.argv[2]), int(sys.argv[3]))
