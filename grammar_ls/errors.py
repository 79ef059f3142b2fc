"""The errors that users are meant to see. Each message names the file, the place and the cause."""


class GrammarLsError(Exception):
    """The root of every error that grammar-ls raises on purpose."""


class UsageError(GrammarLsError):
    """An argument, an option or a setting makes no sense."""


class FileError(GrammarLsError):
    """A file cannot be read, decoded or written."""


class InvalidGrammarError(GrammarLsError):
    """A grammar, or a file that it needs, has errors."""


class UnsupportedError(GrammarLsError):
    """A valid grammar asks for something that cannot be done with it."""


class LimitError(GrammarLsError):
    """A limit on size or time was reached. The message names the option that raises it."""
