/**
 * Guesses which documents are grammars. The server makes the final decision. These checks only keep
 * unrelated files from starting the server or getting the extension's buttons.
 */

import { Range, type TextDocument } from "vscode";

/** The ids of the languages that this extension contributes. */
export const GRAMMAR_LANGUAGES = ["scsl", "gtest", "grf", "cassys", "dela", "sgml"];

/**
 * The ids of general-purpose languages in which only some files concern the server. An XML file may
 * be a grammar, and a plain text may be a Unitex alphabet or a text to proofread.
 */
export const GENERIC_LANGUAGES = ["xml", "plaintext", "markdown"];

/** The schemes of the documents that the server gets. Others, such as git's, are copies of files. */
export const SERVED_SCHEMES = ["file", "untitled"];

const GRAMMAR_FILE_NAME = /\.(graph|rtn|regular|tag|rules)\.xml$/i;
const GRAMMAR_ROOT_ELEMENT =
  /^<(graph|rtn|REGULAR_GRAMMAR|LANGUAGE|tag|TAG|mcgrammar|grammar(?=\s*>))[\s/>]/;
const XML_PROLOG = /^(\s|<!--[^]*?-->|<[?!][^>]*>)*/;
const FIRST_LINES = new Range(0, 0, 100, 0);

/** Returns whether a document looks like a grammar or a test file. */
export function isRunnable(document: TextDocument): boolean {
  return document.uri.scheme === "file" && looksRunnable(document);
}

function looksRunnable(document: TextDocument): boolean {
  if (!["xml", "sgml"].includes(document.languageId)) {
    return ["scsl", "gtest", "grf", "cassys"].includes(document.languageId);
  }
  return GRAMMAR_FILE_NAME.test(document.fileName) || GRAMMAR_ROOT_ELEMENT.test(xmlBody(document));
}

/** Returns whether a document looks like one graph of boxes, which the graph editor can show. */
export function isGraph(document: TextDocument): boolean {
  if (document.languageId !== "xml") return document.languageId === "grf";
  return /\.graph\.xml$/i.test(document.fileName) || /^<graph[\s/>]/.test(xmlBody(document));
}

/** Returns the beginning of an XML document, from its root element on. */
function xmlBody(document: TextDocument): string {
  return document.getText(FIRST_LINES).replace(XML_PROLOG, "");
}

/** Returns whether opening or saving this document should start the server. */
export function needsServer(document: TextDocument): boolean {
  // Hunspell dictionaries also end in .dic, but their first line is the number of entries.
  const isDictionary = document.languageId === "dela" && !/^\d+\s*$/.test(document.lineAt(0).text);
  return SERVED_SCHEMES.includes(document.uri.scheme) && (looksRunnable(document) || isDictionary);
}
