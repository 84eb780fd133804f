"""Trains the denoiser. This is the only module that imports torch, and only training imports it."""

import io
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from random import Random

import onnx
import torch
from torch import nn

from scanward.correction.edits import Edit
from scanward.correction.lstm.denoiser import FIRST_CODE, FORMAT, NOTHING, UNKNOWN
from scanward.correction.lstm.noise import PADDED, WINDOW, Corrupter

LARGEST_ALPHABET = 100
EMBEDDING, ENCODER, DECODER = 24, 64, 96
DROPOUT = 0.05
BATCH = 64
LEARNING_RATE = 8e-3
# Copying the input is nearly always right; starting from there saves most of the training.
COPY_BIAS = 6.0
IGNORED = -100


class Network(nn.Module):
    """Two stacked LSTMs with dropout: an encoder of the noisy window, and a decoder as the language model."""

    def __init__(self, codes: int) -> None:
        super().__init__()
        self.codes = codes
        self.embedding = nn.Embedding(codes, EMBEDDING)
        self.encoder = nn.LSTM(EMBEDDING, ENCODER, batch_first=True, bidirectional=True)
        self.dropout = nn.Dropout(DROPOUT)
        self.decoder = nn.LSTM(2 * ENCODER, DECODER, batch_first=True)
        self.output = nn.Linear(DECODER, 2 * codes)
        copying = torch.cat([torch.eye(codes), torch.eye(codes)[[NOTHING] * codes]], dim=1)
        self.copying = nn.Embedding(codes, 2 * codes, _weight=COPY_BIAS * copying)

    def forward(self, seen: torch.Tensor) -> torch.Tensor:
        encoded, _ = self.encoder(self.embedding(seen))
        decoded, _ = self.decoder(self.dropout(encoded))
        scores: torch.Tensor = self.output(decoded) + self.copying(seen)
        return scores.reshape(-1, PADDED, 2, self.codes)


def train_denoiser(
    clean: str, confusions: Mapping[Edit, float] | None, steps: int, report: Callable[[int], object] = lambda step: None
) -> bytes:
    """An ONNX file's content. Without `confusions` the noise is random. `clean` must be longer than a window."""
    clean, random = " ".join(clean.split()), Random(0)
    alphabet = "".join(character for character, _ in Counter(clean).most_common(LARGEST_ALPHABET))
    codes = {character: code for code, character in enumerate(alphabet, FIRST_CODE)} | {"": NOTHING}
    corrupter = Corrupter(alphabet, confusions, random)
    # Scanward limits OpenMP to one thread; where torch counts on more, its LSTM learns badly.
    torch.set_num_threads(1)
    torch.manual_seed(0)
    network = Network(len(alphabet) + FIRST_CODE)
    optimiser = torch.optim.Adam(network.parameters(), LEARNING_RATE)
    for step in range(steps):
        optimiser.param_groups[0]["lr"] = LEARNING_RATE * min(1, 2 * (1 - step / steps))
        seen, right = [], []
        for _ in range(BATCH):
            start = random.randrange(len(clean) - WINDOW + 1)
            cells = corrupter.corrupted(clean[start : start + WINDOW])
            padding = PADDED - len(cells)
            seen.append([codes.get(cell.seen, UNKNOWN) for cell in cells] + [NOTHING] * padding)
            right += [codes.get(part, UNKNOWN) for cell in cells for part in (cell.right[:1], cell.right[1:])]
            right += [IGNORED] * (2 * padding)
        loss = nn.functional.cross_entropy(network(torch.tensor(seen)).flatten(0, 2), torch.tensor(right))
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        report(step)
    return _exported(network, alphabet)


def _exported(network: Network, alphabet: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but its successor needs one more package.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            nn.Sequential(network, nn.Softmax(-1)).eval(),
            (torch.zeros(1, PADDED, dtype=torch.int64),),
            content,  # type: ignore[arg-type]
            input_names=["seen"],
            output_names=["right"],
            dynamic_axes={"seen": {0: "windows"}, "right": {0: "windows"}},
            dynamo=False,
        )
    model = onnx.load_from_string(content.getvalue())
    onnx.helper.set_model_props(model, {"format": str(FORMAT), "alphabet": alphabet})
    return bytes(model.SerializeToString())
