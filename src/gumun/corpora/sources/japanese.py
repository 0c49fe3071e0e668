"""Japanese treebanks, as trees over bunsetsu."""

import hashlib
import tarfile
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path, PurePosixPath

from gumun.corpora.corpus import SPLITS, Corpus
from gumun.corpora.sources.download import fetch
from gumun.files.finding import list_files
from gumun.files.paths import cache_folder, user_path
from gumun.text.lines import read_lines
from gumun.treebank.conllu import SUFFIXES as CONLLU_SUFFIXES
from gumun.treebank.conllu import read_conllu, write_conllu
from gumun.treebank.formats.bunsetsu import group_bunsetsu, parse_knp
from gumun.treebank.sentence import Sentence

SUFFIXES = (".knp", *CONLLU_SUFFIXES)
_KYOTO_COMMIT = "7d87af5ebb4ddb5aca5b6b99f00d66cfa239c570"
_KYOTO_ARCHIVE = f"ku-nlp/WikipediaAnnotatedCorpus/archive/{_KYOTO_COMMIT}.tar.gz"
_KYOTO_DIGEST = "555cdcea182dcacc85d24bd68069096e2f9178117f18b4c4f216c442c835256a"
# Raise this when the reader changes what it gives.
_CACHE_VERSION = 1
_GSD = "UniversalDependencies/UD_Japanese-GSDLUW/r2.17/ja_gsdluw-ud"
_GSD_HASHES = {"dev": "e31fb6c5cb353f5427e676d2ab32e90779d6ae7f", "test": "458e6ab874b8d8a486a40dd3ca8d724f200099eb"}


def kyoto() -> Corpus:
    """Kyoto University's Wikipedia Annotated Corpus, without the documents that it marks as inappropriate."""
    return Corpus("kyoto", {split: partial(_read_kyoto, split) for split in SPLITS}, _KYOTO_COMMIT[:7])


def ud_japanese() -> Corpus:
    """The dev and test files of UD Japanese-GSDLUW."""
    return Corpus("ud_japanese", {split: partial(_read_gsd, split) for split in _GSD_HASHES}, "2.17")


def read_japanese(root: str) -> Iterator[Sentence]:
    """A user's KNP or UD Japanese file, or all those below a folder."""
    for file in list_files([user_path(root)], SUFFIXES):
        if Path(file).suffix.lower() in CONLLU_SUFFIXES:
            yield from map(group_bunsetsu, read_conllu(file))
        else:
            yield from parse_knp(read_lines(file), str(file))


def _read_gsd(split: str) -> Iterator[Sentence]:
    return map(group_bunsetsu, read_conllu(fetch(f"{_GSD}-{split}.conllu", _GSD_HASHES[split])))


def _read_kyoto(split: str) -> Iterator[Sentence]:
    # Reading KNP takes many times longer than reading the result.
    cached = cache_folder() / "kyoto" / f"{_KYOTO_DIGEST[:12]}-v{_CACHE_VERSION}-{split}.conllu"
    if not cached.is_file():
        write_conllu(_parse_kyoto(split), cached)
    return read_conllu(cached, check_trees=False)


def _parse_kyoto(split: str) -> Iterator[Sentence]:
    archive = fetch(_KYOTO_ARCHIVE, _KYOTO_DIGEST, host="https://github.com", digest=_digest_of_contents)
    files = {path.name: content.decode() for path, content in _corpus_files(archive).items()}
    for document in sorted(set(files[f"{split}.id"].split()) - set(files["inappropriate.id"].split())):
        yield from parse_knp(files[f"{document}.knp"].split("\n"), f"{document}.knp")


def _corpus_files(archive: Path) -> dict[PurePosixPath, bytes]:
    files = {}
    with tarfile.open(archive) as members:
        for member in members:
            path = PurePosixPath(*PurePosixPath(member.name).parts[1:])
            if member.isfile() and path.parts[:1] in (("id",), ("knp",)) and (stream := members.extractfile(member)):
                files[path] = stream.read()
    return files


def _digest_of_contents(archive: Path) -> str:
    """GitHub may compress a commit differently each time, so the hash is that of the files inside."""
    try:
        files = _corpus_files(archive)
    except (tarfile.TarError, EOFError, OSError, zlib.error):
        return "that of a damaged archive"
    digest = hashlib.sha256()
    for path in sorted(files):
        digest.update(b"%s\0%d\0%s" % (str(path).encode(), len(files[path]), files[path]))
    return digest.hexdigest()
