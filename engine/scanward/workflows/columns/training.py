"""Training and scoring column models on labelled pages, wherever those come from."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from scanward.columns.model import ColumnModel, train
from scanward.columns.scores import Scores, score
from scanward.columns.splits import Scheme, SplitPage
from scanward.errors import FileError, ScanwardError
from scanward.formats.annotations.column_labels import from_tabbed
from scanward.formats.models.column_model import read_column_model
from scanward.formats.text import read_text
from scanward.workflows.training_worker import in_worker
from scanward_resources import resource

ENOUGH_OF_A_KIND = 12
"""With fewer pages of one column, or of two, the shipped starter letters make up the number."""
TRAINING_SHARE = (3, 5)

Tick = Callable[[], object]


@cache
def shipped_model() -> ColumnModel:
    return read_column_model(resource("models", "columns"))


def load_model(folder: Path | None) -> ColumnModel:
    return shipped_model() if folder is None else read_column_model(folder)


@cache
def _starter_letters() -> list[SplitPage]:
    return from_tabbed(read_text(resource("models", "columns", "starter.txt")))


def train_model(split_pages: Sequence[SplitPage], folder: Path, scheme: Scheme = Scheme.COLID) -> ColumnModel:
    """Few pages are helped by what ships with Scanward. CRFsuite works in `folder`, never in the temp folder."""
    added: list[SplitPage] = []
    for two_columns in (True, False):
        missing = ENOUGH_OF_A_KIND - sum(split_page.two_columns == two_columns for split_page in split_pages)
        if missing > 0:
            added += [letter for letter in _starter_letters() if letter.two_columns == two_columns][:missing]
    known = shipped_model().counts if added else None
    try:
        model = in_worker(partial(train, [*split_pages, *added], _scratch(folder), scheme, known))
        return replace(model, pages=len(split_pages))
    except OSError as error:
        raise FileError(folder, f"cannot hold the model while it is trained: {error.strerror}") from error


def _scratch(folder: Path) -> Path:
    path = folder / f".{secrets.token_hex(6)}.partial"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path.touch()  # CRFsuite fails silently where it cannot write.
        path.unlink()
    except OSError as error:
        raise FileError(folder, f"cannot be made a model's folder: {error.strerror}") from error
    return path


def evaluate(model: ColumnModel, split_pages: Sequence[SplitPage]) -> Scores:
    """On the tokens alone, as if every run of spaces had been collapsed."""
    return score((split_page, model.propose(split_page.lines).splits) for split_page in split_pages)


@dataclass(frozen=True)
class Experiment:
    """The scores of one model on one test set."""

    model: str
    test_set: str
    scores: Scores


def experiments(documents: Sequence[Sequence[SplitPage]], folder: Path) -> list[Experiment]:
    """Compares both schemes, each trained and tested on all pages and on those of two columns, split 60/40."""
    taken, out_of = TRAINING_SHARE
    # Sorted by kind first, so that both sets get their share of two-column documents.
    documents = sorted(documents, key=lambda document: any(split_page.two_columns for split_page in document))
    training: list[SplitPage] = []
    testing: list[SplitPage] = []
    for number, document in enumerate(documents):
        (training if number % out_of < taken else testing).extend(document)
    two = [[split_page for split_page in split_pages if split_page.two_columns] for split_pages in (training, testing)]
    if not all(two):
        raise ScanwardError(f"the experiments need at least {out_of} files with two columns")
    results = []
    for scheme in Scheme:
        for suffix, split_pages in (("all", training), ("2", two[0])):
            model = train(split_pages, _scratch(folder), scheme)
            for name, tested in (("ALL", testing), ("2COL", two[1])):
                results.append(Experiment(f"{scheme.name}-{suffix}", name, evaluate(model, tested)))
    return results
