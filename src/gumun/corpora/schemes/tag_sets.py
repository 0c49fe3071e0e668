"""Identifies the tag set of sentences, so that a corpus does not mix two."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from gumun.corpora.corpus import Reader
from gumun.errors import InputError, Place
from gumun.korean.tagsets import TAG_SETS
from gumun.treebank.sentence import Sentence

# The treebanks of other languages share a tag or two with these: NNP, VV, ADV.
_FEWEST_TO_NAME, _SHARE_TO_NAME = 3, 0.75
# Tags of no known set are told apart by how few they share, which takes enough of them.
_FEWEST_WORDS, _FEWEST_TAGS, _SHARED = 50, 5, 0.2
_PROBED_SENTENCES = 50


def count_tags(sentences: Iterable[Sentence]) -> Counter[str]:
    """The tags in XPOS. Those without a letter, such as a comma's, are the same in many sets."""
    columns = Counter(word.xpos for sentence in sentences for word in sentence.words)
    tags: Counter[str] = Counter()
    for column, count in columns.items():
        for tag in column.split("+"):
            if tag.lower() != tag.upper():
                tags[tag] += count
    return tags


def tag_set_name(tags: Counter[str]) -> str | None:
    """KAIST, Sejong or PKT; None for another set, and for too few tags to tell."""
    covered = Counter({name: sum(tags[tag] for tag in tags.keys() & own) for name, own in TAG_SETS.items()})
    (name, most), (_, next_most) = covered.most_common(2)
    return name if len(tags) >= _FEWEST_TO_NAME and most > max(next_most, _SHARE_TO_NAME * tags.total()) else None


def tag_sets_differ(one: Counter[str], other: Counter[str]) -> bool:
    if all(names := [tag_set_name(one), tag_set_name(other)]):
        return names[0] != names[1]
    fewer, more = sorted((one, other), key=Counter.total)
    enough = fewer.total() >= _FEWEST_WORDS and min(len(one), len(other)) >= _FEWEST_TAGS
    return enough and sum(fewer[tag] for tag in fewer.keys() & more) < _SHARED * fewer.total()


def describe_tags(tags: Counter[str]) -> str:
    name, examples = tag_set_name(tags), ", ".join(tag for tag, _ in tags.most_common(3))
    return f"{name} tags" if name else f"tags such as {examples}"


class _Part(NamedTuple):
    """The sentences of a file that have one tag set, and where they start."""

    place: Place
    tags: Counter[str]


def in_one_tag_set(
    files: Mapping[str, Sequence[Path]],
    read: Callable[[Sequence[Path]], Iterable[Sentence]],
    probe: Callable[[Path], Iterable[Sentence]],
    way_out: str,
) -> dict[str, Reader]:
    """A reader for each split's files, which refuses a second tag set in any split.

    `probe` reads the start of the files of the other splits, so that a bad test file is refused before training.
    """
    parts: dict[str, list[_Part]] = {}

    def read_split(split: str) -> list[Sentence]:
        sentences = list(read(files[split]))
        parts[split] = _parts(sentences)
        for other in files.keys() - parts.keys():
            parts[other] = _parts(sentence for file in files[other] for sentence in _opening(probe, file))
        refuse_two_tag_sets(list(chain.from_iterable(map(parts.__getitem__, files))))
        return sentences

    def refuse_two_tag_sets(found: Sequence[_Part]) -> None:
        ranked = sorted(found, key=lambda part: (tag_set_name(part.tags) is None, -part.tags.total()))
        for part in ranked[1:]:
            if tag_sets_differ(part.tags, ranked[0].tags):
                cause = f"has {describe_tags(part.tags)}, but {ranked[0].place} has {describe_tags(ranked[0].tags)}"
                raise InputError(part.place, f"{cause}, and one scheme cannot mix them. {way_out}")

    return {split: partial(read_split, split) for split in files}


def _opening(probe: Callable[[Path], Iterable[Sentence]], file: Path) -> Iterator[Sentence]:
    with suppress(InputError):  # a fault in it matters only once its split is read
        yield from islice(probe(file), _PROBED_SENTENCES)


def _parts(sentences: Iterable[Sentence]) -> list[_Part]:
    """Groups the sentences by file and tag set, since one file may join two treebanks."""
    parts: dict[tuple[str, str | None], _Part] = {}
    for sentence in sentences:
        tags = count_tags([sentence])
        key = sentence.place.source, tag_set_name(tags)
        parts.setdefault(key, _Part(sentence.place, Counter())).tags.update(tags)
    return list(parts.values())
