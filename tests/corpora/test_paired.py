import pytest

from gumun.corpora.paired import paired
from gumun.errors import GumunError


@pytest.mark.parametrize(("name", "other"), [("kaist", "gsd"), ("gsd", "kaist")])
def test_the_other_treebank_only_trains_and_has_its_own_scheme(name, other):
    corpus = paired(name)
    assert [corpus.scheme(split) for split in corpus.like("train")] == [name, other]
    assert (corpus.like("dev"), corpus.like("test"), corpus.release) == (["dev"], ["test"], "2.2")
    assert corpus.meant_by(["train"]) == ["train", f"{other}_train"]  # as for limit.train


def test_another_name_is_refused():
    with pytest.raises(GumunError, match="kaist or gsd, not 'klue'"):
        paired("klue")
