/** The types of the server's commands, and of the messages to and from the webviews. */

import type { ContentHelp, Layout, NewTest, Trace } from "./graph/protocol";
import type { WorkspaceEdit } from "vscode-languageserver-types";

/** A position in a document, as in the Language Server Protocol. Both numbers count from 0. */
export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

/** A span of the input that a grammar matched. Its offsets count code points from 0. */
export interface Match {
  start: number;
  end: number;
  output: string;
  rewritten?: string;
  slots?: unknown;
}

/** A parse tree in Penn bracket notation. `annotated` also has the nodes' features. */
export interface Parse {
  tree: string;
  annotated: string;
  /** The meaning on one line, if the grammar computes one. `frames` and `formulas` are its parts. */
  semantics?: string;
  frames?: Frame[];
  formulas?: string[];
  warning?: string;
}

/** A typed feature structure. A node that has occurred before has only its `id`. */
export interface Frame {
  id: number;
  types?: string[];
  attributes?: Record<string, Frame | string>;
}

/** The result of running a grammar on one input. */
export interface RunResult<Result = Match | Parse> {
  input: string;
  accepted: boolean;
  truncated: boolean;
  results: Result[];
  /** The words of the input that the grammar does not know. */
  unknown?: string[];
}

/** A match in a corpus, with its range in the file and the text on either side of it. */
export interface ConcordanceLine extends Match {
  range: Range;
  before: string;
  matched: string;
  after: string;
  /** How the match differs from the baseline, the earlier search that edits are compared with. */
  change: "gained" | "lost" | "";
}

/** An option that decides which matches are found or how they are written. */
export interface SearchMode {
  name: string;
  help: string;
  value: string;
  choices: string[];
}

/** The user's choices for a concordance. The server has a default for each. */
export interface ConcordanceView {
  options?: Record<string, string>;
  sort?: string;
  changesOnly?: boolean;
  /** How many lines to list. */
  lines?: number;
}

export interface ConcordanceRequest extends ConcordanceView {
  file: string;
  live?: boolean;
  newBaseline?: boolean;
  /** A file to export the lines to. */
  output?: string;
}

/** The first lines of a concordance, with the counts of all its matches. */
export interface Concordance {
  /** A number that changes whenever the corpus has been searched again. */
  search: number;
  matches: number;
  gained: number;
  lost: number;
  truncated: boolean;
  notes: string[];
  modes: SearchMode[];
  lines: ConcordanceLine[];
  /** How many lines follow those in `lines`. */
  remaining: number;
}

/** A rule of a grammar, with the test sentences that use it. Their lines count from 1. */
export interface CoveredRule {
  name: string;
  path: string;
  range: Range;
  sentences: { line: number }[];
}

/** The result of testing one sentence of a test file. */
export interface TestResult {
  path: string;
  /** The sentence's line in the test file, counted from 1. */
  line: number;
  sentence: string;
  /** Whether the sentence is marked with `*`, which means that it must be rejected. */
  starred: boolean;
  expected: string[] | null;
  accepted: boolean;
  results: string[];
  /** Why the test failed, or null if it passed. */
  failure: string | null;
  reasons?: Reason[];
}

/** One reason why a sentence was accepted or rejected, with its place in the grammar if known. */
export interface Reason {
  message: string;
  path: string | null;
  line: number | null;
}

/** Why a sentence is accepted, or why not. */
export interface Explanation {
  accepted: boolean;
  /** The offset, in code points, of the first token that no attempt got past. */
  stoppedAt: number | null;
  /** What the grammar would have accepted there. */
  expected: string[];
  reasons: Reason[];
  truncated: boolean;
}

/** An input on which two versions of a grammar give different results. */
interface Difference {
  input: string;
  old: RunResult;
  new: RunResult;
}

/** The result of running one or more test files. */
export interface TestSummary {
  passed: number;
  failed: number;
  errors: string[];
  sentences: TestResult[];
}

/** One morphological analysis of a word. */
interface WordReading {
  category: string;
  attributes: Record<string, string>;
  lemma: string | null;
  probability: number;
  source: string;
}

/** The result of a command that writes files: their paths, and the command's statistics. */
export type WriteResult = { files: string[] } & Record<string, unknown>;

