"""The six types of error in Table VIII. A wrong word is put down to the first step that failed it."""

from collections.abc import Sequence

from gumun.classical.han_palmer.model import Model
from gumun.classical.han_palmer.tags import stem_length
from gumun.korean.tagsets import common_tag
from gumun.treebank.morphemes import Morpheme

# The paper's numbers of wrong words.
PAPER_ERRORS = {
    "tagging": 174,
    "spelling_recovery": 57,
    "ambiguity": 16,
    "missing_common_noun": 15,
    "missing_template": 11,
    "missing_inflection": 4,
}


def error_type(model: Model, gold: Sequence[Morpheme], recovered: str, complex_tag: str) -> str:
    """The type of a wrong word's error. `recovered` and `complex_tag` are the results of the earlier steps."""
    tags = [morpheme.tag for morpheme in gold]
    inflections = gold[stem_length(tags) :]
    if recovered != "".join([morpheme.form for morpheme in gold]):
        return "spelling_recovery"  # 피울 is not undone to 피우+ㄹ
    if complex_tag == "+".join(tags):
        if all(_is_listed(model, morpheme) for morpheme in inflections):
            return "ambiguity"  # 부+대로 for 부대+로
        return "missing_inflection"  # 소대급에+까지 for 소대급+에까지
    if recovered not in model.tagger.lexicon:
        found = complex_tag.split("+")
        is_new_noun = len(gold) == 1 and common_tag(tags[0]) == "NNC" and not _is_listed(model, gold[0])
        if is_new_noun and stem_length(found) < len(found):
            return "missing_common_noun"  # 학+도 for 학도
        known = model.templates.counts.get("".join([morpheme.form for morpheme in inflections]), {})
        inflection_tags = "".join([f"+{morpheme.tag}" for morpheme in inflections])
        if not any(template.endswith(inflection_tags) for template in known):
            return "missing_template"  # 훈련이군 left a noun
    return "tagging"  # 정직하/VV for 정직하/VJ


def _is_listed(model: Model, morpheme: Morpheme) -> bool:
    return morpheme.tag in model.dictionary.tags_of(morpheme.form)
