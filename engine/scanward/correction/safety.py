"""What unattended correction may not touch: a change there is only ever proposed.

The lists of English, French and Dutch always hold together, since a letter may quote another language. They are
compared without accents and capitals. A change may neither take such a word away nor bring one in.
"""

from collections.abc import Container

import regex
from rapidfuzz.distance import Levenshtein

from scanward.correction.edits import shape
from scanward.correction.pieces import without_accents


def _listed(words: str) -> frozenset[str]:
    return frozenset(words.split())


def _opposed(pairs: str) -> dict[str, set[str]]:
    opposites: dict[str, set[str]] = {}
    for one, other in (pair.split("/") for pair in pairs.split()):
        opposites.setdefault(one, set()).add(other)
        opposites.setdefault(other, set()).add(one)
    return opposites


NEGATIONS = _listed(
    """no not non nor none never neither nothing nobody nowhere nil without cannot denies denied deny denying absent
    absence lack lacks lacking unable excluded ruled
    ne n' ni pas sans aucun aucune aucuns aucunes jamais rien nul nulle guere absente absents absentes nie exclu exclue
    niet geen nee neen nooit niets niks noch zonder nergens niemand afwezig afwezige afwezigheid ontkent uitgesloten"""
)
# These are never restored unattended, however plain the misreading. Inflections are found by `_ENDINGS`.
OPPOSITES = _opposed(
    """left/right positive/negative gauche/droit positif/negatif links/rechts linker/rechter positief/negatief
    positieve/negatieve
    upper/lower high/low higher/lower increase/decrease increasing/decreasing male/female man/woman men/women
    before/after above/below more/less benign/malignant acute/chronic anterior/posterior superior/inferior
    medial/lateral proximal/distal internal/external normal/abnormal present/absent systolic/diastolic
    flexion/extension abduction/adduction afferent/efferent early/late maximum/minimum gain/loss major/minor
    ascending/descending inspiration/expiration pronation/supination valgus/varus dorsal/ventral
    haut/bas haute/basse augmente/diminue augmentation/diminution homme/femme masculin/feminin avant/apres
    dessus/dessous plus/moins benin/malin benigne/maligne aigu/chronique anterieur/posterieur superieur/inferieur
    interne/externe normal/anormal normaux/anormaux systolique/diastolique majeur/mineur
    apparition/disparition
    hoog/laag hoge/lage boven/onder verhoogd/verlaagd toename/afname toegenomen/afgenomen man/vrouw meer/minder
    goedaardig/kwaadaardig acuut/chronisch voorste/achterste mediaal/lateraal proximaal/distaal normaal/abnormaal
    aanwezig/afwezig wel/niet"""
)
# These prefixes are never touched; the others are never turned into their opposite.
FIXED_PREFIXES = _listed("hypo hyper brady tachy linker rechter dextro levo")
OPPOSED_PREFIXES = _opposed(
    """micro/macro intra/extra intra/inter supra/infra supra/sub sus/sous pre/post preop/perop endo/exo endo/ecto uni/bi
    mono/poly mono/bi oligo/poly ipsi/contra homo/contro homo/hetero boven/onder ab/ad"""
)
NEGATING_PREFIXES = _listed("a an ab in im ir il un non dys dis de des on anti")
NUMBER_WORDS = _listed(
    """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen
    eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million half once twice
    deux trois quatre cinq sept huit neuf dix onze douze treize quatorze quinze seize vingt trente quarante cinquante
    soixante cent mille demi
    twee drie vier vijf zes zeven acht negen tien elf twaalf dertien veertien vijftien zestien zeventien achttien
    negentien twintig dertig veertig vijftig zestig zeventig tachtig negentig honderd duizend eenmaal tweemaal driemaal
    ii iii iv vi vii viii ix xi xii"""
)
# Not the units of `extraction.field_types`. Those tell whether a cell is a unit, and so include everyday words (in, an,
# ma, du), which must stay open to correction here; and they lack the shorthand of prescriptions (bid, prn, po).
UNITS = _listed(
    """g gr mg mcg ug µg μg ng pg kg ml dl cl ul µl μl fl cc mm cm nm µm μm km mol mmol umol µmol μmol nmol pmol meq
    mosm iu ui ie mui miu mmhg cmhg kpa bpm hz khz mhz ms msec mv gy cgy mgy mbq kcal min mn hr hrs lb lbs oz
    bid tid qid qd qod qds tds prn po im sc dd"""
)
LONG_UNITS = regex.compile(
    r"(?:milli|micro|nano|kilo|centi|deci)(?:gram|lit|met|mol)\w*|gram(?:me)?s?|lit(?:er|re)s?|unite?s?|eenhe(?:id|den)"
)
# These are units only after a number.
COUNTED = _listed(
    """second minute hour day week month year time tablet capsule drop puff daily weekly
    seconde heure jour semaine mois an annee fois comprime gelule goutte
    minuut minuten uur uren dag dagen weken maand maanden jaar jaren keer maal tabletten druppel"""
)
TITLES = _listed("mr mrs ms miss dr prof pr mme mlle monsieur madame docteur dhr mw mevr mevrouw heer dokter")
MAY_BE_NUMBER = "it may be a number"
CONTEXT = 40
LONGEST_UNIT = 3
LONGEST_ABBREVIATION = 5
SHORTEST_WORD_WITH_DIGIT = 5
SHORTEST_NEGATED = 4

