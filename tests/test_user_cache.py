"""The cache in the user's cache folder gives back what was stored, or nothing."""

import os

import numpy as np

from grammar_ls import user_cache
from grammar_ls.user_cache import UserCache, cache_folder, content_key

CACHE = UserCache("words", 1)
SECTIONS = {"odd": b"abc", "empty": b"", "numbers": np.arange(5).data}


def entry_files():
    return sorted(path for path in cache_folder().rglob("*") if path.is_file())


def test_sections_come_back_and_arrays_are_aligned():
    CACHE.store("key", SECTIONS)
    sections = CACHE.load("key")
    assert (sections["odd"], sections["empty"]) == (b"abc", b"")
    numbers = np.frombuffer(sections["numbers"], dtype=int)
    assert numbers.tolist() == [0, 1, 2, 3, 4]
    assert numbers.flags.aligned


def test_another_key_kind_or_version_finds_nothing():
    CACHE.store("key", SECTIONS)
    assert CACHE.load("other") is None
    assert UserCache("trees", 1).load("key") is None
    assert UserCache("words", 2).load("key") is None


def test_a_key_depends_on_where_its_parts_are_divided():
    assert content_key("ab", "c") != content_key("a", "bc")
    assert content_key("é") == content_key("é".encode())


def test_an_entry_that_is_cut_or_changed_anywhere_is_not_seen():
    CACHE.store("key", SECTIONS)
    [path] = entry_files()
    intact = path.read_bytes()
    for offset in range(len(intact)):
        changed = intact[:offset] + bytes([intact[offset] ^ 1]) + intact[offset + 1 :]
        for damaged in (intact[:offset], changed, bytes(offset)):
            path.write_bytes(damaged)
            assert CACHE.load("key") is None, offset


def test_an_entry_that_was_copied_over_another_is_not_seen():
    CACHE.store("a", {"text": b"first"})
    CACHE.store("b", {"text": b"second"})
    first, second = entry_files()
    second.write_bytes(first.read_bytes())
    assert CACHE.load("b") is None


def test_a_cache_that_cannot_be_written_is_no_error():
    cache_folder().parent.mkdir(parents=True, exist_ok=True)
    cache_folder().write_text("a file stands where the folder should be")
    CACHE.store("key", SECTIONS)
    assert CACHE.load("key") is None


def test_the_least_recently_used_entry_goes_when_the_cache_is_full(monkeypatch):
    monkeypatch.setattr(user_cache, "MAX_CACHE_BYTES", 2500)
    for key in "ab":
        CACHE.store(key, {"data": bytes(1000)})
    for seconds, path in enumerate(entry_files()):
        os.utime(path, (seconds, seconds))
    CACHE.load("a")
    CACHE.store("c", {"data": bytes(1000)})
    assert [key for key in "abc" if CACHE.load(key)] == ["a", "c"]
