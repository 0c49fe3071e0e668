import random
from itertools import product

import pytest

from gumun.decoding.conflicts import Conflict, ConflictSearch, cheapest_first

VALUES = list(product(range(2), range(3)))


def puzzle(seed):
    """Four variables with two-part values, and some combinations of parts that may not stand together."""
    draw = random.Random(seed)
    options = [
        list(zip([0.0, *sorted(draw.random() for _ in VALUES[1:])], draw.sample(VALUES, 6), strict=True))
        for _ in range(4)
    ]
    parts = list(product(range(4), range(2)))
    banned = [{part: draw.choice(options[part[0]][:3])[1][part[1]] for part in draw.sample(parts, 2)} for _ in range(8)]

    def conflicts(changes):
        values = [changes.get(variable, own[0][1]) for variable, own in enumerate(options)]
        return [Conflict(list(ban)) for ban in banned if all(values[v][at] == item for (v, at), item in ban.items())]

    return options, conflicts


@pytest.mark.parametrize("seed", range(60))
def test_the_search_finds_the_cheapest_choice_that_brute_force_does(seed):
    options, conflicts = puzzle(seed)
    free = [choice for choice in product(*options) if not conflicts(dict(enumerate(value for _, value in choice)))]
    if not conflicts({}):
        return
    changes = ConflictSearch(lambda variable: iter(options[variable]), conflicts).solve(conflicts({}), 2000, 0)
    assert (changes is not None) == bool(free)
    if free:
        cost = sum(cost for variable, value in changes.items() for cost, own in options[variable] if own == value)
        assert not conflicts(changes) and cost == pytest.approx(min(sum(cost for cost, _ in one) for one in free))


def test_without_checks_each_conflict_is_left_by_its_exits():
    options = [[(0.0, ("a",)), (1.0, ("b",))], [(0.0, ("a",)), (5.0, ("b",))]]

    def conflicts(changes):
        return [] if changes else [Conflict([(0, 0), (1, 0)], exits=[(1, 0)])]

    def solved(checks):
        return ConflictSearch(lambda variable: iter(options[variable]), conflicts).solve(conflicts({}), checks, 1)

    assert solved(1) == {0: ("b",)}
    assert solved(0) == {1: ("b",)}


def test_a_group_of_options_is_made_only_once_its_bound_is_reached():
    made = []

    def group(*costs):
        return costs[0], lambda: made.append(costs[0]) or [(cost, (cost,)) for cost in costs]

    options = (cost for cost, value in cheapest_first([group(0, 1, 4), group(2, 3), group(9)]) if value)
    assert [next(options) for _ in range(5)] == [0, 1, 2, 3, 4] and made == [0, 2]
