"""Measure how well a learnt language guesses unknown words and judges agreement.

    python benchmarks/rules_accuracy.py [TREEBANK.conllu]

This is five-fold cross-validation: each fold is tested with the lexicon that `grammar-ls learn`
makes from the other four. The folds are contiguous, so that they have few articles in common.
"""

import os
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path

import conllu
from measuring import require_data

import grammar_ls

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("GRAMMAR_LS_SHARED", ROOT.parent / "shared"))
TREEBANK = SHARED / "slovak" / "sk_snk-ud-dev.conllu"
AGREEMENT = ROOT / "examples" / "slovak" / "learnt" / "agreement.xml"

FOLDS = 5
AGREEMENT_FEATURES = ("Case", "Number", "Gender")


def learn_language(sentences, folder):
    """Learn a lexicon from these sentences into the folder's `sk.xml`, and load that."""
    (folder / "part.conllu").write_text(
        "".join(sentence.serialize() for sentence in sentences), "utf-8"
    )
    command = [sys.executable, "-m", "grammar_ls", "learn", "part.conllu", "-o", "sk.xml"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return grammar_ls.load(folder / "sk.xml", start="NP")


def full_tag(category, features):
    """Return a word's category together with its case, number and gender."""
    return (category, *((features or {}).get(name) for name in AGREEMENT_FEATURES))


def gold_tag(word):
    """Return the full tag that the treebank gives a word."""
    return full_tag(word["upos"], word["feats"])


def score_guesses(language, training, test, counts):
    """Add to `counts` how often the tags of the test fold's unknown words are guessed right.

    The baseline ranks tags by their frequency with the word's longest ending seen in training.
    """
    known_forms = {word["form"].lower() for sentence in training for word in sentence}
    tags_by_ending = defaultdict(Counter)
    training_words = (word for sentence in training for word in sentence)
    for form, tag in {(word["form"].lower(), gold_tag(word)) for word in training_words}:
        for index in range(len(form) + 1):
            tags_by_ending[form[index:]][tag] += 1

    for word in (word for sentence in test for word in sentence):
        form, gold = word["form"], gold_tag(word)
        if form in known_forms or not (form.isalpha() and form.islower()):
            continue
        analyses = language.analyze(form)["results"]
        longest_ending = next(
            form[index:] for index in range(len(form) + 1) if form[index:] in tags_by_ending
        )
        guesses = {
            "grammar-ls": [
                full_tag(analysis["category"], analysis["attributes"]) for analysis in analyses
            ],
            "longest known ending": sorted(
                tags_by_ending[longest_ending],
                key=lambda tag: (-tags_by_ending[longest_ending][tag], str(tag)),
            ),
        }
        for name, tags in guesses.items():
            tags = list(dict.fromkeys(tags))
            counts[name].update(
                words=1,
                category=tags[0][0] == gold[0],
                first=tags[0] == gold,
                three=gold in tags[:3],
            )


def find_adjective_noun_pairs(sentences):
    """Yield each adjective that directly precedes the noun it modifies, with that noun."""
    for sentence in sentences:
        for adjective, noun in pairwise(sentence):
            is_pair = (adjective["upos"], noun["upos"]) == ("ADJ", "NOUN")
            if is_pair and adjective["deprel"] == "amod" and adjective["head"] == noun["id"]:
                yield adjective, noun


def make_clashing_form_picker(sentences):
    """Return a function that picks a form of an adjective that cannot agree with a given noun.

    A form cannot agree if, in the whole treebank, no adjective with its last two letters shares a
    tag with any occurrence of the noun's form. The function returns None if there is no such form.
    """
    forms, tags = defaultdict(set), defaultdict(set)
    for word in (word for sentence in sentences for word in sentence):
        form = word["form"].lower()
        if word["upos"] == "ADJ":
            forms[word["lemma"]].add(form)
            tags["ADJ", form[-2:]].add(gold_tag(word)[1:])
        tags[word["upos"], form].add(gold_tag(word)[1:])
    rng = random.Random(0)

    def pick_clashing_form(adjective, noun):
        noun_tags = tags["NOUN", noun["form"].lower()]
        clashing = [
            form
            for form in sorted(forms[adjective["lemma"]])
            if not tags["ADJ", form[-2:]] & noun_tags
        ]
        return rng.choice(clashing) if clashing else None

    return pick_clashing_form


def score_agreement(language, test, pick_clashing_form, counts):
    """Add to `counts` how many real pairs are accepted, and how many clashing ones rejected."""
    for adjective, noun in find_adjective_noun_pairs(test):
        counts.update(
            pairs=1, accepted=language.run(f"{adjective['form']} {noun['form']}").accepted
        )
        if form := pick_clashing_form(adjective, noun):
            counts.update(clashing=1, rejected=not language.run(f"{form} {noun['form']}").accepted)


def main(treebank):
    sentences = conllu.parse(Path(treebank).read_text("utf-8"))
    pick_clashing_form = make_clashing_form_picker(sentences)
    guesses, agreement = defaultdict(Counter), defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "sk.xml").write_bytes(AGREEMENT.read_bytes())
        for fold in range(FOLDS):
            start, end = (len(sentences) * edge // FOLDS for edge in (fold, fold + 1))
            training, test = sentences[:start] + sentences[end:], sentences[start:end]
            language = learn_language(training, folder)
            score_guesses(language, training, test, guesses)
            score_agreement(language, test, pick_clashing_form, agreement["from the other folds"])
        language = learn_language(sentences, folder)
        score_agreement(
            language, sentences, pick_clashing_form, agreement["from the whole treebank"]
        )

    print(f"{'unknown lower-case words':26}   words  category  full tag     in top 3")
    for name, counts in guesses.items():
        shares = [counts[key] / counts["words"] for key in ("category", "first", "three")]
        print(f"{name:26} {counts['words']:7,} {shares[0]:9.1%} {shares[1]:9.1%} {shares[2]:12.1%}")
    print(f"\n{'lexicon':26}   pairs  accepted  clashing     rejected")
    for name, counts in agreement.items():
        print(
            f"{name:26} {counts['pairs']:7,} {counts['accepted'] / counts['pairs']:9.1%} "
            f"{counts['clashing']:9,} {counts['rejected'] / counts['clashing']:12.1%}"
        )


if __name__ == "__main__":
    main(require_data(Path(sys.argv[1]) if len(sys.argv) > 1 else TREEBANK))
