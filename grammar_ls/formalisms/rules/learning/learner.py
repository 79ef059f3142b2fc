"""The command `learn`: updating a grammar of inflectional rules from treebanks and texts.

A treebank gives lexical entries, suffixes and paradigms. Texts give word counts, which are added up
in a store, a database that several runs of `learn` can share. Counted words that the lexicon lacks
are then assigned to paradigms, which messages call binding them.

The learnt XML elements have the attribute `learnt`. Learning again replaces them, and leaves alone
everything that a person wrote.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Progress
from grammar_ls.databases import SQLITE
from grammar_ls.errors import FileError, UsageError
from grammar_ls.formalisms.rules.learning.output import FROM_TEXTS, FROM_TREEBANK, LearntFile
from grammar_ls.formalisms.rules.learning.paradigm_assignment import assign_paradigms
from grammar_ls.formalisms.rules.learning.sources import SourceReader
from grammar_ls.formalisms.rules.learning.store import WordStore
from grammar_ls.formalisms.rules.learning.treebank import learn_from_treebank
from grammar_ls.formalisms.rules.model.grammar import RulesModel
from grammar_ls.formalisms.rules.runtime.morphology.analyzer import MorphologicalAnalyzer


def learn(
    sources: Sequence[str],
    output: Path | None,
    files: Files,
    store_url: str | None,
    max_pages: int,
    progress: Progress,
) -> Export:
    """Learn from files, folders and URLs, and return the new contents of `output`.

    The word counts of texts are pooled in the store at `store_url`, or else in a temporary one.
    Without `output`, the counts are only added to the store.
    """
    learnt_file = LearntFile(output, files) if output else None
    reader = SourceReader(files, max_pages, progress)
    with TemporaryDirectory(prefix="grammar-ls-") as folder:
        store = WordStore(store_url or f"{SQLITE}{Path(folder, 'own.db')}")
        for page in reader.read(sources):
            store.add(page)
        stored = store.word_frequencies() if store_url or reader.page_count else None
    if stored is None and not sources:
        raise FileError(f"{store.display_name}: there is no store here to learn from")

    # Without any text, what was learnt from texts before is kept.
    has_texts, frequencies = stored is not None, stored or []
    summary = {}
    if store_url or has_texts:
        summary = {"pages": reader.page_count, "words seen": len(frequencies)}
    if learnt_file is None:
        if reader.treebank_words or reader.grammars:
            raise UsageError(
                "a store holds only the word counts of texts; "
                "give -o OUT.xml to learn from a treebank or a language"
            )
        return Export({}, summary, reader.notes)

    for document in reader.grammars:
        learnt_file.include(document)
    if reader.treebank_words:
        treebank_model = learn_from_treebank(reader.treebank_words)
        learnt_file.set_learnt(FROM_TREEBANK, treebank_model)
        summary |= {
            "entries": len(treebank_model.entries),
            "suffixes": len(treebank_model.suffixes),
            "paradigms": len(treebank_model.paradigms),
        }
    if has_texts:
        model = learnt_file.model_without(FROM_TEXTS)
        model = replace(model, statistics=[*model.statistics, *frequencies])
        entries = assign_paradigms({word for word, _ in frequencies}, MorphologicalAnalyzer(model))
        learnt_file.set_learnt(FROM_TEXTS, RulesModel(entries=entries, statistics=frequencies))
        summary["words bound"] = len(entries)
        if not model.paradigms:
            reader.notes.append(
                "no word was bound to a paradigm, since there are no paradigms; "
                "give a treebank or a language as a source too"
            )
    contents = learnt_file.serialize()
    return Export(contents, summary, reader.notes, overwritable=learnt_file.overwritable_paths)
