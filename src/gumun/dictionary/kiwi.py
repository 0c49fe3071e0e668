"""A user dictionary of Kiwi, read as `KiwiBuilder::loadDictionary` reads it. Komoran's is a part of that format."""

import re
from collections.abc import Iterable, Iterator

from gumun.dictionary.lines import HOW_TO_WRITE, Analysis, Line, Source, as_number, tidy
from gumun.dictionary.tables import read_lone_cell
from gumun.dictionary.tags import KIWI_SHORTHAND

# What shows a line to be Kiwi's: a score after the tag, a spaced + between morphemes, or a sense such as 배__3.
_SIGN = re.compile(r'[^#\t][^\t]*\t(?:[^\t"]*[A-Z]\d?\t *[-+]?\.?\d|[^\t]*(?:[A-Z] \+ |__\d))')
_STANDARD = re.compile(r"<(?:[^>]*,)?(?:표준|standard|std|all)(?:,[^>]*)?>")
_SENSE = re.compile(r"__\d+$")
# A consonant that is added to a syllable, as in 나뭇잎 and 했어욥. No treebank has a morpheme for it.
_ADDED_CODAS = ("Z_SIOT", "Z_CODA")


def has_sign_of_kiwi(lines: Iterable[str]) -> bool:
    return any(map(_SIGN.match, lines))


def read_kiwi(lines: Iterable[str], source: Source) -> Iterator[Line]:
    """A line has a term, its tag or morphemes, and perhaps a score, dialect, sense and comment. Nothing is quoted."""
    for number, line in enumerate(lines, 1):
        if line.startswith(("#", "\ufeff#")):
            continue
        fields = line.rstrip().split("\t")
        term = tidy(fields[0])
        if len(fields) == 1:
            if term and not term.startswith(("#", "```")):
                yield number, *read_lone_cell(term, number, source), 0.0
            continue
        given = fields[1]
        if "/" in given:
            forms, tags = _morphemes(given, term, number, source)
        else:
            forms, tags = (), (KIWI_SHORTHAND.get(given, given),)
        if len(fields) > 3 and any(field[:1] == "<" and not _STANDARD.match(field) for field in fields[3:5]):
            source.leave_out(number, "a dialect")
        elif not tags or given in _ADDED_CODAS:
            source.leave_out(number, "a bare consonant")
        else:
            yield number, term, (forms, tags), (len(fields) > 2 and as_number(fields[2])) or 0.0


def _morphemes(given: str, term: str, number: int, source: Source) -> Analysis:
    """Reads morphemes such as `배__3/NNG + 엘지유++/NNP`, in which a doubled plus belongs to the form."""
    forms, tags = [], []
    for morpheme in given.replace("++", "\t").split("+"):
        form, _, tag = morpheme.strip(" ").rpartition("/")
        if "\t" in form:
            doubled = form.replace("\t", "++")
            form = doubled if doubled in term else form.replace("\t", "+")  # C++/SL, where the doubling was forgotten
        if "__" in form:
            form = _SENSE.sub("", form)
        if not (form := tidy(form)):
            raise source.mistake(number, f"{HOW_TO_WRITE}; a + in a morpheme is written ++")
        if tag not in _ADDED_CODAS:
            forms.append(form)
            tags.append(KIWI_SHORTHAND.get(tag, tag))
    return tuple(forms), tuple(tags)