/**
 * The arguments and result of each `grammarLs.*` command. `live` marks a request that the editor
 * makes by itself as the user types, for which the server never runs a grammar's SQL queries.
 */
export interface ServerCommands {
  run(args: { sentences: string[]; options?: Record<string, string>; live?: boolean }): RunResult[];
  concordance(args: ConcordanceRequest): Concordance;
  coverage(args: object): CoveredRule[];
  test(args: { live: boolean }): TestSummary;
  compile(args: { output?: string }): WriteResult;
  convert(args: { output: string }): WriteResult;
  ["new"](args: { kind: string }): WriteResult;
  generate(args: { tree?: string }): {
    sentences: string[];
    truncated: boolean;
    note: string | null;
  };
  explain(args: { sentence: string; live?: boolean }): Explanation;
  diff(args: object): { differences: Difference[]; exact: boolean; truncated: boolean };
  draw(args: Partial<DrawOptions> & { live: boolean }): Drawing;
  edit(args: Gesture): WorkspaceEdit;
  layout(args: { scale: boolean }): Layout;
  copyBoxes(args: { id: string[] }): { text: string };
  contentHelp(args: { content: string; cursor: number }): ContentHelp;
  addTest(args: NewTest): WorkspaceEdit;
  trace(args: {
    sentence?: string;
    file?: string;
    options?: Record<string, unknown>;
    live?: boolean;
  }): Trace;
  analyze(args: { words: string[] }): { input: string; results: WordReading[] }[];
}

/** The content of the playground's text box, and how to split it into inputs. */
export interface PlaygroundInput {
  text: string;
  /** Whether each line is a separate input. Otherwise the whole text is one input. */
  byLine: boolean;
}

/** The matches that cover a prefix of the match that the user clicked. */
export interface PrefixMatches {
  input: string;
  clicked: Match;
  matches: Match[];
  truncated: boolean;
}

/** A message from the extension to the playground's webview. */
export type ToPlayground =
  | { kind: "draft"; draft: PlaygroundInput }
  | { kind: "results"; runResults: RunResult[] }
  | { kind: "explanation"; input: string; explanation: Explanation }
  | ({ kind: "prefixes" } & PrefixMatches)
  | { kind: "error"; message: string };

/** A message from the playground's webview to the extension. */
export type FromPlayground =
  | { kind: "ready" }
  | { kind: "inputChanged"; draft: PlaygroundInput }
  | { kind: "clicked"; input: string; match: Match }
  | { kind: "openReason"; path: string; line: number };

/** A message from the extension to the concordance's webview. */
export type ToConcordance =
  | { kind: "searching" }
  | { kind: "concordance"; concordance: Concordance }
  | { kind: "error"; message: string };

/** A message from the concordance's webview to the extension. */
export type FromConcordance =
  | { kind: "ready" }
  | { kind: "newBaseline" }
  | { kind: "export" }
  | { kind: "viewChanged"; view: ConcordanceView }
  | { kind: "selected" | "clicked" | "opened"; line: ConcordanceLine };

/** A picture of a grammar, with what is needed to edit it. */
export interface Drawing {
  svg: string;
  /** The kind of structure that gestures edit, or null if the picture is read-only. */
  editable: "graph" | "tree" | "expression" | null;
  /** The operators that can be applied to a node of a regular expression. */
  operators: string[];
}

/** What to draw: a sentence to trace, and whether to show an expression's automaton instead. */
export interface DrawOptions {
  sentence: string;
  automaton: boolean;
}

/** An edit made in a picture, such as moving a box, which the server turns into a text edit. */
export type Gesture = { action: string } & Record<string, unknown>;

/**
 * A message from the extension to the picture's webview. "stale" means that redrawing failed, and
 * "error" that another request, such as a gesture, failed.
 */
export type ToPicture =
  | ({ kind: "drawing" } & Drawing)
  | { kind: "stale" | "error"; message: string }
  | { kind: "cursor"; path: string; position: Position }
  | { kind: "sentence"; sentence: string };

/** A message from the picture's webview to the extension. */
export type FromPicture =
  | { kind: "view"; view: DrawOptions }
  | { kind: "clicked"; path: string; range: Range }
  | { kind: "openGraph"; path: string }
  | { kind: "gesture"; path: string | undefined; gesture: Gesture }
  | { kind: "undo" };
