"""The ODL paper's baselines beside Scanward, and how well `confidence` is calibrated.

    python tests/benchmarks/field_baselines.py FIELDS --cache DIR

FIELDS holds a folder of scans with its truth.csv for each template in templates/. Lists are left out of the comparison,
since neither baseline has them.

Exact match: a regular expression made of the template's constants, run on Tesseract's lines.
Fixed zones: Tesseract on each value's place on the set's first page. The paper has a person mark a reference zone on
every page; here the zones are moved and scaled by the widest label that Scanward finds.
"""

import argparse
import re
from bisect import bisect
from collections import Counter
from pathlib import Path

import numpy as np
from simulated_reviewer import Scan, comparable, labelled_sets, truth_of

from scanward import ocr
from scanward.extraction.field_types.kinds import choices
from scanward.extraction.matching.alignment import is_value
from scanward.extraction.matching.matcher import match
from scanward.ocr.image import crop, resized
from scanward.ocr.prepare import evened
from scanward.odl.parser import parse
from scanward.odl.resolve import resolved
from scanward.odl.tree import Constant, Struct, Union
from scanward.workflows.pipeline.page_job import ExtractionTask

KINDS = {
    "int": r"-?\d+",
    "float": r"-?\d*[.,]\d+",
    "money": r"(?:\$|RM)?-?\d*[.,]\d\d",
    "date": r"\d+[-/ ]\w+[-/ ]\d+",
    "time": r"\d+:\d\d(?::\d\d)?(?: ?[AP]M)?",
    "text": r"[^\n]+",
}
EDGES = 0.5, 0.8, 0.9, 0.975, 0.99


def expression(item):
    shape = item.shape
    if item.repeated:
        return ""
    if is_value(item):
        form = "|".join(choices(shape)) or shape.pattern or KINDS[shape.kind]
        found = f"(?P<{item.name}>{form})" if item.name else f"(?:{form})"
    elif isinstance(shape, Constant):
        found = r"\s*".join(map(re.escape, shape.text.split()))
    elif isinstance(shape, Struct | Union):
        found = ("|" if isinstance(shape, Union) else r"[\s:]*").join(filter(None, map(expression, shape.items)))
    else:
        return ""
    return f"(?:{found})" + "?" * item.optional


def exact_match(template, page):
    """Where a whole group fails, its longest beginning that matches still counts."""
    found = {}
    for group in resolved(template).shape.items:
        parts = [
            part for part in map(expression, group.shape.items if isinstance(group.shape, Struct) else [group]) if part
        ]
        hits = (re.search(r"[\s:]*".join(parts[:count]), page.text) for count in range(len(parts), 0, -1))
        found |= next((hit.groupdict("") for hit in hits if hit), {})
    return found


def fixed_zones(template, sample, scan):
    first, here = (match(template, page).claims for page in (sample, scan.page))
    labels = {claim.item: claim.span.box for claim in here if claim.span and not claim.is_value}
    shared = [(claim.span.box, labels[claim.item]) for claim in first if claim.span and claim.item in labels]
    if not shared:
        return {}
    (was, now), image = max(shared, key=lambda pair: pair[0].width), ocr.upright(scan.image(), scan.page.pose)
    scale = 1 if abs(now.width / was.width - 1) < 0.03 else now.width / was.width
    zones = {claim.path: claim.span.box for claim in first if claim.span and claim.is_value and "[" not in claim.path}
    crops = []
    for zone in zones.values():
        box = zone.padded(0.3 * zone.height, 0.3 * zone.height).moved(-was.x0, -was.y0).scaled(scale)
        part = crop(image, box.moved(now.x0, now.y0))
        part = evened(resized(part, part.shape[1] * 56 / part.shape[0], 56), 56)
        crops.append(np.pad(part, ((12, 12), (12, 12), (0, 0)), constant_values=255))
    lines = ocr.get_reader("tesseract").read_lines(crops)
    return {path: " ".join(word.text for word in words).strip(" :/|") for path, words in zip(zones, lines, strict=True)}


def values_on(scan, template):
    return [value for section in scan.extract(ExtractionTask((template,))).sections for value in section.values]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fields", type=Path)
    parser.add_argument("--cache", type=Path, required=True, help="keeps what was read between runs")
    arguments = parser.parse_args()
    arguments.cache.mkdir(exist_ok=True)
    methods = "Exact match", "Fixed zones", "Scanward, Tesseract alone", "Scanward"
    print("| Set | Values |", " | ".join(methods), "|\n|---|" + "---:|" * (len(methods) + 1))
    everything, bins = Counter(), [[] for _ in range(len(EDGES) + 1)]
    for folder, text in labelled_sets(arguments.fields):
        template, truth, tally, sample = parse(text), truth_of(folder), Counter(), None
        for name in sorted({name for name, _ in truth}):
            scans = [Scan(folder / name, r, arguments.cache) for r in ("tesseract", "ppocr")]
            sample = sample or scans[1].page
            alone, ours = (values_on(scan, template) for scan in scans)
            texts = [exact_match(template, scans[0].page), fixed_zones(template, sample, scans[1])]
            texts += [{value.field: value.text for value in values} for values in (alone, ours)]
            for field, wanted in ((f, text) for (n, f), text in truth.items() if n == name and "[" not in f):
                tally["values"] += 1
                for method, found in zip(methods, texts, strict=True):
                    tally[method] += comparable(found.get(field, "")) == comparable(wanted)
            for value in (value for value in ours if (name, value.field) in truth):
                right = comparable(value.text) == comparable(truth[name, value.field])
                bins[bisect(EDGES, value.confidence)].append((value.confidence, right))
            for scan in scans:
                scan.save()
        everything += tally
        print(f"| {folder.name} | {tally['values']} |", *(f"{tally[m] / tally['values']:.1%} |" for m in methods))
    print(f"| All | {everything['values']} |", *(f"{everything[m] / everything['values']:.1%} |" for m in methods))
    print("\n| Confidence from | Values | Mean confidence | Right |\n|---|---:|---:|---:|")
    for edge, pairs in zip((0, *EDGES), bins, strict=True):
        if pairs:
            print(f"| {edge} | {len(pairs)} |", *(f"{mean:.1%} |" for mean in np.mean(pairs, axis=0)))


if __name__ == "__main__":
    main()
