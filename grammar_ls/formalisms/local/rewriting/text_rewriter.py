"""The base class of the passes that rewrite a text, which slides a window over the text's chunks.

The result is the same as that of rewriting the whole text at once. Each window settles the part of
the text whose rewrites no further text could change, and the next window begins with the rest.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from grammar_ls.core.options import Options
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText, Rewrite
from grammar_ls.formalisms.local.runtime.streaming import check_window_size, whole_tokens_length


class Window(NamedTuple):
    """A part of a text that consists of whole tokens."""

    text: str
    start: int = 0
    """The offset up to which earlier windows have settled the text. What precedes it is context."""
    is_first: bool = True
    """Whether the window begins where the whole text does."""
    is_last: bool = True


class WindowRewrites(NamedTuple):
    """The rewrites that a pass has found in a window."""

    rewrites: Sequence[Rewrite]
    """The rewrites between the window's `start` and `end`, in order and without overlaps."""
    end: int
    """The offset up to which the text is now settled."""
    restart: int
    """The offset, at or before `end`, at which the next window must begin."""


class SettledWindow(NamedTuple):
    """The part of a window's text that has been settled, with its rewrites."""

    text: AlignedText
    """All the text that was buffered, to which the offsets refer."""
    start: int
    end: int
    rewrites: Sequence[Rewrite]


class TextRewriter(ABC):
    """One pass over a text."""

    def __init__(self, name: str, options: Options) -> None:
        self.name = name
        """What messages call the pass, which is usually the path of its file."""
        self._options = options

    @abstractmethod
    def find_rewrites(self, window: Window) -> WindowRewrites:
        """Return the rewrites that are certain. In the last window, that is all of them."""

    def apply(self, window: SettledWindow) -> AlignedText:
        """Return the part of a window's text that has been settled, after its rewrites."""
        return window.text.rewritten(window.rewrites, window.start, window.end)

    def rewrite(self, chunks: Iterable[AlignedText]) -> Iterator[AlignedText]:
        """Yield the rewritten text, in one or more chunks that end between tokens."""
        return map(self.apply, self.settle(chunks))

    def settle(self, chunks: Iterable[AlignedText]) -> Iterator[SettledWindow]:
        """Yield one or more consecutive parts of a text, each with the rewrites that it needs."""
        buffer: AlignedText | None = None
        start, is_first, min_length = 0, True, 1
        for chunk in chunks:
            if buffer and chunk.string and len(buffer.string) >= min_length:
                text = buffer.string[: max(whole_tokens_length(buffer.string), start)]
                window = Window(text, start, is_first, is_last=False)
                rewrites, end, restart = self.find_rewrites(window)
                if end > start:
                    yield SettledWindow(buffer, start, end, rewrites)
                buffer = buffer.slice(restart, len(buffer.string))
                start, is_first = end - restart, is_first and not restart
                check_window_size(buffer.string, self.name, self._options)
                # The rest is scanned again only when it has doubled, which keeps the time linear.
                min_length = max(2 * len(buffer.string), 1)
            buffer = AlignedText.join([buffer, chunk]) if buffer else chunk
        buffer = buffer or AlignedText.of_source("")
        rewrites, end, _ = self.find_rewrites(Window(buffer.string, start, is_first))
        yield SettledWindow(buffer, start, end, rewrites)
