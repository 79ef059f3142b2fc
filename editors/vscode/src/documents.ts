/** Which documents concern the server. It has the last word; this only keeps others' files quiet. */

import { Range, type TextDocument } from "vscode";

export const OWN_LANGUAGES = ["scsl", "gtest", "grf", "dela", "sgml"];

/** Most files in these are somebody else's. A plain text may be an alphabet, or be proofread. */
export const SHARED_LANGUAGES = ["xml", "plaintext", "markdown"];

const XML_NAME = /\.(graph|rtn|regular|tag|rules)\.xml$/i;
const XML_ROOT = /^<(graph|rtn|REGULAR_GRAMMAR|LANGUAGE|tag|TAG|mcgrammar|grammar(?=\s*>))[\s/>]/;
const PROLOGUE = /^(\s|<!--[^]*?-->|<[?!][^>]*>)*/;
const HEAD = new Range(0, 0, 100, 0);

/** Whether it looks like a grammar or a test file. */
export function isRunnable(document: TextDocument): boolean {
  if (document.uri.scheme !== "file") return false;
  if (!["xml", "sgml"].includes(document.languageId)) {
    return ["scsl", "gtest", "grf"].includes(document.languageId);
  }
  const body = document.getText(HEAD).replace(PROLOGUE, "");
  return XML_NAME.test(document.fileName) || XML_ROOT.test(body);
}

export function needsServer(document: TextDocument): boolean {
  // Hunspell's dictionaries have the same extension as Unitex's, and begin with their size.
  const isDictionary = document.languageId === "dela" && !/^\d+\s*$/.test(document.lineAt(0).text);
  return isRunnable(document) || (isDictionary && document.uri.scheme === "file");
}
