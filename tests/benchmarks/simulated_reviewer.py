"""How much a reviewer's first decisions teach: `python tests/benchmarks/simulated_reviewer.py FIELDS --cache DIR`.

FIELDS holds a folder of scans with its truth.csv for each template in templates/. The simulated reviewer types the true
value for each question, as the queue orders them or at random. Accuracy and review load are measured only on values
that have not been reviewed, and a gain is against those same values before any decision.
"""

import argparse
import csv
import json
import random
import re
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1]))

from projects import add_page
from reports import page_values
from scanward import ocr
from scanward.errors import ScanwardError
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.matching.alignment import is_value
from scanward.formats.ocr_files.page_json import page_from_dict, page_to_dict
from scanward.formats.opening import open_source
from scanward.odl.editing.sample_text import without_samples
from scanward.odl.flow import within
from scanward.odl.parser import parse
from scanward.odl.resolve import resolved
from scanward.project import PageKey, Project
from scanward.workflows.pipeline.page_job import PageResult
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.pipeline.scheduling import Pace
from scanward.workflows.pipeline.workers import call_here
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.verdicts import Answer, Verdict

DECISIONS = 0, 1, 5, 10, 15, 50
POLICIES = "most frequent", "random"
SECOND_READERS = {"ppocr": None, "tesseract": ("tesseract",)}
TITLES = {"ppocr": "PP-OCR (the default)", "tesseract": "Tesseract alone"}


def comparable(text):
    """Case, spaces, a currency sign and a number's padding zeros do not count."""
    text = squeezed(unicodedata.normalize("NFKC", text)).casefold()
    number = re.fullmatch(r"(?:\$|rm)?(-?\d*\.\d+)", text)
    return Decimal(number[1]) if number else text


def truth_of(folder):
    def rows(name):
        path = folder / name
        return csv.DictReader(path.read_text(encoding="utf-8").splitlines()) if path.exists() else ()

    truth = {(row["file"], row["field"]): row["value"] for row in rows("truth.csv")}
    truth |= {(row["file"], row["field"]): "" for row in rows("blank.csv")}
    return truth | {(row["file"], f"{row['column']}[{row['row']}]"): row["value"] for row in rows("table.csv")}


def labelled_sets(fields):
    """Each set with its template's text, less the sample. Sets whose values only a sample can find are left out."""
    for path in sorted(Path(__file__).with_name("templates").glob("*.odl")):
        text, _ = without_samples(path.read_text(encoding="utf-8"))
        has_exact_places = any(item.at and is_value(item) for item in within(resolved(parse(text))))
        if (fields / path.stem).is_dir() and not has_exact_places:
            yield fields / path.stem, text


class Scan:
    """A page and its second readings, kept in a file between runs."""

    def __init__(self, path, reader, cache):
        self.path, self.file = path, cache / f"{path.parent.name}-{path.name}-{reader}.json"
        kept = json.loads(self.file.read_text()) if self.file.exists() else {}
        self.page = page_from_dict(kept["page"]) if kept else ocr.read_page(self.image(), ocr.get_reader(reader))
        self.crops, self.readers = kept.get("crops", {}), SECOND_READERS[reader]

    def image(self):
        with open_source(self.path) as source:
            return source.image(0)

    def extract(self, task):
        def upright():
            return ocr.upright(self.image(), self.page.pose)

        rereader = ocr.Rereader(upright, self.crops, readers=self.readers)
        return sections_of(match_page(task.templates, self.page, task.confusions, task.kept), rereader, task.experience)

    def save(self):
        self.file.write_text(json.dumps({"page": page_to_dict(self.page), "crops": self.crops}))


class Session:
    """One reviewer at one template's pages, in a real project. Only the second readings come from the scans' cache."""

    def __init__(self, template, scans, truth, project):
        self.project, self.truth, self.reviewed, self.queue = project, truth, set(), project.questions
        project.templates.save("template", template)
        self.scans = {add_page(project, scan.path.name, scan.page, Image.new("L", (1, 1))): scan for scan in scans}
        self.pipeline = Pipeline(project, call_here, self.work)
        self.catch_up()

    def work(self, job):
        return PageResult(extraction=self.scans[PageKey(job.document, 0)].extract(job.task))

    def catch_up(self):
        list(self.pipeline.extract_due(Pace(at_once=1)))

    def waiting(self):
        """The questions that the truth can answer. The others are postponed."""
        asked = list(self.queue.in_order())
        known = [each for each in asked if self.name(each) in self.truth.keys() - self.reviewed]
        for question in set(asked) - set(known):
            self.queue.postpone(question)
        return known

    def name(self, question):
        return self.scans[question.key].path.name, question.field.rpartition(".")[2]

    def decide(self, question):
        text = self.truth[self.name(question)]
        text = question.proposal if comparable(text) == comparable(question.proposal) else text
        with suppress(ScanwardError):  # The template's type does not take the true value.
            record_answers(self.project, [Answer(question, Verdict.ACCEPT, text)])
        self.reviewed.add(self.name(question))
        return text

    def marks(self):
        """For each true value: whether it is right, and whether a person would be asked."""
        pages = {scan.path.name: page_values(self.project, key) for key, scan in self.scans.items()}
        values = {(name, each.field.rpartition(".")[2]): each for name, found in pages.items() for each in found.values}
        return {
            name: (
                comparable(values[name].text if name in values else "") == comparable(true),
                values[name].status == "review" if name in values else not pages[name[0]].template,
            )
            for name, true in self.truth.items()
        }