_ENDINGS = ("", "s", "e", "es", "d", "ly", "ement")
_WORDS = regex.compile(r"\p{L}+(?:'t\b|')?")
_MARK = regex.compile(r"[^\w\s-]")
_DOSE = regex.compile(r"[\s(:]*\d[\d.,]*\s*(\p{L}+)")
_NUMBER_BEFORE = regex.compile(r"\d[\s-]*(?:\p{L}{0,5}\s*/\s*)*$")
_DECIMALS_BEFORE, _DIGITS_AFTER = regex.compile(r"\d[.,:]$"), regex.compile(r"[.,:/]\d")
_NUMBERED = regex.compile(r"[-_]\d")
_WORD_AFTER = regex.compile(r"\s*(\p{L}+)")
_WORD_BEFORE = regex.compile(r"(\p{L}+)\.?\s+$")


def hold_reason(text: str, start: int, end: int, right: str, known: Container[str]) -> str:
    """Why a person must decide on `right` in place of `text[start:end]`, or "" if the change may be made."""
    before, seen, after = text[max(start - CONTEXT, 0) : start], text[start:end], text[end : end + CONTEXT]
    # A mark that becomes a letter hides its word from the lists, so `a(ebrile` is also judged as `axebrile`.
    forms = dict.fromkeys([seen, _MARK.sub("x", seen) if right.isalpha() else seen])
    return next(filter(None, (_hold_reason(before, form, after, right, known) for form in forms)), "")


def _hold_reason(before: str, seen: str, after: str, right: str, known: Container[str]) -> str:
    if _touches_number(seen, right, known) or _stands_for_number(seen, before, after):
        return MAY_BE_NUMBER
    one, other = _bare(seen), _bare(right)
    ones, others = _WORDS.findall(one), _WORDS.findall(other)
    if not ones and not others:
        return "it may be part of a number" if after.lstrip()[:1].isdigit() else ""
    changed = set(ones) ^ set(others)
    if any(word in NEGATIONS or word.endswith("n't") for word in changed) or _negates(ones, others, known):
        return "it may be a negation"
    if any(_among(word, OPPOSITES) for word in changed) or _turns_prefix(ones, others):
        return "it may be one of two opposites, such as left and right"
    if not changed.isdisjoint(NUMBER_WORDS):
        return MAY_BE_NUMBER
    if one != other and one.endswith(other) and _among(other, COUNTED):  # `lweek` is `1week`.
        return MAY_BE_NUMBER
    if _touches_unit(ones, others, before):
        return "it may be a unit"
    if (dose := _DOSE.match(after)) and dose[1].lower() in UNITS and _drug_changes(one, other):
        return "it stands before a dose"
    if len(seen) <= LONGEST_ABBREVIATION and seen.isalpha() and sum(map(str.isupper, seen)) > 1:
        return "it may be an abbreviation"
    if seen[:1].isupper() and (title := _WORD_BEFORE.search(before)) and title[1].lower() in TITLES:
        return "it may be a name"
    return ""


