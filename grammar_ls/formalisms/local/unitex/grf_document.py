"""A `.grf` file in the editor."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.document import LocalDocument
from grammar_ls.formalisms.local.model.graph import Box, Graph, Layout, Node
from grammar_ls.formalisms.local.model.kinds import BOX_NUMBER, SUBGRAPH
from grammar_ls.formalisms.local.unitex import assistance
from grammar_ls.formalisms.local.unitex.content import call_target
from grammar_ls.formalisms.local.unitex.grf import (
    BoxLine,
    Header,
    box_block,
    box_lines,
    comment_of,
    not_a_box,
    read_box_line,
    read_header,
)
from grammar_ls.formalisms.local.unitex.spelling import spell_target
from grammar_ls.language.document import Files
from grammar_ls.language.features import Completions, Heading, Highlight, Hover, Inlay, Signature
from grammar_ls.language.pictures import Gesture
from grammar_ls.language.references import check_names, complete_reference
from grammar_ls.language.symbols import Block, Kind, Occurrence, Style
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic, error, info, warning
from grammar_ls.text.disk import absolute, relative, shown
from grammar_ls.text.pages import Line
from grammar_ls.text.spans import Edit, Span, apply_edits

INITIAL, FINAL = "0", "1"

ELAG_DELIMITERS = ("<!>", "<=>")

_BOX_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")


class GrfDocument(LocalDocument):
    noun = "graph"

    # Lines

    @lazy
    def _header(self) -> Header:
        return read_header(self.text)

    @lazy
    def _box_count(self) -> int:
        """Blank lines at the end are no boxes."""
        last: int = self.text.line_count - 1
        while last >= self._header.first_box and not self.text.line(last).content.strip():
            last -= 1
        return max(last + 1 - self._header.first_box, 0)

    @lazy
    def _lines(self) -> list[tuple[int, BoxLine | None]]:
        """For each box, the offset of its line and what was read there."""
        lines = [
            (offset + start, line)
            for offset, page in self.text.pages_in(self.text.span)
            for start, line in page.derive(box_lines)
        ]
        return lines[self._header.first_box :][: self._box_count]

    def _numbers_in(self, span: Span) -> range:
        first, last = (self.text.position(at).line - self._header.first_box for at in span)
        return range(max(first, 0), min(last + 1, self._box_count))

    def _line(self, number: int) -> Line:
        return self.text.line(self._header.first_box + number)

    def _box_at(self, offset: int) -> tuple[int, BoxLine] | None:
        line = self.text.line_at(offset)
        read = read_box_line(line.content)
        return read and (line.start, read)

    @property
    def substance(self) -> Span:
        return Span(self._line(0).start, self.text.length)

    # The graph

    @lazy
    def graphs(self) -> dict[str, Graph]:
        nodes = [
            Node(str(number), start + line.inside.start, line.box, f"box {number}")
            if line
            else Node(str(number), start, Box(comment=""), f"box {number}")
            for number, (start, line) in enumerate(self._lines)
        ]
        # A box that no transition touches is a comment.
        idle = {node.id for node in nodes[2:] if not node.box.targets}
        for name in idle and idle.difference(*(node.box.targets for node in nodes)):
            box = nodes[int(name)].box
            comment = comment_of(box.spelling or "")
            comment = replace(
                comment, position=box.position, spelling=box.spelling, extent=box.extent
            )
            nodes[int(name)] = nodes[int(name)]._replace(box=comment)
        if len(nodes) > 1:
            box = nodes[1].box
            final = Box(is_final=True, position=box.position, span=box.span, extent=box.extent)
            nodes[1] = nodes[1]._replace(box=final)
        return {"": Graph(nodes, INITIAL, has_global_variables=True)}

    def layout(self, files: Files) -> Layout:
        return Layout(self._header.lines, files.encoding(self.path), self.text.newline)

    def own_alphabet(self, files: Files) -> Path | None:
        candidates = (folder / "Alphabet.txt" for folder in self.path.parents)
        return next(filter(files.exists, candidates), None)

    @lazy
    def own_findings(self) -> list[Diagnostic]:
        found = [*self._check_count(), *check_names(self, BOX_NUMBER)]
        for number, (start, line) in enumerate(self._lines):
            if line is None:
                found.append(not_a_box(self._line(number)))
                continue
            if not (line.diagnostics or line.box.repetition or number == 1):
                continue
            found += (each.shifted(start) for each in line.diagnostics)
            span = line.box.span.shifted(start + line.inside.start)
            if str(number) == FINAL and (line.box.spelling or line.box.targets):
                message = "box 1 is the final box: its content and transitions are ignored"
                found.append(warning("surprising-notation", span, message))
            elif line.box.repetition and str(number) in line.box.targets:
                message = "a box with a repetition cannot also loop to itself"
                found.append(error("bad-repetition", span, message))
        if self.purpose is None:
            return found
        notice = info("not-runnable", self.text.line(0).span, f"{self.purpose} cannot be run")
        return [notice, *(each for each in found if each.code != "bad-mask")]

    @lazy
    def purpose(self) -> str | None:
        if not any(delimiter in self.text.string for delimiter in ELAG_DELIMITERS):
            return None
        boxes = (line.box for _, line in self._lines if line and line.box.targets)
        is_elag = any(box.spelling in ELAG_DELIMITERS for box in boxes)
        return "a grammar for ELAG, Unitex's disambiguator," if is_elag else None

    def _check_count(self) -> Iterator[Diagnostic]:
        count, actual = self._header.count_line, self._box_count
        if count is None:
            message = "the header must end with a line '#' and then the number of boxes"
            last = self.text.line(max(min(self._header.first_box, self.text.line_count) - 1, 0))
            yield error("grf-syntax", last.span, message)
        elif actual < 2:
            yield error("missing-final", count.span, "a graph needs box 0 and the final box 1")
        elif int(count.content) != actual:
            declared = int(count.content)
            report = error if declared > actual else warning
            message = f"the count of boxes is {declared}, but the file has {actual}"
            fix = Edit(count.span, str(actual))
            yield report("wrong-count", count.span, message).with_fix(
                f"Change the count to {actual}", fix
            )

    # Names. A box is defined by the place of its line, which no block can know.

    def blocks(self, span: Span) -> Iterable[tuple[int, Block]]:
        return ((offset, page.derive(box_block)) for offset, page in self.text.pages_in(span))

    def _definition(self, number: int) -> Occurrence:
        line = self._line(number)
        quote = Span(line.start, min(line.start + 1, line.span.end))
        return Occurrence(BOX_NUMBER, str(number), quote, line.span)

    def occurrences(self, span: Span | None = None) -> Iterator[Occurrence]:
        span = span or self.text.span
        definitions = map(self._definition, self._numbers_in(span))
        yield from (each for each in definitions if each.span.touches(span))
        yield from super().occurrences(span)

    def find(self, kind: Kind, name: str | None = None) -> Iterator[Occurrence]:
        if kind is BOX_NUMBER and name is None:
            for number, (start, _) in enumerate(self._lines):
                yield Occurrence(kind, str(number), Span(start, start + 1), Span(start, start + 1))
        elif kind is BOX_NUMBER and _BOX_NUMBER.fullmatch(name or ""):
            yield from map(self._definition, range(self._box_count)[int(name or 0) :][:1])
        yield from super().find(kind, name)

    def defined(self, kind: Kind, scope: Span) -> Iterator[str]:
        return (
            map(str, range(self._box_count)) if kind is BOX_NUMBER else super().defined(kind, scope)
        )

    def resolve(self, reference: Occurrence) -> Path:
        return absolute(self.path.parent / call_target(reference.name))

    def spell(self, kind: Kind, target: Path, folder: Path) -> str | None:
        is_graph = kind is SUBGRAPH and target.suffix == ".grf"
        return spell_target(relative(target, folder)) if is_graph else None

    # Editing

    def complete(self, offset: int, files: Files) -> Completions | None:
        found = self._box_at(offset)
        if found is None:
            return None
        start, line = found
        if line.inside.holds(offset - start):
            return assistance.complete(self, line.content, start + line.inside.start, offset, files)
        if len(line.fields) < 3 or offset - start <= line.fields[2].end:
            return None
        targets = (span.shifted(start) for span in line.fields[3:])
        span = next((each for each in targets if each.holds(offset)), Span(offset, offset))
        return complete_reference(self, BOX_NUMBER, span, offset, files)

    def explain(self, offset: int, files: Files) -> Hover | None:
        found = self._box_at(offset)
        if found is None:
            return assistance.explain_setting(self.text.line_at(offset))
        start, line = found
        return assistance.explain(line, start + line.inside.start, offset)

    def rule_named_at(self, offset: int) -> Span | None:
        name = self.occurrence_at(offset)
        return name.span if name and name.defines and name.kind is BOX_NUMBER else None

    def gesture(self, gesture: Gesture, files: Files) -> Sequence[Edit]:
        from grammar_ls.formalisms.local.drawing.grf_gestures import GrfGestures

        count = self._header.count_line
        lines = [(start, line) for start, line in self._lines if line and len(line.fields) > 2]
        if count is None or len(lines) < max(self._box_count, 2):
            raise UsageError(f"{shown(self.path)}: its errors must be mended in the text first")
        return GrfGestures(self.text, count.span, lines).edits(gesture)

    def signature(self, offset: int, files: Files) -> Signature | None:
        found = self._box_at(offset)
        return found and assistance.signature(found[1], offset - found[0])

    def highlights(self, span: Span) -> Iterator[Highlight]:
        header = Span(0, self.text.line(self._header.first_box).start)
        for line in self.text.lines(Span(span.start, min(span.end, header.end - 1))):
            yield Highlight(line.span, Style.COMMENT)
        for offset, page in self.text.pages_in(span):
            for start, read in page.derive(box_lines):
                for where, style in assistance.highlights(read) if read else ():
                    if where.shifted(offset + start).touches(span):
                        yield Highlight(where.shifted(offset + start), style)

    def inlays(self, span: Span) -> Iterator[Inlay]:
        """The numbers by which transitions refer to the boxes."""
        return (Inlay(self._line(number).start, f"{number}:") for number in self._numbers_in(span))

    def outline(self) -> Iterator[Heading]:
        for number, (_, line) in enumerate(self._lines):
            box = self._definition(number)
            detail = (line.box.spelling or "")[:80] if line else ""
            yield Heading(box.name, detail, Style.LABEL, box.span, box.extent or box.span)

    def folds(self) -> Iterable[Span]:
        return (
            [Span(0, self._header.count_line.start - 1)]
            if self._header.lines and self._header.count_line
            else []
        )

    def enclosing(self, offset: int) -> Sequence[Span]:
        spans = [self.text.line_at(offset).span]
        if found := self._box_at(offset):
            start, line = found
            pieces = [each.span for each in (*line.content.highlights, *line.box.inputs)]
            inner = [*(span.shifted(line.inside.start) for span in pieces), line.inside]
            spans[:0] = (span.shifted(start) for span in (*inner, *line.fields))
        return sorted((span for span in spans if span.holds(offset)), key=lambda span: span.width)

    def formatted(self, indent: str) -> str | None:
        """The numbers after each box, spaced as Unitex writes them."""
        edits = []
        for number, (start, line) in enumerate(self._lines):
            if line is None or any(each.code == "grf-syntax" for each in line.diagnostics):
                return None
            content = self._line(number).content
            numbers = "".join(f"{content[slice(*field)]} " for field in line.fields)
            edits.append(
                Edit(Span(line.inside.end + 1, len(content)).shifted(start), f" {numbers}")
            )
        return apply_edits(self.text.string, edits)
