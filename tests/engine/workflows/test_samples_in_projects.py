import base64
from dataclasses import replace

import numpy as np
import pytest

from drawing import printed, typeset
from projects import add_page
from scanward.extraction.samples.pictures import sample_at
from scanward.ocr.image import crop
from scanward.page import Box
from scanward.project import Project
from scanward.project.samples import KeptSample, SamplePage
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.projects.importing import add_template
from scanward.workflows.review.audit import audit_csv
from scanward.workflows.review.merging import copy_for_review, merge_copy
from scanward.workflows.templates import authoring, relearning
from scanward.workflows.templates.drawing import boxes
from scanward.workflows.templates.files import load_template
from scanward.workflows.templates.samples import sampling
from scanward.workflows.templates.samples.sample_maker import SampleMaker

FORM = """
HEART REPORT              Hill Clinic of Cardiology
Ward 4    Bed unit    Recorded at rest

Name: {name}
Pulse: {pulse} bpm        Speed of paper
Weight: {weight} kg       Filter in use
{goods}
Signed: yes               Keep with the notes
Printed by the ward       Form of the year"""
PULSE = Box(30, 150, 250, 182)
PATIENTS = (("Ann Other", 72, 81), ("Bo Sample", 95, 64), ("Cy Example", 58, 77))


def form(name, pulse, weight, goods=0):
    text = FORM.format(name=name, pulse=pulse, weight=weight, goods="Gauze\n" * goods)
    return replace(typeset(text, 40, 30), width=720, height=560)


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as opened:
        yield opened


def add(project, *values):
    page = form(*values)
    return add_page(project, f"{values[0]}.png", page, printed(page))


def draw(project, key, box, name=None):
    draft = authoring.draft_of(project, name) if name else None
    return boxes.keep(project, boxes.printed_addition(project, draft, project.pages.page(key), box, key)).name


def sampled(project, name):
    list(Pipeline(project, workers.call_here).extract_due())
    SampleMaker(project, name).bring_up_to_date()
    return project.templates.samples.of(name)


def stored(project, picture):
    return project.database.value("SELECT count(*) FROM decision_texts WHERE instr(data, ?)", (picture,))


def pictured(project, key, picture="data:image/png;base64,AAAA"):
    sample = KeptSample((SamplePage(picture, (key,)),))
    project.templates.save("heart", 'source struct heart { "Pulse"; int pulse; };\n', sample=sample)
    return picture


def test_a_sample_is_made_unasked_improves_and_is_no_step_to_undo(project):
    first = add(project, *PATIENTS[0])
    name = draw(project, first, PULSE)
    assert name == "heart_report"
    early = sampled(project, name).page(1)
    assert early.sources == (first,)
    assert project.proposals.due() == [first]
    assert not SampleMaker(project, name).bring_up_to_date()
    for values in PATIENTS[1:]:
        add(project, *values)
    assert len(sampled(project, name).page(1).sources) == 3
    assert not stored(project, early.picture)
    assert "base64" not in project.templates.text(name) + audit_csv(project)
    project.decisions.undo()
    assert project.templates.names() == []
    authoring.create(project, name)
    assert project.templates.samples.of(name) == KeptSample()


def test_a_layout_that_moves_gets_no_sample(project):
    keys = [add(project, *values, goods) for values, goods in zip(PATIENTS, (0, 3, 6), strict=True)]
    name = draw(project, keys[0], PULSE)
    draw(project, keys[0], Box(30, 240, 200, 272), name)
    assert not sampled(project, name).pictures


def test_a_part_that_is_rubbed_out_stays_out_and_undo_brings_it_back(project):
    name = draw(project, add(project, *PATIENTS[0]), PULSE)
    before, part = sampled(project, name), Box(340, 25, 680, 62)
    sampling.rub_out(project, name, 1, part)
    add(project, *PATIENTS[1])
    after = sampled(project, name)
    assert len(after.page(1).sources) == 2
    spreads = [np.ptp(crop(sample_at(each.pictures[0]).image, part.padded(-8, -8))) for each in (before, after)]
    assert spreads[0] > 20 > spreads[1]
    sampling.leave_out(project, name)
    assert not sampled(project, name).pictures
    project.decisions.undo()
    project.decisions.undo()
    assert project.templates.samples.of(name) == before