def _bare(text: str) -> str:
    return without_accents(text.lower()).replace("’", "'")


def _among(word: str, words: Container[str]) -> str:
    """The listed word that this one is a form of, or ""."""
    return next((stem for ending in _ENDINGS if (stem := word.removesuffix(ending)) in words), "")


def _touches_number(seen: str, right: str, known: Container[str]) -> bool:
    """Only a lone digit that stands for a letter of a long word, as in `mascu1in`, is no number."""
    digits = sum(map(str.isnumeric, seen))
    if any(map(str.isnumeric, right)):
        return True
    if not digits:
        return False
    if digits > 1 or len(seen) < SHORTEST_WORD_WITH_DIGIT or len(seen) != len(right) or seen.isupper():
        return True
    runs = _WORDS.findall(seen.lower())
    counts_something = any(run in UNITS or (len(runs) == 1 and run in known) for run in runs)
    return counts_something or Levenshtein.distance(seen, right) > 1


def _stands_for_number(seen: str, before: str, after: str) -> bool:
    """Letters where digits belong, as in `lO mg` and `1.O`, or the name of a numbered tag."""
    if not any(map(str.isalpha, seen)):
        return False
    following = _WORD_AFTER.match(after)
    before_unit = following is not None and following[1].lower() in UNITS
    in_number = _DECIMALS_BEFORE.search(before) or _DIGITS_AFTER.match(after)
    return bool(len(seen) <= LONGEST_UNIT and (before_unit or in_number)) or _NUMBERED.match(after) is not None


def _touches_unit(ones: list[str], others: list[str], before: str) -> bool:
    words = [word.rstrip("'") for word in ones + others]
    # A syllable that is joined to its word (`po-litique`) only looks like a unit.
    syllables = len(ones) > 1 and ["".join(ones)] == others and len(others[0]) > LONGEST_ABBREVIATION
    if not _NUMBER_BEFORE.search(before):
        return not syllables and any(word in UNITS or LONG_UNITS.fullmatch(word) for word in words)
    short = all(len(word) <= LONGEST_UNIT for word in ones)
    return short or any(word in UNITS or LONG_UNITS.fullmatch(word) or _among(word, COUNTED) for word in words)


def _turns_prefix(ones: list[str], others: list[str]) -> bool:
    seen, right = ("".join(word for word in words if not word.endswith("'")) for words in (ones, others))
    if any(seen.startswith(prefix) != right.startswith(prefix) for prefix in FIXED_PREFIXES):
        return True
    for prefix, opposites in OPPOSED_PREFIXES.items():
        if right.startswith(prefix) and not seen.startswith(prefix):
            nearest = min(Levenshtein.distance(seen, other + right[len(prefix) :]) for other in opposites)
            if nearest <= Levenshtein.distance(seen, right):
                return True
    return False


def _negates(ones: list[str], others: list[str], known: Container[str]) -> bool:
    """Whether one side begins with a negating prefix that the other lacks, or has as a word of its own."""
    for longer, shorter in ((ones, others), (others, ones)):
        word = longer[-1] if longer else ""
        for prefix in NEGATING_PREFIXES:
            stem = word[len(prefix) :]
            if not word.startswith(prefix) or len(stem) < SHORTEST_NEGATED or not shorter:
                continue
            if shorter[-2:] == [prefix, stem]:
                if stem in known and prefix not in ("de", "des"):
                    return True
            elif (
                len(shorter) <= len(longer)
                and not shorter[-1].startswith(prefix)
                and Levenshtein.distance(shorter[-1], stem) < Levenshtein.distance(shorter[-1], word)
            ):
                return True
    return False


def _drug_changes(seen: str, right: str) -> bool:
    """Drugs with like names (prednisone, prednisolone) differ by more than look-alike letters."""
    return Levenshtein.distance(shape(seen.replace("rn", "m")), shape(right.replace("rn", "m"))) > 1
