"""Morphemes that agree with the UPOS, lemma and features that people gave a word."""

import re
from collections.abc import Sequence

from gumun.conversion.unified.morphology.morphemes import to_sejong
from gumun.korean.allomorphs import after_vowel
from gumun.korean.analysis import take_apart
from gumun.korean.conjugation import spell_eojeol
from gumun.korean.particles import PARTICLES, are_particles
from gumun.korean.unified_upos import NOMINALS, find_upos
from gumun.korean.word_classes import EXISTENTIALS
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word

# For each UPOS, the tags of a stem that it replaces.
RETAGS = {
    "PROPN": dict.fromkeys(["NNG", "NNB", "NP", "NR", "XR", "SL", "SH", "MAG", "IC"], "NNP"),  # 토지면, 茶山
    "PRON": dict.fromkeys(["NNG", "NNP", "NNB", "MM", "IC"], "NP"),  # 자신
    "NUM": dict.fromkeys(["NNG", "NNP", "NNB", "MAG"], "NR"),  # 수십
    "DET": dict.fromkeys(["NNG", "NNP", "NP", "XPN", "IC"], "MM"),  # 이번
    "INTJ": dict.fromkeys(["NNG", "NNP", "NP", "MM", "MAG"], "IC"),  # 뭐
    "ADJ": {"VV": "VA", "XSV": "XSA"},  # 성숙하다
    "VERB": {"VA": "VV", "XSA": "XSV"},  # 키가 크는 아이
    "NOUN": dict.fromkeys(["NNP", "NP", "MAG", "IC"], "NNG"),
    "ADV": dict.fromkeys(["NNG", "NNP", "IC"], "MAG"),  # 정말
}
# In Kaist and GSD these are wide: VERB for a predicative adjective, NOUN for most names, ADV for any adverbial.
WIDE_CLASSES = frozenset({"NOUN", "VERB", "ADV"})
_PREDICATE_TAGS = {"VERB": "VV", "ADJ": "VA", "AUX": "VX"}
_NOMINAL_TAGS = {"NOUN": "NNG", "PROPN": "NNP", "PRON": "NP"}
_ENDINGS_BY_FEATURE = {"Form=Adn": "ETM", "VerbForm=Ger": "ETN"}
# The endings by which a predicate that no analysis recognises is cut, such as a learner's 머거요.
_COMMON_ENDINGS = {
    "EF": "습니다 어요 아요 요 다",
    "EC": "어서 아서 지만 는데 으면 면 고 서 게 지",
    "ETM": "는 은 을 던",
}
_PARTICLE_TAGS = {
    shape: tag
    for tag, row in reversed(PARTICLES.items())
    for particle in row.split()
    for shape in (particle, after_vowel(particle, tag))
}


def fits_upos(morphemes: Sequence[Morpheme], upos: str) -> bool:
    """Whether an analysis can be that of a word which people gave this UPOS. GSD's ADV and ADP say too little."""
    analysis = take_apart(tuple(morphemes))
    found = find_upos(analysis)
    if upos in _PREDICATE_TAGS:
        return analysis.is_predicate or (upos == "ADJ" and (found == "DET" or analysis.lemma.endswith("적")))
    if upos in ("NOUN", "PROPN", "NUM"):
        return found in NOMINALS or analysis.ending.tag == "ETN"
    return found == upos or upos not in ("PRON", "DET")


def fits_word(morphemes: Sequence[Morpheme], word: Word) -> bool:
    """As `fits_upos` once retagged, where a noun may have its copula, and with the ending that FEATS calls for."""
    analysis = take_apart(tuple(morphemes))
    if word.upos not in _PREDICATE_TAGS:
        has_copula = analysis.has_tag("VCP") or (word.upos == "NOUN" and analysis.has_tag("XSV", "XSA"))
        return has_copula or word.upos == "NUM" or fits_upos(with_upos(morphemes, word.upos), word.upos)
    endings = [tag for feature, tag in _ENDINGS_BY_FEATURE.items() if feature in word.feats.split("|")]
    return fits_upos(morphemes, word.upos) and (not endings or analysis.ending.tag in endings)


