"""The exceptions that are shown to users. A message names the file, the position and the cause."""


class GrammarLsError(Exception):
    """The base class of every exception that grammar-ls raises on purpose."""


class UsageError(GrammarLsError):
    """An argument, an option or a setting is invalid."""


class FileError(GrammarLsError):
    """A file cannot be read, decoded or written."""


class InputLineError(FileError):
    """A line of an input is malformed. A caller that knows the input's name uses `in_file`."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        return f"line {self.line} of the input: {self.cause}"

    def in_file(self, name: str) -> FileError:
        """Return the same error with the name of the file."""
        return FileError(f"{name}:{self.line}: {self.cause}")


class InvalidGrammarError(GrammarLsError):
    """A grammar, or a file that it needs, has errors."""


class UnsupportedError(GrammarLsError):
    """The grammar is valid, but the requested operation is not supported for it."""


class LimitError(GrammarLsError):
    """A limit on size or time was reached. The message names the option that increases it."""
