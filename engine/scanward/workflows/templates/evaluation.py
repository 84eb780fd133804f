"""Measuring a template: its values against a table of the true ones."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from scanward.errors import FileError, ScanwardError
from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.values import Status, Value
from scanward.formats.exports.value_rows import ValueRow
from scanward.formats.tables.reading import read_table
from scanward.odl.resolve import field_paths
from scanward.odl.tree import Template

_INDEX = re.compile(r"\[\d*\]")


@dataclass(frozen=True, slots=True)
class Truth:
    """An empty `text` says that the page shows no value. `page` counts from 1, and is None for any page."""

    file: str
    page: int | None
    field: str
    text: str


@dataclass(frozen=True, slots=True)
class Outcome:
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
    values: int
    right: int
    sent: int
    silent: int
    """Wrong, and not sent to review."""

    @staticmethod
    def of(outcomes: Sequence[Outcome]) -> "Tally":
        silent = sum(not each.right and not each.sent for each in outcomes)
        return Tally(len(outcomes), sum(each.right for each in outcomes), sum(each.sent for each in outcomes), silent)

    def cells(self) -> list[str]:
        return [str(self.values), *(f"{n} ({n / self.values:.1%})" for n in (self.right, self.sent, self.silent))]


@dataclass(frozen=True, slots=True)
class Evaluation:
    """`notes` say what of the truth could not be measured."""

    outcomes: tuple[Outcome, ...]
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
    def misses(self) -> list[Outcome]:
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
        truths += [Truth(file, page, field, text) for field, text in pairs if field]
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
        rows.append(ValueRow(row["file"], page, row.get("template", ""), value if value.field else None, reason))
    return rows


def evaluate(rows: Sequence[ValueRow], truths: Iterable[Truth], templates: Iterable[Template] = ()) -> Evaluation:
    """`templates` tell of the fields that no page yielded."""
    by_file: dict[str, list[ValueRow]] = defaultdict(list)
    for row in rows:
        by_file[row.file].append(row)
    known = [path for template in templates for path in field_paths(template)]
    paths = list(dict.fromkeys([*known, *(_INDEX.sub("[]", row.value.field) for row in rows if row.value)]))
    files = FileFinder(by_file)
    wanted: dict[tuple[str, int | None], dict[str, str]] = defaultdict(dict)
    left_out: dict[str, dict[str, None]] = defaultdict(dict)
    for truth in truths:
        found, meant = files.named(truth.file), _fields_named(truth.field, paths) if paths else [truth.field]
        if len(found) != 1:
            left_out["several files have this name" if found else "no such file was read"][truth.file] = None
        elif len(meant) != 1:
            why = "several fields have this name" if meant else "the template has no such field"
            left_out[why][_INDEX.sub("", truth.field)] = None
        elif _comparable(wanted[found[0], truth.page].setdefault(meant[0], truth.text)) != _comparable(truth.text):
            raise ScanwardError(
                f"the truth has two values for {truth.field} in {truth.file}. Remove one, or add a page column"
            )
    notes = tuple(f"Left out, as {why}: {_some(list(names))}." for why, names in left_out.items())
    if not wanted:
        raise ScanwardError(" ".join(("there is nothing to compare.", *notes)))
    outcomes = [
        outcome
        for (file, page), texts in wanted.items()
        for outcome in _compare(file, page, [row for row in by_file[file] if page in (None, row.page)], texts)
    ]
    return Evaluation(tuple(outcomes), notes)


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


def _compare(file: str, page: int | None, rows: Sequence[ValueRow], wanted: dict[str, str]) -> list[Outcome]:
    found: dict[str, tuple[int, Value]] = {}
    for row in rows:
        if row.value and not (row.value.field in found and found[row.value.field][1].text):
            found[row.value.field] = row.page, row.value
    # An entry too many in a list is as wrong as one too few.
    lists = {_INDEX.sub("[]", field) for field in wanted if "[" in field}
    surplus = [field for field, (_, value) in found.items() if value.text and _INDEX.sub("[]", field) in lists]
    unmatched = next((row for row in rows if row.value is None), None)
    outcomes = []
    for field in dict.fromkeys([*wanted, *surplus]):
        text = wanted.get(field, "")
        if field in found:
            number, value = found[field]
            right = _comparable(text) in (_comparable(value.text), _comparable(value.value or value.text))
            sent = value.status != Status.OK
            outcomes.append(Outcome(file, number, field, text, value.text, right, sent, value.reason))
        else:
            reason = unmatched.reason if unmatched else "not found"
            outcomes.append(Outcome(file, page or 1, field, text, "", not text, unmatched is not None, reason))
    return outcomes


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
