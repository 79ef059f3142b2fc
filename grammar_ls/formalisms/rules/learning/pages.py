"""Extracting the word counts and the links from plain text or HTML, for the command `learn`."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from typing import Any, NamedTuple, cast
from urllib.parse import urljoin

import regex
from lxml import etree

from grammar_ls.formalisms.rules.learning.robots import USER_AGENT
from grammar_ls.text.decoding import decode
from grammar_ls.text.normalization import to_nfc

MAX_WORD_LENGTH = 60

_SOFT_HYPHEN = "\xad"
_URL_OR_EMAIL = re.compile(r"(?<!\S)\S*?(?:://|@|www\.)\S+")
_WORD = regex.compile(r"(?<![\w'’-])[\p{L}\p{M}]++(?:['’-][\p{L}\p{M}]++)*+(?!\w)")
"""Letters, perhaps joined by hyphens or apostrophes, that do not touch a digit."""
_HTML_START = re.compile(
    r"(?:\s++|<\?xml[^>]*>|<!--.*?-->)*+<(?:!doctype\s+html|html|head|body)\b",
    re.IGNORECASE | re.DOTALL,
)
_META_CHARSET = re.compile(
    rb"""<!--.*?(?:-->|\Z)|<meta[^<>]+charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE | re.DOTALL
)
"""The charset of a `<meta>` as group 1, or else a comment, which must be passed over."""

_HIDDEN_ELEMENTS = {"script", "style", "template", "noscript"}
"""The HTML elements whose content a browser does not show, so its words are not counted."""
_INLINE_ELEMENTS = {"b", "em", "font", "i", "mark", "small", "span", "strong", "u", "wbr"}
"""The elements whose tags may stand inside a word. Any other tag separates words."""


class Page(NamedTuple):
    """A text file or a web page, reduced to what learning needs."""

    url: str
    digest: str
    """A hash of the content, by which the same page is recognised at another URL."""
    word_counts: Mapping[str, int]
    """How often each word occurs, in lower case."""
    links: Sequence[str] = ()
    """The targets of the links that are not marked `nofollow`. They may be relative to `url`."""
    robots_directives: Sequence[str] = ()
    """What the page tells crawlers, as lists such as `noindex, nofollow`."""


def read_page(url: str, text: str, is_html: bool = False) -> Page:
    """Count the words of a text. It is read as HTML if `is_html`, its URL or its start says so."""
    digest = sha256(text.encode(errors="replace")).hexdigest()
    extractor = _HtmlTextExtractor()
    if is_html or url.lower().endswith((".html", ".htm", ".xhtml")) or _HTML_START.match(text):
        parser = etree.HTMLParser(target=cast(Any, extractor), encoding="utf-8", huge_tree=True)
        with suppress(etree.XMLSyntaxError):  # The parser raises this for an empty page.
            etree.fromstring(text.encode(errors="replace"), parser)
        text = "".join(extractor.texts)
    prose = _URL_OR_EMAIL.sub(" ", text.replace(_SOFT_HYPHEN, ""))
    words = _WORD.findall(to_nfc(prose).lower())
    word_counts = Counter(word for word in words if len(word) <= MAX_WORD_LENGTH)
    links = extractor.links
    if extractor.base is not None:
        links = list(_resolve_against_base(url, extractor.base, links))
    return Page(url, digest, word_counts, links, extractor.robots_directives)


def _resolve_against_base(url: str, base: str, links: Sequence[str]) -> Iterator[str]:
    """Resolve links against the `<base>` of the page at `url`, leaving out the malformed ones."""
    with suppress(ValueError):
        url = urljoin(url, base)
    for link in links:
        with suppress(ValueError):
            yield urljoin(url, link)


def decode_page(data: bytes, name: str, encoding: str | None) -> str:
    """Decode a page. If it is not Unicode, use `encoding`, or else the charset in its `<meta>`."""
    declared = (match[1].decode() for match in _META_CHARSET.finditer(data) if match[1])
    encoding = encoding or next(declared, None)
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, UnicodeError):
        encoding = None  # A page or a server may name an encoding that does not exist.
    return decode(data, name, encoding)[0]


class _HtmlTextExtractor:
    """Collects visible text and links. lxml's parser calls its methods as it reads the page."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self.links: list[str] = []
        self.base: str | None = None
        """The target of the first `<base>` that has one. It applies to all the links."""
        self.robots_directives: list[str] = []
        self._hidden_element: str | None = None

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        href = attributes.get("href", "").strip()
        if tag == "meta" and attributes.get("name", "").lower() in ("robots", USER_AGENT):
            self.robots_directives.append(attributes.get("content", ""))
        elif tag == "base" and "href" in attributes and self.base is None:
            self.base = href
        elif tag == "a" and href and "nofollow" not in attributes.get("rel", "").lower():
            self.links.append(href)
        elif tag in _HIDDEN_ELEMENTS:
            self._hidden_element = self._hidden_element or tag
        self._separate_words(tag)

    def end(self, tag: str) -> None:
        if tag == self._hidden_element:
            self._hidden_element = None
        self._separate_words(tag)

    def data(self, data: str) -> None:
        if not self._hidden_element:
            self.texts.append(data)

    def close(self) -> None:
        pass

    def _separate_words(self, tag: str) -> None:
        if tag not in _INLINE_ELEMENTS:
            self.texts.append(" ")
