import pytest
from hypothesis import given
from hypothesis import strategies as st

from case_notes import SENTENCES, notes
from drawing import typeset
from scanward.correction.changes import WordLesson, applied
from scanward.correction.corrector import Corrector
from scanward.correction.edits import stretches
from scanward.correction.grades import Grade, allowance, beyond, grade_of, recurring_words, unknown_share, vocabulary
from scanward.correction.hypotheses import HypothesisMaker
from scanward.correction.language import Counts, LanguageModel
from scanward.correction.learning.duplicates import confusions_of_copies, near_duplicates
from scanward.correction.learning.training import train
from scanward.correction.model import CorrectorModel, NewerModelError, model_from_json, model_to_json
from scanward.correction.pieces import passages
from scanward.correction.safety import hold_reason
from scanward.correction.surroundings import free_case
from scanward.correction.witnesses.typos import is_writers_habit
from scanward.correction.words import lessons_of

COUNTS = Counts.of([notes()])
SHARED = Corrector(CorrectorModel(COUNTS))


def corrected(text, corrector=SHARED):
    corrector.study([text])
    return applied(text, [change for change in corrector.changes(text) if change.sure])


@pytest.mark.parametrize(
    ("seen", "right"),
    [
        ("The biopsv showed chronic inflarnmation.", "The biopsy showed chronic inflammation."),
        ("On exam1nation there was swelling.", "On examination there was swelling."),
        ("The electrocar diogram showed sinus rhythm.", "The electrocardiogram showed sinus rhythm."),
        ("We will review thepatient in the clinic.", "We will review the patient in the clinic."),
        ("Her symp-\ntoms, improved", "Her symptoms,\nimproved"),
        ("Her symp-\r\n  toms\r\nimproved\r\n", "Her symptoms\r\n  \r\nimproved\r\n"),
        ("La patiente a été opéréè sans complication.", "La patiente a été opérée sans complication."),
        ("The patient was adMitted with pain.", "The patient was admitted with pain."),
        ("The patieènt was admitted with pain.", "The patient was admitted with pain."),
        ("THE BIOPSV SHOWED", "THE BIOPSY SHOWED"),
        ("On exam^nation the pa(ient was febrile.", "On examination the patient was febrile."),
        ("The electrocard'ogram showed chronic inf]ammation.", "The electrocardiogram showed chronic inflammation."),
        ("Severe abdom-nal pain and vom:ting.", "Severe abdominal pain and vomiting."),
        ("Treatrnent  with\tprednisolone", "Treatment  with\tprednisolone"),
    ],
)
def test_misreadings_are_corrected_in_place(seen, right):
    assert corrected(seen) == right


@pytest.mark.parametrize(
    "text",
    [
        "The biopsy showed sarcoidosis of the spleen.",
        "We will review the patients of Okonkwo.",
        "The left-\nsided pain was severe.",
        notes(40, seed=5),
        "",
    ],
)
def test_right_text_is_left_alone_even_where_unknown(text):
    assert corrected(text) == text


@pytest.mark.parametrize(
    "text",
    [
        "Treatment with prednisolone 2O rng daily was started.",
        "Treatment with prednisone 20 mg daily was started.",
        "He has hypotension and was afebrile on admission.",
        "There was swelling of the nght ankle. The lcft kidney was normal.",
        "The kidney was nortnal on ultrasound and improved atter three days.",
        "He was a(ebrile on admission.",
        "The qzx^patlent was admitted.",
        "Her symptoms improved after ldays in the hospital.",
        "She was mot pregnant and had na history of diabetes.",
        "Her symptoms improved after tbree days.",
        "La patiente a été opérée saus complication.",
        "De patiënt heeft gecn koorts.",
        "The PATIENI-1349 was sent from [LABORATORY] to clinlc@example.org.",
    ],
)
def test_nothing_that_changes_the_meaning_is_corrected_unattended(text):
    assert corrected(text) == text


