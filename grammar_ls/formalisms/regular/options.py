"""The options that only regular grammars take."""

from typing import Literal

from grammar_ls.core.options import BOOLEAN, NAME, Option, Stage, number, one_of

BACKTRACK = Option[Literal["local", "full"]](
    "backtrack",
    one_of("local", "full"),
    default="local",
    stage=Stage.RUN,
    help="Whether a scanner retries shorter tokens where the longest leads to a gap.",
)
INVERSE = Option(
    "inverse",
    BOOLEAN,
    default=False,
    stage=Stage.COMPILE,
    help="Whether a transducer reads its output side and writes its input side.",
)
EPSILON = Option[str | None](
    "epsilon",
    NAME,
    default=None,
    stage=Stage.COMPILE,
    help="The label of the empty word in another tool's AT&T text.",
)
WHOLE_WORD = Option(
    "whole-word",
    BOOLEAN,
    default=False,
    stage=Stage.RUN,
    help="Whether the results are all the outputs of the whole input, as lookup gives them.",
)
REWRITTEN_ONLY = Option(
    "rewritten-only",
    BOOLEAN,
    default=False,
    stage=Stage.RUN,
    help="Whether a regular grammar's match is shown, and annotated, as its rewritten text alone.",
)
MAX_GROWTH = Option(
    "max-growth",
    number(int, 1),
    default=100_000,
    stage=Stage.COMPILE,
    help="The maximum number of states that determinisation may add.",
)
