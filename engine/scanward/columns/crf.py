"""The second step: a CRF over the tokens of each line."""

import threading
from collections.abc import Iterable, Sequence
from contextlib import chdir, nullcontext
from pathlib import Path

import numpy as np
import pycrfsuite

from scanward.columns.features import Features
from scanward.columns.splits import Scheme
from scanward.columns.widths import Floats

ITERATIONS = 60
L1, L2 = 0.3, 1.5


def train_crf(lines: Iterable[tuple[list[Features], int]], scheme: Scheme, scratch: Path) -> bytes:
    """A CRFsuite model from lines and their splits.

    CRFsuite can only write to a file: `scratch`, whose own name must be ASCII, and which is removed.
    """
    import sklearn_crfsuite  # Slow to import, and not needed to apply a model.

    # On Windows CRFsuite opens only ASCII paths, so it is given a bare name from inside any other folder.
    # That moves the whole process, which is safe because training has its process to itself.
    plain_path = str(scratch).isascii()
    name = str(scratch) if plain_path else scratch.name
    crf = sklearn_crfsuite.CRF(
        c1=L1, c2=L2, max_iterations=ITERATIONS, all_possible_transitions=True, model_filename=name
    )
    examples = list(lines)
    tags = [scheme.tags(len(tokens), split) for tokens, split in examples]
    try:
        with nullcontext() if plain_path else chdir(scratch.parent):
            crf.fit([tokens for tokens, _ in examples], tags)
        return scratch.read_bytes()
    finally:
        scratch.unlink(missing_ok=True)


class Tagger:
    """A trained CRF that gives the chance of each split of a line."""

    def __init__(self, model: bytes, scheme: Scheme) -> None:
        self._model = model  # CRFsuite reads these bytes in place.
        self._scheme, self._lock = scheme, threading.Lock()
        self._tagger = pycrfsuite.Tagger()
        self._tagger.open_inmemory(self._model)
        self._labels = set(self._tagger.labels())

    def chances(self, tokens: Sequence[Features]) -> Floats:
        """The chance of each split of a line. Only taggings that are left, then right, are considered."""
        taggings = (self._scheme.tags(len(tokens), split) for split in range(len(tokens) + 1))
        with self._lock:
            self._tagger.set(tokens)
            found = [self._tagger.probability(tags) if self._labels.issuperset(tags) else 0.0 for tags in taggings]
        chances = np.nan_to_num(found, posinf=0.0) + 1e-30
        return np.asarray(chances / chances.sum())
