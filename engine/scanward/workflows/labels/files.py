"""Block labels for files outside a project."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.file_names import readable_name
from scanward.formats.models import label_model
from scanward.formats.tables.reading import read_table
from scanward.labels.features import Description, describe, text_regions
from scanward.labels.labeller import LabelledPage, Labeller, Method, train
from scanward.labels.logic import EDGE, OTHERWISE, Gains, gain_of
from scanward.labels.reasons import reasons
from scanward.labels.splits import Levels
from scanward.workflows.documents import read_document
from scanward.workflows.structure.layout import analyse, with_regions

COLUMNS = ("file", "block", "label", "confidence", "page")
EXPLAINED_COLUMNS = (*COLUMNS, "text", "reason")

_PAGE_SUFFIX = re.compile(r"[-_ ]p(?:age)?[-_ ]?\d+$", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class BlockPage:
    """The text blocks of one page of a file. `number` counts from 1."""

    path: Path
    number: int
    ids: tuple[str, ...]
    texts: tuple[str, ...]
    blocks: Sequence[Description]


def read_blocks(
    path: Path, reader_name: str = "auto", language: str = "en", password: str | None = None
) -> list[BlockPage]:
    """A file's own blocks where it declares any, and else those that the layout analysis finds."""
    pages = []
    for number, page in enumerate(read_document(path, reader_name, language, password), 1):
        prefix = ""
        if not text_regions(page):
            page, prefix = with_regions(page, analyse(page)), f"p{number}-" if number > 1 else ""
        regions = text_regions(page)
        ids = tuple(prefix + region.id for region in regions)
        texts = tuple(" ".join(page.words[word].text for word in region.words) for region in regions)
        pages.append(BlockPage(path, number, ids, texts, describe(replace(page, number=page.number or number))))
    return pages


def with_labels(pages: Sequence[BlockPage], table: Path) -> tuple[list[LabelledPage], int]:
    """The pages that the table labels, and how many of its rows for these files name no block of theirs."""
    by_name: dict[str, set[Path]] = {}
    for page in pages:
        by_name.setdefault(readable_name(page.path.name), set()).add(page.path)
    labels: dict[tuple[Path, str], str] = {}
    for row in read_table(table, ("file", "block", "label")):
        named = Path(row["file"].replace("\\", "/"))
        paths = by_name.get(named.name, set())
        if len(paths) > 1:
            paths = {path for path in paths if Path(readable_name(path)).parts[-len(named.parts) :] == named.parts}
            if len(paths) != 1:
                cause = f"several files are named {named.name}; write the folder too in the file column"
                raise FileError(table, cause)
        if row["label"] in (EDGE, OTHERWISE):
            raise FileError(table, f"{row['label']} cannot be a label: the logical rules use it")
        for path in paths if row["label"] else ():
            if labels.setdefault((path, row["block"]), row["label"]) != row["label"]:
                raise FileError(table, f"gives block {row['block']} of {named.name} two labels")
    labelled = [
        # "report-p1.xml" and "report-p2.xml" are one document.
        LabelledPage(page.blocks, found, str(page.path.parent / _PAGE_SUFFIX.sub("", page.path.stem)))
        for page in pages
        if any(found := [labels.get((page.path, block)) for block in page.ids])
    ]
    if not labelled:
        raise FileError(table, "labels no block of these files; `file` is a file's name and `block` a TextBlock's ID")
    return labelled, len(labels.keys() - {(page.path, block) for page in pages for block in page.ids})


def model_files(folder: Path) -> list[Path]:
    names = (label_model.MODEL, label_model.ENSEMBLE, label_model.RULES, label_model.READABLE)
    return [folder / name for name in names]


def without_model(paths: Iterable[Path], folder: Path) -> list[Path]:
    """A model may be kept in the folder of its pages, and its trees.txt is not one of them."""
    if not (folder / label_model.MODEL).is_file():
        return list(paths)
    trees = (folder / label_model.READABLE).resolve()
    return [path for path in paths if path.name != trees.name or path.resolve() != trees]


def train_into(folder: Path, pages: Sequence[LabelledPage], levels: Levels) -> Labeller:
    """Rules that were edited in the folder's earlier model are kept."""
    edits = _edits(folder)
    model = train(pages, levels)
    known = (*model.labels, EDGE, OTHERWISE)
    kept = {rule: gain for rule, gain in edits.items() if rule.label in model.labels and rule.neighbour in known}
    label_model.write_labeller(folder, model, kept)
    return model


def method_of(model: Labeller, folder: Path, name: str | None) -> Method:
    """The one that is asked for, or the model's default."""
    if name is not None and name not in model.methods:
        raise FileError(folder, f"was made by an earlier Scanward, which had no method '{name}'; train it again")
    return model.methods[0] if name is None else Method(name)


def label_rows(model: Labeller, pages: Iterable[BlockPage], method: Method, explain: bool) -> Iterator[Sequence[str]]:
    for page in pages:
        proposals = model.propose(page.blocks, method)
        why = reasons(model, page.blocks, method) if explain else []
        for index, (block, proposal) in enumerate(zip(page.ids, proposals, strict=True)):
            row = (readable_name(page.path), block, proposal.label, f"{proposal.confidence:.3f}", str(page.number))
            yield (*row, page.texts[index], why[index].replace("\n", " ")) if explain else row


def _edits(folder: Path) -> Gains:
    try:
        learned = label_model.read_labeller(folder).gains
    except FileError:
        return {}  # There is no earlier model, or none worth keeping.
    in_force = label_model.read_edited_labeller(folder).gains
    return {
        rule: gain for rule in {**learned, **in_force} if (gain := gain_of(in_force, rule)) != gain_of(learned, rule)
    }