def test_a_sample_follows_renaming_merging_export_and_import(project, tmp_path):
    name = draw(project, add(project, *PATIENTS[0]), PULSE)
    copy_for_review(project, tmp_path / "copy")
    pictures = sampled(project, name).pictures
    authoring.rename(project, authoring.draft_of(project, name), "ecg")
    assert project.records.templates().usable["ecg"].template.samples == pictures
    assert stored(project, pictures[0]) == 1
    authoring.export_file(project, authoring.draft_of(project, "ecg"), tmp_path / "ecg.odl")
    for file in (tmp_path / "ecg.odl", project.folder / "templates" / "ecg.odl"):
        assert load_template(file).samples == pictures
    with Project.open(tmp_path / "copy") as copy:
        merge_copy(copy, project.folder)
        assert copy.templates.samples.of("ecg").pictures == pictures
        assert authoring.import_file(copy, tmp_path / "ecg.odl") == "ecg_2"
        assert copy.templates.samples.of("ecg_2").pictures == pictures
        assert "base64" not in copy.templates.text("ecg_2")


def test_a_deleted_document_takes_the_pictures_that_are_not_in_use_along(project):
    key = add(project, *PATIENTS[0])
    earlier, present = pictured(project, key), pictured(project, key, "data:image/png;base64,BBBB")
    assert project.templates.samples.made_from([key.document]) == ["heart"]
    project.delete_documents([key.document])
    assert (stored(project, earlier), stored(project, present)) == (0, 1)
    sampling.leave_out(project, "heart")
    assert not stored(project, present)


def test_another_page_size_in_the_text_drops_the_sample_and_a_path_is_refused(project):
    pictured(project, add(project, *PATIENTS[0]))
    text = project.templates.text("heart")
    authoring.save_text(project, "heart", text + 'sample "page.png";')
    assert "cannot be named" in authoring.draft_of(project, "heart").error.problem
    authoring.save_text(project, "heart", text.replace("int", "float"))
    assert project.templates.samples.of("heart").pictures
    authoring.save_text(project, "heart", "page 10 x 10;" + text)
    assert not project.templates.samples.of("heart").pictures


def test_a_filled_in_page_that_a_file_names_is_blanked(project, tmp_path):
    name = draw(project, add(project, *PATIENTS[0]), PULSE)
    printed(form(*PATIENTS[0])).save(tmp_path / "page.png")
    (tmp_path / "t.odl").write_text(project.templates.text(name) + 'sample "page.png";')
    add_template(project, tmp_path / "t.odl")
    (picture,) = project.templates.samples.of(name).pictures
    assert base64.b64encode((tmp_path / "page.png").read_bytes()).decode() not in picture
    image = sample_at(picture).image
    assert crop(image, Box(112, 124, 220, 146)).min() > 150 > crop(image, Box(40, 154, 112, 176)).min()
    assert "page.png" not in project.templates.text(name)


def test_learning_again_updates_the_template_in_one_step(project):
    keys = [add(project, *values) for values in PATIENTS[:2]]

    def learn(*fields):
        rows = (dict(zip(("name", "pulse", "weight"), map(str, each), strict=True)) for each in PATIENTS)
        typed = {key: {field: row[field] for field in fields} for key, row in zip(keys, rows, strict=False)}
        return relearning.keep(project, relearning.learned(project, typed))

    name = learn("pulse")
    authoring.save_text(project, name, project.templates.text(name).replace("int pulse", "int(30, 200) pulse"))
    earlier = project.templates.all()
    assert learn("pulse", "weight") == name == "heart_report"
    assert project.templates.names() == [name]
    assert "int(30, 200) pulse" in project.templates.text(name)
    assert "weight" in project.templates.text(name)
    project.decisions.undo()
    assert project.templates.all() == earlier
