"""Training a text corrector from files, and correcting and grading files with it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from scanward.correction.changes import TextChange, applied
from scanward.correction.corrector import Corrector
from scanward.correction.grades import allowance, beyond, recurring_words, unknown_share, vocabulary
from scanward.correction.language import Counts
from scanward.correction.lstm.noise import WINDOW, Noise
from scanward.correction.model import CorrectorModel, NewerModelError, model_from_json, model_to_json
from scanward.correction.training import train
from scanward.errors import FileError, ScanwardError
from scanward.formats.atomic import make_folder, write_atomically
from scanward.formats.kinds import HEAD_BYTES, Kind, kind_of
from scanward.formats.ocr_files.plain import plain_text
from scanward.formats.text import read_text
from scanward.native_libraries import load_problem
from scanward.workflows.documents import read_document
from scanward.workflows.extras import how_to_install

MODEL_FILE, DENOISER_FILE = "corrector.json", "denoiser.onnx"
# A mined pair is taken as noise for the denoiser once it has been found this often.
FREQUENT_CONFUSION = 2.0


def text_of(path: Path, language: str = "en", reader: str = "auto", password: str | None = None) -> str:
    """A text file as it stands, line ends included; any other document as its lines, with form feeds between pages."""
    try:
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror}") from error
    if not head or kind_of(head) is Kind.TEXT:
        return read_text(path, keep_line_ends=True) if head else ""
    return "\n\f".join(plain_text(page).rstrip("\n") for page in read_document(path, reader, language, password)) + "\n"


def train_model(
    clean: Sequence[str], listed: Sequence[str], noisy: Sequence[str], language: str
) -> tuple[CorrectorModel, list[str]]:
    """The model, and the texts that served as clean."""
    trained = train(Counts.of(clean), listed, noisy, language)
    model = trained.model
    if not model.counts.word_count() and not model.listed:
        raise ScanwardError("there are no words to learn from: give clean text, or several noisy documents of one kind")
    if noisy:
        corrector = Corrector(model)
        corrector.study(noisy)
        model = replace(model, confusions=model.confusions.plus(corrector.findings.mined))
    return model, [*clean, *(noisy[number] for number in trained.best)]


def denoiser_trainer() -> Callable[..., bytes]:
    try:
        from scanward.correction.lstm.training import train_denoiser
    except ImportError as error:
        missing = f"training the denoiser needs torch and onnx: {how_to_install('neural')}"
        raise ScanwardError(load_problem(error) or missing) from error
    return train_denoiser


def with_denoiser(
    model: CorrectorModel,
    clean: Sequence[str],
    noise: Noise,
    steps: int,
    report: Callable[[int], object] = lambda step: None,
) -> CorrectorModel:
    text = " ".join(" ".join(clean).split())
    if len(text) < WINDOW:
        raise ScanwardError("there is too little clean text to train the denoiser")
    confusions = {edit: count for edit, count in model.confusions.edits.items() if count >= FREQUENT_CONFUSION}
    if noise is Noise.CONFUSIONS and not confusions:
        raise ScanwardError("no confusions were found to make noise from: give noisy documents with --noisy")
    return replace(
        model, denoiser=denoiser_trainer()(text, confusions if noise is Noise.CONFUSIONS else None, steps, report)
    )


def model_files(folder: Path) -> list[Path]:
    return [folder / MODEL_FILE, folder / DENOISER_FILE]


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
        return Corrector(model)
    except NewerModelError as error:
        raise FileError(path, "was made by a newer Scanward; update, or train it again") from error
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise FileError(path, "is damaged; train the corrector again") from error


def corrected(corrector: Corrector, text: str) -> tuple[str, list[TextChange]]:
    """The text with the sure changes made, and all changes, sure or not."""
    changes = corrector.changes(text)
    return applied(text, [change for change in changes if change.sure]), changes


def unknown_shares(texts: Sequence[str], corrector: Corrector | None) -> list[float | None]:
    """Without a corrector, the words that recur across the texts count as known."""
    vocabularies = [vocabulary(text) for text in texts]
    known = corrector.language.words if corrector else recurring_words(vocabularies)
    shares = [unknown_share(words, known) for words in vocabularies]
    allowed = 0.0 if corrector else allowance([share for share in shares if share is not None])
    return [None if share is None else beyond(share, allowed) for share in shares]
