"""A letter from an old archive, of which the demo has only the text that a reader made of a poor copy."""

from demo_letter import CHIPPED_E
from demo_sheet import MARK, SERIF, Sheet
from PIL import Image

SIZE, TYPE_SIZE = (560, 400), 16
PARAGRAPHS = (
    """Example Valley Hospital, Department of Cardiology
    Discharge letter, from the scanned archive""",
    """This patient was admitted with chest pain and shortness of breath.
    On examination the pulse was regular and there was swelling of the
    right ankle. She had not fainted. The electrocardiogram showed
    sinus rhythm at 84 bpm, and the blood tests were normal. The echo-
    cardiogram showed mild hypertrophy of the left ventricle.""",
    """We started treatment with bisoprolol 2.5 mg once daily. Her symp-
    toms improved, and there was no hypotension on standing. The pain
    in the right leg settled with rest. She went home after three days.""",
    "We will review the patient in the clinic in six weeks.",
    MARK,
)


def poor_copy() -> Image.Image:
    """Small print from a worn typewriter, scanned coarsely."""
    sheet, y = Sheet("archive-letter", SIZE, seed=70, chip=CHIPPED_E._replace(least=0.2)), 36.0
    for paragraph in PARAGRAPHS:
        lines = "\n".join(line.strip() for line in paragraph.splitlines())
        y = sheet.block("other", 40, y, lines, SERIF, TYPE_SIZE) + TYPE_SIZE
    return sheet.scanned(wear=2)
