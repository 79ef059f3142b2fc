"""Checked access to the JSON object that an editor sends with a command."""

from collections.abc import Mapping

from grammar_ls.errors import UsageError


class Arguments:
    """The arguments of a command or of an action, which messages call by the name `owner`."""

    def __init__(self, owner: str, values: Mapping[str, object]) -> None:
        self._owner = owner
        self._values = values

    def has_argument(self, key: str) -> bool:
        return self._values.get(key) is not None

    def get_string(self, key: str, default: str | None = None) -> str:
        """Return an argument as a string, or raise `UsageError`.

        An integer is accepted too, because some formats identify their vertices by number.
        """
        value = self._values.get(key, default)
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise UsageError(f"'{self._owner}' needs '{key}', a string")
        return str(value)

    def get_strings(self, key: str) -> list[str]:
        """Return an argument that is one string or a list of strings, or raise `UsageError`."""
        value = self._values.get(key)
        items = value if isinstance(value, list) else [value]
        return [Arguments(self._owner, {key: item}).get_string(key) for item in items]

    def get_objects(self, key: str) -> list["Arguments"]:
        """Return the objects in an optional list, or raise `UsageError`."""
        items = self._values.get(key) or []
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise UsageError(f"'{self._owner}' needs '{key}', a list of objects")
        return [Arguments(self._owner, item) for item in items]

    def get_mapping(self, key: str) -> Mapping[str, object]:
        """Return an optional object, which is empty by default, or raise `UsageError`."""
        value = self._values.get(key) or {}
        if not isinstance(value, dict):
            raise UsageError(f"'{key}' must be an object")
        return value

    def get_flag(self, key: str) -> bool:
        """Return an optional boolean argument, which is false by default, or raise `UsageError`."""
        value = self._values.get(key)
        if value is not None and not isinstance(value, bool):
            raise UsageError(f"'{key}' must be true or false")
        return bool(value)

    def get_int(self, key: str, default: int | None = None) -> int:
        """Return a numeric argument, rounded to an integer, or raise `UsageError`."""
        value = self._values.get(key, default)
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e9:
            raise UsageError(f"'{self._owner}' needs '{key}', a number")
        return round(value)
