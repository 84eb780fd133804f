"""Projects with a table whose cells are cut as a test says, rightly or wrongly, for tests of reviewing rows."""

import re
from dataclasses import replace

from drawing import CHARACTER, LINE, typeset
from projects import add_page
from scanward.extraction.sections import PageExtraction, Section
from scanward.extraction.values import DITTO, Status, Value
from scanward.page import Box
from scanward.project.records.proposals import Basis, Proposed
from scanward.workflows.review.rows.row_editing import RowEditor
from scanward.workflows.review.rows.tables import record_tables

TEMPLATE = """
source struct panel {
    "Panel";
    { text section spanning optional; text test; result result; unit unit optional; }[] results table;
};
"""
COLUMNS = {"test": (0, 22), "result": (22, 31), "unit": (31, 40)}
KINDS = {"section": "text", "test": "text", "result": "result", "unit": "unit"}
REPEAT = Value("", "text", "", "", "", Status.OK, 1.0, DITTO)
STRAY = "this line fits no row of the table"

# `|` ends a cell, `+` goes on with the row above, `#` is a title, `?` a stray line, and `-` a line that was missed.
PANEL = """
-Panel
#Salts
 Sodium               |141     |mmol/L
 Potassium            |4.2     |mmol/L
-Chloride              101      mmol/L
?checked by the night shift
#Blood
 Mean |Cell Volume     88      |fL
 Red cell             |        |
 width                |13.1    |%
 Urea                 |5.5     |mmol/L
+Creatinine           |80      |umol/L
"""


def page_of(text):
    return replace(typeset("\n".join(line[1:].replace("|", " ") for line in _lines(text))), plain=True)


def place(line, start, end):
    return Box(start * CHARACTER, line * LINE + 4, end * CHARACTER, line * LINE + 26)


def values_of(text):
    rows, title = [], Value("", "text", "", "", "", Status.OK, 1.0)
    for number, line in enumerate(_lines(text)):
        sign, rest = line[0], line[1:]
        if sign == "#":
            title = _cell("section", rest, place(number, 0, len(rest)))
        elif sign == "?":
            asked = replace(_cell("result", "", place(number, 0, len(rest))), status=Status.REVIEW, reason=STRAY)
            rows.append({name: _cell(name, "", None) for name in KINDS} | {"result": asked})
        elif sign != "-":
            cells = dict(_cells(number, rest))
            rows.append({name: _wrapped(cell, cells[name]) for name, cell in rows.pop().items() if name in cells}
                        if sign == "+" else cells)  # fmt: skip
        if sign in " +":
            rows[-1], title = {"section": title, **rows[-1]}, REPEAT
    return [
        replace(cell, field=f"results[{at}].{name}") for at, row in enumerate(rows, 1) for name, cell in row.items()
    ]


def add_panel(project, text=PANEL, name="panel.png", change=lambda value: value):
    project.templates.save("panel", TEMPLATE)
    key = add_page(project, name, page_of(text))
    propose(project, key, [change(value) for value in values_of(text)])
    return key


def propose(project, key, values):
    """As if the page had been extracted again."""
    proposed = Proposed(
        PageExtraction((Section("panel", tuple(values)),)), {"panel": project.templates.version("panel")}
    )
    basis = Basis(project.records.templates().stamp, project.pages.info(key).revision, lessons=2**30)
    project.proposals.store(key, proposed, basis)


def table(project, key):
    (record,) = project.records.on_page(key)
    return next(iter(record_tables(record, project.records.templates().form("panel")).values()))


def rows(project, key):
    """Each as its texts, with a question mark after those in doubt."""
    shown = table(project, key)
    cells = ([row[name].value for name in shown.columns] for row in shown.rows)
    return ["|".join(cell.text + "?" * (cell.status is Status.REVIEW) for cell in row) for row in cells]


def editor(project, key):
    return RowEditor(project, project.records.on_page(key)[0], table(project, key).name, key)


def _lines(text):
    return text.strip("\n").split("\n")


def _cells(number, line):
    for name, part in zip(COLUMNS, re.finditer(r"(?:^|\|)([^|]*)", line), strict=True):
        text = " ".join(part[1].split())
        start = part.start(1) + len(part[1]) - len(part[1].lstrip())
        span = (start, start + len(part[1].strip())) if text else COLUMNS[name]
        yield name, _cell(name, text, place(number, *span))


def _cell(name, text, box):
    return Value("", KINDS[name], text, text, text, Status.OK, 1.0, box=box)


def _wrapped(upper, lower):
    text = f"{upper.text} {lower.text}"
    return replace(upper, seen=text, text=text, value=text, box=Box.around([upper.box, lower.box]))
