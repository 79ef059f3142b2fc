"""Messages on a pair of streams: each is a header, a blank line and a body.

pygls's own reader passes each line through a pool of threads. While a check is running, every such
pass waits for the interpreter, and a request took longer to read than to answer.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO


def read_bodies(stream: BinaryIO) -> Iterator[bytes]:
    length = None
    while line := stream.readline():
        name, _, value = line.partition(b":")
        if name.lower() == b"content-length" and value.strip().isdigit():
            length = int(value)
        elif line.isspace() and length is not None:
            yield stream.read(length)
            length = None


class BodyWriter:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def write(self, data: bytes) -> None:
        with suppress(OSError):  # The client is gone, and the end of the input will say so.
            self._stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(data), data))
            self._stream.flush()

    def close(self) -> None:
        self._stream.close()
