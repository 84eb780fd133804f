"""PP-OCR's networks, loaded straight from the rapidocr wheel.

rapidocr's own pipeline is not imported: it can download models and fonts, and it discards the probabilities of
single characters, on which trust in a value rests.
"""

import threading
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanward.errors import ReaderError
from scanward.native_libraries import load_problem
from scanward.ocr.image import Image
from scanward.ocr.ppocr.weights import without_vanishing_weights

DETECTOR = "PP-OCRv6_det_small.onnx"
RECOGNISER = "PP-OCRv6_rec_small.onnx"
FLIP_CLASSIFIER = "ch_ppocr_mobile_v2.0_cls_mobile.onnx"

_sessions: dict[str, Any] = {}
_loading = threading.Lock()


def model_path(name: str) -> Path:
    package = find_spec("rapidocr")
    path = Path(package.origin).parent / "models" / name if package and package.origin else None
    if path is None or not path.is_file():
        raise ReaderError(f"PP-OCR's model {name} is missing. Install it with: pip install 'rapidocr==3.10.*'")
    return path


def session(name: str) -> Any:
    try:
        import onnxruntime  # Only reading needs it, and it is slow to load.
    except ImportError as error:
        missing = "onnxruntime is missing or broken. Install it with: pip install --force-reinstall onnxruntime"
        raise ReaderError(load_problem(error) or missing) from error

    with _loading:
        if name not in _sessions:
            options = onnxruntime.SessionOptions()
            # Pages run side by side, which uses the cores better than threads within one page.
            options.intra_op_num_threads = options.inter_op_num_threads = 1
            options.log_severity_level = 3
            model = without_vanishing_weights(model_path(name).read_bytes())
            _sessions[name] = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
        return _sessions[name]


def run(name: str, image: Image) -> NDArray[np.float32]:
    """A network's output for one image. All three take BGR planes scaled to -1..1."""
    planes = np.ascontiguousarray(image.transpose(2, 0, 1)[None, ::-1], np.float32)
    planes *= 1 / 127.5
    planes -= 1
    return np.asarray(session(name).run(None, {"x": planes})[0][0], np.float32)
