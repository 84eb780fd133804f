"""Training a project's text corrector, and grading its documents."""

import json
import uuid
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from itertools import islice

from scanward.correction.channel import Misreadings
from scanward.correction.corrector import Corrector
from scanward.correction.grades import (
    CUT_OFFS,
    Grade,
    allowance,
    beyond,
    coverage_curve,
    grade_of,
    vocabulary,
)
from scanward.correction.language import THIN, Counts
from scanward.correction.learning.training import train
from scanward.project import PageKey, Project
from scanward.workflows.columns.pages import recovered_text
from scanward.workflows.imported import imported
from scanward.workflows.projects.lifecycle import language_of
from scanward.workflows.text.files import corrector_of, load_corrector
from scanward.workflows.text.sources import TextRole, source_texts, sources

MODEL = "text"
MOST_PAGES = 1000
# Forms say the same again and again.
MOST_FORMS = 100
# A corrector that learned from documents is trained again once there are this many times as many pages.
GROWTH = 1.2
MOST_PAGES_JUDGED = 50
CONFUSIONS_KEPT = 30
"""The commonest, for the Models dialog."""


@dataclass(frozen=True)
class Training:
    """What is known of the last training without loading its model. `shares` of unknown words are by document."""

    id: str = ""
    sources: list[str] = field(default_factory=list)
    pages: int = 0
    clean_words: int = 0
    listed_words: int = 0
    best_documents: int = 0
    coverage: list[tuple[float, float]] = field(default_factory=list)
    confusions: list[tuple[str, str, float]] = field(default_factory=list)
    shares: dict[str, float | None] = field(default_factory=dict)
    denoiser: bool = False

    def grades(self) -> dict[str, tuple[Grade, float]]:
        """With their shares; none at all while the lexicon is so thin that even the best document looks bad."""
        shares = {document: share for document, share in self.shares.items() if share is not None}
        allowed = allowance(shares.values()) if self.clean_words < THIN else 0.0
        shares = {document: beyond(share, allowed) for document, share in shares.items()}
        if self.clean_words < THIN and min(shares.values(), default=1) > CUT_OFFS[Grade.GOOD]:
            return {}
        return {document: (grade_of(share), share) for document, share in shares.items()}


def last_training(project: Project) -> Training:
    stored = json.loads(project.derived(None, "text").get("training", "{}"))
    return Training(**{name: value for name, value in stored.items() if name in Training.__dataclass_fields__})


def store_training(project: Project, training: Training) -> None:
    project.derived(None, "text")["training"] = json.dumps(asdict(training), ensure_ascii=False)


def whole_pages(project: Project) -> list[PageKey]:
    """The pages that are read, but for those of which only the values are so far."""
    partly_read = set(project.pages.partly_read())
    return [key for key in project.pages.keys(only_read=True) if key not in partly_read]


def is_outdated(project: Project, training: Training) -> bool:
    pages = len(whole_pages(project))
    return training.sources != _source_ids(project) or pages > GROWTH * training.pages


def keeps_denoiser(project: Project, training: Training) -> bool:
    """A denoiser outlasts retraining, but not the withdrawal of a text that it may have learned from."""
    return training.denoiser and set(training.sources) <= set(_source_ids(project))


def noisy_texts(project: Project, check: Callable[[], object]) -> list[str]:
    """The documents of an even sample of pages, with their columns recovered."""
    keys, forms = whole_pages(project), project.proposals.form_pages()
    sample = {*_evenly([key for key in keys if key not in forms], MOST_PAGES)}
    sample |= {*_evenly([key for key in keys if key in forms], MOST_FORMS)}
    pages = defaultdict(list)
    for key in (key for key in keys if key in sample):
        check()
        pages[key.document].append(recovered_text(project, key).text)
    return ["\n\n".join(texts) for texts in pages.values()]


def _evenly(keys: list[PageKey], most: int) -> list[PageKey]:
    return keys[:: len(keys) // most + 1]


def train_project(project: Project, check: Callable[[], object], denoiser: bytes | None) -> tuple[Corrector, Training]:
    """`check` is called between steps, and may raise to stop."""
    source_ids, pages = _source_ids(project), len(whole_pages(project))
    clean, noisy = Counts.of(source_texts(project, TextRole.CLEAN)), noisy_texts(project, check)
    listed, confusions = source_texts(project, TextRole.WORDS), Misreadings()
    if found := imported(project, MODEL):
        brought = load_corrector(found.folder).model
        clean, listed, confusions = clean + brought.counts, [*listed, *brought.listed], brought.confusions
        if found.folder.name not in last_training(project).sources:  # Later it can be switched off like any other.
            denoiser = brought.denoiser or denoiser
    trained = train(clean, listed, noisy, language_of(project))
    check()
    confusions = confusions.plus(trained.model.confusions)
    corrector = corrector_of(replace(trained.model, confusions=confusions, denoiser=denoiser))
    corrector.study(noisy)
    check()
    served = clean.words()
    for number in trained.best:
        served.update(vocabulary(noisy[number]))
    commonest = confusions.plus(corrector.findings.mined).commonest(CONFUSIONS_KEPT)
    return corrector, Training(
        uuid.uuid4().hex,
        source_ids,
        pages,
        clean.word_count(),
        len(trained.model.listed),
        len(trained.best),
        coverage_curve(served),
        [(right, seen, count) for (right, seen), count in commonest],
        denoiser=denoiser is not None,
    )


def document_share(project: Project, document: str, corrector: Corrector) -> float | None:
    """Of the pages that a reader read. None where there is no telling."""
    keys = (key for key in project.pages.keys(document, only_read=True) if not project.pages.is_partly_read(key))
    pages = map(project.pages.page, keys)
    read = list(islice((page for page in pages if page and not page.typed), MOST_PAGES_JUDGED))
    return corrector.judge.share("\n\n".join(page.text for page in read), (w for page in read for w in page.words))


def _source_ids(project: Project) -> list[str]:
    found = imported(project, MODEL)
    texts = [decision.place for role in TextRole for decision in sources(project, role)]
    return sorted([*texts, found.folder.name] if found else texts)
