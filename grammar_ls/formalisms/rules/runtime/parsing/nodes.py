"""The constituents in the chart of inflectional rules, called nodes, and their form as XML.

A rule is a Perl substitution, so it never sees a node as an object. It matches the XML of adjacent
nodes, and it produces the XML of a new node.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from html import escape, unescape
from typing import NamedTuple

from grammar_ls.formalisms.rules.model.grammar import SyntaxRule
from grammar_ls.formalisms.rules.model.tags import NAME_PATTERN, Tag
from grammar_ls.formalisms.rules.runtime.morphology.readings import WordReading

MAX_CACHED_NODES = 16_384
"""The size of the caches of work on a node's XML, which recurs across sentences and edits."""

_ATTRIBUTE = re.compile(rf"""({NAME_PATTERN})\s*=\s*(?:"([^"<>]*)"|'([^'<>]*)')""")
_NODE = re.compile(
    rf"""\s*<(?P<category>{NAME_PATTERN})
         (?P<attributes>(?:\s*{NAME_PATTERN}\s*=\s*(?:"[^"<>]*"|'[^'<>]*'))*+)\s*
         (?:/>|>(?P<text>.*)</(?P=category)\s*>)\s*""",
    re.VERBOSE | re.DOTALL,
)
_XML_TAG = re.compile(r"<[^<>]*>")


class RuleApplication(NamedTuple):
    """A backpointer: one way of deriving a node, by a rule from a sequence of adjacent nodes."""

    rule: SyntaxRule
    children: tuple["ChartNode", ...]


@dataclass(eq=False, slots=True)
class ChartNode:
    """A packed constituent: a word or a phrase, with all the ways in which it was derived."""

    start: int
    """The position of its first word."""
    end: int
    """The position after its last word."""
    tag: Tag
    """Its category and morphological attributes."""
    xml: str
    word: str = ""
    """The word, if the node is a reading of one. Rules may derive the same node as well."""
    reading: WordReading | None = None
    """The most probable morphological analysis of `word` that gives this node."""
    derivations: list[RuleApplication] = field(default_factory=list)

    @property
    def features(self) -> str:
        """The attributes that have a value, as a tree shows them: `case=4,gender=f`."""
        return ",".join(f"{name}={value}" for name, value in self.tag.attributes if value)


@lru_cache(MAX_CACHED_NODES)
def format_node(tag: Tag, escaped_text: str) -> str:
    """Return the XML that rules match, such as `<NOUN case="4">cestu</NOUN>`."""
    attributes = "".join(f' {name}="{_escape_value(value)}"' for name, value in tag.attributes)
    return f"<{tag.category}{attributes}>{escaped_text}</{tag.category}>"


@lru_cache(MAX_CACHED_NODES)
def parse_node(xml: str) -> tuple[Tag, str] | None:
    """Return the tag and the escaped text in a rule's output, or `None` if it is not one node.

    If the rule copied whole nodes into the new one, only their text is kept.
    """
    match = _NODE.fullmatch(xml)
    if match is None:
        return None
    attributes = {
        name: unescape(double_quoted or single_quoted)
        for name, double_quoted, single_quoted in _ATTRIBUTE.findall(match["attributes"])
    }
    text = " ".join(_XML_TAG.sub(" ", match["text"] or "").split())
    return Tag(match["category"], tuple(attributes.items())), text


def _escape_value(value: str) -> str:
    return escape(value, quote=False).replace('"', "&quot;")
