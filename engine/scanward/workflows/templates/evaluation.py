"""Measuring a template: its values against a table of the true ones."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path

from scanward.errors import FileError, ScanwardError
from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.values import Status, Value
from scanward.formats.exports.record_rows import RecordRows, records
from scanward.formats.exports.value_rows import ValueRow
from scanward.formats.tables.reading import read_table
from scanward.odl.resolve import field_paths
from scanward.odl.tree import Template
from scanward.workflows.templates.record_finder import RecordFinder

_INDEX = re.compile(r"\[\d*\]")
_RECORD = "record"


@dataclass(frozen=True, slots=True)
class Truth:
    """One true value. An empty `text` says that the record shows none.

    `page` is any page of the record, counted from 1, or None for any page of the file. `record` chooses among the
    records there: by its ID, or by its number from 1.
    """

    file: str
    page: int | None
    field: str
    text: str
    record: str = ""


@dataclass(frozen=True, slots=True)
class ComparedValue:
    """A true value beside what was extracted for it."""

    file: str
    page: int
    field: str
    wanted: str
    got: str
    right: bool
    sent: bool
    """To review."""
    reason: str = ""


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
            groups[_INDEX.sub("[]", outcome.field)].append(outcome)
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
    paths = list(dict.fromkeys([*known, *(_INDEX.sub("[]", row.value.field) for row in rows if row.value)]))
    files, finder = FileFinder(dict.fromkeys(place.file for each in found for place in each.pages)), RecordFinder(found)
    fields_named = cache(lambda name: _fields_named(name, paths) if paths else [name])
    wanted: dict[tuple[int, ...] | tuple[str, int | None, str], _Wanted] = {}
    left_out: dict[str, dict[str, None]] = defaultdict(dict)
    for truth in _with_record_column_settled(list(truths), is_field=bool(_fields_named(_RECORD, paths))):
        named, meant = files.named(truth.file), fields_named(truth.field)
        if len(named) != 1:
            left_out["several files have this name" if named else "no such file was read"][truth.file] = None
        elif len(meant) != 1:
            why = "several fields have this name" if meant else "the template has no such field"
            left_out[why][_INDEX.sub("", truth.field)] = None
        else:
            place = named[0], truth.page, truth.record
            numbers = finder.find(*place)
            # The truths of one record are compared together, whichever of its pages they name.
            key = numbers if len(numbers) == 1 and found[numbers[0]].values else place
            if key not in wanted:
                wanted[key] = _Wanted(named[0], truth.page, [found[number] for number in numbers], {})
            wanted[key].add(meant[0], truth)
    notes = [f"Left out, as {why}: {_some(list(names))}." for why, names in left_out.items()]
    if not wanted:
        raise ScanwardError(" ".join(("there is nothing to compare.", *notes)))
    if unclear := list(dict.fromkeys(each.file for each in wanted.values() if each.is_unclear)):
        notes.append(f"The first of several records counts in {_some(unclear)}. Add a page or a record column.")
    return Evaluation(tuple(outcome for each in wanted.values() for outcome in _compare(each)), tuple(notes))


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


@dataclass(frozen=True, slots=True)
class _Wanted:
    """The true values for one place in a file, by field, and the records that they may be meant for."""

    file: str
    page: int | None
    records: Sequence[RecordRows]
    texts: dict[str, str]

    def add(self, field: str, truth: Truth) -> None:
        if _comparable(self.texts.setdefault(field, truth.text)) != _comparable(truth.text):
            raise ScanwardError(
                f"the truth has two values for {truth.field} in {truth.file}. "
                "Remove one, or add a page or a record column"
            )

    @property
    def is_unclear(self) -> bool:
        templates = [record.template for record in self.records if self._shows_a_value(record)]
        return len(set(templates)) < len(templates)

    @property
    def chosen(self) -> list[RecordRows]:
        """Of each template the first record that shows a value. Two patients' values never make one right answer."""
        chosen: dict[str, RecordRows] = {}
        for record in sorted(self.records, key=lambda record: not self._shows_a_value(record)):
            if record.values:
                chosen.setdefault(record.template, record)
        return list(chosen.values())

    def _shows_a_value(self, record: RecordRows) -> bool:
        return any(value.text and field in self.texts for field, value in record.values.items())


