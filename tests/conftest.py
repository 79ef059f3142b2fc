import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests import postgres
from tests.server.conftest import editor, start  # noqa: F401 - for every folder of tests
from tests.support import SHARED, Project

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure: {report.longrepr}"
    return report


@pytest.fixture
def shared() -> Path:
    if not (SHARED / "unitex").is_dir():
        pytest.skip(f"the outside test files are not in {SHARED}; see docs/development.md")
    return SHARED


@pytest.fixture
def project(tmp_path, monkeypatch):
    folder = tmp_path / "work" / "my gramàr"
    folder.mkdir(parents=True)
    monkeypatch.chdir(folder)
    return Project(folder)


@pytest.fixture(scope="session")
def postgres_url():
    if postgres.programs() is None:
        pytest.skip("PostgreSQL is not installed; see docs/development.md")
    with postgres.running_server() as url:
        yield url


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    """Tests never touch the cache of the user who runs them."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
