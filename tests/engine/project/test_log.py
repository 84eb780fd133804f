import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawing import typeset
from projects import add_page
from scanward.errors import ProjectError
from scanward.project import Change, Decided, Project


@pytest.fixture
def key(project):
    return add_page(project, "a.png", typeset("HR 15o"))


def decide(project, key, after, place="hr", **options):
    return project.decisions.record("Accept", [Change("value", key, place, "15o", after)], **options)


def in_force(project):
    return {decision.place: decision.after for decision in project.decisions.in_force("value")}


def test_an_entry_says_who_when_where_and_under_which_template(project, key):
    project.reviewer = "nurse"
    project.templates.save("ecg", "first")
    project.decisions.record("Accept", [Change("value", key, "hr", "15o", "150", data={"é": [1]}, template="ecg")])
    project.templates.save("ecg", "second")
    (entry,) = project.decisions.history("value")
    assert (entry.reviewer, entry.key, entry.place, entry.before, entry.after) == ("nurse", key, "hr", "15o", "150")
    assert entry.template_version == project.templates.versions("ecg")[0].version != project.templates.version("ecg")
    assert entry.data == {"é": [1]}
    assert entry.time.endswith("+00:00")


def test_decisions_are_keyed_by_document(project, key):
    other = add_page(project, "b.png", typeset("HR 15o"))
    decide(project, key, "150")
    assert project.decisions.current("value", other, "hr") is None
    assert project.decisions.decided_pages("value") == [key]


def test_undo_appends_the_reverse_and_outlives_closing(project, key):
    first, second = decide(project, key, "150"), decide(project, key, "151")
    project.close()
    with Project.open(project.folder) as again:
        assert again.decisions.undo().reverted == second.applied
        assert again.decisions.in_force("value") == list(first.applied)
        assert again.decisions.redo().applied == second.applied
        assert [(entry.action, entry.after) for entry in again.decisions.history("value")] == [
            ("do", "150"),
            ("do", "151"),
            ("undo", "15o"),
            ("redo", "151"),
        ]


def test_a_forgotten_lesson_keeps_its_decision_and_can_be_undone(project, key):
    log = project.decisions
    lesson, later = decide(project, key, "150"), decide(project, key, "90", "qrs")
    log.forget_lessons(lesson.applied)
    assert in_force(project) == {"hr": "150", "qrs": "90"}
    assert log.teaching(log.in_force("value")) == list(later.applied)
    log.undo()
    assert log.teaching(log.in_force("value")) == [*lesson.applied, *later.applied]


def test_forgetting_an_added_text_withdraws_it(project):
    log = project.decisions
    added = log.record("Add", [Change("word list", None, "drugs", None, "drugs.txt")])
    assert log.forget_lessons(added.applied).reverted == added.applied
    log.undo()
    assert log.in_force("word list") == list(added.applied)


def test_nobody_undoes_another_reviewers_step(project, key):
    decide(project, key, "150")
    project.reviewer = "someone else"
    assert project.decisions.undo() is None


def test_a_joined_step_is_undone_whole(project, key):
    decide(project, key, "90", "qrs", join=decide(project, key, "150").id)
    project.decisions.undo()
    assert in_force(project) == {}


def test_a_failed_transaction_leaves_nothing_and_tells_nobody(project, key):
    events = []
    project.subscribe(events.append)

    def half_done():
        with project.transaction():
            decide(project, key, "150")
            decide(project, key._replace(document="gone"), "150")

    with pytest.raises(ProjectError, match="no longer"):
        half_done()
    assert (project.decisions.history(), events) == ([], [])
    step = decide(project, key, "150")
    assert events == [Decided(step)]


def test_threads_write_together_and_a_reader_does_not_wait_for_a_writer(project, key):
    threads = [threading.Thread(target=decide, args=(project, key, "1", f"field{n}")) for n in range(8)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    seen = []
    with project.transaction():
        decide(project, key, "uncommitted")
        reader = threading.Thread(target=lambda: seen.append(len(in_force(project))))
        reader.start()
        reader.join(10)
    assert seen == [8]


@given(st.lists(st.sampled_from(["undo", "redo", "a", "b"]), max_size=14))
def test_any_run_of_edits_undos_and_redos_matches_two_stacks(tmp_path_factory, gestures):
    with Project.create(tmp_path_factory.mktemp("log")) as project:
        done, undone = [], []
        for number, gesture in enumerate(gestures):
            if gesture in ("undo", "redo"):
                source, target = (done, undone) if gesture == "undo" else (undone, done)
                assert bool(getattr(project.decisions, gesture)()) == bool(source)
                target += [source.pop()] if source else []
            else:
                decide(project, None, str(number), gesture)
                done.append((gesture, str(number)))
                undone.clear()
            assert in_force(project) == dict(done)
        assert [(entry.place, entry.after) for entry in project.decisions.active("value")] == done
