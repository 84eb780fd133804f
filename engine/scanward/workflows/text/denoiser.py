"""Training a denoiser for a project's text corrector."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

from scanward.correction.corrector import Corrector
from scanward.correction.language import Counts
from scanward.correction.lstm.noise import Noise
from scanward.correction.model import CorrectorModel
from scanward.errors import ScanwardError
from scanward.project import Project
from scanward.workflows.text.files import FREQUENT_CONFUSION, with_denoiser
from scanward.workflows.text.sources import Role, source_texts
from scanward.workflows.training_worker import apart

STEPS = 3000


def can_train() -> bool:
    return all(map(find_spec, ("torch", "onnx")))


def train(project: Project, corrector: Corrector, check: Callable[[], object]) -> bytes | None:
    """With this project's confusions as noise, or random noise while none are known."""
    if not (clean := source_texts(project, Role.CLEAN)):
        raise ScanwardError("The denoiser learns from clean text. Add some first, from the Tools menu.")
    confusions = corrector.model.confusions.plus(corrector.findings.mined)
    noise = Noise.CONFUSIONS if max(confusions.edits.values(), default=0) >= FREQUENT_CONFUSION else Noise.RANDOM
    return apart(
        partial(with_denoiser, CorrectorModel(Counts(), confusions=confusions), clean, noise, STEPS), check
    ).denoiser
