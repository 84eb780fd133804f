"""The models for sentence ends and names in the list of a project's models."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from scanward.formats.exports.value_rows import counted
from scanward.project import Decision, Project
from scanward.prose.analysis import ProseModel
from scanward.prose.maxent import Example
from scanward.workflows.imported import imported
from scanward.workflows.models import Curve, Lesson, Model, Report
from scanward.workflows.prose.decisions import (
    END_KIND,
    NAME_KIND,
    SLOT,
    YES,
    ProseModels,
    base_model,
    corrections,
    end_example,
    imported_codes,
    with_corrections,
)
from scanward.workflows.prose.training import SHIPPED, save_model, shipped_language

FOLDS = 4
SHOWN_WORDS = 3

_NAMES = {"en": "English", "fr": "French", "nl": "Dutch"}


def models(project: Project, trained: ProseModels) -> Iterable[Model]:
    """One for each language in which something was corrected or imported."""
    used = [code for code in SHIPPED if any(corrections(project, kind, code) for kind in (END_KIND, NAME_KIND))]
    used = list(dict.fromkeys([*used, *imported_codes(project)]))
    for code in used or SHIPPED[:1]:
        name = f"Sentences and names ({_NAMES.get(code, code)})" if used else "Sentences and names"
        retrain, export = partial(trained.get, code), partial(_export, project, trained, code)
        yield Model(name, partial(_report, project, code), retrain, export, f"prose-model-{code}", slot=SLOT + code)


def _export(project: Project, trained: ProseModels, code: str, folder: Path) -> None:
    model = trained.get(code)
    words = model.language.dictionary - shipped_language(code).dictionary
    save_model(folder, code, model.weights, words, len(corrections(project, END_KIND, code)), model.taught)


def _report(project: Project, code: str) -> Report:
    ends, names = corrections(project, END_KIND, code), corrections(project, NAME_KIND, code)
    base, found = base_model(project, code), imported(project, SLOT + code)
    title, brought = (found.title, (found.lesson,)) if found else ("shipped model", ())
    if found and not ends and not names:
        return Report(f"The {title}. Correct the text in Structure to teach it more.", lessons=brought)
    if not ends and not names:
        return Report("The shipped models for English, French and Dutch. Correct the text in Structure to teach them.")
    counts = f"{counted(len(ends), 'sentence end')} and {counted(len(names), 'name')}"
    examples = [example for decision in ends if (example := end_example(decision, base.language))]
    score, curve = "A score needs two corrections at full stops.", None
    if len(examples) > 1:
        points = _curve(base, examples)
        before, after = points[0][1], points[-1][1]
        score = f"{after:.0%} of the corrected stops right when left out of training; {before:.0%} uncorrected"
        curve = Curve(points, "corrections", "corrected stops right")
    told = Counter(_lesson(decision, words=1) for decision in (*ends, *names))
    details = "\n".join(f"{count:4} ×  {text}" for text, count in told.most_common())
    lessons = tuple(
        Lesson(f"{_lesson(one, SHOWN_WORDS)} ({one.reviewer})", (one,))
        for one in sorted((*ends, *names), key=lambda decision: -decision.number)
    )
    return Report(
        f"{counts}, on top of the {title}", score, curve, "Commonest corrections", details, (*brought, *lessons)
    )


def _curve(base: ProseModel, examples: Sequence[Example]) -> tuple[tuple[float, float], ...]:
    """Cross-validated, with none, half and all of each fold's training examples."""
    folds = min(FOLDS, len(examples))
    points = {}
    for share in (0, 0.5, 1):
        right = taught = 0
        for fold in range(folds):
            others = [example for index, example in enumerate(examples) if index % folds != fold]
            chosen = others[: round(share * len(others))]
            model = with_corrections(base, chosen)
            right += sum(model.ends_sentence(features) == ends for features, ends in examples[fold::folds])
            taught += len(chosen)
        points[float(round(taught / folds))] = right / len(examples)
    return tuple(points.items())


def _lesson(decision: Decision, words: int) -> str:
    if decision.kind == NAME_KIND:
        return f"“{decision.data['text']}” is {'a' if decision.after == YES else 'no'} name"
    last = " ".join(decision.data["left"].split()[-words:])
    return f"“{last}” ends {'a' if decision.after == YES else 'no'} sentence"
