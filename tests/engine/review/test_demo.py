from reports import all_values, count_to_review, extract
from scanward.project import Project
from scanward.workflows.demo.creation import create_demo
from scanward.workflows.demo.pages import FOLDER, demo_truth


def test_the_demo_has_work_waiting_and_no_wrong_value_is_trusted(tmp_path):
    create_demo(tmp_path / "demo")
    truth = demo_truth()
    with Project.open(tmp_path / "demo") as project:
        assert count_to_review(project) > 5
        extract(project)
        pages = {project.documents.get(key.document).name: (key, found) for key, found in all_values(project)}
        batch = truth.pop("clinic-batch.tif")["records"]
        records = [project.records.get(line.id) for line in project.listings.lines() if line.template == "clinic"]
        assert [{each.field: each.text for each in record.values if each.text} for record in records] == batch
        assert [record.reason for record in records] == ["", "", "page 2 of the form is missing", ""]
        for name, facts in truth.items():
            key, found = pages[name]
            assert "SYNTHETIC" in project.pages.text(key)
            assert found.template == {"letter": ""}.get(facts["kind"], facts["kind"])
            trusted = {each.field: each.text.replace(" ", "") for each in found.values if each.status == "ok"}
            assert trusted == {field: facts["values"][field].replace(" ", "") for field in trusted}
            assert facts.get("values", {}).keys() - {each.field for each in found.values} <= {"speed"}
        like = project.questions.like(project.questions.next())
        assert ("15C", "150") in {(each.seen, each.proposal) for each in like}
        assert len({each.key for each in like}) >= 3
        for each in like:
            assert each.proposal == truth[project.documents.get(each.key.document).name]["values"][each.field]
        assert project.decisions.undo_label() is None


def test_the_demo_stays_small():
    assert sum(path.stat().st_size for path in FOLDER.rglob("*") if path.is_file()) < 3_000_000
