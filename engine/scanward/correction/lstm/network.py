"""The denoiser's network, and its export for onnxruntime. Only training imports this, since it needs torch."""

import io
import warnings
from collections.abc import Mapping

import onnx
import torch
from torch import Tensor, nn

from scanward.correction.lstm.checkpoint import WINDOW
from scanward.correction.lstm.denoiser import NOTHING

EMBEDDING, ENCODER, DECODER = 48, 96, 128
DROPOUT = 0.05
# Runs of characters of these lengths have embeddings too. Looking one up costs nothing, and spares the
# LSTMs from learning the spelling of every word.
RUNS = (3, 4)
BUCKETS, HASH_BASE = 16_381, 131
# Copying the input is nearly always right; starting from there saves much of the training.
COPY_BIAS = 6.0


class OneWay(nn.Module):
    """Reads a window in one direction, and knows nothing of what lies ahead."""

    def __init__(self, codes: int) -> None:
        super().__init__()
        self.characters = nn.Embedding(codes, EMBEDDING)
        self.runs = nn.Embedding(BUCKETS, EMBEDDING, _weight=torch.zeros(BUCKETS, EMBEDDING))
        self.lstm = nn.LSTM(EMBEDDING, ENCODER, batch_first=True)
        # Used in training only: guessing each next character teaches the language where nothing is misread.
        self.next_character = nn.Linear(ENCODER, codes)

    def forward(self, seen: Tensor) -> Tensor:
        embedded, hashed = self.characters(seen), seen
        for length in range(2, max(RUNS) + 1):
            earlier = torch.cat([seen[:, :1] * 0, hashed[:, :-1]], dim=1)
            hashed = (earlier * HASH_BASE + seen) % BUCKETS
            if length in RUNS:
                embedded = embedded + self.runs(hashed)
        states: Tensor = self.lstm(embedded)[0]
        return states


class Network(nn.Module):
    """Two stacked LSTM layers with dropout: an encoder of the noisy window, and a decoder as the language model."""

    def __init__(self, codes: int) -> None:
        super().__init__()
        self.codes = codes
        self.forwards, self.backwards = OneWay(codes), OneWay(codes)
        self.dropout = nn.Dropout(DROPOUT)
        self.decoder = nn.LSTM(2 * ENCODER, DECODER, batch_first=True)
        self.output = nn.Linear(DECODER, 2 * codes)
        copying = torch.cat([torch.eye(codes), torch.eye(codes)[[NOTHING] * codes]], dim=1)
        self.copying = nn.Embedding(codes, 2 * codes, _weight=COPY_BIAS * copying)

    def forward(self, seen: Tensor) -> Tensor:
        """For each character, the chances of the first and of the second that it stands for."""
        return self.decoded(seen, *self.encoded(seen)).softmax(-1)

    def encoded(self, seen: Tensor) -> tuple[Tensor, Tensor]:
        return self.forwards(seen), self.backwards(seen.flip(1)).flip(1)

    def decoded(self, seen: Tensor, from_left: Tensor, from_right: Tensor) -> Tensor:
        encoded = torch.cat([from_left, from_right], dim=-1)
        # One draw serves a whole window: drawing for each character would take a twentieth of the training.
        states, _ = self.decoder(encoded * self.dropout(torch.ones_like(encoded[:, :1])))
        scores: Tensor = self.output(states) + self.copying(seen)
        return scores.reshape(-1, WINDOW, 2, self.codes)


def exported(network: Network, notes: Mapping[str, str]) -> bytes:
    """An ONNX file's content."""
    content = io.BytesIO()
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but its successor needs one more package.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            network.eval(),
            (torch.zeros(1, WINDOW, dtype=torch.int64),),
            content,  # type: ignore[arg-type]
            input_names=["seen"],
            output_names=["right"],
            dynamic_axes={"seen": {0: "windows"}, "right": {0: "windows"}},
            dynamo=False,
        )
    model = onnx.load_from_string(content.getvalue())
    onnx.helper.set_model_props(model, dict(notes))
    return bytes(model.SerializeToString())
