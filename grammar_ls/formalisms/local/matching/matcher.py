"""From a text to its matches."""

from collections.abc import Iterable, Iterator

from grammar_ls.formalisms.local.matching.classifier import Classifier
from grammar_ls.formalisms.local.matching.lexicon import Lexicon
from grammar_ls.formalisms.local.matching.network import Network
from grammar_ls.formalisms.local.matching.recogniser import Recogniser
from grammar_ls.formalisms.local.matching.symbols import Symbols
from grammar_ls.formalisms.local.matching.tables import Tables
from grammar_ls.formalisms.local.matching.tokens import tokenize
from grammar_ls.formalisms.local.matching.transducer import Transducer
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.grammar import Match, Outcome, Progress
from grammar_ls.language.options import MatchPolicy, Options
from grammar_ls.text.disk import MEGABYTE

# What a match adds to a result's size, besides its output.
_MATCH_SIZE = 50


class Matcher:
    """It learns as it runs, so a later text is faster than the first. It is not thread-safe."""

    def __init__(self, network: Network, lexicon: Lexicon, options: Options) -> None:
        self._alphabet = lexicon.alphabet
        self._options = options
        tables = Tables(network)
        self._symbols = Symbols(Classifier(tables.terms, lexicon), lexicon)
        self._recogniser = Recogniser(tables, self._symbols.table)
        self._transducer = Transducer(network, tables, self._symbols.table, options)

    def run(self, text: str, deadline: Deadline, progress: Progress | None) -> Outcome:
        tokens = tokenize(text, self._alphabet)
        string = self._symbols.spell(tokens, deadline)
        accepted = self._recogniser.accepts(string, deadline)
        if not accepted and tokens.ends_in_space:
            accepted = self._recogniser.accepts([*string[:-1], self._symbols.end(False)], deadline)

        policy = self._options.match
        matches: list[Match] = []
        truncated = False
        room = self._options.max_file_size * MEGABYTE
        spans = _select(self._recogniser.scan(string, policy, deadline), policy)
        for count, (first, end) in enumerate(spans):
            if room < 0:
                truncated = True
                break
            if not count % 256:
                deadline.check()
                if progress:
                    progress(first / len(string))
            outputs, has_more = self._transducer.outputs(tokens, string, first, end, deadline)
            truncated |= has_more
            span = tokens.offset(2 * first + 1), tokens.offset(end)
            matches += [Match(*span, output) for output in outputs]
            room -= sum(map(len, outputs)) + _MATCH_SIZE * len(outputs)
        return Outcome(text, accepted, truncated, matches)


def _select(
    found: Iterable[tuple[int, list[int]]], policy: MatchPolicy
) -> Iterator[tuple[int, int]]:
    """Drop a match that is inside a longer one, or around a shorter one. Overlaps all stay."""
    if policy == "all":
        yield from ((first, end) for first, ends in found for end in ends)
    elif policy == "longest":
        reach = 0
        for first, (end,) in found:
            if end > reach:
                reach = end
                yield first, end
    else:
        kept: list[tuple[int, int]] = []
        for first, (end,) in found:
            while kept and kept[-1][1] >= end:
                kept.pop()
            kept.append((first, end))
        yield from kept
