"""A table of true values against a project's documents: to measure its templates, or as examples."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from scanward.extraction.records.files import RecordSplitter
from scanward.extraction.values import Record
from scanward.formats.atomic import write_atomically
from scanward.project import PageKey, Project
from scanward.workflows.pipeline.file_records import FileRecord
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.templates.evaluation import Evaluation, evaluate, read_truth, report
from scanward.workflows.templates.truth.comparison import Truth
from scanward.workflows.templates.truth.finders import FileFinder


def measure(project: Project, tables: Sequence[Path], progress: Callable[[int, int], None]) -> Evaluation:
    """What the templates find by themselves, so values that people have decided do not flatter the result."""
    truths = [truth for table in tables for truth in read_truth(table)]
    due = len(project.proposals.due(retry=True))
    for done, _ in enumerate(Pipeline(project).extract_due(), 1):
        progress(done, max(done, due))
    templates = [stored.template for stored in project.records.templates().usable.values()]
    rows = []
    for document, name in file_names(project).items():
        splitter, records = RecordSplitter(templates, document), list[Record]()
        for key in project.pages.keys(document):
            if proposed := project.proposals.get(key):
                records += splitter.add(key.index, proposed.extraction)
        rows += [row for each in (*records, *splitter.finish()) for row in FileRecord(Path(name), document, each).rows]
    return evaluate(rows, truths, templates)


def save_report(evaluation: Evaluation, path: Path) -> None:
    write_atomically(path, report(evaluation))


def file_names(project: Project) -> dict[str, str]:
    """By document. Those that share a name get a folder each, so that no table takes one for another."""
    documents = project.documents.all()
    uses = Counter(document.name for document in documents)
    return {each.id: each.name if uses[each.name] == 1 else f"{each.id[:8]}/{each.name}" for each in documents}


def read_examples(project: Project, table: Path) -> tuple[dict[PageKey, dict[str, str]], list[str]]:
    """A table's values by page, and the files that it names but the project does not have exactly once."""
    documents = {name: document for document, name in file_names(project).items()}
    finder, unknown = FileFinder(documents), []
    examples: dict[PageKey, dict[str, str]] = {}
    for truth in read_truth(table):
        key = _page_of(truth, [documents[name] for name in finder.named(truth.file)])
        if key and project.pages.exists(key):
            examples.setdefault(key, {})[truth.field] = truth.text
        else:
            unknown.append(truth.file)
    return examples, list(dict.fromkeys(unknown))


def _page_of(truth: Truth, documents: Sequence[str]) -> PageKey | None:
    return PageKey(documents[0], (truth.page or 1) - 1) if len(documents) == 1 else None
