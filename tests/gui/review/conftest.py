import pytest

from reports import fill


@pytest.fixture
def review(ui, project):
    def start(*pages, **options):
        keys = fill(project, *pages, **options)
        ui.open(project)
        mode = ui.mode("Review")
        ui.settle()
        return mode, keys

    return start
