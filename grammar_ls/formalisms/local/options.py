"""The options that only local grammars take."""

from pathlib import Path
from typing import Literal

from grammar_ls.core.options import BOOLEAN, FILE, FOLDER, Option, Stage, number, one_of

OUTPUT = Option[Literal["merge", "replace", "ignore"]](
    "output",
    one_of("merge", "replace", "ignore"),
    default="merge",
    stage=Stage.RUN,
    help="What to do with a grammar's outputs.",
    is_search_mode=True,
)
LANGUAGE = Option[Path | None](
    "language",
    FOLDER,
    default=None,
    stage=Stage.CHECK,
    help="The Unitex language folder, if it is not the nearest one with an Alphabet.txt.",
)
ALPHABET = Option[Path | None](
    "alphabet",
    FILE,
    default=None,
    stage=Stage.CHECK,
    help="The file that lists the letters of the language.",
)
REPOSITORY = Option[Path | None](
    "repository",
    FOLDER,
    default=None,
    stage=Stage.CHECK,
    help="The folder of the graphs that are called with ::.",
)
ROLE = Option[Literal["search", "preprocessing", "dictionary", "inflection"] | None](
    "role",
    one_of("search", "preprocessing", "dictionary", "inflection"),
    default=None,
    stage=Stage.CHECK,
    help="What a graph is for, if that does not follow from its folder or its callers.",
)
PREPROCESS = Option(
    "preprocess",
    BOOLEAN,
    default=False,
    stage=Stage.RUN,
    help="Normalise each text and mark its sentences first, as its language folder says.",
    is_search_mode=True,
)

Markup = Literal["tags", "csc", "xml"]

MARKUP = Option[Markup](
    "markup",
    one_of("tags", "csc", "xml"),
    default="tags",
    stage=Stage.RUN,
    help="How --annotated writes lexical tags.",
)
MAX_PASSES = Option(
    "max-passes",
    number(int, 1),
    default=1000,
    stage=Stage.RUN,
    help="How often a cascade may repeat a step that does not shorten the text.",
)
MAX_OUTPUTS = Option(
    "max-outputs",
    number(int, 1),
    default=1000,
    stage=Stage.RUN,
    help="The maximum number of outputs for one match.",
    can_truncate=True,
)
