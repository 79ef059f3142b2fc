"""Fixtures for the tests of local grammars."""

import pytest

from grammar_ls.formalisms.local.runtime import transducer


@pytest.fixture(params=["path search", "lockstep search"])
def either_search(request, monkeypatch):
    """Run a test a second time, with the search that only long texts get otherwise."""
    if request.param == "lockstep search":
        monkeypatch.setattr(transducer, "MIN_BATCH_SIZE", 1)
