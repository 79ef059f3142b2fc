r"""Parses the content of a box (a node of a Unitex graph), as written between quotes in a `.grf`.

The content is either a mark such as `$v(`, which delimits a variable, a context or morphological
mode, or else alternatives joined by `+`, optionally followed by `/` and an output. An alternative
is a call to a subgraph (`:name`) or a sequence of terms: words, meta-symbols such as `<WORD>`, and
lexical masks such as `<V:P3s>`, which match dictionary entries. Parsing never fails: errors become
diagnostics.

The file escapes what the author typed: a quote is `\"`, and an escaped quote is `\\\"`.
"""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from grammar_ls.core.features import SemanticToken
from grammar_ls.core.symbols import Occurrence, SemanticType
from grammar_ls.formalisms.local.checks.masks import (
    check_filter_in_unitex,
    check_mask,
    check_mask_in_unitex,
    ignored_negation_warning,
)
from grammar_ls.formalisms.local.formats.grf import syntax
from grammar_ls.formalisms.local.model.boxes import (
    EMPTY_WORD,
    Box,
    Mark,
    MarkKind,
    Phrase,
    Repetition,
    SubgraphCall,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.filters import MorphologicalFilter, check_filter
from grammar_ls.formalisms.local.model.masks import find_mask_codes, parse_mask, unescape
from grammar_ls.formalisms.local.model.outputs import (
    CONDITION,
    FIELD,
    EntryCapture,
    OutputPart,
    VariableReference,
    VariableTest,
    Weight,
)
from grammar_ls.formalisms.local.model.symbols import (
    CODE,
    INFLECTION,
    SUBGRAPH,
    VARIABLE,
    VARIABLE_NAME,
)
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LiteralTerm,
    MetaSymbol,
    Term,
    TokenCategory,
    TokenClass,
)
from grammar_ls.text.diagnostics import Diagnostic, error, info, warning
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

QUOTED = r'\\"(?P<quoted>(?:\\\\\\"|\\[^"]|[^\\])*+)(?P<unquote>\\")?'
INPUT = re.compile(rf'(?:\\\\\\"|{QUOTED}|\\.|[^/\\])*+')
_FILTER = (
    r"<<(?P<filter>(?:[^>\\]|\\.)*+)(?P<filter_end>>>)?(?:_(?P<options>[^_]*)(?P<options_end>_)?)?"
)
_INPUT_LEXEME = re.compile(
    rf"""
      (?P<space>\ +)
    | (?P<plus>\+)
    | (?P<call>:[^+]+)
    | (?P<text>(?:\\\\\\"|\\[^"\ ]|[^\ +:<{{\#\\])++|:)
    | (?P<blank>\\\ )
    | (?P<quotation>{QUOTED})
    | (?P<tag>\#|\{{(?:[^}}\\]|\\.)*+\}}?)
    | (?P<term>(?=<)(?:<(?!<)(?P<mask>(?:[^>\\]|\\.)*+)(?P<mask_end>>)?)?(?:{_FILTER})?)
    """,
    re.VERBOSE,
)
_MARK = re.compile(r"\$(?:\|?+(?P<variable>.+)[()]|!?\[|[]*<>])")
"""Matches a mark. To Unitex, anything between a `$` and a closing `(` or `)` names a variable."""
_REPETITION = re.compile(r"\$\[(?P<bounds>[^$]*)\$")
_BOUNDS = re.compile(r"(?P<min>[0-9]{0,9})(?P<comma>,?)(?P<max>[0-9]{0,9})\]")
_OUTPUT_LEXEME = re.compile(
    rf"""
      (?P<chars>(?:\\[^$]|[^$\\])++|\\)
    | \$\{{(?P<weight>[0-9]{{1,9}})\}}\$
    | \$:(?P<capture>{VARIABLE_NAME})\$
    | \$(?P<name>(?:{VARIABLE_NAME})?)(?:\.(?P<field>[^$]*))?(?P<end>\$)?
    """,
    re.VERBOSE,
)
_DRIVE = re.compile(r"([A-Za-z]):[:\\]")

_VARIABLE_STARTS = (MarkKind.INPUT_VARIABLE_START, MarkKind.OUTPUT_VARIABLE_START)


@dataclass
class BoxContent:
    """The result of parsing a box's content. All spans count from the content's start."""

    box: Box = field(default_factory=Box)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    occurrences: list[Occurrence] = field(default_factory=list)
    """The subgraphs, variables and codes that the content names. A name not yet typed is empty."""
    highlights: list[SemanticToken] = field(default_factory=list)
    mask_spans: list[Span] = field(default_factory=list)
    """The span inside each pair of angle brackets."""