def test_a_slip_that_only_a_writer_makes_is_left():
    assert corrected("The boipsy showed chronic inflammation.") == "The boipsy showed chronic inflammation."


def test_a_lone_glued_word_in_a_long_text_is_only_proposed():
    corrector, text = (
        Corrector(CorrectorModel(COUNTS)),
        notes(600, seed=2) + " We will review thepatient in the clinic.",
    )
    corrector.study([text])
    assert [(change.text, change.sure) for change in corrector.changes(text)] == [("the patient", False)]
    glued = "".join(word if at % 53 == 7 else f" {word}" for at, word in enumerate(text.split(" ")))
    assert "thepatient" not in corrected(glued)[-40:]


def test_an_accent_that_writers_leave_off_is_not_put_back_unattended():
    language = LanguageModel(Counts.of(["il est associé à cela. il associe cela. " * 5 + "il est opéré."]))
    maker = HypothesisMaker(language)
    assert is_writers_habit(maker.hypothesis("associe", "associé"), language)
    assert not is_writers_habit(maker.hypothesis("opere", "opéré"), language)


def test_a_letter_given_twice_over_is_one_confusion_and_a_merged_letter_stays_one():
    assert stretches("processus", "proceèssus") == (("e", "eè"),)
    assert stretches("admitted", "adrnitted") == (("m", "rn"),)


def test_a_capital_is_free_at_the_lines_of_a_list_but_not_of_a_paragraph():
    (items,) = passages("chronic inflammation\nSwelling of the ankle\nSinus rhythm as before")
    (prose,) = passages("there was chronic\nSwelling of the\nankle and also\nof the knee as\nwas seen before")
    assert [piece.text for piece, free in zip(items, free_case(items), strict=True) if free] == ["Swelling", "Sinus"]
    assert not any(free_case(prose))


def test_what_may_not_be_corrected_is_still_proposed():
    text = "There was swelling of the nght ankle. She was mot pregnant."
    assert [(change.seen, change.text, change.sure) for change in SHARED.changes(text)] == [
        ("nght", "right", False),
        ("mot", "not", False),
    ]


@pytest.mark.parametrize(
    ("before", "seen", "right", "after"),
    [
        ("", "15o", "150", ""),
        ("", "5days", "days", ""),
        ("", "lO", "to", " mg"),
        ("1.", "O", "a", ""),
        ("5 ", "mcg", "mug", ""),
        ("120 ", "mov]", "move", ""),
        ("3 ", "wecks", "weeks", ""),
        ("", "milligrarn", "milligram", ""),
        ("", "a febrile", "afebrile", ""),
        ("", "irregular", "regular", ""),
        ("", "doesn't", "does", ""),
        ("", "n'a", "l'a", ""),
        ("", "aucune", "acune", ""),
        ("", "onregelmatig", "regelmatig", ""),
        ("", "nict", "niet", ""),
        ("", "droite", "étroite", ""),
        ("", "linkerarm", "rechterarm", ""),
        ("", "abduction", "adduction", ""),
        ("", "aoduction", "adduction", ""),
        ("", "microcytaire", "macrocytaire", ""),
        ("", "hypcrtensie", "hypertensie", ""),
        ("", "vijf", "lijf", ""),
        ("Dr ", "Marten", "Martin", ""),
        ("", "Lasi", "Last", "-1349"),
    ],
)
def test_safety_holds_in_three_languages(before, seen, right, after):
    assert hold_reason(before + seen + after, len(before), len(before + seen), right, {"days", "febrile"})


@given(st.lists(st.sampled_from([*"aeln1.,-'’ \n\t\f", "\r\n", "é", "İ", "𝔸", "the ", "symp-\n", "toms", "12,5", "!"])))
def test_any_text_keeps_its_lines_and_its_numbers(parts):
    text = "".join(parts)
    changes = SHARED.changes(text)
    assert all(text[change.start : change.end] == change.seen for change in changes)
    assert applied(text, changes).count("\n") == text.count("\n")
    assert applied(text, [change for change in changes if change.sure]).count("12,5") == text.count("12,5")


