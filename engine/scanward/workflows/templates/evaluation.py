"""Measuring a template: its values against a table of the true ones."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from scanward.errors import FileError, ScanwardError
from scanward.extraction.values import Status, Value
from scanward.formats.exports.record_rows import records
from scanward.formats.exports.value_rows import ValueRow
from scanward.formats.tables.reading import read_table
from scanward.odl.resolve import field_paths
from scanward.odl.tree import Template
from scanward.workflows.templates.truth.comparison import INDEX, ComparedValue, RecordTruth, Truth, compare
from scanward.workflows.templates.truth.finders import FileFinder, RecordFinder, fields_named

_RECORD = "record"


@dataclass(frozen=True, slots=True)
class Tally:
    """How many outcomes were right, and how many a person would have seen."""

    values: int
    right: int
    sent: int
    silent: int
    """Wrong, and not sent to review."""

    @staticmethod
    def of(outcomes: Sequence[ComparedValue]) -> "Tally":
        silent = sum(not each.right and not each.sent for each in outcomes)
        return Tally(len(outcomes), sum(each.right for each in outcomes), sum(each.sent for each in outcomes), silent)

    def cells(self) -> list[str]:
        return [str(self.values), *(f"{n} ({n / self.values:.1%})" for n in (self.right, self.sent, self.silent))]


@dataclass(frozen=True, slots=True)
class Evaluation:
    """The result of measuring a template. `notes` say what of the truth could not be measured."""

    outcomes: tuple[ComparedValue, ...]
    notes: tuple[str, ...] = ()

    @property
    def total(self) -> Tally:
        return Tally.of(self.outcomes)

    @property
    def by_field(self) -> dict[str, Tally]:
        groups = defaultdict(list)
        for outcome in self.outcomes:
            groups[INDEX.sub("[]", outcome.field)].append(outcome)
        return {field: Tally.of(outcomes) for field, outcomes in groups.items()}

    @property
    def misses(self) -> list[ComparedValue]:
        """Those that nobody would be asked about come first."""
        return sorted((outcome for outcome in self.outcomes if not outcome.right), key=lambda outcome: outcome.sent)


def read_truth(path: Path) -> list[Truth]:
    """From `file,field,value`, from `file,row,column,value` for lists, or from `file` and a column for each field."""
    truths = []
    for row in read_table(path, ["file"]):
        file, page = row.pop("file"), _page_number(row.pop("page", ""), path)
        if {"field", "value"} <= row.keys() or row.keys() == {"field"}:
            pairs = [(row["field"], row.get("value", ""))]
        elif {"row", "column", "value"} <= row.keys():
            pairs = [(f"{row['column']}[{row['row']}]", row["value"])]
        else:
            pairs = list(row.items())
        truths += [Truth(file, page, field, text, row.get(_RECORD, "")) for field, text in pairs if field]
    if not truths:
        raise FileError(path, "holds no values. It needs the columns file, field and value")
    return truths


def read_results(path: Path) -> list[ValueRow]:
    """What `scanward extract` wrote."""
    rows = []
    for row in read_table(path, ["file", "field", "text", "status"]):
        if row["status"] not in tuple(Status):
            raise FileError(path, f"has a status that is none of {', '.join(Status)}. Is it the output of extract?")
        reason = row.get("reason", "")
        value = Value(row["field"], "", "", row["text"], row.get("value", ""), Status(row["status"]), 0, reason)
        page = _page_number(row.get("page", ""), path) or 1
        template, record = row.get("template", ""), row.get(_RECORD, "")
        rows.append(ValueRow(row["file"], page, template, value if value.field else None, reason, record=record))
    return rows


def evaluate(rows: Sequence[ValueRow], truths: Iterable[Truth], templates: Iterable[Template] = ()) -> Evaluation:
    """`templates` tell of the fields that no page yielded."""
    found = list(records(rows))
    known = [path for template in templates for path in field_paths(template)]
    paths = list(dict.fromkeys([*known, *(INDEX.sub("[]", row.value.field) for row in rows if row.value)]))
    files = FileFinder(dict.fromkeys(place.file for each in found for place in each.pages))
    finder = RecordFinder(found)
    paths_meant = cache(lambda name: fields_named(name, paths) if paths else [name])
    wanted: dict[tuple[int, ...] | tuple[str, int | None, str], RecordTruth] = {}
    left_out: dict[str, dict[str, None]] = defaultdict(dict)
    for truth in _with_record_column_settled(list(truths), is_field=bool(fields_named(_RECORD, paths))):
        named, meant = files.named(truth.file), paths_meant(truth.field)
        if len(named) != 1:
            left_out["several files have this name" if named else "no such file was read"][truth.file] = None
        elif len(meant) != 1:
            why = "several fields have this name" if meant else "the template has no such field"
            left_out[why][INDEX.sub("", truth.field)] = None
        else:
            place = named[0], truth.page, truth.record
            numbers = finder.find(*place)
            # The truths of one record are compared together, whichever of its pages they name.
            key = numbers if len(numbers) == 1 and found[numbers[0]].values else place
            if key not in wanted:
                wanted[key] = RecordTruth(named[0], truth.page, [found[number] for number in numbers], {})
            wanted[key].add(meant[0], truth)
    notes = [f"Left out, as {why}: {_some(list(names))}." for why, names in left_out.items()]
    if not wanted:
        raise ScanwardError(" ".join(("there is nothing to compare.", *notes)))
    if unclear := list(dict.fromkeys(each.file for each in wanted.values() if each.is_unclear)):
        notes.append(f"The first of several records counts in {_some(unclear)}. Add a page or a record column.")
    return Evaluation(tuple(outcome for each in wanted.values() for outcome in compare(each)), tuple(notes))


def _with_record_column_settled(truths: Sequence[Truth], *, is_field: bool) -> Iterator[Truth]:
    """Among columns for fields, `record` is one of them only if the template has such a field."""
    as_field = {(truth.file, truth.page, truth.record) for truth in truths if _is_record_cell(truth)}
    for truth in truths:
        if is_field and (truth.file, truth.page, truth.record) in as_field:
            yield replace(truth, record="")
        elif not _is_record_cell(truth) or is_field:
            yield truth


def _is_record_cell(truth: Truth) -> bool:
    return truth.field == _RECORD and truth.text == truth.record


def report(evaluation: Evaluation) -> str:
    tallies = [*evaluation.by_field.items(), ("all fields", evaluation.total)]
    header = ["field", "values", "right", "sent to review", "wrong and not sent"]
    lines = _aligned([header, *([field, *tally.cells()] for field, tally in tallies)])
    if misses := evaluation.misses:
        rows = map(_miss_cells, misses)
        lines += ["", *_aligned([["file", "page", "field", "true", "got", "sent", "reason"], *rows])]
    if evaluation.notes:
        lines += ["", *evaluation.notes]
    return "\n".join(lines) + "\n"


def _miss_cells(miss: ComparedValue) -> list[str]:
    wanted, got = miss.wanted or "(empty)", miss.got or "(empty)"
    return [miss.file, str(miss.page), miss.field, wanted, got, "yes" if miss.sent else "NO", miss.reason]


def _page_number(text: str, path: Path) -> int | None:
    if text and not re.fullmatch(r"[1-9][0-9]{0,8}", text):
        raise FileError(path, "has a page that is not a number. Pages count from 1")
    return int(text) if text else None


def _some(names: Sequence[str], shown: int = 8) -> str:
    return ", ".join(names[:shown]) + (f" and {len(names) - shown} more" if len(names) > shown else "")


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
