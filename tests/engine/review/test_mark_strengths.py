"""Decisions on faint marks move a form's thresholds."""

import numpy as np
import pytest

from drawing import typeset
from reports import decide, extract, fill, value
from scanward.extraction.marks.answers import FAINT
from scanward.extraction.pen.fields import with_pen_values
from scanward.extraction.samples.pictures import sample_url
from scanward.extraction.teaching import mark_strengths
from scanward.extraction.values import OptionInk, Status, Value
from scanward.page import Box
from scanward.workflows.pipeline.pen_work import PenWork

TEMPLATE = f"""page 200 x 100;
sample "{sample_url(np.full((100, 200, 3), 255, np.uint8))}";
source struct report {{
    "Clinic visit"; {{ "Strength"; int strength; }};
    one of {{ "No" at <9, 50, 29, 70>; "Yes" at <59, 50, 79, 70>; }} pain;
}};
"""
BOX = Box(9, 50, 79, 70)


@pytest.fixture(autouse=True)
def measured_as_printed(monkeypatch):
    """Each page says, in percent, how strong its mark at Yes is."""

    def with_pen(work, section, experience):
        strength = int(section.values[0].text) / 100
        text, reason = "Yes" * (strength > 0.72), FAINT * (0.45 <= strength < 1)
        status, options = Status.REVIEW if reason else Status.OK, (OptionInk(BOX, 0.0), OptionInk(BOX, strength))
        read = Value("pain", "choice", text, text, text, status, 0.5, reason, BOX, options=options)
        return with_pen_values(section, work._templates["report"], {"pain": read}, experience)

    monkeypatch.setattr(PenWork, "_with_pen", with_pen)
    monkeypatch.setattr(mark_strengths, "STILL_ASKED", 0)


def pages(project, *strengths):
    return fill(project, *(typeset(f"Clinic visit\nStrength {each}") for each in strengths), template=TEMPLATE)


def states(project, keys):
    extract(project)
    return [(value(project, key, "pain").text, value(project, key, "pain").status.value) for key in keys]


def test_three_confirmed_faint_marks_settle_those_that_are_no_fainter(project):
    keys = pages(project, 61, 64, 68, 66, 90, 50, 47)
    said = [decide(project, key, "pain", "Yes") for key in keys[:3]]
    assert said[0] == "that 60% of a plain mark is a mark here (trusted after 2 more pages)"
    assert states(project, keys[3:]) == [("Yes", "ok"), ("Yes", "ok"), ("", "review"), ("", "review")]
    assert "reviewers have confirmed" in value(project, keys[3], "pain").reason
    decide(project, keys[3], "pain", "")
    assert states(project, keys[4:5]) == [("Yes", "ok")]
    decide(project, keys[4], "pain", "")
    assert states(project, pages(project, 85)) == [("Yes", "review")]


def test_smudges_are_learned_and_a_corrected_mark_makes_its_like_questions(project):
    keys = pages(project, 55, 58, 52, 48, 65, 125, 112, 300)
    for key in keys[:3]:
        decide(project, key, "pain", "")
    assert states(project, keys[3:5]) == [("", "ok"), ("", "review")]
    decide(project, keys[5], "pain", "")
    assert states(project, keys[6:]) == [("Yes", "review"), ("Yes", "ok")]
