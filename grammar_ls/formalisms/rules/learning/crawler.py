"""A breadth-first web crawler, which fetches the pages whose words the command `learn` counts.

It reads the pages that the user names, and the pages that they link to on the same hosts. It
follows the Robots Exclusion Protocol (RFC 9309), obeys each page's directives, and waits as long as
`Crawl-delay` asks. Trabalka and Bieliková call such crawlers agents.
"""

import re
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from email.message import Message
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, IncompleteRead
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError
from urllib.parse import quote, urljoin, urlsplit, urlunsplit

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import Options
from grammar_ls.errors import FileError, GrammarLsError
from grammar_ls.formalisms.rules.learning.pages import Page, decode_page, read_page
from grammar_ls.formalisms.rules.learning.robots import (
    MAX_ROBOTS_SIZE,
    USER_AGENT,
    PageDirectives,
    RobotsRules,
)
from grammar_ls.text.disk import check_size
from grammar_ls.text.messages import pluralize
from grammar_ls.version import __version__

MAX_REDIRECTS = 5

_HTML_TYPES = ("text/html", "application/xhtml+xml")
_COMPRESSIONS = ("br", "compress", "deflate", "gzip", "x-gzip", "zstd")
_CHUNK_SIZE = 65_536
_ENCODED_DOT = re.compile("%2e", re.IGNORECASE)


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


class _Response(NamedTuple):
    status: int
    headers: Message
    body: bytes
    """Empty unless the request succeeded, and the content is text, HTML or a `robots.txt`."""

    @property
    def redirect_target(self) -> str | None:
        return self.headers.get("Location") if 300 <= self.status < 400 else None


_BodyReader = Callable[[str, Message, Iterator[bytes]], bytes]
"""Takes a URL, its response's headers and the chunks of its body, and returns what to keep."""


class _NoRedirects(request.HTTPRedirectHandler):
    """Leaves redirects to the crawler, since one may lead off the site or to a forbidden page."""

    def redirect_request(self, *arguments: object, **keywords: object) -> None:
        return None


class Crawler:
    """Fetches at most `max_pages` pages, and calls `warn` for each one that it has to leave out."""

    def __init__(self, max_pages: int, options: Options, warn: Callable[[str], None]) -> None:
        self._max_pages = max_pages
        self._options = options
        self._warn = warn
        self._opener = request.build_opener(_NoRedirects)
        self._robots_by_url: dict[str, RobotsRules] = {}
        self._last_request_time = 0.0

    def crawl(self, urls: Sequence[str]) -> Iterator[Page]:
        """Yield the pages at some URLs, and the pages of the same sites that they lead to.

        Raises `GrammarLsError` if one of `urls` cannot be read. A broken link gives a warning.
        """
        seeds = list(dict.fromkeys(map(_normalize_url, urls)))
        frontier, seen = deque(seeds), set(seeds)
        request_count = 0
        while frontier:
            if request_count == self._max_pages:
                remaining = pluralize(len(frontier), "more page")
                self._warn(f"stopped at --max-pages {self._max_pages}, with {remaining} to read")
                return
            url = frontier.popleft()
            try:
                if refusal := self._robots_rules(url).refusal(url):
                    self._warn(f"{url}: not read, since {refusal}")
                    continue
                request_count += 1
                page = self._fetch_page(url)
            except GrammarLsError as failure:
                if url in seeds:
                    raise
                self._warn(str(failure))
                continue
            seen.add(page.url)
            directives = PageDirectives.parse(page.robots_directives)
            if directives.may_index:
                yield page
            else:
                self._warn(f"{page.url}: its words are not counted, since it says 'noindex'")
            for link in _resolve_links(page.url, page.links if directives.may_follow_links else ()):
                if link not in seen and _is_same_site(link, page.url):
                    seen.add(link)
                    frontier.append(link)

    def _fetch_page(self, url: str) -> Page:
        url, response = self._get_following_redirects(url)
        if response.status != HTTPStatus.OK:
            raise FileError(f"{url}: cannot be read: the server answers {response.status}")
        content_type = response.headers.get_content_type()
        if not _is_text(response.headers):
            raise FileError(f"{url}: cannot be read: it is {content_type}, not text or HTML")
        encoding = response.headers.get_content_charset() or self._options.encoding
        text = decode_page(response.body, url, encoding)
        page = read_page(url, text, is_html=content_type in _HTML_TYPES)
        from_headers = response.headers.get_all("X-Robots-Tag", [])
        return page._replace(robots_directives=[*page.robots_directives, *from_headers])

    def _get_following_redirects(self, url: str) -> tuple[str, _Response]:
        """Request a page and follow its redirects within the site. Return the final URL too."""
        for _ in range(MAX_REDIRECTS + 1):
            self._wait_for_crawl_delay(url)
            response = self._get(url, self._read_page_body)
            if response.redirect_target is None:
                return url, response
            target = next(_resolve_links(url, [response.redirect_target]), None)
            if target is None or not _is_same_site(target, url):
                raise FileError(
                    f"{url}: not read, since it leads off the site, to {response.redirect_target}"
                )
            if refusal := self._robots_rules(target).refusal(target):
                raise FileError(f"{url}: not read, since it leads to {target}, and {refusal}")
            url = target
        raise FileError(f"{url}: cannot be read: it redirects more than {MAX_REDIRECTS} times")

    def _wait_for_crawl_delay(self, url: str) -> None:
        delay = self._robots_rules(url).crawl_delay
        time.sleep(max(self._last_request_time + delay - time.monotonic(), 0))
        self._last_request_time = time.monotonic()

    def _robots_rules(self, url: str) -> RobotsRules:
        """Return the rules of a URL's site, which are fetched only once.

        Raises `GrammarLsError` the first time if the server cannot be reached.
        """
        robots_url = urljoin(url, "/robots.txt")
        if robots_url not in self._robots_by_url:
            try:
                self._robots_by_url[robots_url] = self._fetch_robots_rules(robots_url)
            except GrammarLsError as failure:
                self._robots_by_url[robots_url] = RobotsRules(failure=str(failure))
                raise
        return self._robots_by_url[robots_url]

    def _fetch_robots_rules(self, url: str) -> RobotsRules:
        """Request a `robots.txt`, and interpret the answer as section 2.3.1 of the RFC says.

        A missing file allows everything, and an unreachable one nothing. Redirects may lead to
        other hosts. After too many redirects or requests the RFC would permit crawling, but the
        site has not said so, and the file counts as unreachable.
        """
        for _ in range(MAX_REDIRECTS + 1):
            response = self._get(url, _read_robots_body)
            status = response.status
            if response.redirect_target is not None:
                url = next(_resolve_links(url, [response.redirect_target]), "")
                if not url:
                    return RobotsRules(failure=f"it redirects to {response.redirect_target}")
            elif 200 <= status < 300:
                return RobotsRules(response.body)
            elif 400 <= status < 500 and status != HTTPStatus.TOO_MANY_REQUESTS:
                return RobotsRules()
            else:
                return RobotsRules(failure=f"the server answers {status}")
        return RobotsRules(failure=f"it redirects more than {MAX_REDIRECTS} times")

    def _get(self, url: str, read_body: _BodyReader) -> _Response:
        """Make one GET request, within the limit on time."""
        http_request = request.Request(url, headers={"User-Agent": f"{USER_AGENT}/{__version__}"})
        deadline = Deadline(self._options.timeout, url)
        try:
            with self._opener.open(http_request, timeout=deadline.remaining) as response:
                body = read_body(url, response.headers, _read_chunks(url, response, deadline))
                return _Response(response.status, response.headers, body)
        except HTTPError as error_response:
            with error_response:
                return _Response(error_response.code, error_response.headers, b"")
        except IncompleteRead:
            raise FileError(f"{url}: cannot be read: it was cut short") from None
        except (OSError, HTTPException, ValueError) as failure:
            cause = getattr(failure, "reason", failure)
            raise FileError(f"{url}: cannot be read: {cause}") from None

    def _read_page_body(self, url: str, headers: Message, chunks: Iterator[bytes]) -> bytes:
        body = bytearray()
        for chunk in chunks if _is_text(headers) else ():
            body += chunk
            check_size(url, len(body), self._options.max_file_size)
        return bytes(body)


