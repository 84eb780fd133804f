"""A model as one JSON file that says what it is, and in which version of its format."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from scanward.errors import FileError
from scanward.formats.atomic import make_folder, write_atomically

T = TypeVar("T")


def write_model(path: Path, kind: str, version: int, content: Mapping[str, Any]) -> None:
    make_folder(path.parent)
    model = {"format": kind, "version": version, **content}
    write_atomically(path, json.dumps(model, ensure_ascii=False, separators=(",", ":")) + "\n")


def read_model(path: Path, kind: str, version: int, build: Callable[[dict[str, Any]], T], remedy: str) -> T:
    """Whatever `build` trips over counts as damage. `remedy` names the command that makes such a model."""
    if not path.is_file():
        raise FileError(path.parent, f"holds no {kind} model; {remedy}")
    try:
        content = json.loads(path.read_bytes())
        if content["format"] != kind:
            raise ValueError(kind)
        if content["version"] > version:
            raise FileError(path, "was made by a newer Scanward; update Scanward, or train the model again")
        return build(content)
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror}") from error
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        raise FileError(path, f"is damaged; {remedy}") from error
