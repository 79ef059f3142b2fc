"""What a site allows a crawler to do: its `robots.txt` (RFC 9309), and the directives of a page.

The library protego parses `robots.txt` and matches URLs against it. A page gives its directives,
such as `nofollow`, in the header `X-Robots-Tag` or in a `<meta>` element.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from protego import Protego

USER_AGENT = "grammar-ls"

MAX_ROBOTS_SIZE = 500 * 1024
"""How many bytes of a `robots.txt` are parsed. This is the least that the RFC allows."""

_USER_AGENT_LINE = re.compile(r"^[ \t]*user-agent[ \t]*:[ \t]*(\*|[a-z_-]*).*", re.I | re.M)
_ALLOWED_INDEX = re.compile(r"^[ \t]*allow[ \t]*:[ \t]*\S*/index\.html(?=[\s#]|\Z)", re.I | re.M)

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
        self._parser = Protego.parse(_without_leniencies(text))

    def refusal(self, url: str) -> str | None:
        """Return the reason why a URL must not be requested, or `None` if it may be."""
        if self._failure:
            return f"robots.txt is unreachable: {self._failure}"
        return None if self._parser.can_fetch(url, USER_AGENT) else "robots.txt forbids it"

    @property
    def crawl_delay(self) -> float:
        """The seconds to leave between two requests."""
        return self._parser.crawl_delay(USER_AGENT) or 0


def _without_leniencies(text: str) -> str:
    """Rewrite the lines for which protego would allow more than the RFC does.

    It would take a group for `grammar` to be ours, but not one for `grammar-ls/1.0`. And it takes
    the permission for `/index.html` to cover `/` too, unless the rule ends with a wildcard.
    """

    def exact_agent(line: re.Match[str]) -> str:
        return f"User-agent: {line[1] if line[1].lower() in ('*', USER_AGENT) else 'other'}"

    return _ALLOWED_INDEX.sub(r"\g<0>*", _USER_AGENT_LINE.sub(exact_agent, text))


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
