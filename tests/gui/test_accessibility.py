"""Walks every mode, tab and dialog as someone with a screen reader and no mouse would."""

from collections import Counter
from itertools import pairwise

from PySide6.QtCore import QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QMenu,
    QTabBar,
    QTabWidget,
    QWidget,
)

from drawing import typeset
from letters import letter
from projects import add_page

TEMPLATE = 'source struct ecg { "Heart rate"; int(60, 100) hr; "bpm"; };'
OTHER_VIEWS = ("Keys", "About Scanward", "Table", "Similar errors")
MOST_TABS, SLACK = 80, 8


def controls(top):
    """A combo box or a spin box is one control, though it has an editor inside."""
    return [
        each
        for each in top.findChildren(QWidget)
        if each.window() is top
        and each.isVisible()
        and each.isEnabled()
        and each.focusPolicy() & Qt.FocusPolicy.TabFocus
        and not each.focusProxy()
        and not isinstance(each.parent(), QComboBox | QAbstractSpinBox)
    ]


def name_of(control):
    if isinstance(control, QComboBox):  # Where it has no name, some systems are given its value instead.
        labels = [label.text() for label in control.window().findChildren(QLabel) if label.buddy() is control]
        return control.accessibleName() or "".join(labels)
    if isinstance(control, QTabBar):
        return control.tabText(control.currentIndex())
    return QAccessible.queryAccessibleInterface(control).text(QAccessible.Text.Name)


def place(control):
    return QRect(control.mapTo(control.window(), QPoint()), control.size())


def tab_round(ui, top):
    """The controls that Tab visits, once round. A table to type in uses Tab itself, and is stepped over."""
    top.activateWindow()
    ui.wait_until(top.isActiveWindow)
    visited = []
    for _ in range(MOST_TABS):
        focused = QApplication.focusWidget() or top
        if isinstance(focused, QAbstractItemView) and focused.tabKeyNavigation():
            top.focusNextPrevChild(True)
        else:
            QTest.keyClick(focused, Qt.Key.Key_Tab)
        if QApplication.focusWidget() in visited:
            break
        visited.append(QApplication.focusWidget())
    return visited


def goes_back(one, other):
    """Tab may go right, or down, but not up without going right, nor left within a row."""
    here, there = place(one), place(other)
    rightwards = there.left() >= here.right() - SLACK
    downwards = there.top() >= here.bottom() - SLACK
    return not rightwards and not downwards


def faults(ui, top):
    expected, visited = controls(top), tab_round(ui, top)
    found = [f"{type(each).__name__} at {place(each)} has no name" for each in expected if not name_of(each)]
    # Of a group of buttons that exclude each other, Tab visits one and the arrows the rest.
    single = [each for each in expected if not (isinstance(each, QAbstractButton) and each.autoExclusive())]
    if missed := [name_of(each) for each in single if each not in visited]:
        found.append(f"Tab misses {missed}; it visits {[name_of(each) for each in visited]}")
    steps = pairwise([*visited, *visited[:1]] if expected else [])
    backwards = [f"{name_of(one)} > {name_of(other)}" for one, other in steps if goes_back(one, other)]
    if len(backwards) > 1:  # One step leads from the end to the start.
        found.append(f"Tab jumps back: {backwards}")
    if top.minimumSizeHint().width() > 1366 or top.minimumSizeHint().height() > 700:
        found.append("it does not fit a small screen")
    return found


def entries(menu):
    for action in menu.actions():
        yield from entries(action.menu()) if action.menu() else [action]


def tabs_of(ui, top, title):
    yield title, top
    for tabs in [each for each in top.findChildren(QTabWidget) if each.isVisible() and each.window() is top]:
        for index in [*range(1, tabs.count()), 0]:
            tabs.setCurrentIndex(index)
            ui.settle()
            if index:
                yield f"{title}: {tabs.tabText(index)}", top


def dismiss_file_chooser():
    """That is the system's own, and may block until it is answered."""
    if isinstance(chooser := QApplication.activeModalWidget(), QFileDialog):
        chooser.reject()


def views_from(ui, menu):
    for action in list(entries(menu)):
        title = action.text().replace("&", "")
        if not action.isEnabled() or not (title.endswith("…") or title in OTHER_VIEWS):
            continue
        QTimer.singleShot(0, dismiss_file_chooser)
        action.trigger()
        ui.settle()
        shown = [each for each in ui.window.findChildren(QDialog) if each.isVisible()]
        for top in shown or ([ui.window] if title in OTHER_VIEWS else []):
            yield from tabs_of(ui, top, title)
        for dialog in shown:
            dialog.reject()
        if action.isChecked():
            action.trigger()
        ui.focus()


def views(ui):
    """Each screen while it is shown, with its title."""
    for menu in ui.window.menuBar().findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
        yield from views_from(ui, menu)
    for title in ui.window.menus.modes:
        mode = ui.mode(title)
        ui.settle()
        if title == "Template":
            mode.session.select(mode.session.entries[0].address)
            ui.settle()
        yield from tabs_of(ui, ui.window, title)
        yield from views_from(ui, mode.menu)


def test_every_control_has_a_name_and_tab_visits_them_in_reading_order(ui, project):
    found = {"Start": faults(ui, ui.window)}
    for name in "ab":
        add_page(project, f"{name}.png", typeset("Heart rate 15o bpm"))
    add_page(project, "letter.png", letter(0))
    project.templates.save("ecg", TEMPLATE)
    ui.open(project)
    found |= {title: faults(ui, top) for title, top in views(ui)}
    assert {"Export…", "Models…", "Template: ODL", "Table", "Labels and rules…", "Delete document…"} <= set(found)
    assert not any(found.values()), "\n".join(f"{title}: {fault}" for title, each in found.items() for fault in each)


def test_no_two_entries_of_a_menu_share_a_letter(ui, project):
    ui.open(project)
    for title in ui.window.menus.modes:
        bar = ui.window.menuBar()
        ui.mode(title)
        for menu in (bar, *(action.menu() for action in bar.actions())):
            texts = [action.text().replace("&&", "") for action in menu.actions()]
            letters = Counter(text.partition("&")[2][:1].lower() for text in texts if "&" in text)
            assert [letter for letter, count in letters.items() if count > 1] == [], texts
