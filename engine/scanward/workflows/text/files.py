"""Training a text corrector from files, and correcting and grading files with it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from scanward.correction.changes import TextChange, applied
from scanward.correction.corrector import Corrector
from scanward.correction.grades import allowance, beyond, recurring_words, vocabulary
from scanward.correction.judging import Judge
from scanward.correction.language import THIN, Counts
from scanward.correction.learning.training import train
from scanward.correction.model import CorrectorModel, NewerModelError, model_from_json, model_to_json
from scanward.errors import FileError, ScanwardError
from scanward.formats.atomic import make_folder, write_atomically
from scanward.workflows.dictionaries import shipped_dictionary
from scanward.workflows.text.rereading import ScanSource, doubtful_words, second_readings
from scanward.workflows.text.text_files import TextFile

MODEL_FILE, DENOISER_FILE = "corrector.json", "denoiser.onnx"
CHECKPOINT_FILE = "denoiser-training.npz"


def corrector_of(model: CorrectorModel) -> Corrector:
    return Corrector(model, _everyday_words())


@cache
def _everyday_words() -> frozenset[str]:
    """Of the shipped dictionaries only the English one is whole; with a part of one, right words get changed."""
    return frozenset(filter(str.islower, shipped_dictionary("en")))


def train_model(
    clean: Sequence[str], listed: Sequence[str], noisy: Sequence[str], language: str
) -> tuple[CorrectorModel, list[str]]:
    """The model, and the texts that served as clean."""
    trained = train(Counts.of(clean), listed, noisy, language)
    model = trained.model
    if not model.counts.word_count() and not model.listed:
        raise ScanwardError("there are no words to learn from: give clean text, or several noisy documents of one kind")
    if noisy:
        corrector = corrector_of(model)
        corrector.study(noisy)
        model = replace(model, confusions=model.confusions.plus(corrector.findings.mined))
    return model, [*clean, *(noisy[number] for number in trained.best)]


def model_files(folder: Path) -> list[Path]:
    return [folder / MODEL_FILE, folder / DENOISER_FILE, folder / CHECKPOINT_FILE]


def save_model(model: CorrectorModel, folder: Path) -> None:
    make_folder(folder)
    if model.denoiser:
        write_atomically(folder / DENOISER_FILE, model.denoiser)
    write_atomically(folder / MODEL_FILE, model_to_json(model))
    if not model.denoiser:
        (folder / DENOISER_FILE).unlink(missing_ok=True)


def load_corrector(folder: Path) -> Corrector:
    path = folder / MODEL_FILE
    if not path.is_file():
        raise FileError(folder, "holds no text corrector; make one with `scanward correct train`")
    try:
        model, has_denoiser = model_from_json(path.read_text(encoding="utf-8"))
        if has_denoiser:
            path = folder / DENOISER_FILE
            model = replace(model, denoiser=path.read_bytes())
        return corrector_of(model)
    except NewerModelError as error:
        raise FileError(path, "was made by a newer Scanward. Update Scanward, or train the corrector again") from error
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise FileError(path, "is damaged; train the corrector again") from error


def corrected(
    corrector: Corrector, file: TextFile, path: Path, password: str | None = None
) -> tuple[str, list[TextChange]]:
    """The text with the sure changes made, and all changes, sure or not. Typed pages are left alone."""
    changes = corrector.changes(file.text)
    readings: dict[tuple[int, int], Sequence[str]] = {}
    for index, placed in enumerate(file.pages):
        own = [change for change in changes if placed.start <= change.start < placed.end]
        doubtful = [] if placed.page.typed else doubtful_words(placed.page, [*file.spans(placed)], own, corrector)
        picture = ScanSource(path, index, corrector.model.language, password)
        readings |= second_readings(picture, placed.page, doubtful, {})
    if readings:
        changes = corrector.changes(file.text, readings)
    changes = [change for change in changes if not file.is_typed(change.start)]
    return applied(file.text, [change for change in changes if change.sure]), changes


def unknown_shares(files: Sequence[TextFile], corrector: Corrector | None) -> list[float | None]:
    """None where there is no telling. Without a corrector, the words that recur across the files count as known."""
    judge = corrector.judge if corrector else _judge_of([file.text for file in files])
    shares = [judge.share(file.read_text, (word for each in file.pages for word in each.page.words)) for file in files]
    allowed = 0.0 if corrector else allowance([share for share in shares if share is not None])
    return [None if share is None else beyond(share, allowed) for share in shares]


def _judge_of(texts: Sequence[str]) -> Judge:
    vocabularies = [vocabulary(text) for text in texts]
    known = recurring_words(vocabularies)
    counts = Counter(word for words in vocabularies for word in words.elements() if word in known)
    return Judge(counts, known.__contains__, thin=counts.total() < THIN)
