"""How a stage's jobs are shared among its machines."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gp_xl.model.results.packing import packed
from tests.properties import examples


def machines(jobs, rooms, usual=()):
    return {job: "".join(sorted(shares)) for job, shares in packed(jobs, rooms, usual).items()}


def test_jobs_that_fill_a_machine_exactly_are_not_split():
    # Largest first into the tightest room would put 5 on X, and split a job.
    assert machines({"a": 5, "b": 4, "c": 3, "d": 3}, {"X": 6, "Y": 9}) == {"a": "Y", "b": "Y", "c": "X", "d": "X"}


def test_only_the_job_that_fits_nowhere_is_split():
    assert machines({"a": 12, "b": 3, "c": 5}, {"X": 10, "Y": 10}) == {"a": "XY", "b": "X", "c": "X"}


def test_a_job_stays_on_its_machine_where_it_can():
    assert machines({"a": 5, "b": 5}, {"X": 5, "Y": 5}, {("a", "Y"), ("b", "X")}) == {"a": "Y", "b": "X"}


def test_a_job_with_no_load_still_has_a_machine():
    assert machines({"a": 0}, {"X": 0, "Y": 0}) == {"a": "X"}


@examples(200)
@given(
    loads=st.lists(st.integers(1, 20), min_size=1, max_size=12),
    parts=st.lists(st.integers(1, 9), min_size=1, max_size=5),
)
def test_every_job_is_done_and_every_machine_filled_with_fewer_splits_than_machines(loads, parts):
    rooms = {f"M{number}": sum(loads) * part / sum(parts) for number, part in enumerate(parts)}
    shares = packed(dict(enumerate(loads)), rooms)
    assert [sum(shares[job].values()) for job in range(len(loads))] == pytest.approx([1] * len(loads))
    borne = {name: sum(loads[job] * each.get(name, 0) for job, each in shares.items()) for name in rooms}
    assert borne == pytest.approx(rooms)
    assert sum(map(len, shares.values())) < len(loads) + len(rooms)
