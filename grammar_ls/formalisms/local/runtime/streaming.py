"""Matches a local grammar against a text of any length in bounded memory, in a sliding window.

The results are the same as those of matching the whole text at once. Each window reports the
matches that no further text could change. The next window starts early enough to find again every
match that competes with those that are not reported yet.

Some grammars read a text more than once. Windows therefore overlap by a fixed number of tokens
where that is enough, so that each pass has the same ones, and finds their tokens in the cache.

Matches compete under the match policy, by which a longer match can suppress a shorter one, or the
reverse. They are located by boundaries: boundary 2i is before the white space that precedes token
i, and 2i + 1 is after it.
"""

import re
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import Options
from grammar_ls.core.streaming import BlockReader, TextPart, TextSegment
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.runtime.lexicon import DelaLexicon
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher import MatchCandidates, Matcher
from grammar_ls.formalisms.local.runtime.tokenizer import TokenizedText, tokenize
from grammar_ls.text.disk import MEGABYTE

# This many tokens follow the last match of a segment in its text, as context for concordances.
CONTEXT_TOKENS = 100

# A tagged token, such as `{hot dogs,hot dog.N:p}`, may contain spaces but no line break, and a
# window must not end inside one. It is assumed to be no longer than this.
_MAX_TAG_LENGTH = 4096
_UP_TO_LAST_SPACE = re.compile(r".*\s", re.DOTALL)


class _Window(NamedTuple):
    """A part of the text that consists of whole tokens."""

    text: str
    tokens: TokenizedText
    is_last: bool


class WindowedMatcher:
    """A matcher for a text that arrives in blocks."""

    def __init__(self, matcher: Matcher, new_deadline: Callable[[], Deadline]) -> None:
        """Wrap a matcher. `new_deadline` is called for each window, which has its own timeout."""
        self._matcher = matcher
        self._machine = matcher.machine
        self._new_deadline = new_deadline

    def segments(self, read: BlockReader) -> Iterator[TextSegment]:
        """Yield consecutive segments of the text, each with the matches that start in it."""
        matcher, machine = self._matcher, self._machine
        compound_parts = self.find_compound_parts(read)
        alphabet, name = machine.lexicon.alphabet, machine.network.name
        # A dictionary graph is followed by the search for which it writes its entries.
        windows = _slide(read(), alphabet, name, machine.options, may_recur=machine.writes_entries)
        window = next(windows)
        window_start = 0  # The offset of the window in the whole text.
        reported_end = 0  # The offset at which the last segment ended.
        reported_tokens = 0  # The number of tokens between those two offsets.
        while True:
            text, tokens, is_last = window
            deadline = self._new_deadline()
            symbols = machine.symbol_table.encode(
                tokens, compound_parts, deadline, is_text_start=not window_start
            )
            horizon = len(tokens) if is_last else find_horizon(machine, tokens)
            candidates = matcher.find_candidates(tokens, symbols, horizon, deadline)
            cut, restart = (len(tokens), 0) if is_last else choose_cut(candidates, reported_tokens)

            start_range = range(2 * reported_tokens, 2 * cut)
            matches, truncated = matcher.build_matches(
                tokens, symbols, candidates, start_range, window_start, deadline
            )
            rest = text[reported_end - window_start :]
            if is_last:
                accepted = not window_start and matcher.accepts(tokens, symbols, deadline)
                yield TextSegment(rest, reported_end, len(rest), matches, truncated, accepted)
                return
            cut_boundary = 2 * cut + 1
            if machine.starts_on_space:  # The next segment and the next window keep the space.
                cut_boundary, restart = 2 * cut, max(restart - 1, 0)
            restart = _align_restart(restart, tokens)
            cut_offset, restart_offset = tokens.original_offsets(
                np.array([cut_boundary, 2 * restart + 1])
            )
            if cut > reported_tokens:
                length = window_start + cut_offset - reported_end
                yield TextSegment(rest, reported_end, length, matches, truncated)
                reported_end += length
            dropped_length = restart_offset if restart else 0
            window_start += dropped_length
            reported_tokens = cut - restart
            window = windows.send(dropped_length)

    def match_part(self, compound_parts: set[str], part: TextPart) -> TextSegment | None:
        """Do what a `PartMatcher` does, given the result of `find_compound_parts`."""
        matcher, machine, deadline = self._matcher, self._machine, self._new_deadline()
        is_last = part.own_end is None
        text = part.text if is_last else part.text[: whole_tokens_length(part.text)]
        tokens = TokenizedText(text, machine.lexicon.alphabet)
        symbols = machine.symbol_table.encode(
            tokens, compound_parts, deadline, is_text_start=not part.offset
        )
        horizon = len(tokens) if is_last else find_horizon(machine, tokens)
        candidates = matcher.find_candidates(tokens, symbols, horizon, deadline)

        # Each seam is given by the token after it, and by its offset in the part.
        seams = [(0, 0), (len(tokens), len(text))]
        side = 0 if machine.starts_on_space else 1
        for index, offset in enumerate([part.own_start, part.own_end]):
            if offset:
                token = _find_seam(candidates, tokens.count_tokens_before(offset))
                if token >= candidates.frontier:
                    return None
                seams[index] = token, tokens.original_offsets(np.array([2 * token + side]))[0]
        (first_token, start), (end_token, end) = seams
        start_range = range(2 * first_token, 2 * end_token)
        matches, truncated = matcher.build_matches(
            tokens, symbols, candidates, start_range, part.offset, deadline
        )
        accepted = is_last and not part.offset and matcher.accepts(tokens, symbols, deadline)
        return TextSegment(
            text[start:], part.offset + start, end - start, matches, truncated, accepted
        )

    def find_compound_parts(self, read: BlockReader) -> set[str]:
        """Collect the words of all the text's compound words in a first pass, if they matter.

        `<!DIC>`, which reads unknown words, must not read these anywhere in the text.
        """
        machine, parts = self._machine, set[str]()
        if machine.classifier.unknown_word_terms:
            alphabet, name = machine.lexicon.alphabet, machine.network.name
            for tokens in overlapping_windows(
                read, alphabet, name, machine.options, machine.lexicon
            ):
                parts |= machine.symbol_table.compound_parts(tokens)
        return parts


