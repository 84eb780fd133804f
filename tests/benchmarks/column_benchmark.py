"""Training time, and the shipped model on the demo's scanned letters once their spacing is thrown away.

python tests/benchmarks/column_benchmark.py DATA
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from scanward.columns.adaptation import adapt
from scanward.columns.splits import SplitPage, all_left
from scanward.project import Project
from scanward.workflows.columns.files import read_split_pages
from scanward.workflows.columns.pages import page_columns
from scanward.workflows.columns.training import evaluate, shipped_model, train_model
from scanward.workflows.demo.pages import add_demo_pages


def training_time(folder, scratch):
    sheets = [sheet for path in sorted(folder.glob("*.txt")) for sheet in read_split_pages(path)][:100]
    start = time.process_time()
    train_model(sheets, scratch)
    print(f"{folder.name}: {len(sheets)} pages trained in {time.process_time() - start:.1f} processor-seconds")


def demo_letters(scratch):
    with Project.create(scratch / "project") as project:
        letters, by_gutter = [], 0
        for page in add_demo_pages(project, "letter"):
            columns = page_columns(project, page.key)
            splits = tuple(sum(box.cx < page.truth["split"] for box in boxes) for boxes in columns.rows.boxes)
            letters.append(SplitPage(columns.rows.lines, splits))
            by_gutter += columns.splits == splits
    bodies = [tuple(right for _, right in letter.halves if right) for letter in letters]
    alone = evaluate(shipped_model(), [SplitPage(body, all_left(body)) for body in bodies]).overall.f
    print(f"demo letters: {by_gutter} of {len(letters)} wholly right by their gutter; bodies alone {alone:.1%}")
    shipped, (own, _) = shipped_model(), adapt(shipped_model(), letters[::2])
    before, after = (evaluate(model, letters[1::2]).overall.f for model in (shipped, own or shipped))
    print(f"  half of them without spacing: {before:.1%}, and {after:.1%} after the other half is finished")


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        for source in sorted(Path(sys.argv[1], "columns").iterdir()):
            training_time(source, Path(name))
        demo_letters(Path(name))
