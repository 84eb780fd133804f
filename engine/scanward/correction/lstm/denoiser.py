"""The character LSTM of D'hondt, Grouin and Grau, run through onnxruntime.

For each character of a window it gives the first and the second character that this one stands for; either may be
none. So its output stays aligned to its input, and can be cut into changes of single words.
"""

import re

import numpy as np

from scanward.correction.changes import TextChange
from scanward.correction.lstm.noise import PADDED
from scanward.correction.model import NewerModelError

FORMAT = 1
# Codes below those of the alphabet. As an output, UNKNOWN means "as seen".
NOTHING, UNKNOWN, FIRST_CODE = 0, 1, 2
# Characters this near a window's edge have too little context, and are taken from the next window.
MARGIN = 5
WINDOWS_AT_ONCE = 256

_WORD = re.compile(r"\w+")


class Denoiser:
    """A trained character LSTM that proposes changes to noisy text."""

    def __init__(self, content: bytes) -> None:
        """Raises ValueError if `content` is not a denoiser."""
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level = 1, 4
        try:
            self._session = onnxruntime.InferenceSession(content, options, providers=["CPUExecutionProvider"])
            notes = self._session.get_modelmeta().custom_metadata_map
            version, self._alphabet = int(notes["format"]), notes["alphabet"]
        except Exception as error:  # onnxruntime's errors have no common base
            raise ValueError("not a denoiser") from error
        if version > FORMAT:
            raise NewerModelError
        self._codes = {character: code for code, character in enumerate(self._alphabet, FIRST_CODE)}

    def changes(self, text: str) -> list[TextChange]:
        """The words that it would write otherwise. No safety rule has been applied to them."""
        if not text:
            return []
        codes, chances = self._run(text)
        changes = []
        for word in _WORD.finditer(text):
            start, end = word.span()
            right = "".join(
                text[at] * (not side) if code == UNKNOWN else self._alphabet[code - FIRST_CODE]
                for at in range(start, end)
                for side, code in enumerate(codes[at])
                if code != NOTHING
            )
            if right != word[0] and right.strip():
                changes.append(TextChange(start, end, word[0], right, min(chances[start:end])))
        return changes

    def _run(self, text: str) -> tuple[list[list[int]], list[float]]:
        step = PADDED - 2 * MARGIN
        padded = " " * MARGIN + re.sub(r"\s", " ", text) + " " * PADDED
        seen = np.array([self._codes.get(character, UNKNOWN) for character in padded], dtype=np.int64)
        windows = np.lib.stride_tricks.sliding_window_view(seen, PADDED)[::step]
        codes, chances = [], []
        for at in range(0, len(windows), WINDOWS_AT_ONCE):
            output = self._session.run(None, {"seen": np.ascontiguousarray(windows[at : at + WINDOWS_AT_ONCE])})[0]
            kept = output[:, MARGIN:-MARGIN].reshape(-1, 2, output.shape[-1])
            codes += kept.argmax(-1).tolist()
            chances += kept.max(-1).prod(-1).tolist()
        return codes, chances
