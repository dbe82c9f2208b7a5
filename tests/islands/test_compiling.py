"""What skerry needs of Numba beyond its public API."""

import tempfile
from unittest.mock import Mock

import numba
import numpy as np
import platformdirs
import pytest
from numba.core.errors import NumbaError

from skerry.islands import compiling
from skerry.islands.compiling import hot, kernel, trailing_zeros


def test_a_hot_kernel_has_no_runtime_to_allocate_with():
    def allocate(size):
        return np.zeros(size).sum()

    with pytest.raises(NumbaError, match="Only accept returning of array passed"):
        hot(allocate)(3)


def lowest_bit(word):
    return trailing_zeros(word)


def comes_from_the_cache():
    compiled = kernel(lowest_bit)
    assert [compiled(np.uint64(word)) for word in (1, 12, 2**63)] == [0, 2, 63]
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    monkeypatch.setenv("SKERRY_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_kernel_is_compiled_once_without_touching_numbas_own_folder(cache, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(cache.with_name("numba")))
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]
    assert not cache.with_name("numba").exists()


@pytest.mark.parametrize(
    "damage", [lambda old: b"", lambda old: old[:-9], lambda old: old[:999] + bytes(99) + old[1098:]]
)
def test_a_damaged_file_is_replaced(cache, damage):
    comes_from_the_cache()
    (file,) = cache.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]


def test_a_warm_cache_is_only_read_and_can_be_moved(cache, monkeypatch):
    comes_from_the_cache()
    moved = cache.rename(cache.with_name("image"))
    monkeypatch.setenv("SKERRY_CACHE_DIR", str(moved))
    before = {path: path.stat().st_mtime_ns for path in cache.parent.rglob("*")}
    assert comes_from_the_cache()
    assert {path: path.stat().st_mtime_ns for path in cache.parent.rglob("*")} == before


def test_what_the_cache_cannot_take_goes_to_a_folder_that_nobody_else_can_write_to(cache):
    cache.write_text("in the folder's way")
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, True]
    (spare,) = cache.with_name("tmp").iterdir()
    spare.chmod(0o777)
    assert not comes_from_the_cache()


@pytest.mark.parametrize("has_temporary_folder", [False, True])
def test_a_user_without_a_home_can_compile(cache, monkeypatch, has_temporary_folder):
    monkeypatch.delenv("SKERRY_CACHE_DIR")
    monkeypatch.setattr(platformdirs, "user_cache_dir", Mock(side_effect=RuntimeError("no home")))
    if not has_temporary_folder:
        monkeypatch.setattr(tempfile, "gettempdir", Mock(side_effect=FileNotFoundError("none is usable")))
    assert [comes_from_the_cache(), comes_from_the_cache()] == [False, has_temporary_folder]


def test_the_tests_check_bounds_with_kernels_of_their_own(cache, monkeypatch):
    def second(values):
        return values[1]

    with monkeypatch.context() as unchecked:
        unchecked.setattr(numba.config, "BOUNDSCHECK", 0)
        assert hot(second)(np.arange(2)[:1]) == 1
    with pytest.raises(IndexError):
        hot(second)(np.arange(2)[:1])


def test_a_numba_without_those_parts_is_named(monkeypatch):
    monkeypatch.delattr("numba.core.caching.Cache.save_overload")
    monkeypatch.delattr("numba.core.caching._Cache.save_overload")
    with pytest.raises(ImportError, match=f"Numba {numba.__version__} .*pip install"):
        compiling._check_numba()
