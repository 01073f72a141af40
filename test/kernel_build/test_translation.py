"""A compiled kernel does what its Python does, and its entry refuses what it cannot take."""

import copy
import importlib
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

WHOLE = st.integers(-(2**40), 2**40) | st.integers(-9, 9)


def build_samples(toy, *options):
    toy.write(samples=Path(__file__).with_name("samples.py").read_text())
    built = toy.build("--compile", *options)
    assert built.returncode == 0, built.stderr
    sys.path.append(str(toy.folder.parent))
    try:
        return importlib.import_module(f"{toy.name}.samples")
    finally:
        sys.path.pop()


@pytest.fixture(scope="module")
def samples(new_toy):
    return build_samples(new_toy("fast_toy"))


@pytest.fixture(scope="module")
def checked_samples(new_toy):
    return build_samples(new_toy("checked_toy"), "--checked")


def new_state(samples, seed=0):
    chance = np.random.default_rng(seed)
    layers, rows, columns = chance.integers(2, 5, 3)
    tables = samples.Tables(
        chance.normal(size=(layers, rows, columns)),
        chance.integers(0, 9, (layers, columns)),
        chance.integers(0, 256, layers, dtype=np.uint8),
    )
    return samples.State(tables, chance.random(layers) < 0.3, chance.normal(), bool(seed % 2))


@given(WHOLE, WHOLE.filter(bool))
def test_ints_divide_and_shift_as_in_python_whatever_their_sign(samples, a, b):
    assert repr(samples.whole_numbers(a, b)) == repr(samples.whole_numbers.__wrapped__(a, b))


@given(st.floats(-1e9, 1e9), st.floats())
def test_floats_round_as_in_python_to_the_last_bit(samples, x, y):
    assert repr(samples.real_numbers(x, y)) == repr(samples.real_numbers.__wrapped__(x, y))


@pytest.mark.parametrize("build", ["samples", "checked_samples"])
def test_records_of_tables_are_read_and_changed_as_in_python(build, request):
    samples = request.getfixturevalue(build)
    for seed in range(30):
        fast, slow = new_state(samples, seed), new_state(samples, seed)
        assert samples.walk_tables(fast, seed) == samples.walk_tables.__wrapped__(slow, seed)
        np.testing.assert_equal(fast, slow)


def test_arguments_may_be_named_and_may_be_numpy_numbers(samples):
    assert samples.whole_numbers(b=np.int32(2), a=7)[:3] == (3, 1, 3.5)


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        (np.zeros((2, 2)), "must be a 2-D int64 array, not 2-D float64"),
        (np.zeros((2, 2), dtype=np.int32), "must be a 2-D int64 array, not 2-D int32"),
        (np.zeros((2, 2), dtype=">i8"), "must be a 2-D int64 array, not 2-D >i8"),
        (np.zeros(2, dtype=np.int64), "must be a 2-D int64 array, not 1-D int64"),
        ([[0]], "must be a 2-D int64 array, not list"),
        (np.zeros((2, 3), dtype=np.int64).T, "must be writable and C-contiguous"),
        (np.frombuffer(bytes(8), dtype=np.int64)[None], "must be writable"),
    ],
)
def test_the_entry_names_an_array_of_the_wrong_kind(samples, counts, cause):
    state = new_state(samples)
    with pytest.raises(TypeError, match=f"Tables.counts {cause}"):
        samples.walk_tables(state._replace(tables=state.tables._replace(counts=counts)), 1)


def test_the_entry_names_a_wrong_number_or_record(samples):
    state = new_state(samples)
    for arguments, cause in [
        ((state, 1.5), "most must be an int"),
        ((state, 2**63), "most must be an int of 64 bits"),
        ((state._replace(scale="2"), 1), "State.scale must be a float"),
        ((state.tables, 1), "state has no field tables"),
    ]:
        with pytest.raises(TypeError, match=cause):
            samples.walk_tables(*arguments)


def test_a_failed_check_in_a_helper_raises_before_any_work(samples):
    state = new_state(samples)._replace(seen=np.zeros(9, dtype=bool))
    before = copy.deepcopy(state.tables)
    with pytest.raises(ValueError, match="layers differ"):
        samples.walk_tables(state, 9)
    np.testing.assert_equal(state.tables, before)


def test_other_threads_run_while_a_kernel_does(samples):
    signals = np.zeros(2, dtype=np.int64)
    with ThreadPoolExecutor(1) as pool:
        answered = pool.submit(samples.wait_for_answer, signals, 10**9)
        while not signals[0] and not answered.done():
            time.sleep(0.001)
        signals[1] = 1
        assert answered.result()


def test_a_checked_build_names_the_line_of_a_bad_index_and_notices_overflow(checked_samples):
    assert checked_samples.compiled.describe() == "compiled with bounds checks"
    for index in (-1, 2):
        with pytest.raises(IndexError, match=rf"samples.py:\d+: index {index} is outside"):
            checked_samples.careless(np.arange(2), index)
    with pytest.raises(OverflowError):
        checked_samples.careless(np.array([2**40]), 0)
