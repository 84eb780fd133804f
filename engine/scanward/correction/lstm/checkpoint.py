"""A denoiser's training as data, so that it can stop and go on. This needs no torch."""

import io
import json
import zipfile
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanward.correction.channel import Misreadings
from scanward.correction.lstm.noise import Noise, Rates, alphabet_of, noise_rates

# Raise this when the network changes: a training that was begun with another one starts anew.
NETWORK = 1
# A step learns from so many windows, of so many characters.
BATCH, WINDOW = 48, 32
# The paper's 80 passes over the text, unless that takes more steps than one core does in under half an hour.
EPOCHS, MOST_STEPS = 80, 16_000
_NOTES = "notes"


@dataclass(frozen=True)
class Checkpoint:
    """A training that has done `done` of its `steps`.

    `task` tells what is being learned from what. `restored` is the share of corrupted characters that the network
    lately got right. `arrays` are its weights and the optimiser's state.
    """

    task: str
    alphabet: str
    rates: Rates
    steps: int
    done: int = 0
    restored: float = 0.0
    arrays: dict[str, NDArray[np.float32]] = field(default_factory=dict)


def usual_steps(clean: str) -> int:
    return min(EPOCHS * len(clean) // (BATCH * WINDOW) + 1, MOST_STEPS)


def task_of(clean: str, noise: Noise, steps: int) -> str:
    """The confusions are left out: they shift with each document, which must not cost the training so far."""
    return sha256(f"{NETWORK} {noise} {steps} {clean}".encode(errors="replace")).hexdigest()


def first_checkpoint(clean: str, noise: Noise, steps: int, confusions: Misreadings) -> Checkpoint:
    alphabet = alphabet_of(clean, confusions)
    return Checkpoint(task_of(clean, noise, steps), alphabet, noise_rates(noise, clean, alphabet, confusions), steps)


def checkpoint_bytes(checkpoint: Checkpoint) -> bytes:
    notes = vars(checkpoint) | {"rates": list(checkpoint.rates.items()), "arrays": None}
    content = io.BytesIO()
    arrays: dict[str, Any] = {_NOTES: np.frombuffer(json.dumps(notes).encode(), np.uint8), **checkpoint.arrays}
    np.savez(content, allow_pickle=False, **arrays)
    return content.getvalue()


def read_checkpoint(path: Path, *, with_arrays: bool = True) -> Checkpoint:
    """Raises ValueError if the file is not a checkpoint."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            arrays = {name: stored[name] for name in stored if with_arrays or name == _NOTES}
        notes = json.loads(arrays.pop(_NOTES).tobytes())
        rates = {(right, seen): rate for (right, seen), rate in notes["rates"]}
        return Checkpoint(**notes | {"rates": rates, "arrays": arrays})
    except (zipfile.BadZipFile, EOFError, KeyError, TypeError) as error:
        raise ValueError("not a checkpoint") from error
