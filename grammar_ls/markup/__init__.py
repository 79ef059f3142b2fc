"""An incremental, error-tolerant XML parser, and editor features driven by an XML Schema.

The syntax tree is a lossless red-green tree, as in Roslyn and rust-analyzer's rowan: immutable
green nodes without positions, and red nodes that wrap them and add positions and parents. Every
text has a tree, even a file that is half typed. A format, in this package, is one of the XML file
formats in which grammars are written.

* Parsing: `tokens` is the lexer, `tree` the green tree, `parser` builds it, and `nodes` is the red
  tree through which formats read it. `values` decodes text and attribute values, `entities` reads
  the entities that a file declares, and `dialect` describes formats that are not strictly XML.
* Checking: `well_formedness` reports syntax errors, and `validation` schema errors, which lxml
  finds in a `validation_copy`. `schema` and `content_model` say what an XSD allows.
* Editor features: `bindings` indexes the names that a file defines and uses, `completion` offers
  what the schema allows, `formatting` indents, and `editing` makes small structural edits.
* `document` combines all of these in `MarkupDocument`, the base class of every XML format.
* `root_info` helps to recognise a file's format, and `writing` serialises new files.
"""
