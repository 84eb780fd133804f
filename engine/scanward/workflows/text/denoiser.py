"""Training a denoiser. It takes long, so its state is kept in a file, from which it goes on after any stop."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from scanward.correction.channel import Misreadings
from scanward.correction.lstm import checkpoint as checkpoints
from scanward.correction.lstm.noise import Noise
from scanward.correction.pieces import normalised
from scanward.errors import ScanwardError
from scanward.formats.atomic import make_folder, write_atomically
from scanward.native_libraries import load_problem
from scanward.project import Project
from scanward.project.types import Progress
from scanward.workflows.extras import how_to_install
from scanward.workflows.imported import imported
from scanward.workflows.text.files import load_corrector
from scanward.workflows.text.sources import TextRole, source_texts, sources
from scanward.workflows.text.training import MODEL
from scanward.workflows.training_worker import in_worker

# Some seconds of work: a stop loses no more than this.
STEPS_AT_ONCE = 150


def require_trainer() -> None:
    if not all(map(find_spec, ("torch", "onnx"))):
        raise ScanwardError(_missing())


def train(
    clean: Sequence[str],
    confusions: Misreadings,
    noise: Noise,
    steps: int | None,
    checkpoint: Path,
    check: Callable[[], object] = lambda: None,
    progress: Progress = lambda *_: None,
) -> bytes:
    """An ONNX file's content. It goes on from `checkpoint` if that was left by the same training."""
    text = " ".join(word for each in clean for word in normalised(each).split())
    if len(text) < checkpoints.WINDOW:
        raise ScanwardError("there is too little clean text to train the denoiser. Add more")
    steps = steps or checkpoints.usual_steps(text)
    done = in_worker(partial(_begin, checkpoint, text, noise, steps, confusions), check)
    while done < steps:
        progress(done, steps)
        check()
        done = in_worker(partial(_advance, checkpoint, text, STEPS_AT_ONCE), check)
    progress(steps, steps)
    return in_worker(partial(_finish, checkpoint), check)


def train_for_project(
    project: Project, confusions: Misreadings, check: Callable[[], object], progress: Progress
) -> bytes:
    """The last checkpoint is kept, so that switching the denoiser off and on again costs no training."""
    clean, found = source_texts(project, TextRole.CLEAN), imported(project, MODEL)
    if found and not clean and (brought := load_corrector(found.folder).model.denoiser):
        return brought
    if not clean:
        raise ScanwardError("The denoiser learns from clean text. Add some first, from the Tools menu.")
    require_trainer()
    path = _checkpoint_path(project)
    for other in set(path.parent.iterdir()) - {path}:
        with suppress(OSError):
            other.unlink()
    return train(clean, confusions, Noise.CONFUSIONS, None, path, check, progress)


def unfinished_share(project: Project) -> float | None:
    """How far a training on the project's present clean text had got when it was stopped. None if there is none."""
    with suppress(OSError, ValueError):
        stored = checkpoints.read_checkpoint(_checkpoint_path(project), with_arrays=False)
        return stored.done / stored.steps if stored.done < stored.steps else None
    return None


def _checkpoint_path(project: Project) -> Path:
    # Of the documents it holds only how often characters are confused.
    texts = " ".join(decision.place for decision in sources(project, TextRole.CLEAN))
    return project.model_path(f"denoiser/{sha256(texts.encode()).hexdigest()[:32]}.npz", from_documents=False)


def _begin(path: Path, text: str, noise: Noise, steps: int, confusions: Misreadings) -> int:
    """Returns the steps that are done already. A damaged checkpoint is replaced."""
    with suppress(OSError, ValueError):
        if (stored := checkpoints.read_checkpoint(path)).task == checkpoints.task_of(text, noise, steps):
            return stored.done
    make_folder(path.parent)
    write_atomically(path, checkpoints.checkpoint_bytes(checkpoints.first_checkpoint(text, noise, steps, confusions)))
    return 0


def _advance(path: Path, text: str, steps: int) -> int:
    try:
        from scanward.correction.lstm.training import advanced
    except ImportError as error:
        raise ScanwardError(load_problem(error) or _missing()) from error
    checkpoint = advanced(checkpoints.read_checkpoint(path), text, steps)
    write_atomically(path, checkpoints.checkpoint_bytes(checkpoint))
    return checkpoint.done


def _finish(path: Path) -> bytes:
    from scanward.correction.lstm.training import finished

    return finished(checkpoints.read_checkpoint(path))


def _missing() -> str:
    return f"training the denoiser needs torch and onnx. Install them with: {how_to_install('neural')}"
