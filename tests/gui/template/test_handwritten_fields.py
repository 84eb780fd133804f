"""From drawing handwritten fields to confirming their values in a grid."""

from PySide6.QtTest import QTest

from handwriting import SPACES, chart, chart_words
from scanward.odl.parser import parse
from scanward.odl.resolve import fields
from scanward.project import PageKey
from scanward.workflows.projects.importing import add_file


def add_chart(project, path, **written):
    chart(**written).save(path)
    key = PageKey(add_file(project, path).document.id, 0)
    project.pages.store_reading(key, chart_words())
    return key


def test_fields_are_drawn_and_their_values_confirmed_together(ui, project, tmp_path):
    first = add_chart(project, tmp_path / "1.png", oral="X85", drip="250")
    second = add_chart(project, tmp_path / "2.png", oral="320", drip="675", remarks="slept well")
    ui.open(project)
    ui.context.go_to(first)
    mode = ui.mode("Template")
    ui.settle()
    ui.press("Ctrl+H")
    for name in ("oral", "drip", "remarks"):
        ui.drag(*SPACES[name].padded(6, 5).corners)
    ui.settle()

    def made():
        template = parse(project.templates.text(mode.session.name))
        return {each.path: (each.item.shape.kind, len(each.item.cells)) for each in fields(template)}

    assert made() == {"oral": ("int", 1), "drip": ("int", 1), "remarks": ("text", 0)}
    ui.drag(*SPACES["oral"].padded(5, 5).corners)
    ui.settle()
    assert "a field already" in ui.messages[-1]
    mode.session.select(mode.session.entry_at("remarks").address)
    QTest.keyClicks(mode.panel.form.inputs["cells"], "I")
    assert made()["remarks"] == ("text", 1)
    ui.press("Ctrl+Z")
    ui.settle()
    ui.wait_until(lambda: project.questions.count() == 5)
    ui.settle()

    def asked():
        return [(each.key, each.proposal) for each in project.questions.in_order()]

    assert set(asked()) == {(first, "85"), (first, "250"), (second, "320"), (second, "675"), (second, "slept well")}
    ui.mode("Review")
    ui.settle()
    while "handwriting" not in project.questions.next().error:
        ui.press("Ctrl+Right")
    ui.press("Ctrl+G")
    ui.settle()
    ui.press("Return")
    ui.settle()
    assert asked() == [(second, "slept well")]
    assert not project.records.lessons.all()