def run(session, chance):
    """Counts at each number of decisions. Pages catch up there, and early on after each typed correction."""
    before, question = session.marks(), None
    for decisions in DECISIONS:
        while len(session.reviewed) < decisions and (waiting := session.waiting()):
            question = chance.choice(waiting) if chance else session.queue.next(question)
            if session.decide(question) != question.proposal:
                if chance is None and decisions < DECISIONS[-1] and question.seen:
                    session.catch_up()
                question = None
        session.catch_up()
        counts = Counter()
        for name, (right, asked) in session.marks().items():
            if name not in session.reviewed:
                counts.update(values=1, right=right, asked=asked, silent=not right and not asked)
                counts.update(right_before=before[name][0], asked_before=before[name][1])
        yield decisions, counts


def simulate(arguments, reader):
    totals = {policy: defaultdict(Counter) for policy in POLICIES}
    for folder, template in labelled_sets(arguments.fields):
        if arguments.sets and folder.name not in arguments.sets:
            continue
        truth = truth_of(folder)
        names = sorted({name for name, _ in truth})
        scans = [Scan(folder / name, reader, arguments.cache) for name in names]
        for chance in (None, *map(random.Random, range(arguments.repeats))):
            with tempfile.TemporaryDirectory() as place, Project.create(Path(place)) as project:
                results = list(run(Session(template, scans, truth, project), chance))
            for decisions, counts in results:
                totals[POLICIES[chance is not None]][decisions].update(counts)
                if decisions == 15 and chance is None:
                    print(f"{reader} {folder.name}, after 15: {described(counts)}", flush=True)
        for scan in scans:
            scan.save()
    for policy, by_decisions in totals.items():
        for decisions, counts in by_decisions.items():
            print(f"{reader}, {policy}, {decisions} decisions: {described(counts)}", flush=True)
    return totals


def share(counts, name):
    return 100 * counts[name] / max(counts["values"], 1)


def gain(counts):
    return share(counts, "right") - share(counts, "right_before")


def described(counts):
    return (
        f"right {share(counts, 'right'):.1f}% ({gain(counts):+.1f} points), "
        f"to review {share(counts, 'asked'):.1f}% ({share(counts, 'asked') - share(counts, 'asked_before'):+.1f}), "
        f"wrong and not asked {share(counts, 'silent'):.2f}%"
    )


def plot(results):
    """An SVG with a row for each reader."""
    measures = (
        ("right, %", lambda counts: share(counts, "right")),
        ("gain, points", gain),
        ("to review, %", lambda counts: share(counts, "asked")),
    )
    styles = dict(zip(POLICIES, ('stroke="#2a6fd1"', 'stroke="#b45f06" stroke-dasharray="5 3"'), strict=True))
    parts = []

    def text(x, y, words, anchor="start"):
        parts.append(f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>')

    def line(points, style):
        parts.append(f'<polyline fill="none" {style} points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}"/>')

    for row, (reader, totals) in enumerate(results.items()):
        for column, (title, measure) in enumerate(measures):
            left, top = 50 + 290 * column, 40 + 200 * row
            series = {policy: [measure(totals[policy][count]) for count in DECISIONS] for policy in POLICIES}
            low, high = min(map(min, series.values())) // 1, max(map(max, series.values())) // 1 + 1
            xs = [left + 44 * at for at in range(len(DECISIONS))]
            text(left, top - 14, f"{TITLES[reader]}: {title}")
            for level, y in ((high, top), ((high + low) / 2, top + 60), (low, top + 120)):
                line([(left, y), (xs[-1], y)], 'stroke="#ddd"')
                text(left - 6, y + 4, f"{level:g}", "end")
            for x, count in zip(xs, DECISIONS, strict=True):
                text(x, top + 138, count, "middle")
            for policy, ys in series.items():
                points = [(x, top + 120 * (high - y) / (high - low)) for x, y in zip(xs, ys, strict=True)]
                line(points, f'{styles[policy]} stroke-width="2"')
    bottom = 200 * len(results) + 14
    text(50, bottom, "Across: decisions for each template. Measured on values not yet reviewed.")
    for x, policy in zip((600, 760), POLICIES, strict=True):
        line([(x, bottom - 4), (x + 26, bottom - 4)], f'{styles[policy]} stroke-width="2"')
        text(x + 32, bottom, policy)
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="900" height="{bottom + 16}" font-family="sans-serif"'
    return "\n".join([f'{head} font-size="12">', '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fields", type=Path)
    parser.add_argument("--cache", type=Path, required=True, help="where readings are kept between runs")
    parser.add_argument("--readers", nargs="+", choices=list(SECOND_READERS), default=list(SECOND_READERS))
    parser.add_argument("--sets", nargs="+")
    parser.add_argument("--repeats", type=int, default=3, help="of the random order")
    parser.add_argument("--plot", type=Path, help="an SVG file to write")
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    results = {reader: simulate(arguments, reader) for reader in arguments.readers}
    if arguments.plot:
        arguments.plot.write_text(plot(results), encoding="utf-8")


if __name__ == "__main__":
    main()
