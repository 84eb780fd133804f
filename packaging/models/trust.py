"""Fits the weights of scanward.extraction.checks.reading.confidence on 20,160 values that it draws on worn pages.

    sudo apt install tesseract-ocr fonts-dejavu fonts-liberation fonts-freefont-ttf fonts-urw-base35 fonts-open-sans \\
        fonts-crosextra-carlito fonts-crosextra-caladea fonts-roboto-unhinted fonts-inconsolata fonts-ocr-b \\
        fonts-terminus
    python packaging/models/trust.py FOLDER

It writes confidence_weights.py, and prints how well weights fitted on two thirds of the pages hold on the rest.
Reading takes a quarter of an hour on one core. The pictures and readings stay in FOLDER, so that a new feature or look
costs only its own time. Empty FOLDER after a change to the pages, the reader or ocr/legibility.py.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from trust_readings import ReadLine, load, save

from scanward import ocr
from scanward.correction.confusions import Confusions
from scanward.extraction.checks.reading import confidence
from scanward.extraction.checks.reading.confidence import TRUSTED, Stage, candidates, features
from scanward.extraction.checks.reading.print_quality import Ballot, first_ballots
from scanward.extraction.checks.reading.print_state import Features
from scanward.extraction.checks.reading.votes import Vote, crop_box, fit_key, fitted, vote_of
from scanward.extraction.field_types import fitting
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Row, Span
from scanward.ocr.rereading import FIRST_LOOKS, FURTHER_LOOKS
from scanward.odl.tree import Item, Variable

BATCHES, HELD_OUT = 72, 3
RIDGE = 3.0
EDGES = 0.5, 0.9, TRUSTED, 0.99, 0.998
# Features that go together can get weights against all sense, which hold only on drawn pages. These may not.
RAISING = (
    *("first for", "strongest for", "mean for", "share for", "other engine for"),
    *("strongest for no number", "character strength", "contrast"),
)
LOWERING = (
    *("strongest against", "share against", "other engine against", "rival has more", "repaired", "malformed"),
    *(
        "length",
        "misread labels",
        "page unsure",
        "number on unsure page",
        "unevenness",
        "first for on unsure page",
        "gap",
        "width",
    ),
)
HEADER = '''"""The weights of confidence.py, for each stage. packaging/models/trust.py writes this file."""

WEIGHTS: dict[str, dict[str, float]] = {
'''


@dataclass(frozen=True, slots=True)
class Example:
    """A text that was read for a value, at one stage, and whether it is the true one."""

    stage: Stage
    batch: int
    features: Features
    right: bool
    weight: float


def examples_of(number: int, folder: Path) -> list[Example]:
    batch = load(number, folder)
    known, rereader = len(batch.cache), batch.rereader()
    examples = [each for lines in batch.pages.values() for each in _page_examples(number, lines, rereader)]
    if len(batch.cache) > known:
        save(batch, number, folder)
    return examples


def _page_examples(number: int, lines: Sequence[ReadLine], rereader: ocr.Rereader) -> Iterator[Example]:
    by_path = {str(at): line for at, line in enumerate(lines) if line.words}
    form = [_claim(path, line) for path, line in by_path.items()]
    values = [claim for claim in form if claim.is_value]
    unseen, seen, foreign = (
        first_ballots(values, form, reader, picture)
        for reader, picture in (("ppocr", None), ("ppocr", rereader), ("tesseract", rereader))
    )
    for without_picture, ballot, of_other_engine in zip(unseen, seen, foreign, strict=True):
        line, shape = by_path[ballot.claim.path], ballot.claim.item.shape
        truth = fitting.exact(shape, line.line.text)
        assert truth is not None
        stages = [(ballot.votes, without_picture.state, 1.0), (ballot.votes, ballot.state, 1.0)]
        if line.stands_for:
            stages += _later_stages(ballot, of_other_engine.state, line.stands_for, rereader)
        for votes, state, weight in stages:
            for each in candidates(votes):
                found = features(shape, each, votes, state)
                yield Example(confidence.stage_of(votes, state), number, found, each.key == fit_key(truth), weight)


def _later_stages(
    ballot: Ballot, other_state: Features, weight: float, rereader: ocr.Rereader
) -> list[tuple[list[Vote], Features, float]]:
    """With and without Tesseract as the last reader, and with it as the first."""
    (readings,) = rereader.readings([crop_box(ballot.span)], (*FIRST_LOOKS, *FURTHER_LOOKS))
    *looks, tesseract = (vote_of(ballot.claim.item.shape, ballot.span, each, Confusions()) for each in readings)
    assert tesseract.reader == "tesseract", "Install Tesseract first."
    first_looks = looks[: len(FIRST_LOOKS)]
    stages = [
        ([*ballot.votes, *first_looks], ballot.state, weight),
        ([*ballot.votes, *looks], ballot.state, weight / 2),
        ([*ballot.votes, *looks, tesseract], ballot.state, weight / 2),
    ]
    if tesseract.fit:
        stages += [([tesseract, *others], other_state, weight / 2) for others in (first_looks, looks)]
    return stages


def _claim(path: str, line: ReadLine) -> Claim:
    row, shape = Row(0, 0, line.words, 1.0), line.line.shape
    span = Span(row, 0, len(row.text))
    if not isinstance(shape, Variable):
        return Claim(Item(shape), path, False, span)
    fit = fitted(shape, span.text, Confusions()) or fitting.Fit(span.text, None, fitting.MISFIT_COST)
    return Claim(Item(shape), path, True, span, fit)


def fitted_weights(examples: Sequence[Example]) -> dict[str, float]:
    """Logistic regression with a ridge, and with the signs of RAISING and LOWERING."""
    names = list(examples[0].features)
    table = np.array([[each.features[name] for name in names] for each in examples], float)
    right, weight = np.array([(each.right, each.weight) for each in examples], float).T
    is_bias = np.array(names) == "bias"
    mean, spread = table.mean(axis=0) * ~is_bias, np.where(table.std(axis=0) > 1e-9, table.std(axis=0), 1)
    table, ridge = (table - mean) / spread, RIDGE * ~is_bias

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = table @ weights
        cost = weight @ (np.logaddexp(0, odds) - right * odds) + ridge @ weights**2 / 2
        return cost, table.T @ (weight * (expit(odds) - right)) + ridge * weights

    bounds = [(0 if name in RAISING else None, 0 if name in LOWERING else None) for name in names]
    weights = minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B", bounds=bounds).x / spread
    weights[is_bias] -= weights @ mean
    return {name: round(float(each), 3) for name, each in zip(names, weights, strict=True) if round(each, 3)}


def calibration(examples: Sequence[Example]) -> list[str]:
    """For each band of confidence, how many of the held-out texts are in it, and how many of those are right."""
    weights = fitted_weights([each for each in examples if each.batch % HELD_OUT])
    held_out = [each for each in examples if not each.batch % HELD_OUT]
    odds = [sum(weight * each.features[name] for name, weight in weights.items()) for each in held_out]
    right, weight = np.array([(each.right, each.weight) for each in held_out], float).T
    bands = [weight * (np.digitize(expit(odds), EDGES) == band) for band in range(len(EDGES) + 1)]
    return [f"{band @ right / max(band.sum(), 1):.2%} of {band.sum():.0f}" for band in bands]


def write(weights: dict[Stage, dict[str, float]]) -> None:
    lines = []
    for stage, own in weights.items():
        lines += [f'    "{stage}": {{', *(f'        "{name}": {weight},' for name, weight in own.items()), "    },"]
    path = Path(confidence.__file__).with_name("confidence_weights.py")
    path.write_text(HEADER + "\n".join(lines) + "\n}\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="keeps the pictures and readings between runs")
    parser.add_argument("--batches", type=int, default=BATCHES, help="of 280 values each")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    examples = [each for number in range(arguments.batches) for each in examples_of(number, arguments.folder)]
    by_stage = {stage: [each for each in examples if each.stage is stage] for stage in Stage}
    write({stage: fitted_weights(own) for stage, own in by_stage.items()})
    print("| Right, at a confidence from |", " | ".join(map(str, (0, *EDGES))), "|")
    for stage, own in by_stage.items():
        print(f"| {stage} |", " | ".join(calibration(own)), "|")


if __name__ == "__main__":
    main()
