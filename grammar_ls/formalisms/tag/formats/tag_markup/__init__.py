"""The `<tag>` markup of Issac (1998), "A Standard Representation Framework for TAG".

A grammar is one file, in the paper's SGML or in XML. The schema `tag.xsd` defines the elements,
which include a lexicon in addition to those of the paper.

    syntax      the SGML dialect
    reader      reads one tree or one word
    contents    collects all the families, trees and words of a file
    document    the document classes
    writer      writes grammars and parses as XML
    semantics_reader, semantics_writer
                read and write frames, literals and the type hierarchy
    conversion  converts between XML and SGML
"""
