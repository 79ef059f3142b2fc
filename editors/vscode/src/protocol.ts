/** What the server's commands take and give, and what passes to and from the webviews. */

export interface Position {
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
  reasons?: Reason[];
}

export interface Reason {
  message: string;
  path: string | null;
  line: number | null;
}

interface Difference {
  input: string;
  old: Outcome;
  new: Outcome;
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
  generate(given: { tree?: string }): {
    sentences: string[];
    truncated: boolean;
    note: string | null;
  };
  explain(given: { sentence: string }): {
    accepted: boolean;
    expected: string[];
    reasons: Reason[];
  };
  diff(given: object): { differences: Difference[]; exact: boolean; truncated: boolean };
  draw(given: Partial<View> & { live: boolean }): Drawing;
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

export interface Drawing {
  svg: string;
  /** Which gestures the file takes. */
  editable: "graph" | "tree" | "expression" | null;
  operators: string[];
}

export interface View {
  sentence: string;
  automaton: boolean;
}

export type Gesture = { action: string } & Record<string, string | number | undefined>;

export type ToPicture =
  | ({ kind: "drawing" } & Drawing)
  | { kind: "stale" | "refused"; message: string }
  | { kind: "cursor"; path: string; position: Position }
  | { kind: "sentence"; sentence: string };

export type FromPicture =
  | { kind: "view"; view: View }
  | { kind: "clicked"; path: string; range: { start: Position; end: Position } }
  | { kind: "followed"; path: string }
  | { kind: "gesture"; path: string | undefined; gesture: Gesture }
  | { kind: "undo" };
