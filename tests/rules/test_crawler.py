"""What the crawler requests and what it counts, against a server on the loopback address.

The expected answers about `robots.txt` are those of RFC 9309.
"""

import gzip

import pytest

from grammar_ls.core.options import Options
from grammar_ls.errors import FileError
from grammar_ls.formalisms.rules.learning.crawler import Crawler
from grammar_ls.formalisms.rules.learning.pages import decode_page
from grammar_ls.formalisms.rules.learning.robots import MAX_ROBOTS_SIZE, RobotsRules

FORBID_A = b"User-agent: *\nDisallow: /a"
HOME = 'home <a href="/a">to</a>'


def crawl(site, path="/"):
    """Return the words that a crawl counts, and its warnings as one string."""
    warnings = []
    pages = list(Crawler(20, Options(), warnings.append).crawl([site.url + path]))
    return {word for page in pages for word in page.word_counts}, "\n".join(warnings)


@pytest.mark.parametrize(
    ("rules", "path", "is_allowed"),
    [
        ("User-agent: *\nAllow: /\nDisallow: /private/", "/private/a", False),
        ("User-agent: *\nDisallow: /\nAllow: /public", "/public/a", True),
        ("User-agent: *\nDisallow: /a\nAllow: /a", "/a", True),
        ("User-agent: *\nDisallow: /*.html$", "/x/a.html", False),
        ("User-agent: *\nDisallow: /*.html$", "/x/a.html?q", True),
        ("\ufeffUser-agent: *\r\rDisallow: /a # note", "/a", False),
        ("User-agent: *\nDisallow: /ž", "/%C5%BE", False),
        ("User-agent: *\nDisallow: /a\n\nUser-agent: *\nDisallow: /b", "/b", False),
        ("User-agent: *\nDisallow: /\nUser-agent: Grammar-LS\nDisallow:", "/a", True),
        ("User-agent: grammar-ls/1.0\nDisallow: /", "/a", False),
        ("User-agent: *\nDisallow: /\nUser-agent: grammar\nAllow: /", "/a", False),
        ("User-agent: *\nDisallow: /\nAllow: /index.html", "/", False),
        ("User-agent: *\nDisallow: /\nAllow: /index.html", "/index.html", True),
    ],
)
def test_the_most_specific_rule_of_our_group_decides(rules, path, is_allowed):
    assert (RobotsRules(rules.encode()).refusal(f"http://host{path}") is None) == is_allowed


@pytest.mark.parametrize(
    ("rules", "path"),
    [
        ("User-agent: grammar-ls\nCrawl-delay: 1\nUser-agent: x\nDisallow: /a", "/a"),
        ("User-agent: *\nUnknown: 1\nUser-agent: x\nDisallow: /a", "/a"),
        ("User-agent: *\nDisallow: /a\nAllow /a/b", "/a/b"),
        ("User-agent: *\nDisallow: /a?b=https%3A%2F%2Fc", "/a?b=https://c"),
        ("User-agent: *\nDisallow: /a?b=https://c", "/a?b=https%3A%2F%2Fc"),
    ],
)
def test_other_records_and_encodings_do_not_lift_a_rule(rules, path):
    assert RobotsRules(rules.encode()).refusal(f"http://host{path}") == "robots.txt forbids it"


def test_a_delay_applies_to_the_agents_above_it():
    rules = b"User-agent: x\nCrawl-delay: 9\nUser-agent: *\nCrawl-delay: 2\nDisallow: /a"
    assert RobotsRules(rules).crawl_delay == 2


def test_a_rule_that_the_size_limit_cuts_is_dropped():
    head, cut = b"User-agent: *\nDisallow: /\n#", b"\nAllow: /a"
    content = head.ljust(MAX_ROBOTS_SIZE - len(cut), b"#") + cut + b"bc\n"
    assert RobotsRules(content).refusal("http://host/a") == "robots.txt forbids it"


@pytest.mark.parametrize(
    ("answer", "requested"),
    [
        ((200, {"Content-Type": "application/octet-stream"}, FORBID_A), ["/"]),
        ((203, {}, FORBID_A + b"\n" + b"#" * 2 * MAX_ROBOTS_SIZE), ["/"]),
        ((403, {}, FORBID_A), ["/", "/a"]),
        ((429, {}), []),
        ((503, {}), []),
        ((302, {"Location": "/robots.txt"}), []),
        ((302, {"Location": "file:///robots.txt"}), []),
    ],
    ids=["any type", "large", "unavailable", "too many requests", "unreachable", "loop", "file"],
)
def test_the_status_of_robots_txt_decides_what_is_requested(site, answer, requested):
    site.pages = {"/robots.txt": answer, "/": HOME, "/a": "word"}
    _, warnings = crawl(site)
    assert [path for path in site.requested_paths if path != "/robots.txt"] == requested
    assert ("robots.txt is unreachable" in warnings) == (not requested)


