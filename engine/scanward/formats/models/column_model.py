"""A column model as one JSON file, which holds its CRFsuite model too so that the two cannot drift apart."""

import base64
import hashlib
import math
from pathlib import Path
from typing import Any

from scanward.columns.gate import PRIOR_WEIGHTS
from scanward.columns.model import ColumnModel
from scanward.columns.splits import Scheme
from scanward.formats.models.model_json import read_model, write_model

FILE_NAME = "columns.json"
_KIND, _VERSION = "column", 2


def write_column_model(model: ColumnModel, folder: Path) -> None:
    content = {
        "scheme": model.scheme.value,
        "pages": model.pages,
        "gate": model.gate,
        "adjustments": model.adjustments,
        "clusters": model.clusters,
        "counts": model.counts,
        "crfsuite": base64.b64encode(model.crf).decode(),
        "crfsuite_sha256": hashlib.sha256(model.crf).hexdigest(),
    }
    write_model(folder / FILE_NAME, _KIND, _VERSION, content)


def read_column_model(folder: Path) -> ColumnModel:
    path = folder if folder.is_file() else folder / FILE_NAME
    return read_model(path, _KIND, _VERSION, _build, "make one with `scanward columns train`")


def _build(content: dict[str, Any]) -> ColumnModel:
    crf = base64.b64decode(content["crfsuite"], validate=True)
    # CRFsuite trusts its input, and would crash on a damaged model.
    if hashlib.sha256(crf).hexdigest() != content["crfsuite_sha256"] or not crf.startswith(b"lCRF"):
        raise ValueError("checksum")
    counts, clusters = ({key: int(value) for key, value in content[name].items()} for name in ("counts", "clusters"))
    gate = tuple(map(float, content["gate"]))
    adjustments = {name: float(weight) for name, weight in content.get("adjustments", {}).items()}  # Not in version 1.
    finite = all(map(math.isfinite, (*gate, *adjustments.values())))
    if len(gate) != len(PRIOR_WEIGHTS) or not finite or min(counts.values()) < 0:
        raise ValueError("weights")
    return ColumnModel(Scheme(content["scheme"]), int(content["pages"]), counts, clusters, gate, crf, adjustments)
