"""A block labeller as a folder: trees in labels.json, weights in ensemble.npz, logical rules in rules.csv."""

import hashlib
import io
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from scanward.errors import FileError
from scanward.formats.atomic import write_atomically
from scanward.formats.exports.values_csv import csv_text
from scanward.formats.models.model_json import read_model, write_model
from scanward.formats.tables.reading import numbered_rows
from scanward.labels.chaid import Tree
from scanward.labels.forest import Forest
from scanward.labels.labeller import Labeller
from scanward.labels.linear import Linear
from scanward.labels.logic import EDGE, OTHERWISE, STRONGEST, Gains, Side, Situation
from scanward.labels.points import Points
from scanward.labels.reasons import rules_text
from scanward.labels.schema import FeatureColumn, Scale

MODEL, ENSEMBLE, RULES, READABLE = "labels.json", "ensemble.npz", "rules.csv", "trees.txt"
KIND, VERSION = "block labels", 2
RULE_COLUMNS = ("label", "side", "neighbour", "gain")


def write_labeller(folder: Path, model: Labeller, edits: Gains | None = None) -> None:
    """labels.json keeps the learned rules, and rules.csv those in force, so that edits can be told and kept."""
    arrays: dict[str, Any] = model.forest.to_arrays() | model.linear.to_arrays()
    arrays |= model.points.to_arrays() if model.points else {}
    packed = io.BytesIO()
    np.savez_compressed(packed, **arrays)
    content = {
        "labels": model.labels,
        "features": [{"name": one.name, "scale": one.scale, "choices": one.choices} for one in model.columns],
        "trees": [tree.to_json() for tree in model.trees],
        "tree": model.tree.to_json(),
        "points": model.points.to_json() if model.points else None,
        "rules": [[*situation, gain] for situation, gain in model.gains.items()],
        "ensemble": hashlib.sha256(packed.getvalue()).hexdigest(),
    }
    write_model(folder / MODEL, KIND, VERSION, content)
    write_atomically(folder / ENSEMBLE, packed.getvalue())
    rules = [[*situation, str(gain)] for situation, gain in sorted(model.with_gains(edits or {}).gains.items())]
    write_atomically(folder / RULES, csv_text([RULE_COLUMNS, *rules]))
    write_atomically(folder / READABLE, rules_text(model) + "\n")


def read_labeller(folder: Path) -> Labeller:
    """With the rules as learned; `read_rules` gives those in force."""

    def build(content: dict[str, Any]) -> Labeller:
        labels = tuple(map(str, content["labels"]))
        columns = tuple(
            FeatureColumn(str(one["name"]), Scale(one["scale"]), tuple(map(str, one["choices"])))
            for one in content["features"]
        )
        trees = tuple(Tree.from_json(tree, 2, columns) for tree, _ in zip(content["trees"], labels, strict=True))
        gains = {Situation(label, Side(side), other): int(gain) for label, side, other, gain in content["rules"]}
        arrays, shape = _arrays(folder / ENSEMBLE, content["ensemble"]), (len(labels), len(columns))
        forest, linear = Forest.from_arrays(arrays, *shape), Linear.from_arrays(arrays, *shape)
        single = Tree.from_json(content["tree"], len(labels), columns)
        point_rules = content.get("points")  # Version 1 has none.
        points = None if point_rules is None else Points.read(point_rules, arrays, len(labels), columns)
        return Labeller(labels, columns, trees, single, forest, linear, gains, points)

    return read_model(folder / MODEL, KIND, VERSION, build, "`scanward blocks train` makes one")


def read_edited_labeller(folder: Path) -> Labeller:
    """With the rules of rules.csv, where the folder has one."""
    model, rules = read_labeller(folder), folder / RULES
    return replace(model, gains=read_rules(rules, model.labels)) if rules.exists() else model


def read_rules(path: Path, labels: tuple[str, ...]) -> dict[Situation, int]:
    gains = {}
    for number, row in numbered_rows(path, RULE_COLUMNS):
        label, side, neighbour, gain = (row[name] for name in RULE_COLUMNS)
        if label not in labels or neighbour not in (*labels, EDGE, OTHERWISE):
            unknown = neighbour if label in labels else label
            raise FileError(path, f"row {number}: {unknown!r} is none of the labels ({', '.join(labels)})")
        if side not in tuple(Side):
            raise FileError(path, f"row {number}: the side must be 'before' or 'after'")
        if gain.removeprefix("+") not in map(str, range(-STRONGEST, STRONGEST + 1)):
            raise FileError(path, f"row {number}: the gain must be a whole number from -{STRONGEST} to {STRONGEST}")
        gains[Situation(label, Side(side), neighbour)] = int(gain)
    return gains


def _arrays(path: Path, digest: str) -> dict[str, Any]:
    if not path.is_file() or hashlib.sha256(packed := path.read_bytes()).hexdigest() != digest:
        raise FileError(path, "is missing, damaged or from another model; train the model again")
    try:
        with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
            return dict(arrays)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise ValueError(path.name) from error
