"""From key press to next card with 10,000 values queued: `python tests/benchmarks/review_speed.py`.

It makes its own pages. Set QT_QPA_PLATFORM=offscreen where there is no display.
"""

import os
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from drawing import drawn, typeset
from projects import add_page
from reports import extract
from scanward.project import Project
from scanward.project.records.proposals import Basis
from scanward_gui.app import keep_responsive
from windows import Driver

PAGES, PRESSES, PACE = 500, 60, 0.5
NAMES, WINDS = ("Alpha", "Bravo", "Delta", "Kilo", "Tango"), ("north", "east", "south", "west")
LABELS = [name + wind for name in NAMES for wind in WINDS]
TEMPLATE = "source struct sheet {" + "".join(f'{{ "{label}"; int {label.lower()}; }};' for label in LABELS) + "};"


def build(folder):
    """Every value has the same error, which is the queue's worst case."""
    project = Project.create(folder)
    project.templates.save("sheet", TEMPLATE)
    text = "\n".join(f"{label:<12}{11 + row}o" for row, label in enumerate(LABELS))
    page, image = replace(typeset(text), plain=True), drawn(text, size=19, margin=2).convert("L")
    first = add_page(project, "0.png", page, image)
    extract(project)
    proposed, stamp = project.proposals.get(first), project.records.templates().stamp
    with project.transaction():
        for number in range(1, PAGES):
            key = add_page(project, f"{number}.png", page, image)
            project.proposals.store(key, proposed, Basis(stamp, revision=1))
    return project


def report(what, seconds):
    ordered = sorted(1000 * each for each in seconds)
    print(f"{what}: median {statistics.median(ordered):.1f} ms, 95% under {ordered[int(0.95 * len(ordered))]:.1f} ms")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SCANWARD_DATA"] = str(Path(folder, "data"))
        project = build(Path(folder, "project"))
        ui = Driver()
        keep_responsive()
        ui.open(project)
        mode = ui.mode("Review")
        ui.settle()
        print(mode.by_question.toolTip())
        own, wall = [], []
        for _ in range(PRESSES):
            asked, starts = mode.question, (time.thread_time(), time.perf_counter())
            ui.press("Return")  # This includes the commit, and painting the next card.
            own.append(time.thread_time() - starts[0])
            wall.append(time.perf_counter() - starts[1])
            assert mode.question != asked
            # A quick reviewer's pace, at which background work has started again before the next key.
            ui.wait_until(lambda: mode.card.crop.crop is not None and time.perf_counter() > starts[1] + PACE)  # noqa: B023
        report("key press to next card, processor time", own)
        report("key press to next card, wall time while pages are extracted again", wall)
        ui.close()


if __name__ == "__main__":
    main()
