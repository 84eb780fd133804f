"""The forms in which values leave Scanward."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from scanward.errors import ScanwardError
from scanward.extraction.naming.name_list import NO_NAMES, NameList
from scanward.formats.exports.fhir.bundle import fhir_bundle
from scanward.formats.exports.provenance import SpotCheck
from scanward.formats.exports.redcap.dictionary import redcap_dictionary
from scanward.formats.exports.redcap.import_file import redcap_records
from scanward.formats.exports.redcap.instruments import TABLE_ENDING
from scanward.formats.exports.result_rows import name_usages, result_tables
from scanward.formats.exports.result_tables import ResultTables
from scanward.formats.exports.status_counts import count_statuses
from scanward.formats.exports.value_rows import ValueRow
from scanward.formats.exports.values_csv import csv_text, excel_csv, long_csv, long_table, wide_csv
from scanward.formats.exports.values_json import values_json
from scanward.odl.tree import Template


@dataclass(frozen=True, slots=True)
class ExportContent:
    """All that an export of values is written from."""

    rows: Sequence[ValueRow]
    templates: Sequence[Template]
    names: NameList
    spot_check: SpotCheck | None

    @property
    def results(self) -> ResultTables:
        return ResultTables(self.rows, self.templates, self.names)


Writer = Callable[[ExportContent], str | bytes]


@dataclass(frozen=True, slots=True)
class Format:
    """A form of export. `per_document` formats hold pages of words and give a file for each document.

    A format that `has_ids` names each record by its content. `advice` is what to do when the file is imported.
    Only a format that can write tables as repeating instruments has `repeating_advice`.
    One that `uses_names` gives results their names from the list of test names.
    """

    name: str
    title: str
    suffix: str
    description: str
    per_document: bool = False
    has_ids: bool = False
    advice: str = ""
    repeating_advice: str = ""
    uses_names: bool = False

    def advice_for(self, *, repeating: bool) -> str:
        return f"{self.repeating_advice} {self.advice}".strip() if repeating else self.advice


def _workbook(content: ExportContent) -> bytes:
    from scanward.formats.exports.values_xlsx import values_workbook

    return values_workbook(content.rows, content.templates, content.spot_check)


def _results_workbook(content: ExportContent) -> bytes:
    from scanward.formats.exports.values_xlsx import results_workbook

    return results_workbook(content.rows, content.templates, content.names, content.spot_check)


_WRITERS: dict[Format, Writer] = {
    Format(
        "xlsx",
        "Excel workbook",
        ".xlsx",
        "A sheet for each template with a row for each record, one for each table, a list of all values, and a"
        " summary. Numbers and dates are typed, and each value has its review status beside it. It says who"
        " decided and who signed.",
    ): _workbook,
    Format(
        "csv",
        "CSV, a row for each value",
        ".csv",
        "Each value with its printed text, status and confidence, for R, Python or a database.",
    ): lambda content: long_csv(content.rows),
    Format(
        "wide-csv",
        "CSV, a row for each record",
        ".csv",
        "A column for each field and one for its status, for statistics programs.",
    ): lambda content: wide_csv(content.rows),
    Format(
        "excel-csv",
        "CSV for Excel, decimal point",
        ".csv",
        "A row for each value. Opens with a double click: accents, leading zeros and IDs stay as they are.",
    ): lambda content: excel_csv(long_table(content.rows)),
    Format(
        "excel-csv-comma",
        "CSV for Excel, decimal comma",
        ".csv",
        "The same with semicolons and decimal commas, as Excel expects in most of Europe.",
    ): lambda content: excel_csv(long_table(content.rows), ","),
    Format(
        "json",
        "JSON",
        ".json",
        "Each record's values with all that is known of them, their place on the scan and who decided or signed.",
    ): lambda content: values_json(content.rows, content.spot_check),
    Format(
        "redcap",
        "REDCap import",
        ".csv",
        "A record for each form or report. The data dictionary is written beside it: upload that first. An instrument"
        " is Complete only when a person has signed the record or checked all its values, and its pages are in order.",
        has_ids=True,
        advice="When you import the records, set “Overwrite data with blank values?” to Yes. Otherwise a value that"
        " was withdrawn since an earlier import stays in REDCap. Variables and records that this file lacks are not"
        " cleared.",
        repeating_advice="In REDCap's Project Setup, enable “Repeating instruments” and tick those whose names end in"
        f" “{TABLE_ENDING}”. If a table has lost rows since an earlier import, delete their instances there.",
    ): lambda content: redcap_records(content.rows, content.templates),
    Format(
        "fhir",
        "FHIR R4 bundle",
        ".json",
        "An Observation for each value or row of results, with its record's subject and date, LOINC code and UCUM"
        " unit. Only values that a person has checked or signed are final. A subject or date in doubt is left"
        " out.",
        has_ids=True,
        uses_names=True,
    ): lambda content: fhir_bundle(content.rows, content.templates, content.names),
}
_RESULT_WRITERS: dict[Format, Writer] = {
    Format(
        "results-xlsx",
        "Excel workbook of results",
        ".xlsx",
        "A sheet of subjects and dates by tests, and one with a row for each result. Each unit has its own column,"
        " and each result has its review status beside it.",
        has_ids=True,
        uses_names=True,
    ): _results_workbook,
    Format(
        "results-csv",
        "CSV, a row for each result",
        ".csv",
        "Each result with its subject, date, name, unit, reference range, flag and status, for R or a database.",
        has_ids=True,
        uses_names=True,
    ): lambda content: csv_text(content.results.by_result()),
    Format(
        "results-wide-csv",
        "CSV, subjects and dates by tests",
        ".csv",
        "A row for each subject and date, with a column for each test and unit and one for its status, for statistics"
        " programs. A test that is repeated on one day gets a further row.",
        has_ids=True,
        uses_names=True,
    ): lambda content: csv_text(content.results.by_subject()),
}
VALUE_FORMATS = {form.name: form for form in _WRITERS}
RESULT_FORMATS = {form.name: form for form in _RESULT_WRITERS}
RECORD_FORMATS = VALUE_FORMATS | RESULT_FORMATS
"""All that are written from records, as against pages."""


def check_format(format_name: str, templates: Sequence[Template]) -> None:
    """Raises unless the templates' records can be written in that form."""
    if format_name not in RECORD_FORMATS:
        raise ScanwardError(f"there is no format {format_name}. Choose from {', '.join(RECORD_FORMATS)}")
    if format_name in RESULT_FORMATS and not result_tables(templates):
        raise ScanwardError(
            "no template has a table of results, with a text column for the test and a column of the type result."
            " Use the template lab-results, or choose another format"
        )