def overlapping_windows(
    read: BlockReader,
    alphabet: Alphabet,
    name: str,
    options: Options,
    lexicon: DelaLexicon | None = None,
) -> Iterator[TokenizedText]:
    """Yield windows that have every token of a text, and every compound word of `lexicon` whole.

    `name` is the file that an error names.
    """
    windows = _slide(read(), alphabet, name, options, may_recur=True)
    _, tokens, is_last = next(windows)
    while not is_last:
        yield tokens
        horizon = lexicon.compounds(tokens).horizon if lexicon else len(tokens) - 1
        restart = _align_restart(max(horizon - CONTEXT_TOKENS, 0), tokens)
        (dropped_length,) = tokens.original_offsets(np.array([2 * restart + 1]))
        _, tokens, is_last = windows.send(dropped_length)
    yield tokens


def _slide(
    blocks: Iterable[str], alphabet: Alphabet, name: str, options: Options, *, may_recur: bool
) -> Generator[_Window, int, None]:
    """Yield windows over the blocks. The caller sends how many characters of each to drop."""
    buffer, min_length = "", 1
    for block in filter(None, blocks):
        if len(buffer) >= min_length and (text := buffer[: whole_tokens_length(buffer)]):
            tokens = tokenize(text, alphabet, may_recur=may_recur)
            dropped_length = yield _Window(text, tokens, is_last=False)
            buffer = buffer[dropped_length:]
            # The rest is scanned again only when it has doubled, which keeps the time linear.
            min_length = 2 * len(buffer)
        check_window_size(buffer, name, options)
        buffer += block
    yield _Window(buffer, tokenize(buffer, alphabet, may_recur=may_recur), is_last=True)


def _align_restart(restart: int, tokens: TokenizedText) -> int:
    """Return the token at which the next window usually starts, or `restart` if that is earlier."""
    return min(restart, max(len(tokens) - 2 * CONTEXT_TOKENS, 0))


def _find_seam(candidates: MatchCandidates, token: int) -> int:
    """Return the first token from `token` on that no candidate from an earlier token reaches."""
    is_relevant = candidates.ends > 2 * token
    origins, ends = candidates.origins[is_relevant], candidates.ends[is_relevant]
    for row in np.argsort(origins, kind="stable"):
        if origins[row] >= token:
            break
        token = max(token, (int(ends[row]) + 1) // 2)
    return token


def find_horizon(machine: RtnMachine, tokens: TokenizedText) -> int:
    """Return the index of the first token of a window that matching must not use yet."""
    if machine.classifier.has_lookups:
        first_uncertain = machine.lexicon.compounds(tokens).horizon
    else:
        first_uncertain = len(tokens) - 1
    return max(first_uncertain - CONTEXT_TOKENS, 0)


def check_window_size(unsettled: str, name: str, options: Options) -> None:
    """Raise `LimitError` if too much of the text is waiting for an attempt to match to end."""
    if len(unsettled) > options.max_file_size * MEGABYTE:
        cause = f"one attempt to match spans over {options.max_file_size:g} MB of the text"
        raise LimitError(f"{name}: {cause}; raise --max-file-size")


def whole_tokens_length(text: str) -> int:
    """Return the length of the longest prefix that ends in white space outside any tag."""
    line_start = max(text.rfind("\n"), text.rfind("\r")) + 1
    end = len(text)
    while (prefix := _UP_TO_LAST_SPACE.match(text, line_start, end)) is not None:
        brace = text.rfind("{", max(line_start, prefix.end() - _MAX_TAG_LENGTH), prefix.end())
        if brace < 0 or re.search(r"(?<!\\)\}", text[brace : prefix.end()]):
            return prefix.end()
        end = brace
    return line_start


def choose_cut(candidates: MatchCandidates, reported_tokens: int) -> tuple[int, int]:
    """Return the cut, a token before which all matches are final, and the token to restart from.

    The frontier is the first token from which matching needs more text. A match that ends after the
    frontier may still compete with one that has not been found, so the cut is before any such
    match. The restart is before any match that ends after the cut.
    """
    frontier = candidates.frontier
    unfinished_starts = candidates.starts[candidates.ends > 2 * frontier]
    cut = int(unfinished_starts.min(initial=2 * frontier)) // 2
    if cut <= reported_tokens:
        return reported_tokens, 0
    return cut, int(candidates.origins[candidates.ends > 2 * cut].min(initial=cut))
