"""Measure how often `proofread` flags correct sentences, and how many mistakes it catches.

    python benchmarks/rules_proofreading.py [--every N] [TREEBANK.conllu]

The treebank's sentences count as correct. Each also gets a copy with one seeded typo: a letter of a
word is dropped, doubled, replaced, swapped with the next or stripped of its accent. They are
checked with the Slovak example, and with a lexicon that is learnt from the other four fifths of the
treebank. The exit code is 1 if the cautious check misses one of its targets.

Parsing the whole treebank takes minutes, so `--every N` gives the example only each Nth sentence.
"""

import argparse
import random
import sys
import tempfile
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import conllu
from measuring import require_data
from rules_accuracy import FOLDS, ROOT, TREEBANK, learn_language

import grammar_ls
from grammar_ls.core.tokenization import split_sentence

EXAMPLE = ROOT / "examples" / "slovak"
MAX_FLAGGED_SHARE = 0.05
MIN_TYPO_WORD_LENGTH = 4
LETTERS = "aáäbcčdďeéfghiíjklĺľmnňoóôprŕsštťuúvyýzž"

LEARNT_MODES = {"default": {}, "--no-guess": {"guess": False}}

NOT_ONE_WRONG_FORM = {
    "sedím knihu": "the verb takes no object",
    "knihu sedím": "the verb takes no object",
    "pomáhame starú ženu": "two forms are wrong",
    "bývame v krásne mesto": "two forms are wrong",
    "žena číta ale chlap pracuje": "a comma is missing",
    "žena číta, a chlap pracuje": "there is a comma too many",
}
"""The example's starred sentences whose mistake is of another kind, by model-labelled judgement."""


class Typo(NamedTuple):
    """A sentence with one misspelt word."""

    text: str
    start: int
    """The offset of the word."""
    intended: str


def misspell(word, rng):
    """Return a word with one random edit after its first letter. It may be unchanged."""
    index = rng.randrange(1, len(word))
    before, letter, after = word[:index], word[index], word[index + 1 :]
    unaccented = unicodedata.normalize("NFD", letter)[0]
    endings = [after, letter * 2 + after, rng.choice(LETTERS) + after, unaccented + after]
    return before + rng.choice([*endings, after[:1] + letter + after[1:]])


def seed_typo(text, real_words, rng):
    """Return a sentence with a typo that is no word of the treebank, or `None` if none fits."""
    words = [
        word
        for word in split_sentence(text, lambda form: False)
        if word.text.isalpha() and len(word.text) >= MIN_TYPO_WORD_LENGTH
    ]
    if not words:
        return None
    word = rng.choice(words)
    misspelt = word.text
    while misspelt == word.text or misspelt.lower() in real_words:
        misspelt = misspell(word.text, rng)
    start, end = word.span
    return Typo(text[:start] + misspelt + text[end:], start, word.text)


def score(grammar, mode, texts, typos):
    """Count the verdicts on correct sentences, and the typos that are caught.

    A typo is caught if a mistake is reported on its word, or if a suggestion restores the word. A
    sentence that is flagged for another reason does not count.
    """
    counts = Counter(sentences=len(texts), typos=len(typos))
    for text in texts:
        parts = grammar.proofread(text, **mode)
        is_flagged = any(part.mistakes for part in parts)
        counts["flagged"] += is_flagged
        counts["not covered"] += not is_flagged and any(part.not_covered for part in parts)
    for typo in typos:
        parts = grammar.proofread(typo.text, **mode)
        mistakes = [mistake for part in parts for mistake in part.mistakes]
        is_restored = any(
            mistake.span.start + span.start == typo.start and new == typo.intended
            for mistake in mistakes
            for span, new in mistake.edits
        )
        is_marked = any(
            mistake.code.endswith("-word") and mistake.span.start == typo.start
            for mistake in mistakes
        )
        counts.update(caught=is_marked or is_restored, restored=is_restored)
    return counts


def missed_starred_sentences(example):
    """Print how many starred sentences with one wrong form are flagged, and return the others."""
    lines = (EXAMPLE / "slovak.gtest").read_text("utf-8").splitlines()
    starred = [line.removeprefix("* ") for line in lines if line.startswith("* ")]
    wanted = [text for text in starred if text not in NOT_ONE_WRONG_FORM]
    missed = [text for text in wanted if not example.proofread(text, cautious=True)[0].mistakes]
    print(
        f"\n--cautious flags {len(wanted) - len(missed)} of the {len(wanted)} starred sentences "
        f"with one wrong form ({len(starred)} are starred)"
    )
    return missed


def print_row(name, counts):
    flagged, uncovered = (counts[key] / counts["sentences"] for key in ("flagged", "not covered"))
    caught, restored = (counts[key] / counts["typos"] for key in ("caught", "restored"))
    print(f"{name:20} {flagged:7.1%} {uncovered:12.1%} {caught:13.1%} {restored:15.1%}", flush=True)


def main(treebank, step):
    sentences = conllu.parse(Path(treebank).read_text("utf-8"))
    texts = [sentence.metadata["text"] for sentence in sentences]
    real_words = {word["form"].lower() for sentence in sentences for word in sentence}
    rng = random.Random(0)
    typos = [seed_typo(text, real_words, rng) for text in texts]

    example = grammar_ls.load(EXAMPLE / "slovak.rules.xml")
    all_typos = list(filter(None, typos))
    print(f"{len(texts):,} correct sentences, and {len(all_typos):,} with a typo")
    print(f"{'':20} flagged  not covered  typos caught  word suggested")
    cautious = score(example, {"cautious": True}, texts[::step], all_typos[::step])
    print_row("example --cautious", cautious)

    learnt_counts = defaultdict(Counter)
    for fold in range(FOLDS):
        start, end = (len(sentences) * edge // FOLDS for edge in (fold, fold + 1))
        with tempfile.TemporaryDirectory() as folder:
            learnt = learn_language(sentences[:start] + sentences[end:], Path(folder))
        fold_typos = list(filter(None, typos[start:end]))
        for name, mode in LEARNT_MODES.items():
            learnt_counts[name].update(score(learnt, mode, texts[start:end], fold_typos))
    for name, counts in learnt_counts.items():
        print_row(f"learnt {name}", counts)

    if missed := missed_starred_sentences(example):
        sys.exit(f"missed: {'; '.join(missed)}")
    if cautious["flagged"] > MAX_FLAGGED_SHARE * cautious["sentences"]:
        sys.exit(f"--cautious flags more than {MAX_FLAGGED_SHARE:.0%} of the correct sentences")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure the accuracy of proofreading.")
    parser.add_argument("treebank", nargs="?", type=Path, default=TREEBANK)
    parser.add_argument("--every", type=int, default=1, metavar="N")
    arguments = parser.parse_args()
    main(require_data(arguments.treebank), arguments.every)