@lru_cache(maxsize=2048)
def read_content(text: str) -> BoxContent:
    """Parse the text between the quotes of a box. The result is shared, so do not change it."""
    return _ContentReader(text).read()


def call_target(text: str) -> str:
    """Return the path of the file that a call names. Unitex puts colons between folders."""
    drive = _DRIVE.match(text)
    rest = text[drive.end() :] if drive else text
    path = re.sub(r"[:\\/]+", "/", rest).removesuffix(".grf") + ".grf"
    return f"{drive[1]}:/{path}" if drive else path


class _ContentReader:
    """A parser for one box, which collects diagnostics, names and highlights as it goes."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._content = BoxContent()

    def read(self) -> BoxContent:
        mark = _MARK.fullmatch(self._text)
        self._content.box = self._read_mark(mark) if mark else self._read_transduction()
        self._content.highlights.sort(key=lambda token: token.span)
        return self._content

    def _highlight(self, span: Span, style: SemanticType) -> None:
        self._content.highlights.append(SemanticToken(span, style))

    def _report(self, diagnostic: Diagnostic) -> None:
        self._content.diagnostics.append(diagnostic)

    def _warn(self, span: Span, message: str) -> None:
        self._report(warning("surprising-notation", span, message))

    def _read_mark(self, match: re.Match[str]) -> Box:
        whole_span = Span(*match.span())
        name = match["variable"] or ""
        template = f"{self._text[: match.start('variable')]}{{}}{self._text[-1]}"
        kind = syntax.MARKS[template if name else self._text]
        self._highlight(whole_span, SemanticType.VARIABLE if name else SemanticType.KEYWORD)
        if name:
            extent = whole_span if kind in _VARIABLE_STARTS else None
            span = Span(*match.span("variable"))
            self._content.occurrences.append(Occurrence(VARIABLE, name, span, extent, kind))
            if not re.fullmatch(VARIABLE_NAME, name):
                message = (
                    "as in Unitex, this box marks a variable, but an output can use it only if its "
                    "name has just A to Z, digits and _; write \\$ for a dollar"
                )
                self._warn(whole_span, message)
        return Box(mark=Mark(kind, name))

    def _read_transduction(self) -> Box:
        """Read content that is not a mark: alternatives, and then any repetition and output."""
        before_slash = INPUT.match(self._text)
        assert before_slash is not None
        end = before_slash.end()
        inputs = self._read_inputs(end)
        if not self._text.startswith("/", end):
            return Box(inputs)

        self._highlight(Span(end, end + 1), SemanticType.OPERATOR)
        repetition_match = _REPETITION.match(self._text, end + 1)
        repetition = self._read_repetition(repetition_match) if repetition_match else None
        output = self._read_output(repetition_match.end() if repetition_match else end + 1)
        if output:
            inputs = tuple(map(self._silence_call, inputs))
        return Box(inputs, output, repetition)

    def _silence_call(self, alternative: Phrase | SubgraphCall) -> Phrase | SubgraphCall:
        """Mark a call as dropping the box's output, as it does in Unitex, and warn of that."""
        if isinstance(alternative, Phrase):
            return alternative
        message = "as in Unitex, a call writes no output; put it on an <E> box before this one"
        self._report(warning("ignored-output", alternative.span, message))
        return alternative._replace(is_silent=True)

    # Inputs

    def _read_inputs(self, end: int) -> tuple[Phrase | SubgraphCall, ...]:
        if end and not self._text[:end].strip(" "):
            return (EMPTY_WORD._replace(span=Span(0, end)),)

        alternatives: list[Phrase | SubgraphCall | None] = []
        lexemes: list[re.Match[str]] = []
        for lexeme in _INPUT_LEXEME.finditer(self._text, 0, end):
            if lexeme["plus"]:
                self._highlight(Span(*lexeme.span()), SemanticType.OPERATOR)
                alternatives.append(self._read_alternative(lexemes, lexeme.start()))
                lexemes = []
            else:
                lexemes.append(lexeme)
        if lexemes:
            alternatives.append(self._read_alternative(lexemes, end))
        return tuple(alternative for alternative in alternatives if alternative is not None)

    def _read_alternative(
        self, lexemes: list[re.Match[str]], end: int
    ) -> Phrase | SubgraphCall | None:
        lexemes = [lexeme for lexeme in lexemes if not lexeme["space"]]
        if not lexemes:
            message = "this alternative is empty; write <E> for the empty word, or \\+ for a plus"
            self._report(error("bad-box", Span(max(end - 1, 0), end + 1), message))
            return None
        if lexemes[0]["call"]:
            return self._read_call(lexemes[0])
        terms = [term for lexeme in lexemes for term in self._read_terms(lexeme)]
        return Phrase(tuple(terms), Span(lexemes[0].start(), lexemes[-1].end()))

    def _read_call(self, lexeme: re.Match[str]) -> SubgraphCall:
        in_repository = lexeme.group().startswith("::")
        span = Span(lexeme.start() + 1 + in_repository, lexeme.end())
        name = self._text[slice(*span)]
        self._highlight(Span(*lexeme.span()), SemanticType.FILE)
        if not in_repository:
            self._content.occurrences.append(Occurrence(SUBGRAPH, name, span))
        return SubgraphCall(call_target(name), span, in_repository=in_repository)

    def _read_terms(self, lexeme: re.Match[str]) -> list[Term]:
        span = Span(*lexeme.span())
        if lexeme["text"]:
            if lexeme["text"] == ":":  # It may begin a call, so an empty name is recorded.
                self._content.occurrences.append(Occurrence(SUBGRAPH, "", Span(span.end, span.end)))
            return [LiteralTerm(_unescape_input(lexeme["text"]))]
        if lexeme["blank"]:
            return [MetaSymbol.BLANK]
        if lexeme["quotation"]:
            return self._read_quotation(lexeme)
        if lexeme["tag"]:
            return self._read_tag(lexeme["tag"], span)
        if lexeme["call"]:
            message = "a call must be an alternative of its own; write \\: for a colon"
            self._report(error("bad-box", span, message))
            return []
        return self._read_mask_and_filter(lexeme)

    def _read_quotation(self, lexeme: re.Match[str]) -> list[Term]:
        """Read a quoted sequence, in which case and spaces must match exactly."""
        span = Span(*lexeme.span())
        self._highlight(span, SemanticType.STRING)
        if not lexeme["unquote"]:
            self._warn(span, 'this quotation is never closed; write \\\\\\" for a quote')
        terms: list[Term] = [
            MetaSymbol.BLANK if part == " " else LiteralTerm(part, case_sensitive=True)
            for part in re.findall(r" |[^ ]+", _unescape_input(lexeme["quoted"]))
        ]
        return terms or [MetaSymbol.EPSILON]

    def _read_tag(self, text: str, span: Span) -> list[Term]:
        """Read `#`, or something in braces: a meta-symbol such as `{S}`, or a tagged token."""
        self._highlight(span, SemanticType.KEYWORD)
        if (keyword := syntax.KEYWORDS.get(text)) and keyword.term:
            return [keyword.term]
        if not text.endswith("}"):
            self._report(error("bad-box", span, "this '{' is never closed; write \\{ for a brace"))
        elif text == "{STOP}":
            self._report(error("bad-box", span, "no grammar may match {STOP}"))
        return [LiteralTerm(to_nfc(text))]

    def _read_mask_and_filter(self, lexeme: re.Match[str]) -> list[Term]:
        """Read `<mask>`, `<mask><<filter>>`, or a lone `<<filter>>`, which filters any token."""
        term = (
            TokenClass(TokenCategory.TOKEN) if lexeme["mask"] is None else self._read_mask(lexeme)
        )
        filter_ = None if lexeme["filter"] is None else self._read_filter(lexeme)
        if term is None:
            return []
        return [term if isinstance(term, MetaSymbol) else replace(term, filter=filter_)]

    def _read_mask(self, lexeme: re.Match[str]) -> Term | None:
        """Read a lexical mask or a meta-symbol in angle brackets. Return `None` after an error."""
        inside = Span(*lexeme.span("mask"))
        span = Span(inside.start - 1, inside.end + bool(lexeme["mask_end"]))
        self._content.mask_spans.append(inside)
        if not lexeme["mask_end"]:
            message = "this '<' is never closed; write \\< for the character, and \\/ for a slash"
            self._report(error("bad-mask", span, message))

        text = syntax.modernize_keyword(f"<{lexeme['mask']}>")
        if text in syntax.IGNORED_NEGATIONS:
            text = text.replace("!", "")
            self._report(ignored_negation_warning(span, text))
        keyword = syntax.KEYWORDS.get(text)
        self._highlight(span, SemanticType.KEYWORD if keyword else SemanticType.VALUE)
        if keyword and keyword.term:
            return keyword.term

        if text in syntax.PREPROCESSING_ONLY:
            message = f"{text} is for Unitex's preprocessing; in a search it is a plain mask"
            self._report(info("preprocessing-only", span, message))
        else:
            for sign, name, code_span in find_mask_codes(lexeme["mask"]):
                kind = INFLECTION if sign == ":" else CODE
                self._content.occurrences.append(
                    Occurrence(kind, name, code_span.shifted(inside.start))
                )
        try:
            mask = parse_mask(lexeme["mask"])
        except NotationError as failure:
            error_span = failure.span.shifted(inside.start) if failure.span.width else span
            self._report(error("bad-mask", error_span, str(failure)))
            return None
        self._content.diagnostics += (
            diagnostic.shifted(inside.start)
            for diagnostic in (*check_mask(mask), *check_mask_in_unitex(mask))
        )
        return DictionaryLookup(mask) if lexeme["mask_end"] else None

    def _read_filter(self, lexeme: re.Match[str]) -> MorphologicalFilter:
        start = lexeme.start("filter")
        span = Span(start - 2, lexeme.end())
        self._highlight(span, SemanticType.REGEXP)
        options = lexeme["options"] or ""
        filter_ = MorphologicalFilter(lexeme["filter"], "f" in options, "b" in options)
        if not lexeme["filter_end"]:
            message = "this '<<' is never closed with '>>'; write \\/ for a slash in a filter"
            self._report(error("bad-filter", span, message))
        elif options.strip("fb") or (lexeme["options"] is not None and not lexeme["options_end"]):
            message = "a filter's options are _f_ (exact case), _b_ (basic syntax) or _fb_"
            self._report(error("bad-filter", Span(lexeme.start("options") - 1, span.end), message))
        else:
            self._content.diagnostics += (
                diagnostic.shifted(start)
                for diagnostic in (*check_filter(filter_), *check_filter_in_unitex(filter_))
            )
        return filter_

    # Outputs

    def _read_repetition(self, match: re.Match[str]) -> Repetition | None:
        span = Span(*match.span())
        self._highlight(span, SemanticType.NUMBER)
        bounds = _BOUNDS.fullmatch(match["bounds"])
        if bounds and (bounds["min"] or bounds["max"]):
            if not bounds["min"]:
                self._warn(span, "as in Unitex, this starts from 1; write [0,…] to start from 0")
            minimum = int(bounds["min"] or 1)
            maximum: int | None
            if bounds["max"]:
                maximum = int(bounds["max"])
            elif bounds["comma"]:
                maximum = None
            else:
                maximum = minimum
            if maximum is None or maximum >= max(minimum, 1):
                return Repetition(minimum, maximum)
        message = "a repetition is written $[2]$, $[2,]$ or $[2,5]$, the smaller number first"
        self._report(error("bad-repetition", span, message))
        return None

    def _read_output(self, start: int) -> tuple[OutputPart, ...]:
        parts: list[OutputPart] = []
        for lexeme in _OUTPUT_LEXEME.finditer(self._text, start):
            self._highlight(
                Span(*lexeme.span()),
                SemanticType.STRING if lexeme["chars"] else SemanticType.VARIABLE,
            )
            part = self._read_output_part(lexeme)
            if isinstance(part, str) and parts and isinstance(parts[-1], str):
                parts[-1] += part
            elif part != "":
                parts.append(part)
        return tuple(parts)

    def _read_output_part(self, lexeme: re.Match[str]) -> OutputPart:
        """Read one part of an output. A part that Unitex drops gives the empty string."""
        span = Span(*lexeme.span())
        if lexeme["chars"]:
            # A lone backslash stands before a `$`, which Unitex does not let it escape, so it is
            # dropped.
            return "" if lexeme["chars"] == "\\" else unescape(lexeme["chars"])
        if lexeme["weight"]:
            return Weight(int(lexeme["weight"]))
        if lexeme["capture"]:
            self._record_variable(lexeme, "capture", extent=span)
            return EntryCapture(lexeme["capture"])
        if lexeme.group() == "$$":
            return "$"

        name, suffix = lexeme["name"], unescape(lexeme["field"] or "")
        self._record_variable(lexeme, "name")
        if not lexeme["end"] or not name:
            self._content.occurrences[-1] = self._content.occurrences[-1]._replace(name="")
            self._warn(span, "this '$' is never closed, and is dropped; write $$ for a dollar")
            return ""
        if lexeme["field"] is None or FIELD.fullmatch(suffix):
            return VariableReference(name, suffix)
        if condition := CONDITION.fullmatch(suffix):
            if operand := condition["variable"]:
                operand_span = Span(span.end - 1 - len(operand), span.end - 1)
                self._content.occurrences.append(Occurrence(VARIABLE, operand, operand_span))
            return VariableTest(name, suffix)
        self._warn(span, f"a variable has no field or test '{suffix}', so this is dropped")
        return ""

    def _record_variable(
        self, lexeme: re.Match[str], group: str, extent: Span | None = None
    ) -> None:
        """Record an occurrence of the variable that a group of a lexeme names.

        `extent` is the range of the whole definition, and is `None` for a mere use.
        """
        span = Span(*lexeme.span(group))
        self._content.occurrences.append(Occurrence(VARIABLE, lexeme[group], span, extent))


def _unescape_input(text: str) -> str:
    return to_nfc(re.sub(r'\\\\\\(")|\\(.)', lambda match: match[1] or match[2], text))
