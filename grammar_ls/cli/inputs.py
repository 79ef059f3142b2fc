"""Reading a command's input, from a file or from standard input."""

import sys
from collections.abc import Iterable
from pathlib import Path

from grammar_ls.core.options import Options
from grammar_ls.text.decoding import decode
from grammar_ls.text.disk import read_bytes, read_stream
from grammar_ls.text.pages import split_lines

STANDARD_INPUT = "-"


def read_input(argument: str, options: Options) -> str:
    """Return the decoded text of the file that an argument names; `-` names standard input."""
    if argument == STANDARD_INPUT:
        display_name = "standard input"
        data = read_stream(sys.stdin.buffer, display_name, options.max_file_size)
    else:
        display_name = argument
        data = read_bytes(Path(argument), options.max_file_size)
    return decode(data, display_name, options.encoding)[0]


def read_nonblank_lines(argument: str, options: Options) -> list[str]:
    """Return the lines of an input, without those that are empty or only white space."""
    return [line for line in split_lines(read_input(argument, options)) if line.strip()]


def read_arguments(
    arguments: Iterable[str], line_files: Iterable[str], options: Options
) -> list[str]:
    """Return a command's inputs: its arguments, and then the lines of the files of `--lines`.

    The argument `-` stands for the lines of standard input.
    """
    inputs: list[str] = []
    for argument in arguments:
        inputs += (
            read_nonblank_lines(argument, options) if argument == STANDARD_INPUT else [argument]
        )
    return inputs + [line for name in line_files for line in read_nonblank_lines(name, options)]