def test_a_long_run_of_garbage_does_not_underflow():
    text = "qzxjw tbe lll " * 300 + "x" * 5000
    assert corrected(text).count("qzxjw") == 300


def test_confusions_are_mined_from_the_noisy_text_itself():
    random_places = enumerate(notes(60, seed=1).split())
    noisy = " ".join(
        word.replace("m", "rn", 1) if at % 3 == 0 else word.replace("s", "z", at % 7 == 0) for at, word in random_places
    )
    corrector = Corrector(CorrectorModel(COUNTS))
    corrector.study([noisy])
    assert {edit for edit, _ in corrector.findings.mined.commonest(2)} == {("m", "rn"), ("s", "z")}


def test_letters_that_are_read_as_marks_or_digits_are_mined():
    words = enumerate(notes(80, seed=1).split())
    noisy = " ".join(word.replace("ti", "t^", at % 2).replace("mi", "m7", at % 2) for at, word in words)
    corrector = Corrector(CorrectorModel(COUNTS))
    corrector.study([noisy])
    assert {edit for edit, _ in corrector.findings.mined.commonest(2)} == {("i", "^"), ("i", "7")}


def test_a_cut_word_of_one_document_is_not_looked_for_at_its_place_in_another():
    corrector = Corrector(CorrectorModel(COUNTS))
    corrector.study(["On", "On exam^nation", "On call"])
    assert corrector.findings.mined.edits.keys() == {("i", "^")}


def test_text_in_another_language_gets_only_the_changes_that_were_taught():
    corrector = Corrector(CorrectorModel(COUNTS))
    text = "Il paziente è stato ricoverato per una biopsia dopo forte dolore e Zxlpidun ogni sera"
    corrector.teach([WordLesson("Zxlpidun", "Zolpidem")])
    assert [change.text for change in corrector.changes(text)] == ["Zolpidem"]


def test_second_readings_of_a_crop_settle_a_doubt_either_way():
    corrector, text = Corrector(CorrectorModel(COUNTS)), "The boipsy showed chronic inflammatian."
    corrector.study([text])

    def made(looks):
        return [change.text for change in corrector.changes(text, looks) if change.sure]

    assert made({}) == ["inflammation"]
    assert made({(4, 10): ["biopsy"] * 2}) == ["biopsy", "inflammation"]
    assert made({(26, 39): ["inflammat10n."] * 2}) == []
    (alone,), (*_, doubted) = corrector.changes(text)[-1:], corrector.changes(text, {(26, 39): ["inflammatian."] * 2})
    assert doubted.confidence < alone.confidence


def test_a_dictionary_restores_everyday_words_but_only_in_its_own_language():
    everyday = frozenset({*COUNTS.words(), "cautiously"})
    text = "The patient was cautiouslv admitted."
    assert "cautiously" in [change.text for change in Corrector(CorrectorModel(COUNTS), everyday).changes(text)]
    assert not Corrector(CorrectorModel(COUNTS), frozenset({"cautiously"})).language.dictionary


@pytest.mark.parametrize(
    ("text", "confidence", "grade"),
    [
        (notes(9), 0.9, Grade.EXCELLENT),
        ("Sehr geehrte Frau Kollegin, wir berichten über unseren gemeinsamen Patienten von gestern", 0.9, None),
        ("KEDAI RUNCIT JAYA Roti Susu Gula Beras Telur TOTAL TUNAI BAKI Terima kasih", 0.98, None),
        ("Tbe pafienf wos odmiffed wifh severe abdorninal poin ond vorniting of the", 0.4, Grade.UNUSABLE),
    ],
    ids=["prose", "another language", "a receipt", "badly read"],
)
def test_a_grade_is_given_only_where_the_lexicon_can_judge(text, confidence, grade):
    share = SHARED.judge.share(text, typeset(text, confidence=confidence).words)
    assert (None if share is None else grade_of(share)) is grade


