"""Turns scanned clinical paper into data that a clinician can sign off."""

import os

# onnxruntime reports usage from native code unless this is set before it loads.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
# Pages run in parallel; Tesseract's own threads on top of that slow it fifty-fold.
os.environ["OMP_THREAD_LIMIT"] = "1"
# The same for numpy, whose idle threads spin after each small product of matrices.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

__version__ = "0.1.0"