def with_upos(morphemes: Sequence[Morpheme], upos: str) -> list[Morpheme]:
    """Retag the stem to give this UPOS. Where no tag can, the UPOS is a convention: NUM for 3개, ADV for 집에."""
    word, tags = take_apart(tuple(morphemes)), RETAGS.get(upos, {})
    if not tags or find_upos(word) == upos or (upos in ("ADV", "INTJ") and word.particles):
        return list(morphemes)
    stem = [morpheme for morpheme in word.stem if morpheme.tag not in ("XSN", "VCP")]
    if upos in _PREDICATE_TAGS:
        # Any other suffix than 하 makes one kind of predicate only: 되, 당하, 스럽.
        stem = [m for m in stem[-1:] if m.form == "하" or (m.tag in ("VV", "VA") and m.form not in EXISTENTIALS)]
    elif upos == "PROPN":
        stem = [morpheme for morpheme in stem if morpheme.tag in tags][:1]
    elif len(stem) > 1 and upos != "NOUN":  # 우리나라, 백만원
        stem = []
    mended = [Morpheme(m.form, tags[m.tag]) if m in stem and m.tag in tags else m for m in morphemes]
    agrees = find_upos(take_apart(tuple(mended))) == upos or (word.has_tag("VCP") and upos in _NOMINAL_TAGS)
    return mended if agrees else list(morphemes)


def with_particle(morphemes: Sequence[Morpheme], word: Word) -> list[Morpheme]:
    """What people call an ADP is no verb or determiner: 가 in '나비'가. GSD's may be a noun, as 만큼 is."""
    found = take_apart(tuple(morphemes))
    is_misread = found.first.tag in ("VV", "VA", "VX", "MM", "NP", "NR", "IC") or len(word.form) == len(found.stem) == 1
    if word.upos == "ADP" and word.form in _PARTICLE_TAGS and is_misread and found.first.tag not in ("VCP", "NNB"):
        return [Morpheme(word.form, _PARTICLE_TAGS[word.form])]
    return list(morphemes)


def with_lemma(morphemes: Sequence[Morpheme], word: Word) -> list[Morpheme]:
    """Give a model's analysis the stem that LEMMA names: 걷 for the 걸었다 whose lemma is 걷다, and not 걸."""
    found, form = take_apart(tuple(morphemes)), word.get_misc("CorrectForm") or word.form
    if word.lemma in ("_", word.form, form) or not re.fullmatch(r"\w+", word.lemma):
        return list(morphemes)
    if word.upos in ("VERB", "ADJ") and found.ending.tag:
        stem = word.lemma.removesuffix("다") or word.lemma
        if not found.lemma.startswith(stem) and len(found.stem) == 1 and found.stem[0] == morphemes[0]:
            mended = [Morpheme(stem, _PREDICATE_TAGS[word.upos]), *morphemes[1:]]
            return mended if _spells(mended, form) else list(morphemes)
    elif word.upos in _NOMINAL_TAGS and form.startswith(word.lemma):
        rest = form.removeprefix(word.lemma)
        if rest in _PARTICLE_TAGS and (found.lemma != word.lemma or found.is_predicate):
            noun = Morpheme(word.lemma, _NOMINAL_TAGS[word.upos])
            return to_sejong(form, [noun, Morpheme(rest, _PARTICLE_TAGS[rest])])
    return list(morphemes)


def cut_by_upos(form: str, word: Word) -> list[Morpheme]:
    """The last resort: a stem of this UPOS, and the longest common ending or particle that the form ends in."""
    if word.upos in _PREDICATE_TAGS:
        stem_tag = _PREDICATE_TAGS[word.upos]
        suffixes = {ending: tag for tag, row in _COMMON_ENDINGS.items() for ending in row.split()}
    elif word.upos in _NOMINAL_TAGS:
        stem_tag = _NOMINAL_TAGS[word.upos]
        suffixes = {particle: tag for particle, tag in _PARTICLE_TAGS.items() if are_particles(particle)}
    else:
        return []
    for cut in range(1, len(form)):
        if form[cut:] in suffixes and not (word.upos in _NOMINAL_TAGS and word.lemma == form):
            return to_sejong(form, [Morpheme(form[:cut], stem_tag), Morpheme(form[cut:], suffixes[form[cut:]])])
    return [Morpheme(form, stem_tag)]


def _spells(morphemes: Sequence[Morpheme], form: str) -> bool:
    """The first syllable is enough to tell a verb's stem from a noun that a source gives as its lemma."""
    return spell_eojeol(morpheme[:2] for morpheme in morphemes)[:1] == form[:1] or morphemes[0].form[0] == form[0]
