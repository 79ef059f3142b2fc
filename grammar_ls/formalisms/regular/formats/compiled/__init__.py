"""The four formats in which a compiled grammar is stored. Each has a version, and holds no code.

* `records` converts a compiled grammar to and from plain dictionaries and lists, called a record.
* `binary_format` is the record as compressed JSON. `database` keeps the same bytes in a table.
* `xml_format` is the record as XML.
* `text_format` is AT&T text, which other finite-state tools can read. `att` has its syntax,
  `att_files` reads the files of any tool, and `att_alphabets` harmonises their wildcard labels.
* `dispatch` detects a file's format and calls the right reader or writer.
* `export` decides where a compiled grammar is written, and in which format.
"""
