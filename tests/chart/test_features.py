from hypothesis import given
from hypothesis import strategies as st
from nltk.featstruct import FeatStruct

from gumun.classical.chart.features import Bindings, Node, constrain


def unify(first, second):
    """The most general structure with the information of both, or None if they clash."""
    bindings = Bindings()
    return bindings.resolve((0, first)) if bindings.unify((0, first), (1, second)) else None


def structure(*equations):
    """From equations such as `a.b = x|y` and `a = @c.d`, which makes two paths share a value."""
    node = Node()
    for equation in equations:
        left, right = equation.split(" = ")
        if right.startswith("@"):
            node = constrain(node, [tuple(left.split(".")), tuple(right[1:].split("."))])
        else:
            node = constrain(node, [tuple(left.split("."))], right.split("|"))
        if node is None:
            break
    return node


def test_unification_merges_features_and_narrows_alternatives():
    result = unify(structure("case = nom|acc", "head.kind = name"), structure("case = acc|dat", "head.number = one"))
    assert result.signature() == structure("case = acc", "head.kind = name", "head.number = one").signature()


def test_clashes_fail():
    assert unify(structure("case = nom"), structure("case = acc")) is None
    assert unify(structure("head = nom"), structure("head.kind = name")) is None


def test_what_one_path_learns_its_reentrant_twin_knows():
    shared = structure("subject = @controller")
    result = unify(shared, structure("subject.kind = name"))
    assert result.at(["controller", "kind"]).atoms == {"name"}
    assert result.at(["controller"]) is result.at(["subject"])
    assert unify(shared, structure("subject.kind = name", "controller.kind = place")) is None


def test_a_structure_may_not_contain_itself():
    assert unify(structure("a = @b"), structure("a = @b.c")) is None


def test_untouched_parts_are_shared_and_the_inputs_stay_as_they_were():
    first, second = (
        structure("clause.subject.kind = name", "case = nom|acc"),
        structure("head.kind = time", "case = nom"),
    )
    before = first.signature()
    result = unify(first, second)
    assert result.at(["clause"]) is first.at(["clause"])
    assert result.at(["head"]) is second.at(["head"])
    assert first.signature() == before


def test_two_uses_of_one_entry_do_not_become_reentrant():
    entry = structure("kind = name|place")
    result = unify(Node(features={"subject": entry}), Node(features={"object": entry}))
    assert unify(result, structure("subject.kind = name", "object.kind = place")) is not None


def to_nltk(node, seen):
    if node.atoms:
        return min(node.atoms)
    if node not in seen:
        seen[node] = FeatStruct({name: to_nltk(value, seen) for name, value in node.features.items()})
    return seen[node]


places = st.sampled_from(["a", "b", "c", "a.d", "b.d", "c.e"])
equation = st.builds("{}.v = {}".format, places, st.sampled_from("xy")) | st.builds("{} = @{}".format, places, places)
structures = st.lists(equation, max_size=4).map(lambda equations: structure(*equations)).filter(bool)


@given(structures, structures)
def test_unification_agrees_with_nltk(first, second):
    expected, result = to_nltk(first, {}).unify(to_nltk(second, {})), unify(first, second)
    if expected is None or expected.cyclic():
        assert result is None
    else:
        assert to_nltk(result, {}) == expected
        assert unify(second, first).signature() == result.signature()
