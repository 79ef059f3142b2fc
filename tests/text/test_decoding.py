"""Detection of encodings, and decoding that gives back the same bytes when reversed."""

import codecs

import pytest

import grammar_ls
from grammar_ls.core.options import Options
from grammar_ls.engine import corpus
from grammar_ls.errors import FileError
from grammar_ls.text.decoding import decode
from tests.support import grf

TEXT = "été 𝄞 в лесу\r\nx\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
    ],
)
def test_unicode_encodings_round_trip(data):
    text, encoding = decode(data, "f")
    assert text == TEXT
    assert encoding.encode(text) == data


@pytest.mark.parametrize(("declared", "actual"), [("ISO-8859-2", "latin2"), ("UTF-16", "utf-8")])
def test_the_declared_encoding_is_used_unless_the_bytes_contradict_it(declared, actual):
    text = f'<?xml version="1.0" encoding="{declared}"?><a>łódź</a>'
    assert decode(text.encode(actual), "f")[0] == text


def test_invalid_utf8_is_rejected_with_its_position_and_a_hint():
    data = "one\ncafé".encode("cp1252")
    with pytest.raises(FileError, match=r"f\.dic:2:4: byte 0xE9 is not UTF-8.*--encoding"):
        decode(data, "f.dic")
    assert decode(data, "f.dic", "cp1252")[0] == "one\ncafé"


def test_a_fallback_does_not_garble_utf8():
    assert decode("café".encode(), "f", "cp1252")[0] == "café"


@pytest.mark.parametrize("codec", ["utf-8", "iso-8859-1"])
def test_valid_utf8_overrides_a_declared_code_page(codec):
    written = '<?xml version="1.0" encoding="ISO-8859-1"?><a>bébé</a>'
    text, encoding = decode(written.encode(codec), "f")
    assert (text, encoding.encode(text)) == (written, written.encode(codec))


@pytest.mark.parametrize("codec", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("word", ["книга", "βιβλίο", "كتاب"])
def test_utf16_is_detected_from_a_single_non_latin_word(word, codec):
    assert decode(word.encode(codec), "f")[0] == word


@pytest.mark.parametrize("codec", ["utf-8", "cp1252"])
@pytest.mark.parametrize(
    "text",
    ["We met on 3 May, and on 4 May.\n\0", "a\0b c d e f\n", "hello\0", "un café noir\0\0\0\0"],
)
def test_stray_nuls_do_not_make_a_text_utf16(text, codec):
    assert decode(text.encode(codec), "f", "cp1252")[0] == text


@pytest.mark.parametrize("codec", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize(
    "text",
    [
        "a\n",
        "かなを よむ\n",
        "我们在五月见面。\n他说好。\n",
        "वह किताब पढ़ती है\n",
        "한국어 문법 검사\n",
    ],
)
def test_wide_encodings_are_detected_without_a_mark_in_any_script(text, codec):
    assert decode(text.encode(codec), "f")[0] == text


@pytest.mark.parametrize(
    ("label", "actual", "word"),
    [
        ("ISO-8859-1", "cp1252", "“cœur”"),
        ("latin1", "cp1252", "Škoda"),
        ("US-ASCII", "cp1252", "café"),
        ("ISO-8859-9", "cp1254", "ağaç’ı"),
        ("GB2312", "gbk", "镕"),
        ("ISO-8859-1", "latin-1", "é\x81"),
    ],
)
def test_a_windows_encoding_is_read_under_the_label_of_its_standard(label, actual, word):
    written = f'<?xml version="1.0" encoding="{label}"?><a>{word}</a>'
    text, encoding = decode(written.encode(actual), "f")
    assert (text, encoding.encode(text)) == (written, written.encode(actual))
    assert decode(word.encode(actual), "f", label)[0] == word


def test_a_file_that_is_really_latin1_is_not_written_back_as_windows_1252():
    data = '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>'.encode("latin-1")
    with pytest.raises(UnicodeEncodeError):
        decode(data, "f")[1].encode("œ")


@pytest.mark.parametrize(
    ("data", "fallback"),
    [
        ("un cœur".encode("cp1252"), "latin-1"),
        ('<?xml version="1.0" encoding="latin1"?> ééééééééé un cœur'.encode(), None),
        (b'<?xml version="1.0" encoding="latin1"?>' + b" " * 40 + "un cœur".encode(), None),
    ],
)
def test_a_streamed_text_is_decoded_like_a_whole_one(project, monkeypatch, data, fallback):
    monkeypatch.setattr(corpus, "BLOCK_SIZE", 41)
    (path := project.folder / "c.txt").write_bytes(data)
    grammar = grammar_ls.load(project.write("g.grf", grf(("cœur", 1))))
    text = corpus.CorpusText("c.txt", path)
    segments = corpus.run_text(grammar, text, Options({"encoding": fallback}), lambda share: None)
    assert sum(len(segment.results) for segment in segments) == 1
