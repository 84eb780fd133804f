"""Every model of a project, in the order of the Models dialog."""

from scanward.project import Project
from scanward.workflows.columns import models as columns
from scanward.workflows.labels import models as labels
from scanward.workflows.learners import Learners
from scanward.workflows.models import Model
from scanward.workflows.prose import models as prose
from scanward.workflows.review.lessons import models as review
from scanward.workflows.text import models as text


def list_models(project: Project, learners: Learners) -> list[Model]:
    return [
        *columns.models(project),
        *labels.models(project, learners.labels),
        *prose.models(project, learners.prose),
        *review.models(project),
        *text.models(project, learners.text),
    ]
