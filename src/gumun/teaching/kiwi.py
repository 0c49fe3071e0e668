"""Kiwi as the teacher of sentence ends, missing spaces and morphemes, in the unified scheme."""

import re
from bisect import bisect
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, groupby, islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.conversion.unified.morphology.morphemes import is_tagged, to_sejong
from gumun.errors import GumunError
from gumun.korean.analysis import analysis_of
from gumun.korean.features import auxiliary_lemma
from gumun.korean.hangul import FINAL_LETTERS, is_syllable
from gumun.korean.unified_upos import find_upos
from gumun.teaching.dropped_rieul import RieulRestorer
from gumun.teaching.kiwi_tokens import morpheme_of
from gumun.text.draft import Boundary
from gumun.text.mark_tags import shape_of
from gumun.text.segmentation import LONGEST_EOJEOL, find_sentences
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.running_text import sentence_at
from gumun.treebank.sentence import Sentence, Word

# A space is missing between these: 포장이좀, 진짜빠르다, 좋은영화. An auxiliary may be written with its verb.
_ENDS_EOJEOL = re.compile("J.*|E[FC]|ET[MN]|MA[GJ]|IC")
_STARTS_EOJEOL = re.compile("NN[GPB]|NP|V[VA]|VCN|MA[GJ]|MM|XR|XPN|IC")
_FINAL_JAMO = {ord(letter): code for code, letter in FINAL_LETTERS.items() if letter in "ㄴㄹㅁㅂ"}
# Kiwi takes these for connective even at the end of a sentence, above all where no mark follows: 꺼, 뭐 먹니.
_FINAL_ENDINGS = re.compile(
    "어|지|자|어?라|[니나냐네세소]|ㄴ?다|ㅂ니[다까]|.*요|[ㄴ는던]가|ㄹ[까래]|구[나만]|리라|어야지|야"
)
_TYPO_WINDOW = 2  # words to each side


class Found(NamedTuple):
    morpheme: Morpheme
    start: int
    end: int
    sentence: int