def _read_robots_body(url: str, headers: Message, chunks: Iterator[bytes]) -> bytes:
    """Read a `robots.txt` of any content type, until there is more than will be parsed."""
    body = bytearray()
    while len(body) <= MAX_ROBOTS_SIZE and (chunk := next(chunks, b"")):
        body += chunk
    return bytes(body)


def _read_chunks(url: str, response: HTTPResponse, deadline: Deadline) -> Iterator[bytes]:
    """Yield the body of a response. Raises `GrammarLsError` unless it is whole and uncompressed."""
    compression = response.headers.get("Content-Encoding", "").lower()
    if compression in _COMPRESSIONS:
        raise FileError(f"{url}: cannot be read: it is compressed with {compression}, unasked")
    while chunk := response.read1(_CHUNK_SIZE):
        if deadline.remaining == 0:
            raise deadline.timeout_error("the server is too slow")
        yield chunk
    if response.length:  # This is the part of `Content-Length` that has not arrived.
        missing = pluralize(response.length, "byte")
        raise FileError(f"{url}: cannot be read: it was cut short, {missing} before its end")


def _is_text(headers: Message) -> bool:
    return headers.get_content_type() in ("text/plain", *_HTML_TYPES)


def _normalize_url(url: str) -> str:
    """Return a URL percent-encoded, with its host in lower case, and without `..` or a fragment."""
    try:
        scheme, host, path, query, _ = urlsplit(url)
    except ValueError as failure:
        raise FileError(f"{url}: this is not a URL: {failure}") from None
    # The server will resolve dot segments, so the rules of `robots.txt` must see them resolved.
    path = urlsplit(urljoin("http://host", f"/.{_ENCODED_DOT.sub('.', path)}")).path
    path, query = (quote(part, safe="%/:=&?~+!$,;'@()*[]") for part in (path, query))
    return urlunsplit((scheme, host.lower(), path, query, ""))


def _resolve_links(base_url: str, links: Sequence[str]) -> Iterator[str]:
    """Resolve links against a page's URL, and yield those that are valid URLs of the web."""
    for link in links:
        with suppress(ValueError, FileError):
            if is_url(url := urljoin(base_url, link)):
                yield _normalize_url(url)


def _is_same_site(url: str, other_url: str) -> bool:
    return urlsplit(url).netloc == urlsplit(other_url).netloc
