from tests.server.conftest import editor, start  # noqa: F401 - fixtures
