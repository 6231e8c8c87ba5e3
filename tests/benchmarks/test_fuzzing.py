"""A slice of `python -m benchmarks.fuzzing`."""

import pytest

from benchmarks.fuzzing.readers import READERS, input_for, try_input
from tests.factories import make_user


@pytest.mark.both_databases
@pytest.mark.parametrize("reader", READERS)
def test_a_mutated_file_is_taken_or_refused(db, reader, seeds):
    user, count = make_user("planner"), 8 if reader == "trips" else 20
    inputs = [input_for(reader, seed, n) for seed in seeds(1, thorough=5) for n in range(count)]
    assert {try_input(reader, data, user) for data in inputs} == {True, False}
    assert inputs[0] == input_for(reader, 0, 0)