def values_files(
    rows: Sequence[ValueRow],
    format_name: str,
    templates: Sequence[Template],
    out: Path | None,
    *,
    repeating: bool = False,
    names: NameList = NO_NAMES,
    spot_check: SpotCheck | None = None,
) -> dict[Path | None, str | bytes]:
    """What to write where; None is standard output."""
    check_format(format_name, templates)
    form = RECORD_FORMATS[format_name]
    if format_name != "redcap":
        return {out: (_WRITERS | _RESULT_WRITERS)[form](ExportContent(rows, templates, names, spot_check))}
    if out is None:
        raise ScanwardError("a REDCap export is two files, the records and their dictionary. Give --out FILE.csv")
    return {
        out: redcap_records(rows, templates, repeating=repeating),
        dictionary_beside(out): redcap_dictionary(rows, templates, repeating=repeating),
    }


def values_targets(format_name: str, out: Path | None) -> list[Path]:
    """The files that `values_files` will name, known before any page is read."""
    if out is None:
        return []
    return [out, dictionary_beside(out)] if format_name == "redcap" else [out]


def dictionary_beside(out: Path) -> Path:
    return out.parent / f"{out.stem}-dictionary.csv"


def values_summary(rows: Sequence[ValueRow]) -> str:
    return str(count_statuses(rows))


def names_summary(rows: Sequence[ValueRow], format_name: str, templates: Sequence[Template], names: NameList) -> str:
    """A sentence to follow a summary, if the export has tests that the list does not name."""
    printed = name_usages(rows, templates) if RECORD_FORMATS[format_name].uses_names else {}
    unnamed = sum(name not in names for name in printed)
    return f" Tests with no common name, exported as printed: {unnamed:,} of {len(printed):,}." if unnamed else ""