class KiwiTeacher:
    def __init__(self, whole_verbs: Collection[str] = ()) -> None:
        """People who tagged Kaist cut 알려지다 in three, but not `whole_verbs`, such as 떨어지다."""
        try:
            from kiwipiepy import Kiwi
        except ImportError as error:
            raise GumunError("teaching the ready model needs Kiwi: pip install '.[ready]'") from error
        self._kiwi = Kiwi(num_workers=1, model_type="cong-global", load_multi_dict=False)
        self._whole_verbs, self._restore = whole_verbs, RieulRestorer(self._kiwi)
        self._parts = lru_cache(maxsize=1 << 14)(self._passive_parts)

    def __call__(self, sentence: Sentence) -> list[list[Morpheme]]:
        """Tag the words, as a `Tagger` does. A word that Kiwi cuts elsewhere keeps the morphemes that it has."""
        ends = list(accumulate(len(word.form) + word.space_after for word in sentence.words))
        spans = [(start, start + len(word.form)) for start, word in zip([0, *ends], sentence.words, strict=False)]
        found = _by_token(self._find("".join(word.form + " " * word.space_after for word in sentence.words)), spans)
        found = self._restore([word.form for word in sentence.words], found)
        return close_sentence([own or word.morphemes for own, word in zip(found, sentence.words, strict=True)])

    def tag_lines(self, lines: Sequence[str]) -> Iterator[Sentence]:
        """For edited text: each line is one sentence, and no space is missing."""
        for line, sentences in zip(lines, find_sentences(lines), strict=True):
            sentence = sentence_at(line, [span for spans in sentences for span in spans])
            for word, morphemes in zip(sentence.words, self(sentence), strict=True):
                _label(word, morphemes)
            yield Sentence(sentence.words)

    def analyse(self, lines: Sequence[str]) -> Iterator[Sentence]:
        """The sentences of lines whose every character is a letter or a single space."""
        analyses = [self._find(line) for line in lines]

        def propose(_: Any) -> list[NDArray[np.int64]]:
            return list(map(_boundaries, lines, analyses))

        for line, found, sentences in zip(lines, analyses, find_sentences(lines, propose), strict=True):
            tokens = iter(_by_token(found, [span for spans in sentences for span in spans]))
            for spans in sentences:
                sentence = sentence_at(line, spans)
                restored = self._restore([word.form for word in sentence.words], list(islice(tokens, len(spans))))
                for word, morphemes in zip(sentence.words, restored, strict=True):
                    _label(word, morphemes)
                given = [word.morphemes for word in sentence.words]
                for word, before, closed in zip(sentence.words, given, close_sentence(given), strict=True):
                    if closed is not before:
                        word.morphemes = closed
                for word, following in pairwise(sentence.words):
                    if not word.space_after and is_syllable(word.form[-1]) and is_syllable(following.form[0]):
                        word.set_misc("CorrectSpaceAfter", "Yes")
                yield Sentence(sentence.words)

    def spell(self, morphemes: Sequence[Morpheme]) -> str:
        """싣/VV+ㄴ/ETM → 실은"""
        return str(self._kiwi.join([(form.translate(_FINAL_JAMO), tag) for form, tag, *_ in morphemes]))

    def _find(self, text: str) -> list[Found]:
        spans = [word.span() for word in re.finditer(r"\S+", text)]
        starts, found = [start for start, _ in spans], []
        for number, group in groupby(self._kiwi.tokenize(text), lambda token: bisect(starts, token.start) - 1):
            tokens = list(group)
            offset, mended = self._mend_typo(text, spans, number) if _ends_in_unknown_noun(tokens) else (0, [])
            for token in mended or tokens:
                place = offset + token.start, offset + token.end, (tokens[0] if mended else token).sent_position
                found += [Found(part, *place) for part in self._morphemes(token)]
        return _join_names(text, found)

    def _morphemes(self, token: Any) -> list[Morpheme]:
        form, parts = token.form, [] if token.tag.startswith("Z") else [morpheme_of(token)]
        if token.tag == "VV" and len(form) > 1 and form.endswith("지") and form not in self._whole_verbs:
            return self._parts(form) or parts
        return parts

    def _mend_typo(self, text: str, spans: Sequence[tuple[int, int]], number: int) -> tuple[int, list[Any]]:
        """The word's tokens if it is a misspelled predicate, after the offset that they count from.

        Kiwi's tolerance of typos is slow and also "mends" good words, so it is heard on nothing else.
        """
        around, (start, end) = spans[max(0, number - _TYPO_WINDOW) : number + 1 + _TYPO_WINDOW], spans[number]
        offset = around[0][0]
        tolerant = self._kiwi.tokenize(text[offset : around[-1][1]], typos="basic_with_continual")
        own = [token for token in tolerant if start <= offset + token.start < end]
        is_predicate = any(token.tag == "EF" for token in own) and not any(token.oov for token in own)
        return (offset, own) if is_predicate else (0, [])

    def _passive_parts(self, verb: str) -> list[Morpheme]:
        tokens = self._kiwi.tokenize(f"{verb}고", split_complex=True)[:-1]
        parts = list(map(morpheme_of, tokens))
        return parts if [part.tag for part in parts] in (["VV", "EC", "VX"], ["VA", "EC", "VX"]) else []


def close_sentence(words: Sequence[list[Morpheme]]) -> list[list[Morpheme]]:
    """The last ending is tagged as final, if it can be so and no comma follows."""
    closed = list(words)
    for at, morphemes in reversed(list(enumerate(words))):
        if len(morphemes) > 1 or (morphemes and (morphemes[0].tag == "SP" or morphemes[0].tag[0] != "S")):
            *rest, ending = morphemes
            if ending.tag == "EC" and _FINAL_ENDINGS.fullmatch(ending.form):
                closed[at] = [*rest, ending._replace(tag="EF")]
            break
    return closed


