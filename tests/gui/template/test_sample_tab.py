from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from drawing import printed, typeset
from projects import add_page
from scanward.extraction.samples.pictures import sample_at
from scanward.ocr.image import crop
from scanward.page import Box

FORM = """
HEART REPORT              Hill Clinic of Cardiology
Ward 4    Bed unit    Recorded at rest

Pulse: 72 bpm        Speed of paper
Signed: yes               Keep with the notes
Printed by the ward       Form of the year"""
CLINIC = Box(340, 25, 680, 62)


def test_the_sample_is_shown_and_a_part_can_be_rubbed_out(ui, project):
    page = replace(typeset(FORM, 40, 30), width=720, height=300)
    add_page(project, "1.png", page, printed(page))
    ui.open(project)
    mode = ui.mode("Template")
    ui.drag(30, 120, 230, 152)
    ui.settle()
    tab = mode.panel.sample
    mode.panel.tabs.setCurrentWidget(tab)
    ui.pump()
    assert tab.summary.text() == "Made from 1 page"

    def contrast():
        return np.ptp(crop(sample_at(mode.session.sample.pictures[0]).image, CLINIC.padded(-8, -8)))

    before, marked, left = contrast(), tab.canvas.to_widget(CLINIC).toRect(), Qt.MouseButton.LeftButton
    QTest.mousePress(tab.canvas.viewport(), left, pos=marked.topLeft())
    QTest.mouseMove(tab.canvas.viewport(), marked.bottomRight())
    QTest.mouseRelease(tab.canvas.viewport(), left, pos=marked.bottomRight())
    QTest.mouseClick(tab.rub, left)
    assert before > 20 > contrast()
