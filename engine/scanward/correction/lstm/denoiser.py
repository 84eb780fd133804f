"""The character LSTM of D'hondt, Grouin and Grau, run through onnxruntime.

For each character of a window it gives the first and the second character that this one stands for; either may be
none. So its output stays aligned to its input, and any stretch of text can be rewritten or scored by itself.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Postfix, Prefix

from scanward.correction.model import NewerModelError

FORMAT = 2
# Codes below those of the alphabet. As an output, UNKNOWN means "as seen".
NOTHING, UNKNOWN, FIRST_CODE = 0, 1, 2
# This share of a window, at either edge, has too little context, and is taken from the next window.
MARGIN = 0.25
# A text is run this many characters at a time, since the output is large.
BLOCK = 512
LEAST_CHANCE = 1e-12

Chances = NDArray[np.float32]


class Denoiser:
    """A trained character LSTM. `restored` is the share of corrupted characters that it got right in training."""

    def __init__(self, content: bytes) -> None:
        """Raises ValueError if `content` is not a denoiser."""
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level = 1, 4
        try:
            self._session = onnxruntime.InferenceSession(content, options, providers=["CPUExecutionProvider"])
            notes = self._session.get_modelmeta().custom_metadata_map
            version, self.alphabet = int(notes["format"]), notes["alphabet"]
            self._window = int(self._session.get_inputs()[0].shape[1])
            # The first release did not measure this, so its denoisers have no say.
            self.restored = float(notes.get("restored", 0))
        except Exception as error:  # onnxruntime's errors have no common base
            raise ValueError("not a denoiser") from error
        if version > FORMAT:
            raise NewerModelError
        self._codes = {character: code for code, character in enumerate(self.alphabet, FIRST_CODE)}

    def codes(self, text: str) -> list[int]:
        return [self._codes.get(character, UNKNOWN) for character in text]

    def chances(self, text: str, start: int, end: int) -> Chances:
        """For each character from `start` to `end`, the chances of the first and second code that it stands for."""
        margin = round(MARGIN * self._window)
        before = text[max(start - margin, 0) : start].rjust(margin)
        padded = before + text[start : end + margin] + " " * self._window
        step = self._window - 2 * margin
        windows = np.lib.stride_tricks.sliding_window_view(np.array(self.codes(padded), np.int64), self._window)
        output: Chances = self._session.run(None, {"seen": windows[: end - start : step].copy()})[0]
        return output[:, margin:-margin].reshape(-1, 2, output.shape[-1])[: end - start]


class DenoisedText:
    """What a denoiser makes of one text, whose words stand between single spaces. No safety rule applies here."""

    def __init__(self, denoiser: Denoiser, text: str) -> None:
        self._denoiser, self._text = denoiser, text
        self._block = lru_cache(maxsize=2)(lambda at: denoiser.chances(text, at, min(at + BLOCK, len(text))))

    def rewritten(self, start: int, end: int) -> tuple[str, float]:
        """What it would write from `start` to `end`, and its least chance for any of those characters."""
        chances, alphabet = self._chances(start, end), self._denoiser.alphabet
        text = ""
        for seen, (first, second) in zip(self._text[start:end], chances.argmax(-1).tolist(), strict=True):
            if seen not in alphabet:  # It has learned nothing about such a character.
                text += seen
                continue
            text += seen if first == UNKNOWN else ""
            text += "".join(alphabet[code - FIRST_CODE] for code in (first, second) if code >= FIRST_CODE)
        return text, float(chances.max(-1).prod(-1).min())

    def odds(self, start: int, end: int, right: str) -> float:
        """How much likelier it finds `right` than the text from `start` to `end` as it was seen."""
        # A dropped letter belongs to the character before it, which may be the space before the word.
        if start:
            start, right = start - 1, self._text[start - 1] + right
        seen = self._text[start:end]
        head = max(Prefix.similarity(seen, right) - 2, 0)
        tail = max(Postfix.similarity(seen[head:], right[head:]) - 2, 0)
        chances, codes = self._chances(start + head, end - tail), self._denoiser.codes
        one, other = (_chance(chances, codes(text[head : len(text) - tail])) for text in (right, seen))
        return max(one, LEAST_CHANCE) / max(other, LEAST_CHANCE)

    def _chances(self, start: int, end: int) -> Chances:
        blocks = range(start - start % BLOCK, end, BLOCK)
        return np.concatenate([self._block(at)[max(start - at, 0) : end - at] for at in blocks])


def _chance(chances: Chances, right: list[int]) -> float:
    """Summed over all ways to share out the right characters: none, one or two to each that was seen."""
    so_far = [1.0] + [0.0] * len(right)
    for first, second in chances[:, :, [NOTHING, *right]].tolist():
        ahead = [chance * first[0] * second[0] for chance in so_far]
        for taken in range(1, len(so_far)):
            ahead[taken] += so_far[taken - 1] * first[taken] * second[0]
            if taken > 1:
                ahead[taken] += so_far[taken - 2] * first[taken - 1] * second[taken]
        so_far = ahead
    return so_far[-1]
