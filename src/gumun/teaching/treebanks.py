"""The treebanks as the ready model learns them, and how each spells Kiwi's analyses."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from gumun.conversion.unified import SCHEME
from gumun.conversion.unified.morphology.agreement import fits_upos
from gumun.conversion.unified.morphology.morphemes import is_tagged, to_sejong
from gumun.corpora.corpus import Corpus
from gumun.corpora.ready import HABITS, ready
from gumun.files.records import read_json, write_json
from gumun.runtime.progress import progress_bar
from gumun.teaching.kiwi import KiwiTeacher
from gumun.teaching.treebank_spelling import TreebankSpelling, Words
from gumun.treebank.conllu import write_conllu
from gumun.treebank.sentence import Sentence, Word


def write_treebanks(folder: Path, corpus: Corpus | None = None) -> None:
    """Write them for `data=ready data.root=FOLDER`. HABITS comes last, and marks the folder as whole."""
    corpus = corpus or ready()
    whole_verbs = find_whole_verbs(word for sentence in corpus["train"] for word in sentence.words)
    corpus.tagger = kiwi = KiwiTeacher(frozenset(whole_verbs))
    spellings = {}
    for split in ("train", "gsd_train"):
        sentences, scheme = corpus[split], corpus.scheme(split)
        unified = [_unified(sentence, kiwi) for sentence in progress_bar(sentences, f"Comparing {scheme}", "sentence")]
        own = [[word.morphemes for word in sentence.words] for sentence in sentences]
        spellings[scheme] = TreebankSpelling.learn(zip(unified, own, strict=True))
        if scheme == "gsd":
            _mend_by_upos(sentences, unified, spellings[scheme])
        else:  # people made its morphemes
            spellings[scheme] = spellings[scheme].checked_on(zip(unified, own, strict=True))
    for split in progress_bar(corpus.readers, "Writing treebanks", "split"):
        if corpus.scheme(split) != SCHEME or split.startswith(SCHEME):
            write_conllu(corpus[split], folder / corpus.scheme(split) / f"{split.rpartition('_')[2]}.conllu")
    tables = {scheme: list(spelling.table.items()) for scheme, spelling in spellings.items()}
    trusted = {scheme: spelling.trusted for scheme, spelling in spellings.items()}
    write_json(folder / HABITS, {"whole_verbs": whole_verbs, "dialects": tables, "trusted": trusted}, indent=None)


def find_whole_verbs(words: Iterable[Word]) -> list[str]:
    """The verbs in 지다 that Kaist leaves whole, as 떨어지 is, more often than it cuts them, as in 알리+어+지."""
    whole: Counter[str] = Counter()
    cut: list[str] = []
    for word in words:
        whole.update(form for form, tag, *_ in word.morphemes if tag == "pvg" and form.endswith("지"))
        cut += [word.form] * any(morpheme[:2] == ("지", "px") for morpheme in word.morphemes[2:3])
    return sorted(
        verb for verb, count in whole.items() if count > 2 and count >= sum(form.startswith(verb[:-1]) for form in cut)
    )


def read_habits(folder: Path) -> tuple[frozenset[str], dict[str, TreebankSpelling]]:
    """The verbs in 지다 that Kaist leaves whole, and each treebank's spelling."""
    habits = read_json(folder / HABITS)
    trusted = habits.get("trusted", {})
    spellings = {
        scheme: TreebankSpelling({tuple(key): tuple(map(tuple, spelled)) for key, spelled in rows}, trusted.get(scheme))
        for scheme, rows in habits["dialects"].items()
    }
    return frozenset(habits["whole_verbs"]), spellings


def _unified(sentence: Sentence, kiwi: KiwiTeacher) -> Words:
    found = zip(sentence.words, kiwi(sentence), strict=True)
    return [to_sejong(word.form, morphemes) if is_tagged(morphemes) else [] for word, morphemes in found]


def _mend_by_upos(sentences: Iterable[Sentence], unified: Sequence[Words], spelling: TreebankSpelling) -> None:
    """GSD's tagger took 나는 for a verb where people saw a pronoun. Such words get Kiwi's analysis, in place."""
    for sentence, found in zip(sentences, unified, strict=True):
        for word, new, spelled in zip(sentence.words, found, spelling.translate(found), strict=True):
            own = to_sejong(word.form, word.morphemes) if is_tagged(word.morphemes) else []
            if own and spelled and word.upos != "AUX" and not fits_upos(own, word.upos) and fits_upos(new, word.upos):
                word.morphemes = spelled
