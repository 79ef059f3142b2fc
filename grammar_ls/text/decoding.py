"""Detection of a file's encoding, and decoding that can be reversed to give the same bytes."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from grammar_ls.errors import FileError
from grammar_ls.text.pages import LINE_END

# UTF-32 comes first, because its little-endian byte-order mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-8": codecs.BOM_UTF8,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}

_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_CODE_PAGE = re.compile(r"iso[-_]?8859|latin|windows-?125|cp125", re.IGNORECASE)
"""The names of the single-byte encodings: ISO 8859 and Windows-125x."""

# Windows programs label their own encodings with the names of the standards that they extend, and
# browsers have long read the labels so. The keys are Python's canonical names.
_CODE_PAGE_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "iso8859-11": "cp874",
    "tis-620": "cp874",
}
"""These have letters where the standard has control characters, so they are tried before it."""
_MULTIBYTE_SUPERSETS = {
    "big5": "cp950",
    "euc_kr": "cp949",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
}
"""These are tried only if the standard encoding fails."""

_NON_LATIN_HIGH_BYTES = re.compile(rb"[\x01-\x06]{2,}")
"""The high bytes of UTF-16 text in the range U+0100 to U+06FF, which includes Greek and Arabic."""
_UTF16_SAMPLE_SIZE = 4096
"""How many bytes at the start of a file are examined for the patterns of UTF-16."""
_ALPHABETIC_HIGH_BYTES = bytes([*range(0x20), 0x30])
"""The high bytes, in UTF-16, of the alphabets (up to U+1FFF) and of the Japanese syllabaries."""
_MIN_ALPHABETIC_SHARE = 0.75
_MAX_STRAY_SPACE_SHARE = 0.04
"""How many ideographs may have the byte of a space or a line feed as their low byte."""


class Encoding(NamedTuple):
    """How a file is encoded: a Python codec, and whether a byte-order mark comes first."""

    codec: str = "utf-8"
    byte_order_mark: bool = False

    def encode(self, string: str) -> bytes:
        return (_BYTE_ORDER_MARKS[self.codec] if self.byte_order_mark else b"") + string.encode(
            self.codec
        )


class DecodingError(FileError):
    """A file's bytes are not valid in its encoding, or the encoding is unknown.

    The message gives the line and column at which decoding stopped.
    """

    def __init__(self, name: str, cause: str, readable: str) -> None:
        lines = LINE_END.split(readable)
        super().__init__(f"{name}:{len(lines)}:{len(lines[-1]) + 1}: {cause}")
        self.cause = cause
        self.readable = readable
        """The text before the first byte that could not be decoded."""


def detect_encoding(head: bytes) -> Encoding:
    """Return the encoding that the beginning of a file shows or declares.

    The evidence is tried in this order: a byte-order mark, the byte patterns of UTF-32 and UTF-16,
    and an XML declaration. The default is UTF-8.
    """
    for codec, mark in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return Encoding(codec, byte_order_mark=True)

    sample = head[:_UTF16_SAMPLE_SIZE]
    if wide_codec := _detect_utf32(sample) or _detect_utf16(sample):
        return Encoding(wide_codec)

    declaration = _XML_DECLARATION.match(head)
    declared = declaration[1].decode() if declaration else "utf-8"
    # The declaration was readable as ASCII, so the file cannot be UTF-16 or UTF-32. It has been
    # saved in another encoding since the declaration was written, so assume UTF-8.
    return Encoding() if declared.lower().startswith(("utf-16", "utf-32")) else Encoding(declared)


def _detect_utf32(sample: bytes) -> str | None:
    """Return the codec if the bytes look like UTF-32 that has no byte-order mark."""
    # Two NULs in a row are common in UTF-32, and in other encodings they can only be padding.
    if b"\0\0" in sample.rstrip(b"\0"):
        for codec in ("utf-32-le", "utf-32-be"):
            if _is_valid_prefix(sample, codec):
                return codec
    return None


def _detect_utf16(sample: bytes) -> str | None:
    """Return the codec if the bytes look like UTF-16 that has no byte-order mark."""
    even, odd = sample[::2], sample[1::2]
    for codec, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        # A single word in Greek, Cyrillic or Arabic, say, has no NUL, but the high byte of each of
        # its letters is a control character.
        if _NON_LATIN_HIGH_BYTES.fullmatch(high):
            return codec
        # In UTF-16, NUL is the high byte of every space, digit and Latin-1 letter. So look for high
        # NULs that make up over 1% of the bytes, and then rule out that they are stray ones.
        has_nuls = high.count(0) * 100 > len(sample) and high.count(0) >= low.count(0)
        if has_nuls and _are_utf16_units(sample, high, low):
            return codec
    return None


def _are_utf16_units(sample: bytes, high: bytes, low: bytes) -> bool:
    """Return whether a sample with NULs is UTF-16, and not 8-bit text with some stray NULs."""
    units = [unit for unit in zip(high, low, strict=False) if any(unit)]
    alphabetic = sum(high_byte in _ALPHABETIC_HIGH_BYTES for high_byte, _ in units)
    if units and alphabetic >= _MIN_ALPHABETIC_SHARE * len(units):
        return True
    # The bytes of ideographs look random. Unlike 8-bit text, they have few spaces among them.
    stray_spaces = sum(high_byte != 0 and low_byte in b" \n" for high_byte, low_byte in units)
    has_few_spaces = stray_spaces <= _MAX_STRAY_SPACE_SHARE * len(units)
    return has_few_spaces and not _is_valid_prefix(sample, "utf-8")


def _is_valid_prefix(data: bytes, codec: str) -> bool:
    """Return whether bytes are valid in an encoding, allowing for a cut in the last character."""
    try:
        codecs.getincrementaldecoder(codec)().decode(data)
    except UnicodeDecodeError:
        return False
    return True


def candidate_encodings(head: bytes, fallback: str | None) -> list[Encoding]:
    """Return the encodings to try on a file, in order. The first that decodes all of it is right.

    The codec `fallback` comes after the detected encoding, unless there is a byte-order mark.
    """
    detected = detect_encoding(head)
    if detected.byte_order_mark:
        return [detected]
    # A declared code page is out of date if the bytes are valid UTF-8, because text in a code page
    # hardly ever forms multi-byte UTF-8 sequences by chance.
    names = ["utf-8"] if _CODE_PAGE.match(detected.codec) else []
    for label in filter(None, (detected.codec, fallback)):
        names += _codecs_for_label(label)
    return list(map(Encoding, dict.fromkeys(names)))


def _codecs_for_label(label: str) -> list[str]:
    """Return the codecs that text with this label may really be in, most likely first."""
    with suppress(LookupError):
        name = codecs.lookup(label).name
        if name in _CODE_PAGE_SUPERSETS:
            return [_CODE_PAGE_SUPERSETS[name], label]
        if name in _MULTIBYTE_SUPERSETS:
            return [label, _MULTIBYTE_SUPERSETS[name]]
    return [label]


def decode(data: bytes, name: str, fallback: str | None = None) -> tuple[str, Encoding]:
    """Decode a file's bytes, and return the text and the encoding in which to write it back.

    The `candidate_encodings` are tried in turn. A `DecodingError` names the file as `name`.
    """
    *preferred, last = candidate_encodings(data, fallback)
    for encoding in preferred:
        with suppress(DecodingError):
            text = _decode_as(encoding, data, name)
            # Keep the declared encoding if it fits too, so that new text will agree with the label.
            declared = detect_encoding(data)
            with suppress(DecodingError):
                if encoding != declared and _decode_as(declared, data, name) == text:
                    return text, declared
            return text, encoding
    return _decode_as(last, data, name), last


def decode_head(data: bytes) -> str:
    """Decode the beginning of a file well enough to recognise its format. This never raises."""
    try:
        return data.decode(detect_encoding(data).codec, "replace").removeprefix("\ufeff")
    except (LookupError, UnicodeError):
        return data.decode("latin-1")


def _decode_as(encoding: Encoding, data: bytes, name: str) -> str:
    if encoding.byte_order_mark:
        data = data.removeprefix(_BYTE_ORDER_MARKS[encoding.codec])
    try:
        return data.decode(encoding.codec)
    except UnicodeDecodeError as error:
        cause = (
            f"byte 0x{data[error.start]:02X} is not {encoding.codec.upper()}; save the file as "
            "UTF-8, or name its encoding with --encoding (for instance cp1252)"
        )
        if error.reason == "truncated data":  # Only UTF-16 and UTF-32 give this reason.
            cause = "the file is cut short in the middle of a character"
        readable = data[: error.start].decode(encoding.codec, "replace")
        raise DecodingError(name, cause, readable) from None
    except (LookupError, UnicodeError):
        cause = f"the encoding '{encoding.codec}' is unknown; name the right one with --encoding"
        raise DecodingError(name, cause, "") from None