def _join_names(text: str, found: Sequence[Found]) -> list[Found]:
    """Kiwi cuts a name that it does not know, as in 김+우+빈 and 오하이오+주. People leave those whole."""
    joined: list[Found] = []
    for other in found:
        one = joined[-1] if joined and joined[-1].end == other.start else None
        if one and _is_one_name(one.morpheme, other.morpheme) and not _is_unspaced(text, other.start):
            joined[-1] = one._replace(morpheme=Morpheme(one.morpheme.form + other.morpheme.form, "NNP"), end=other.end)
        else:
            joined.append(other)
    return joined


def _is_one_name(one: Morpheme, other: Morpheme) -> bool:
    if other.tag == "NNG":
        return one.tag == "NNP" and len(other.form) == 1  # a longer noun is a title, as in 백후보
    return other.tag == "NNP" and one.tag in ("NNG", "NNP") and 1 in (len(one.form), len(other.form))


def _is_unspaced(text: str, at: int) -> bool:
    """In 성룡짱이다진짜로정말최고, nouns in a row may be any two words."""
    before, after = text[max(at - LONGEST_EOJEOL, 0) : at], text[at : at + LONGEST_EOJEOL]
    return sum(map(is_syllable, before.rpartition(" ")[2] + after.partition(" ")[0])) >= LONGEST_EOJEOL


def _ends_in_unknown_noun(tokens: Sequence[Any]) -> bool:
    last = [token for token in tokens if token.tag[0] != "S"][-1:]
    return any(token.oov and token.tag.startswith("NN") for token in last)


def _boundaries(line: str, found: Sequence[Found]) -> NDArray[np.int64]:
    """The Boundary after each letter of the line."""
    boundaries = np.zeros(len(line), np.int64)
    for one, other in pairwise(found):
        if other.start < one.end or not one.end:
            continue
        if other.sentence > one.sentence:
            boundaries[one.end - 1] = Boundary.SENTENCE
        elif _ENDS_EOJEOL.fullmatch(one.morpheme.tag) and _STARTS_EOJEOL.fullmatch(other.morpheme.tag):
            # 찾아가다 and 못하다 are one word for most writers.
            is_compound = other.morpheme.tag[0] == "V" and one.morpheme.form in ("어", "아", "어다", "못", "잘", "안")
            boundaries[one.end - 1] = Boundary.NONE if is_compound else Boundary.TOKEN
    return boundaries[np.array([letter != " " for letter in line])]


def _by_token(found: Sequence[Found], spans: Sequence[tuple[int, int]]) -> list[list[Morpheme]]:
    """The morphemes within each token's span. A token that shares a morpheme with another gets none."""
    starts = [start for start, _ in spans]
    tokens: list[list[Morpheme]] = [[] for _ in spans]
    shared: set[int] = set()
    for morpheme, start, end, _ in found:
        first, last = bisect(starts, start) - 1, bisect(starts, max(end - 1, start)) - 1
        tokens[first].append(morpheme)
        shared.update(range(first, last + 1) if last > first else ())
    return [[] if number in shared or not is_tagged(own) else own for number, own in enumerate(tokens)]


def relabel(word: Word, morphemes: Sequence[Morpheme]) -> None:
    """Overrule Kiwi. Without morphemes, the word teaches neither those nor its UPOS."""
    word.morphemes, word.upos = [], "_"
    _label(word, list(morphemes))


def _label(word: Word, morphemes: list[Morpheme]) -> None:
    """What a model is to tag by its shape, such as an emoticon, stays unlabelled, and so out of its lexicon."""
    shape = shape_of(word.form)
    if shape is not None and shape.upos != "PUNCT" and shape.name != "symbol":
        return
    if morphemes or shape:
        word.morphemes = to_sejong(word.form, morphemes)
        # Only a tree can tell whether 있다 is an AUX.
        may_be_auxiliary = word.morphemes[0].tag in ("VX", "VCP", "NNB") and auxiliary_lemma(word.morphemes)
        word.upos = shape.upos if shape else "_" if may_be_auxiliary else find_upos(analysis_of(word))
