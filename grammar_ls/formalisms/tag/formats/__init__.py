"""The file formats of tree-adjoining grammars, each in a subpackage: `tag_markup`, `xmg`, `xtag`.

The other modules serve the first two, which are XML:

    recognition      finds out which format a file is in
    reader           the base class of the readers, which turn elements into the model
    parsed_document  the base class of the documents, as the checks and the editor features see it
    document         the base class with the editor features added
    inventory_cache  stores the trees and the lexicon of a large file in the user's cache
    conversion       converts XMG's files to the `<tag>` markup
"""
