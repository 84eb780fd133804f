"""Which names of tests are suggested for each other, and which never are."""

from decimal import Decimal

import pytest

from scanward.extraction.naming.likeness import likeness
from scanward.extraction.naming.name_list import CommonName, fault_of
from scanward.extraction.naming.printed import PrintedName, specimen_of
from scanward.extraction.naming.suggestions import Suggester, Usage

ALIKE = """
Haemoglobin = Hemoglobin; Hémoglobine = HAEMOGLOBIN; Leukozyten = Leucocytes; Haemoglobin (Hb) = Hb
Haemoglobin (Hb) = Hemoglobin; MCV = Mean Corpuscular Volume; M.C.V. = MCV; WBC = White blood cell count
Bilirubin, total = Total bilirubin; Platelet count = Platelets; S. Creatinine = Serum creatinine
Vitamin B12 = Vitamin B 12; Triglycerides = Triglvcerides; TSH (Thyroid stimulating hormone) = TSH
Mean Cell Volume (MCV) = Mean Corpuscular Volume (MCV)
Neutrophils % = % Neutrophils; Hb = Haemoglobin; HDL-Cholesterol = Cholesterol HDL; 白细胞 = 白细胞:
"""
DIFFERENT = """
T3 = T4; Vitamin B1 = Vitamin B12; HbA1c = Hb; HbA2 = HbA1; NEUT% = NEUT#; Neutrophils % = Neutrophils
Neutrophils (abs) = Neutrophils; Reticulocytes (rel) = Reticulocytes; Absolute lymphocytes = Relative lymphocytes
Free T4 = Total T4; Free PSA = PSA; Testosterone (tot) = Testosterone; Direct bilirubin = Indirect bilirubin
Bilirubin (direct) = Bilirubin (indirect); Bilirubin direct (Bili) = Bilirubin total (Bili); HDL = LDL; LDL = VLDL
HDL cholesterol = LDL cholesterol; Cholesterol (HDL) = Cholesterol; Non-HDL cholesterol = HDL cholesterol; MCH = MCHC
MCH = Mean corpuscular haemoglobin concentration; MCHC = Mean corpuscular haemoglobin; Creatine = Creatinine
Conjugated bilirubin = Unconjugated bilirubin; Microcytes = Macrocytes; Hypochromia = Hyperchromia
Phosphate = Phosphatase; Cortisol = Cortisone; Toxoplasma IgG = Toxoplasma IgM; Toxoplasma (IgG) = Toxoplasma
HBsAg = HBeAg; Anti-HBs = HBs; Protein S = Protein; Protein S = Protein C; Factor VII = Factor VIII
Albumin/Globulin = Globulin/Albumin; CD4+CD8- = CD4-CD8+; Myelocytes = Metamyelocytes; Albumin = Prealbumin
Fasting glucose = Glucose; Urine glucose = Glucose; Estradiol = Estriol; RDW-SD = RDW-CV; 红细胞 = 白细胞
直接胆红素 = 间接胆红素; Creatine kinase (MB) = Creatine kinase; Nitrite = Nitrate; ALT = AST
Bilirubin direct (Bili) = Bili; Glucose random (Glu) = Glucose postprandial (Glu)
高密度脂蛋白 = 低密度脂蛋白; 白球比 = 球白比; Prothrombin (PT) = PTT; Lymphocytes = Lymphoblasts
"""


def pairs(text):
    return [pair.strip().split(" = ") for pair in text.strip().replace("\n", ";").split(";")]


def test_names_of_one_test_are_alike():
    assert [pair for pair in pairs(ALIKE) if not (likeness(*pair) and likeness(*reversed(pair)))] == []


def test_names_of_different_tests_are_not():
    assert [pair for pair in pairs(DIFFERENT) if likeness(*pair) or likeness(*reversed(pair))] == []


def suggested(*printed, names=None):
    """For the first of (name, unit, number, record)."""
    usages = {PrintedName(name, unit): Usage(1, {record}, [Decimal(number)]) for name, unit, number, record in printed}
    suggestion = Suggester(usages, names or {}).suggest(next(iter(usages)))
    return suggestion and suggestion.common


def test_the_fullest_name_is_offered_where_units_agree():
    assert suggested(("Hb", "gm/dl", 12, "a"), ("Haemoglobin", "g/dL", 14, "b")) == CommonName("Haemoglobin")
    assert suggested(("Haemoglobin", "g/dL", 14, "b"), ("Hb", "g/dL", 12, "a")) == CommonName("Haemoglobin")
    assert suggested(("Leukocytes", "10³/µL", 5, "a"), ("Leucocyte count", "x10^9/l", 6, "b"))
    assert not suggested(("Hemoglobin", "g/L", 120, "a"), ("Haemoglobin", "g/dL", 14, "b"))
    assert not suggested(("Leukocytes", "G/L", 5, "a"), ("Leucocytes", "g/L", 6, "b"))


def test_weak_or_ambiguous_evidence_gives_no_suggestion():
    assert not suggested(("Cl", "mmol/L", 101, "a"), ("Calcium", "mmol/L", 2, "b"))
    assert not suggested(("Hb", "g/L", 2, "a"), ("Haptoglobin", "g/L", 2, "a"))
    assert not suggested(("Hb", "g/L", 2, "a"), ("Haptoglobin", "g/L", 2, "b"), ("Haemoglobin", "g/L", 3, "c"))


def test_codes_are_offered_only_for_the_same_unit_and_specimen():
    common = CommonName("Glucose", "2345-7", "mg/dL")
    suggester = Suggester({}, {PrintedName("Glucose", "mg/dL"): common})
    assert suggester.suggest(PrintedName("Glucosa", "mg/dl")).common == common
    for other in (("Glucose", "mmol/L"), ("Glucose", ""), ("Glucose", "mg/dL", "urine")):
        assert suggester.suggest(PrintedName(*other)) is None


@pytest.mark.parametrize(
    ("loinc", "ucum", "fault"),
    [
        ("2345-7", "mg/dL", ""),
        ("2354-7", "", "last digit"),
        ("Jul-45", "", "looks like 718-7"),
        ("", "µg/dL", "not a UCUM unit"),
        ("", "mmol/L", "never converted"),
        ("", "g/L", "never converted"),
    ],
)
def test_codes_are_checked(loinc, ucum, fault):
    found = fault_of(PrintedName("Glucose", "mg/dl"), CommonName("Glucose", loinc, ucum))
    assert fault in found
    assert bool(found) == bool(fault)


def test_a_section_names_the_specimen():
    titles = "URINE ROUTINE", "尿常规", "Sammelurin", "Harnstoff", "Erythrocyte sedimentation", "Pleural fluid"
    assert [specimen_of(title) for title in titles] == ["urine", "urine", "urine", "", "", "Pleural fluid"]
