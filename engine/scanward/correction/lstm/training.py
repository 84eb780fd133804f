"""Trains the denoiser, some steps at a time. However the steps are cut up, the result is the same."""

from dataclasses import replace
from random import Random

import numpy as np
import torch
from torch import Tensor, nn

from scanward.correction.lstm.checkpoint import BATCH, WINDOW, Checkpoint
from scanward.correction.lstm.denoiser import FIRST_CODE, FORMAT, NOTHING, UNKNOWN
from scanward.correction.lstm.network import Network, exported
from scanward.correction.lstm.noise import Corrupter

LEARNING_RATE, WEIGHT_DECAY = 8e-3, 0.03
# The rate rises for this many steps, and falls to nothing over this share of them.
WARMING, COOLING = 30, 0.7
# What guessing the next character counts for, beside restoring the window.
LANGUAGE_WEIGHT = 0.07
# Clean characters beyond a window's length, to make up for deletions.
SPARE = 6
# The share of restored characters is averaged over about this many steps.
REMEMBERED_STEPS = 30
IGNORED = -100


def advanced(checkpoint: Checkpoint, clean: str, steps: int) -> Checkpoint:
    """The training after so many more steps, or at its end."""
    # Scanward limits OpenMP to one thread; where torch counts on more, its LSTM learns badly.
    torch.set_num_threads(1)
    network = _network(checkpoint)
    optimiser = _optimiser(network, checkpoint)
    corrupter, codes = Corrupter(checkpoint.rates.items()), _codes(checkpoint.alphabet)
    last, restored = min(checkpoint.done + steps, checkpoint.steps), checkpoint.restored
    for step in range(checkpoint.done, last):
        torch.manual_seed(step)
        pace = min((step + 1) / WARMING, 1, (1 - step / checkpoint.steps) / COOLING)
        optimiser.param_groups[0]["lr"] = LEARNING_RATE * pace
        loss, share = _loss(network, *_batch(clean, corrupter, codes, Random(step)))
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        optimiser.step()
        restored += (share - restored) / min(step + 1, REMEMBERED_STEPS)
    arrays = {name: weights.detach().numpy() for name, weights in network.named_parameters()}
    for name, weights in network.named_parameters():
        arrays |= {f"{name} {part}": state.numpy() for part, state in optimiser.state[weights].items()}
    return replace(checkpoint, done=last, restored=restored, arrays=arrays)


def finished(checkpoint: Checkpoint) -> bytes:
    """The denoiser, as an ONNX file's content."""
    notes = {"format": str(FORMAT), "alphabet": checkpoint.alphabet, "restored": f"{checkpoint.restored:.3f}"}
    return exported(_network(checkpoint), notes)


def _network(checkpoint: Checkpoint) -> Network:
    torch.manual_seed(0)
    network = Network(len(checkpoint.alphabet) + FIRST_CODE)
    if checkpoint.arrays:
        network.load_state_dict({name: torch.tensor(checkpoint.arrays[name]) for name in network.state_dict()})
    return network


def _optimiser(network: Network, checkpoint: Checkpoint) -> torch.optim.Optimizer:
    optimiser = torch.optim.AdamW(network.parameters(), betas=(0.9, 0.99), weight_decay=WEIGHT_DECAY, fused=True)
    parameters = dict(network.named_parameters())
    for key, state in checkpoint.arrays.items():
        name, _, part = key.partition(" ")
        if part:
            optimiser.state[parameters[name]][part] = torch.tensor(state)
    return optimiser


def _codes(alphabet: str) -> dict[str, int]:
    return {character: code for code, character in enumerate(alphabet, FIRST_CODE)} | {"": NOTHING}


def _batch(clean: str, corrupter: Corrupter, codes: dict[str, int], random: Random) -> tuple[Tensor, Tensor]:
    """Corrupted windows, and the two characters that each of their characters stands for."""
    seen = np.full((BATCH, WINDOW), NOTHING, dtype=np.int64)
    right = np.full((BATCH, WINDOW, 2), IGNORED, dtype=np.int64)
    for row in range(BATCH):
        start = random.randrange(max(len(clean) - WINDOW, 1))
        text, shares = corrupter.corrupted(clean[start : start + WINDOW + SPARE], random)
        text, shares = text[:WINDOW], shares[:WINDOW]
        seen[row, : len(text)] = [codes.get(character, UNKNOWN) for character in text]
        right[row, : len(text), 0] = [codes.get(share[:1], UNKNOWN) for share in shares]
        right[row, : len(text), 1] = [codes.get(share[1:], UNKNOWN) for share in shares]
    return torch.from_numpy(seen), torch.from_numpy(right)


def _loss(network: Network, seen: Tensor, right: Tensor) -> tuple[Tensor, float]:
    """With the share of the corrupted characters that were restored."""
    with torch.autocast("cpu", torch.bfloat16, enabled=_has_fast_bfloat16()):
        from_left, from_right = network.encoded(seen)
        scores = network.decoded(seen, from_left, from_right)
        ahead = network.forwards.next_character(from_left[:, :-1])
        behind = network.backwards.next_character(from_right[:, 1:])
    first = right[..., 0]
    language = _cross_entropy(ahead, first[:, 1:]) + _cross_entropy(behind, first[:, :-1])
    corrupted = ((first != seen) | (right[..., 1] != NOTHING)) & (first != IGNORED)
    restored = (scores[corrupted].argmax(-1) == right[corrupted]).all(-1)
    return _cross_entropy(scores, right) + LANGUAGE_WEIGHT * language, int(restored.sum()) / max(len(restored), 1)


def _cross_entropy(scores: Tensor, right: Tensor) -> Tensor:
    return nn.functional.cross_entropy(scores.float().flatten(0, -2), right.flatten(), ignore_index=IGNORED)


def _has_fast_bfloat16() -> bool:
    """It halves the time where the processor has instructions for it, and is far slower elsewhere."""
    return bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())
