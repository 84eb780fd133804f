"""The longest waits of the window's thread while the column and label models retrain.

    xvfb-run -a python tests/benchmarks/annotation_stalls.py DATA

Each wait is given by the clock, and in the window's processor time, which other programs do not distort.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from PySide6.QtCore import QTimer

from scanward.project import Project
from scanward.workflows.columns.exchange import import_labels
from scanward.workflows.columns.pages import finished_decisions
from scanward.workflows.demo.creation import create_demo
from scanward_gui.app import keep_responsive
from windows import Driver

PAGES, TICK_MILLISECONDS, KEY_SECONDS = 12, 5, 0.7


def longest_wait(ui, name, keys=()):
    marks = [(time.monotonic(), time.process_time())]
    timer = QTimer(interval=TICK_MILLISECONDS)
    timer.timeout.connect(lambda: marks.append((time.monotonic(), time.process_time())))
    timer.start()
    for key in keys:
        ui.press(key)
        pause = time.monotonic() + KEY_SECONDS
        ui.wait_until(lambda pause=pause: time.monotonic() > pause)
    ui.settle()
    timer.stop()
    clock, processor = (
        1000 * max(marks[at][unit] - marks[at - 1][unit] for at in range(len(marks))) for unit in (0, 1)
    )
    print(f"{name}: {clock:.0f} ms by the clock, {processor:.0f} ms of processor time", flush=True)


def main(data, folder):
    os.environ["SCANWARD_DATA"] = str(folder / "data")
    create_demo(folder / "demo")
    project = Project.open(folder / "demo")
    import_labels(project, sorted((data / "columns" / "journals").glob("*.txt"))[:PAGES])
    ui = Driver()
    keep_responsive()
    ui.open(project)
    for mode, key in (("Structure", "Ctrl+Return"), ("Columns", "Return")):
        ui.context.go_to(project.pages.keys()[0])
        started = time.thread_time()
        ui.mode(mode)
        print(f"Entering {mode}: {1000 * (time.thread_time() - started):.0f} ms of processor time")
        longest_wait(ui, f"{mode}, first training")
        ui.press(key)
        longest_wait(ui, f"{mode}, retraining")
    ui.context.go_to(finished_decisions(project)[0].key)
    longest_wait(ui, "Columns, editing a finished page", ["L", "R", "R", "Return", "L", "R", "L"])
    ui.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
