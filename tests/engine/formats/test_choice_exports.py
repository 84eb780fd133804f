"""Questions that are answered by a mark, as REDCap variables and as FHIR coded values."""

import csv
import io
import json

from fhir.resources.R4B.bundle import Bundle

from scanward.extraction.values import Status, Value
from scanward.formats.exports.fhir.bundle import fhir_bundle
from scanward.formats.exports.redcap.dictionary import redcap_dictionary
from scanward.formats.exports.redcap.import_file import redcap_records
from scanward.formats.exports.value_rows import ValueRow
from scanward.odl.parser import parse

TEMPLATES = [
    parse("""source struct q {
        one of { "Never" score 0; "Often" score 3; } sleep;
        any of { "Stick"; "Frame"; "60+"; } aids;
        tick box call;
    };""")
]


def record(page, *texts, status="ok"):
    named = zip(("sleep", "aids", "call"), texts, strict=True)
    values = (Value(field, "choice", text, text, text, Status(status), 1.0) for field, text in named)
    return [ValueRow("a.pdf", page, "q", each, "", "a", f"r{page}") for each in values]


ROWS = [
    *record(1, "Often", "Stick+60+", "yes"),
    *record(2, "", "", "no"),
    *record(3, "Never+Often", "", "", status="review"),
]


def test_redcap_gets_radio_checkbox_and_yes_no_variables():
    entries = {row[0]: (row[3], row[5]) for row in csv.reader(io.StringIO(redcap_dictionary(ROWS, TEMPLATES)))}
    assert [entries[name] for name in ("q_sleep", "q_aids", "q_call")] == [
        *(("radio", "0, Never | 3, Often"), ("checkbox", "1, Stick | 2, Frame | 3, 60+"), ("yesno", ""))
    ]
    lines = list(csv.DictReader(io.StringIO(redcap_records(ROWS, TEMPLATES))))
    columns = "q_sleep", "q_aids___1", "q_aids___2", "q_aids___3", "q_call"
    assert [",".join(line[name] for name in columns) for line in lines] == ["3,1,0,1,1", ",0,0,0,0", ",,,,"]
    assert lines[2]["source_notes"] == "q_sleep: Never+Often"


def test_fhir_gets_coded_values_with_their_scores():
    text = fhir_bundle(ROWS, TEMPLATES)
    Bundle.model_validate_json(text)
    sleep, aids, call, no, twice, *unread = (entry["resource"] for entry in json.loads(text)["entry"])
    (coding,) = sleep["valueCodeableConcept"]["coding"]
    assert (coding["code"], coding["display"], coding["extension"][0]["valueDecimal"]) == ("3", "Often", 3)
    assert [each["valueCodeableConcept"]["coding"][0]["code"] for each in aids["component"]] == ["1", "3"]
    assert [each["valueCodeableConcept"]["coding"][0]["code"] for each in (call, no)] == ["Y", "N"]
    assert twice["valueCodeableConcept"] == {"text": "Never+Often"}
    assert ["dataAbsentReason" in each for each in unread] == [True, True]
