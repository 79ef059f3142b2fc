"""Builders of small language folders with inflection graphs."""

import grammar_ls
from tests.support import grf

ALPHABET = "".join(f"{letter.upper()}{letter}\n" for letter in "abcdefghijklmnopqrstuvwxyzàéè")
MORPHOLOGY = (
    "French\n<CATEGORIES>\nNb : s, p\nGen: m, f\n<CLASSES>\nnoun: (Nb,<var>),(Gen,<fixed>)\n"
)
EQUIVALENCES = "French\ns: Nb=s\np : Nb = p\nm:Gen=m\nf:Gen=f\n"


def paradigm(*contents):
    """Return a `.grf` with a path for each content. The first of these boxes is box 3."""
    return grf(("<E>", *range(3, 3 + len(contents))), *((content, 1) for content in contents))


NOUN = paradigm("<E>/:s", "s/:p")


def write_language(project, **graphs):
    """Make the project a language folder that has these inflection graphs."""
    project.write("Alphabet.txt", ALPHABET)
    for name, graph in graphs.items():
        project.write(f"Inflection/{name}.grf", graph)


def write_compound_language(project, **graphs):
    """Write a language folder that also has a feminine noun `N1` and an adjective `A1`."""
    adjective = paradigm("<E>/:ms", "s/:mp", "e/:fs", "es/:fp")
    write_language(project, N1=paradigm("<E>/:fs", "s/:fp"), A1=adjective, **graphs)
    project.write("Inflection/Morphology.txt", MORPHOLOGY)
    project.write("Inflection/Equivalences.txt", EQUIVALENCES)


def inflect(project, entries):
    """Inflect a dictionary that must give no warnings, and return the sorted lines."""
    written = grammar_ls.inflect(project.write("words.dic", entries), "out.dic")
    assert written.notes == []
    return sorted(project.read("out.dic").splitlines())


def forms(project, graph, lemma, **options):
    """Run a lemma through an inflection graph, and return the sorted results."""
    write_language(project, N1=graph)
    outcome = grammar_ls.load("Inflection/N1.grf", **options).run(lemma)
    assert outcome.accepted == bool(outcome.results)
    return sorted(result.output for result in outcome.results)
