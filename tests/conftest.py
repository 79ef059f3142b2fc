"""The fixtures and settings that every test shares."""

import gc

import pytest
from hypothesis import HealthCheck, settings

from tests import postgres
from tests.prerequisites import require
from tests.server.conftest import editor, start  # noqa: F401 - for every folder of tests
from tests.support import Project

pytest_plugins = ["tests.prerequisites"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The tests share a process with large caches, in which the default frequency of garbage collection
# costs pauses of seconds.
gc.set_threshold(20_000, 50)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Change to an empty folder whose name has a space and an accent, and return it."""
    folder = tmp_path / "work" / "my gramàr"
    folder.mkdir(parents=True)
    monkeypatch.chdir(folder)
    return Project(folder)


@pytest.fixture(scope="session")
def postgres_url():
    """Start a PostgreSQL server for the rest of the session, and yield its URL."""
    require("postgresql")
    with postgres.running_server() as url:
        yield url


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    """Keep the test away from the cache of the user who runs it."""
    for variable in ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path / "cache"))


@pytest.fixture(autouse=True)
def default_encoding_in_subprocesses(monkeypatch):
    """Run grammar-ls with the system's default encoding, as its users do.

    The tests themselves read text as UTF-8, so on Windows they are run with `PYTHONUTF8=1`.
    """
    monkeypatch.delenv("PYTHONUTF8", raising=False)
