import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from projects import add_page
from scanward.page import Box, Page, Word
from scanward.workflows.pipeline import reading
from scanward.workflows.projects import importing
from scanward_gui.canvas import Picture, View

SPOT = Box(1500, 2100, 1560, 2160)


@pytest.fixture
def canvas(ui, project):
    image = Image.new("L", (2000, 2800), "white")
    image.paste(0, SPOT.corners)
    add_page(project, "a.png", Page(2000, 2800), image)
    ui.open(project)
    return ui.context.canvas


def wheel(canvas, at, notches):
    buttons, control = Qt.MouseButton.NoButton, Qt.KeyboardModifier.ControlModifier
    turn = QPoint(0, 120 * notches)
    event = QWheelEvent(at, at, QPoint(), turn, buttons, control, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(canvas.viewport(), event)


def is_ink(canvas, point):
    return canvas.viewport().grab().toImage().pixelColor(point).lightness() < 60


def test_the_wheel_zooms_at_the_pointer_and_ctrl_0_fits(ui, canvas):
    fitted, pointer = canvas.scale, ui.at(SPOT.cx, SPOT.cy)
    wheel(canvas, QPointF(pointer), 7)
    assert canvas.scale > 4 * fitted
    assert (ui.at(SPOT.cx, SPOT.cy) - pointer).manhattanLength() <= 6
    assert is_ink(canvas, ui.at(SPOT.x0 + 3, SPOT.y0 + 3))
    assert not is_ink(canvas, ui.at(SPOT.x0 - 3, SPOT.y0 - 3))
    ui.press("Ctrl+-", "Ctrl+0")
    assert canvas.scale == pytest.approx(fitted)


def test_middle_drag_and_space_drag_pan_and_draw_nothing(ui, canvas):
    ui.press(*["Ctrl+="] * 6)
    start = canvas.view.visible
    ui.drag(1000, 1400, 900, 1300, button=Qt.MouseButton.MiddleButton)
    QTest.keyPress(canvas, Qt.Key.Key_Space)
    ui.drag(1100, 1500, 1000, 1400)
    QTest.keyRelease(canvas, Qt.Key.Key_Space)
    assert canvas.view.visible.corners == pytest.approx(start.moved(200, 200).corners, abs=4)
    assert ui.context.jobs.with_progress == []
    assert not ui.mode("Read").editor.isVisible()
    ui.context.go_to(ui.context.key, Box(10, 10, 50, 30))
    assert canvas.view.visible.contains(10, 10)


@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_the_scan_is_drawn_in_device_pixels(ui, ratio):
    stripes = np.zeros((1200, 1200, 3), np.uint8)
    stripes[:, ::2] = 255
    screen = QImage(60, 60, QImage.Format.Format_RGB32)
    screen.setDevicePixelRatio(ratio)
    with QPainter(screen) as painter:
        painter.scale(1 / ratio, 1 / ratio)
        Picture(stripes).paint(painter, View(1 / ratio, Box(0, 0, 60, 60)), 1200, 1200)
    assert [screen.pixelColor(x, 9).lightness() > 200 for x in range(10, 14)] == [True, False, True, False]


def test_a_page_with_no_picture_is_drawn_from_its_words(ui, project, tmp_path):
    (tmp_path / "a.txt").write_text("MMMM\n\nend")
    importing.add_file(project, tmp_path / "a.txt")
    reading.read_now(project, project.pages.keys()[0])
    ui.open(project)
    canvas, word = ui.context.canvas, ui.context.page.words[0]
    shown = canvas.viewport().grab(canvas.to_widget(word.box).toRect()).toImage()
    assert min(shown.pixelColor(x, shown.height() // 2).lightness() for x in range(shown.width())) < 100


@pytest.mark.parametrize("ground", ["black", "#1f3a8c", "#9a5600", "#f0b451"])
def test_a_box_shows_on_a_dark_picture_and_on_one_of_its_own_colour(ui, project, ground):
    box = Box(100, 100, 300, 140)
    add_page(project, "a.png", Page(600, 400, (Word("72", box, 0.7),)), Image.new("RGB", (600, 400), ground))
    ui.open(project)
    shot, edge = ui.context.canvas.viewport().grab().toImage(), ui.at(box.cx, box.y0)
    near = [shot.pixelColor(edge + QPoint(x, y)).lightness() for x in range(6) for y in range(-12, 3)]
    assert max(near) - min(near) > 90