class FileFinder:
    """Finds files as a table names them: by the end of their path, in any case, with or without the extension."""

    def __init__(self, files: Iterable[str]) -> None:
        self._files: dict[str, list[str]] = defaultdict(list)
        for file in files:
            steps = _steps(file)
            ends = {"/".join(steps[start:]) for start in range(len(steps))}
            for end in ends | {steps[-1].rpartition(".")[0]}:
                self._files[end].append(file)

    def named(self, name: str) -> list[str]:
        steps = _steps(name)
        whole = self._files.get("/".join(steps), []) if name else []
        # A table may name a folder that the results do not know of.
        return whole or [file for file in self._files.get(steps[-1], []) if name and len(_steps(file)) == 1]


def report(evaluation: Evaluation) -> str:
    tallies = [*evaluation.by_field.items(), ("all fields", evaluation.total)]
    header = ["field", "values", "right", "sent to review", "wrong and not sent"]
    lines = _aligned([header, *([field, *tally.cells()] for field, tally in tallies)])
    if misses := evaluation.misses:
        rows = [
            [
                m.file,
                str(m.page),
                m.field,
                m.wanted or "(empty)",
                m.got or "(empty)",
                "yes" if m.sent else "NO",
                m.reason,
            ]
            for m in misses
        ]
        lines += ["", *_aligned([["file", "page", "field", "true", "got", "sent", "reason"], *rows])]
    return "\n".join([*lines, *([""] if evaluation.notes else []), *evaluation.notes]) + "\n"


def _compare(wanted: _Wanted) -> list[ComparedValue]:
    chosen = wanted.chosen
    found: dict[str, tuple[ValueRow, Value]] = {}
    for row in (row for record in chosen for row in record.rows):
        if row.value and not (row.value.field in found and found[row.value.field][1].text):
            found[row.value.field] = row, row.value
    # An entry too many in a list is as wrong as one too few.
    lists = {_INDEX.sub("[]", field) for field in wanted.texts if "[" in field}
    surplus = [field for field, (_, value) in found.items() if value.text and _INDEX.sub("[]", field) in lists]
    questions = [record.reason for record in wanted.records if not record.values]
    questions += filter(None, map(_missing_page, chosen))
    outcomes = []
    for field in dict.fromkeys([*wanted.texts, *surplus]):
        text = wanted.texts.get(field, "")
        if field in found:
            row, value = found[field]
            right = _comparable(text) in (_comparable(value.text), _comparable(value.value or value.text))
            sent = value.status != Status.OK
            outcomes.append(ComparedValue(row.file, row.page, field, text, value.text, right, sent, value.reason))
        else:
            page, reason = wanted.page or 1, questions[0] if questions else "not found"
            outcomes.append(ComparedValue(wanted.file, page, field, text, "", not text, bool(questions), reason))
    return outcomes


def _missing_page(record: RecordRows) -> str:
    """The question, if any. A missing page has empty values for its stand-ins, and every row repeats their reason."""
    reasons = {row.reason for row in record.rows}
    doubts = (value.reason for value in record.values.values() if value.status is Status.REVIEW and not value.text)
    return next((doubt for doubt in doubts if doubt and all(doubt in reason for reason in reasons)), "")


def _comparable(text: str) -> str | Decimal:
    """Case, spaces, the kind of dash, a currency sign and the zeros that pad a decimal number do not count."""
    text = squeezed(unicodedata.normalize("NFKC", text)).casefold()
    number = re.fullmatch(r"[$€£]?(-?[0-9]*\.[0-9]+|-?[1-9][0-9]*|0)", text)
    return Decimal(number[1]) if number else text


def _fields_named(name: str, paths: Sequence[str]) -> list[str]:
    """A path or an end of one. `result[2]` also means `rows[2].result`, and gets its number there."""

    def bare(path: str) -> str:
        return re.sub(r"[\s_]+", "_", _INDEX.sub("", path).casefold())

    numbers = _INDEX.findall(name)
    fitting = [path for path in paths if path.count("[]") == len(numbers)]
    found = (
        [path for path in fitting if path == _INDEX.sub("[]", name)]
        or [path for path in fitting if bare(path) == bare(name)]
        or [path for path in fitting if bare(path).endswith(f".{bare(name)}")]
    )
    return ["".join(map("".join, zip(path.split("[]"), [*numbers, ""], strict=True))) for path in found]


def _steps(file: str) -> list[str]:
    return re.split(r"[/\\]+", unicodedata.normalize("NFC", file).casefold().removeprefix("./"))


def _page_number(text: str, path: Path) -> int | None:
    if text and not re.fullmatch(r"[1-9][0-9]{0,8}", text):
        raise FileError(path, "has a page that is not a number. Pages count from 1")
    return int(text) if text else None


def _some(names: Sequence[str], shown: int = 8) -> str:
    return ", ".join(names[:shown]) + (f" and {len(names) - shown} more" if len(names) > shown else "")


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
