"""Taught text, which stays on disk and may come in several schemes."""

import pytest

from gumun.errors import GumunError
from gumun.neural.learning.lessons import side_by_side
from gumun.neural.learning.spool import Spool
from gumun.neural.learning.taught import new_lesson_text, read_lessons, with_lessons
from gumun.treebank.conllu import write_conllu

AS_IT_IS = dict.fromkeys(["one", "two"], lambda sentence: sentence)


def rows(sentences):
    return [[(w.form, w.lemma, w.upos, w.xpos, w.head, w.deprel, w.misc) for w in s.words] for s in sentences]


def without_tree(sentence):
    sentence = sentence.copy()
    for word in sentence.words:
        word.head, word.deprel = None, "_"
    return sentence


def test_a_spool_gives_back_what_it_was_given_in_any_order(sample):
    spool = Spool((sentence,) for sentence in sample)
    assert rows(row[0] for row in spool[::-1]) == rows(sample[::-1])
    assert spool.lengths.tolist() == [len(sentence.words) for sentence in sample]


def test_a_lesson_teaches_each_scheme_only_the_columns_that_it_has(sample, tmp_path):
    write_conllu(sample[:6], tmp_path / "web/one.conllu")
    write_conllu(map(without_tree, sample[:6]), tmp_path / "web/two/part.conllu")
    (lesson,) = read_lessons({}, str(tmp_path), AS_IT_IS, {"web": 3})
    assert (lesson.schemes, len(lesson.lengths)) == (("one", "two"), 18)
    assert [lesson.teaches(scheme, ["head", "deprel"]) for scheme in lesson.schemes] == [True, False]
    assert rows(with_lessons(sample[8:9], "one", [lesson])) == rows([sample[8], *sample[:6]])
    assert rows(new_lesson_text([lesson], [sample[:4]])) == rows(sample[4:6])


@pytest.mark.parametrize(
    ("name", "part", "cause"),
    [
        ("two", slice(1, 4), r"two.conllu.*other tokens than its like at .*one.conllu"),
        ("two", slice(2), "this sentence is missing from .*two.conllu"),
        ("three", slice(3), "names three, but the data has only one, two"),
    ],
)
def test_a_lesson_whose_files_do_not_match_is_refused(sample, tmp_path, name, part, cause):
    write_conllu(sample[:3], tmp_path / "web/one.conllu")
    write_conllu(sample[part], tmp_path / f"web/{name}.conllu")
    with pytest.raises(GumunError, match=cause):
        read_lessons({}, str(tmp_path), AS_IT_IS, {})


def test_the_sentences_that_treebanks_share_are_learned_together(sample):
    lessons = side_by_side({"one": sample[:5], "two": sample[3:6]}, {"two": 2})
    assert [(lesson.schemes, len(lesson.rows), lesson.repeats) for lesson in lessons] == [
        (("one",), 3, 1),
        (("one", "two"), 2, 2),
        (("two",), 1, 2),
    ]
