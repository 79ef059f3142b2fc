"""What a site allows a crawler to do: its `robots.txt` (RFC 9309), and the directives of a page.

The library protego matches URLs against the rules. The groups of rules are chosen here, because its
lenient reading of them would allow more than the RFC does. A page gives its directives, such as
`nofollow`, in the header `X-Robots-Tag` or in a `<meta>` element.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from protego import Protego

USER_AGENT = "grammar-ls"

MAX_ROBOTS_SIZE = 500 * 1024
"""How many bytes of a `robots.txt` are parsed. This is the least that the RFC allows."""

_RECORD = re.compile(
    r"^[ \t]*(user-agent|allow|disallow|crawl-delay)[ \t]*:[ \t]*([^#\n]*)", re.I | re.M
)
_PRODUCT_TOKEN = re.compile(r"\*|[a-z_-]*")
"""The name of a crawler, without the version that may follow it."""
_ENCODED_SLASH = re.compile("%2f", re.IGNORECASE)

_DIRECTIVES_WITH_VALUES = (
    "max-image-preview",
    "max-snippet",
    "max-video-preview",
    "unavailable_after",
)
"""In a header, any other name before a colon is that of a crawler."""
_NAME_BEFORE_COLON = re.compile(r"\s*([a-z][\w-]*)\s*:(.*)")


class RobotsRules:
    """The rules of one site's `robots.txt` that apply to this crawler."""

    def __init__(self, content: bytes = b"", failure: str = "") -> None:
        """Parse a file. `failure` says why it is unreachable, in which case nothing is allowed."""
        self._failure = failure
        lines = content[:MAX_ROBOTS_SIZE].splitlines()
        if len(content) > MAX_ROBOTS_SIZE:
            lines.pop()  # A rule that is cut short could allow too much.
        text = b"\n".join(lines).decode(errors="replace").replace("\ufeff", "")
        self._parser = Protego.parse(_select_own_lines(text))

    def refusal(self, url: str) -> str | None:
        """Return the reason why a URL must not be requested, or `None` if it may be."""
        if self._failure:
            return f"robots.txt is unreachable: {self._failure}"
        is_allowed = self._parser.can_fetch(_decode_slashes_in_query(url), USER_AGENT)
        return None if is_allowed else "robots.txt forbids it"

    @property
    def crawl_delay(self) -> float:
        """The seconds to leave between two requests."""
        return self._parser.crawl_delay(USER_AGENT) or 0


@dataclass
class _Group:
    """Some `User-agent` lines of a `robots.txt`, with the lines that apply to them."""

    agents: set[str] = field(default_factory=set)
    rules: list[str] = field(default_factory=list)
    delays: dict[str, str] = field(default_factory=dict)
    """The `Crawl-delay` line for each of the agents that are named above one."""


def _read_groups(text: str) -> list[_Group]:
    """Split a `robots.txt` into groups. Only a rule ends a run of agents (RFC 9309, 2.2.4)."""
    groups = [_Group()]
    for record in _RECORD.finditer(text):
        name, value = record[1].lower(), record[2].strip()
        if name == "user-agent":
            if groups[-1].rules:
                groups.append(_Group())
            groups[-1].agents.add(_PRODUCT_TOKEN.findall(value.lower())[0])
        elif name == "crawl-delay":
            groups[-1].delays = dict.fromkeys(groups[-1].agents, record[0]) | groups[-1].delays
        else:
            # Without a wildcard, protego would take a permission for `/index.html` to cover `/`.
            wildcard = "*" if name == "allow" and value.endswith("/index.html") else ""
            groups[-1].rules.append(f"{name}: {_decode_slashes_in_query(value)}{wildcard}")
    return groups


def _select_own_lines(text: str) -> str:
    """Return the lines that apply to this crawler, as a `robots.txt` with a single group."""
    groups = _read_groups(text)
    agent = USER_AGENT if any(USER_AGENT in group.agents for group in groups) else "*"
    lines = ["User-agent: *"]
    for group in groups:
        if agent in group.agents:
            lines += [*group.rules, group.delays.get(agent, "")]
    return "\n".join(lines)


def _decode_slashes_in_query(url: str) -> str:
    """Return a URL or a rule with `/` for `%2F` after its `?`, where the RFC equates the two."""
    path, separator, query = url.partition("?")
    return path + separator + _ENCODED_SLASH.sub("/", query)


class PageDirectives(NamedTuple):
    """What a page allows a crawler to do with it."""

    may_index: bool = True
    may_follow_links: bool = True

    @classmethod
    def parse(cls, values: Iterable[str]) -> "PageDirectives":
        """Combine lists such as `noindex, nofollow`, ignoring what is for other crawlers."""
        words: set[str] = set()
        for value in values:
            is_for_us = True
            for part in value.lower().split(","):
                named = _NAME_BEFORE_COLON.match(part)
                if named and named[1] not in _DIRECTIVES_WITH_VALUES:
                    is_for_us, part = named[1] == USER_AGENT, named[2]
                if is_for_us:
                    words.update(part.split() if ":" not in part else ())
        return cls(words.isdisjoint({"noindex", "none"}), words.isdisjoint({"nofollow", "none"}))
