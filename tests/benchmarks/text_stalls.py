"""The longest that the window waits while the text corrector is trained, and while it is loaded again.

python tests/benchmarks/text_stalls.py SET_FOLDER [--denoiser STEPS]
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from time import monotonic, process_time

from PySide6.QtCore import QEventLoop, QTimer

sys.path.insert(0, str(Path(__file__).parents[1]))

from scanward.correction.lstm import checkpoint
from scanward.project import Project
from scanward.workflows.text.files import load_corrector
from scanward.workflows.text.sources import TextRole, add_sources
from scanward.workflows.text.training import MODEL
from scanward_gui.app import keep_responsive
from windows import Driver


def watch(ui, name, work):
    ticks, loop, timer = [(process_time(), monotonic())], QEventLoop(), QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append((process_time(), monotonic())))
    timer.timeout.connect(lambda: ui.context.jobs.idle and loop.quit())
    ui.context.jobs.run(work, bulk=True)
    timer.start()
    loop.exec()
    processor, wall = (max(ticks[at][clock] - ticks[at - 1][clock] for at in range(1, len(ticks))) for clock in (0, 1))
    print(f"{name}: longest wait {1000 * processor:.0f} ms of processor time, {1000 * wall:.0f} ms by the clock")


def measure(source, folder, steps):
    (folder / "letters").mkdir()
    for number, text in enumerate((source / "ocr.txt").read_text(encoding="utf-8").split("\n\n")):
        (folder / "letters" / f"{number}.txt").write_text(text, encoding="utf-8")
    ui, project = Driver(), Project.create(folder / "project")
    keep_responsive()
    ui.open(project)
    ui.drop([folder / "letters"])
    ui.settle()
    correction = ui.window.workspace.services.text.correction
    watch(ui, "training", lambda: add_sources(project, TextRole.CLEAN, [source / "clean.txt"])(project).update())
    watch(ui, "loading", lambda: load_corrector(project.model_path(MODEL)))
    if steps:
        checkpoint.MOST_STEPS = steps
        watch(ui, "training the denoiser", lambda: correction.use_denoiser(True))
        print(f"the denoiser is in use: {correction.has_denoiser}")
    ui.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path)
    parser.add_argument("--denoiser", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SCANWARD_DATA"] = scratch
        measure(arguments.set, Path(scratch), arguments.denoiser)
