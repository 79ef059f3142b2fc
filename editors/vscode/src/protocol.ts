/** What the server's commands take and give, and what passes to and from the webviews. */

interface Position {
  line: number;
  character: number;
}

/** A stretch of the input, in code points from 0. */
export interface Match {
  start: number;
  end: number;
  output: string;
  rewritten?: string;
  slots?: unknown;
}

export interface Analysis {
  tree: string;
  annotated: string;
}

export interface Outcome<Result = Match | Analysis> {
  input: string;
  accepted: boolean;
  truncated: boolean;
  results: Result[];
  unknown?: string[];
}

export interface ConcordanceLine extends Match {
  range: { start: Position; end: Position };
  before: string;
  matched: string;
  after: string;
}

export interface Verdict {
  path: string;
  /** From 1. */
  line: number;
  sentence: string;
  starred: boolean;
  expected: string[] | null;
  accepted: boolean;
  results: string[];
  failure: string | null;
}

export interface Summary {
  passed: number;
  failed: number;
  errors: string[];
  sentences: Verdict[];
}

interface Reading {
  category: string;
  attributes: Record<string, string>;
  lemma: string | null;
  probability: number;
  source: string;
}

/** The files that a command wrote, beside its statistics. */
export type Written = { files: string[] } & Record<string, unknown>;

export interface Commands {
  run(given: {
    sentences?: string[];
    file?: string;
    options?: Record<string, string>;
    live?: boolean;
    concordance?: boolean;
  }): Outcome[];
  test(given: { live: boolean }): Summary;
  compile(given: { output?: string }): Written;
  convert(given: { output: string }): Written;
  ["new"](given: { kind: string }): Written;
  generate(given: { tree: string }): { sentences: string[]; truncated: boolean };
  analyze(given: { words: string[] }): { input: string; results: Reading[] }[];
}

export interface Draft {
  text: string;
  /** Each line is an input, and not the whole text. */
  byLine: boolean;
}

/** What matches a prefix of the match that was clicked. */
export interface Prefixes {
  input: string;
  clicked: Match;
  matches: Match[];
  truncated: boolean;
}

export type ToPlayground =
  | { kind: "draft"; draft: Draft }
  | { kind: "outcomes"; outcomes: Outcome[] }
  | ({ kind: "prefixes" } & Prefixes)
  | { kind: "failure"; message: string };

export type FromPlayground =
  | { kind: "ready" }
  | { kind: "typed"; draft: Draft }
  | { kind: "clicked"; input: string; match: Match };

export type ToConcordance = Outcome<ConcordanceLine>;

export type FromConcordance =
  { kind: "ready" } | { kind: "clicked"; range: ConcordanceLine["range"] };
