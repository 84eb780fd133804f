"""What lessons do for later pages: `python tests/benchmarks/hurried_reviewer.py SET... --cache DIR`.

Each SET is a folder of scans with a truth.csv. Every other page is answered, and the rest are scored; then the halves
change places. The template is the folder's template.odl, the one of its name in templates/, or with `--learn` one that
is learned from three of the answered pages. A careful reviewer types the truth. A hurried one confirms wrong
proposals, as many as make one question in twenty. A blind one confirms everything.
"""

import argparse
import csv
import math
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from simulated_reviewer import comparable, truth_of

from reports import extract, page_values
from scanward.errors import ScanwardError
from scanward.project import Project
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.verdicts import Answer, Verdict

WRONGLY_CONFIRMED = {"careful": 0.0, "hurried": 0.05, "blind": 1.0}
ROUNDS, EXAMPLES = 3, 3


def scanward(*words):
    subprocess.run([sys.executable, "-m", "scanward", *map(str, words)], check=True, capture_output=True)


def learned_template(folder, truth, early, place):
    typed = {key: value for key, value in sorted(truth.items()) if key[0] in early and value and "[" not in key[1]}
    examples = [name for name, _ in Counter(name for name, _ in typed).most_common(EXAMPLES)]
    with (place / "values.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [(*key, value) for key, value in typed.items() if key[0] in examples]
        csv.writer(file).writerows([("file", "field", "value"), *rows])
    pages, template = [folder / name for name in examples], place / "learned.odl"
    scanward("template", "learn", *pages, "--values", place / "values.csv", "--out", template)
    return template


def written_template(folder, place):
    """Beside the pages, one of which it may name as its sample."""
    shutil.copytree(folder, place, dirs_exist_ok=True)
    own = place / "template.odl"
    return own if own.exists() else shutil.copy(Path(__file__).with_name("templates") / f"{folder.name}.odl", own)


def untaught_project(folder, truth, early, half, arguments):
    """It is kept, so that no page is read twice."""
    learn = folder.name in arguments.learn
    project = arguments.cache / f"{folder.name}{f'-learned-{half}' * learn}"
    if not project.exists():
        with tempfile.TemporaryDirectory() as name:
            place = Path(name)
            template = learned_template(folder, truth, early, place) if learn else written_template(folder, place)
            scanward("project", "create", project)
            scanward("project", "add", project, template, *sorted({folder / name for name, _ in truth}))
    scanward("project", "run", project)
    return project


def review(project, known, share, chance):
    """Answers the questions that `known` has the truth for. Gives the number of answers, and of wrong ones."""
    names, counts = {each.id: each.name for each in project.documents.all()}, Counter()
    for _ in range(ROUNDS):  # An answer may raise a new question.
        asked = (
            (each, (names[each.key.document], each.field.rpartition(".")[2])) for each in project.questions.in_order()
        )
        answers = {question: known[name] for question, name in asked if name in known}
        wrong = [question for question, text in answers.items() if comparable(text) != comparable(question.proposal)]
        allowed = math.ceil(share * (counts["answers"] + len(answers))) - counts["wrong answers"]
        overlooked = chance.sample(wrong, min(allowed, len(wrong)))
        counts.update({"answers": len(answers), "wrong answers": len(overlooked)})
        for question, text in (answers | {each: each.proposal for each in overlooked}).items():
            with suppress(ScanwardError):  # The field does not take it, or an earlier answer has moved the value.
                record_answers(project, [Answer(question, Verdict.UNREADABLE if text == "?" else Verdict.ACCEPT, text)])
        extract(project)
    return counts


def marks(project, truth, verbose=False):
    """A true value of ? says that only asking is right."""
    names, counts = {each.id: each.name for each in project.documents.all()}, Counter()
    pages = {names[key.document]: page_values(project, key) for key in project.pages.keys()}  # noqa: SIM118
    values = {(name, each.field.rpartition(".")[2]): each for name, page in pages.items() for each in page.values}
    for name, true in truth.items():
        value = values.get(name)
        asked = value.status != "ok" if value else not pages[name[0]].template
        right = asked if true == "?" else comparable(value.text if value else "") == comparable(true)
        if verbose and value and (asked or not right):
            print("  ", *name, repr(value.text), "" if right else f"for {true!r}", value.status, value.reason)
        counts.update({"values": 1, "right": right, "asked": asked, "wrong and not asked": not right and not asked})
    return counts


def simulate(folder, half, arguments):
    truth = truth_of(folder)
    early = sorted({name for name, _ in truth})[half::2]
    known, later = ({key: text for key, text in truth.items() if (key[0] in early) == side} for side in (True, False))
    untaught = untaught_project(folder, truth, early, half, arguments)
    with Project.open(untaught) as project:
        yield "untaught", marks(project, later)
    for reviewer in arguments.reviewers:
        share = WRONGLY_CONFIRMED[reviewer]
        with (
            tempfile.TemporaryDirectory() as place,
            Project.open(shutil.copytree(untaught, Path(place, "p"))) as project,
        ):
            answers = review(project, known, share, random.Random(arguments.seed))
            yield reviewer, Counter({**marks(project, later, arguments.verbose and not share), **answers})


def described(counts):
    return ", ".join(f"{name} {int(count)}" for name, count in counts.items())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, nargs="+")
    parser.add_argument("--cache", type=Path, required=True, help="where the untaught projects are kept between runs")
    parser.add_argument("--learn", nargs="+", default=(), metavar="NAME", help="sets whose template is learned")
    parser.add_argument("--halves", type=int, nargs="+", choices=(0, 1), default=(0, 1))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="list what is left after the careful reviewer")
    parser.add_argument("--reviewers", nargs="+", choices=list(WRONGLY_CONFIRMED), default=list(WRONGLY_CONFIRMED))
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    totals = defaultdict(Counter)
    for folder in arguments.sets:
        for half in arguments.halves:
            for reviewer, counts in simulate(folder, half, arguments):
                print(f"{folder.name}, half {half}, {reviewer}: {described(counts)}", flush=True)
                totals[reviewer].update(counts)
    for reviewer, counts in totals.items():
        print(f"{reviewer}: {described(counts)} ({counts['asked'] / max(totals['untaught']['asked'], 1):.0%})")


if __name__ == "__main__":
    main()