def test_five_redirects_of_robots_txt_are_followed_even_to_another_host(site, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    # The same server under another name is another host.
    first = (301, {"Location": f"http://localhost:{site.server_port}/1"})
    redirects = {f"/{number}": (301, {"Location": f"/{number + 1}"}) for number in range(1, 5)}
    site.pages = {"/robots.txt": first, **redirects, "/5": (200, {}, FORBID_A), "/": HOME}
    assert crawl(site)[0] == {"home", "to"}
    assert "/a" not in site.requested_paths


@pytest.mark.parametrize("path", ["/x/../a", "/x/%2E%2e/a"])
def test_dot_segments_do_not_get_past_a_rule(site, path):
    site.pages = {"/robots.txt": (200, {}, FORBID_A), "/": f'<a href="{site.url}{path}"></a>'}
    crawl(site)
    assert site.requested_paths == ["/robots.txt", "/"]


@pytest.mark.parametrize(
    ("page", "followed"),
    [
        ('<base href="/docs/"><a href="a"></a>', ["/docs/a"]),
        ('<a href="a"></a><base target="x"><base href="../up/"><base href="/no/">', ["/up/a"]),
        ('<base href="http://localhost:{port}/"><a href="a"></a><a href="{url}/b"></a>', ["/b"]),
        ('<base href="http://["><a href="a"></a>', ["/x/a"]),
    ],
)
def test_links_are_resolved_against_the_base(site, page, followed):
    site.pages = {"/x/page": page.format(port=site.server_port, url=site.url)}
    crawl(site, "/x/page")
    assert site.requested_paths[2:] == followed


@pytest.mark.parametrize(
    ("header", "meta", "words"),
    [
        ("nofollow", "", {"home", "to"}),
        ("NoIndex", "", {"word"}),
        ("none", "", set()),
        ("max-snippet: 5, nofollow", "", {"home", "to"}),
        ("max-image-preview: none", "", {"home", "to", "word"}),
        ("otherbot: noindex, nofollow", "", {"home", "to", "word"}),
        ("otherbot: nofollow, grammar-ls: noindex", "", {"word"}),
        ("all", '<meta name="robots" content="nofollow">', {"home", "to"}),
        ("all", '<meta name="grammar-ls" content="noindex">', {"word"}),
    ],
)
def test_the_directives_of_a_page_are_obeyed(site, header, meta, words):
    site.pages = {"/": (200, {"X-Robots-Tag": header}, (HOME + meta).encode()), "/a": "word"}
    actual, warnings = crawl(site)
    assert (actual, "noindex" in warnings) == (words, "home" not in words)


@pytest.mark.parametrize(
    ("headers", "body", "cause"),
    [
        ({"Content-Length": "5000"}, b"hello wor", "cut short, 4,991 bytes before its end"),
        ({"Transfer-Encoding": "chunked"}, b"9\r\nhello wor\r\n", "cut short"),
        ({"Content-Encoding": "gzip"}, gzip.compress(b"hello", mtime=0), "compressed"),
    ],
    ids=["length", "chunks", "compressed"],
)
def test_nothing_is_learnt_from_a_page_that_did_not_arrive_whole(site, headers, body, cause):
    site.pages = {"/": HOME, "/a": (200, headers, body)}
    words, warnings = crawl(site)
    assert (words, cause in warnings) == ({"home", "to"}, True)
    with pytest.raises(FileError, match=f"/a: cannot be read: .*{cause}"):
        crawl(site, "/a")


def test_nothing_is_requested_if_robots_txt_is_cut_short(site):
    site.pages = {"/robots.txt": (200, {"Content-Length": "99"}, b"User-agent: *\n"), "/": HOME}
    with pytest.raises(FileError, match=r"robots\.txt: .*cut short"):
        crawl(site)
    assert site.requested_paths == ["/robots.txt"]


def test_latin1_in_a_header_means_windows_1252(site):
    headers = {"Content-Type": "text/html; charset=ISO-8859-1"}
    site.pages = {"/": (200, headers, "cœur".encode("cp1252"))}
    assert crawl(site)[0] == {"cœur"}


def test_the_charset_is_found_after_a_long_comment():
    page = f'<!-- <meta charset="koi8-r"> {"x" * 5000} --><meta charset="latin1">cœur'
    assert decode_page(page.encode("cp1252"), "p", None) == page