def test_confusions_of_each_size_are_mined_from_near_duplicates():
    text = " ".join(SENTENCES)
    copy = text.replace("kidney", "kidnev").replace("stomach", "stornach").replace("clinic", "dinic")
    documents = [text.split(), notes(1).split(), copy.replace("swelling", "sweHHing").split()]
    assert list(near_duplicates(documents)) == [(0, 2)]
    mined = confusions_of_copies(documents, {word.lower() for word in text.split()})
    assert {("y", "v"), ("m", "rn"), ("cl", "d"), ("ll", "HH")} <= mined.edits.keys()


def test_a_lesson_is_followed_and_can_be_withdrawn():
    corrector, text = Corrector(CorrectorModel(COUNTS)), "The bxqpsy showed chronic inflammation of the stomack."
    before = corrector.changes(text)
    corrector.teach([WordLesson("bxqpsy", "biopsy"), WordLesson("stomack", "stomack")])
    assert [(change.text, change.sure) for change in corrector.changes(text)][:1] == [("biopsy", True)]
    assert not any(change.sure for change in corrector.changes(text)[1:])
    corrector.teach([])
    assert corrector.changes(text) == before


def test_a_rejected_change_is_not_made_again():
    corrector = Corrector(CorrectorModel(COUNTS))
    corrector.teach([WordLesson("biopsv", "biopsy", rejected=True)])
    assert corrected("The biopsv showed", corrector) == "The biopsv showed"


def test_edits_are_cut_into_lessons_and_numbers_teach_nothing():
    assert lessons_of("(tbe-pain),", "(the-pain),") == [WordLesson("tbe", "the")]
    assert lessons_of("15o", "150") == []


def test_a_listed_word_is_known_and_can_be_restored():
    corrector = Corrector(train(COUNTS, ["Zolpidem", "biopsv"]).model)
    assert corrected("The biopsv showed Zolpidern.", corrector) == "The biopsv showed Zolpidem."


def test_without_clean_text_the_best_documents_serve_but_not_their_errors():
    documents = [notes(30, seed) for seed in range(4)]
    documents += [documents[0].replace("biopsy", "biopsv", 1), "qwv xxk lll " * 20]
    trained = train(Counts(), noisy=documents)
    assert sorted(trained.best) == [0, 1, 2, 3, 4]
    assert "biopsy" in trained.known
    assert "biopsv" not in trained.model.counts.words()


def test_grades_have_the_papers_cut_offs():
    assert [grade_of(share) for share in (0.1, 0.11, 0.25, 0.5, 0.51)] == [
        *(Grade.EXCELLENT, Grade.GOOD, Grade.GOOD, Grade.MEDIOCRE, Grade.UNUSABLE)
    ]
    known = recurring_words([["the", "pain"], ["the", "pain", "tbe"]])
    assert unknown_share(vocabulary("The pain, 12 tbe " * 4), known) == pytest.approx(1 / 3)
    assert unknown_share(vocabulary("too short"), known) is None


def test_a_model_survives_json_and_a_newer_one_is_refused():
    model = train(COUNTS, ["Zolpidem"], language="nl").model
    assert model_from_json(model_to_json(model)) == (model, False)
    with pytest.raises(NewerModelError):
        model_from_json(model_to_json(model).replace('"format":1', '"format":2'))


def test_a_lexicon_of_a_few_words_changes_nothing_by_guessing():
    text = "The biopsy showed chronic inflammation. There was swelling of the ankle, then pains."
    for clean in ("", SENTENCES[0]):
        assert corrected(text, Corrector(CorrectorModel(Counts.of([clean])))) == text


def test_a_thin_lexicon_is_allowed_for_but_cannot_excuse_garbage():
    assert grade_of(beyond(0.3, allowance([0.28, 0.3, 0.32, 0.6]))) is Grade.EXCELLENT
    assert grade_of(beyond(0.9, allowance([0.9] * 4))) is Grade.UNUSABLE
    assert allowance([0.3]) == 0
