/**
 * The types that the graph editor exchanges with the server and with its webview.
 *
 * A box is a node of a graph. The server names boxes by ids, which in a `.grf` are line numbers and
 * so change when a box is deleted. The webview names them by keys, which never change.
 */

import type { Match, Position, Range, RunResult } from "../protocol";

export type BoxKey = string;

export interface Point {
  x: number;
  y: number;
}

/** The drawing of a box, whose origin is the middle of its left side. */
export interface Figure {
  shape: "box" | "final" | "variable" | "mark" | "comment";
  width: number;
  height: number;
  hasCaption: boolean;
  /** `link` is the file of the subgraph that a row calls. */
  paths: { className: string; d: string; link?: string }[];
  labels: (Point & { text: string; className: string; size: number; isCentered: boolean })[];
}

/** A box, with its coordinates in the file. */
export interface Box extends Point {
  id: string;
  /** False if the file gives no coordinates, so that these are only suggested. */
  isPlaced: boolean;
  isInitial: boolean;
  /** The text to edit, with a line for each alternative, or null if it cannot be edited. */
  content: string | null;
  targets: string[];
  figure: Figure;
}

/** The result of `grammarLs.layout`. */
export interface Layout {
  boxes: (Box & { range: Range | null })[];
  isRightToLeft: boolean;
  isBlank: boolean;
  /** How much to stretch the coordinates so that boxes do not overlap, if that was asked for. */
  scale?: Point;
  version: number | null;
}

/**
 * A layout as the webview gets it: every id has been replaced by a key, and a box that is the same
 * as in the previous scene is given only by its key.
 */
export type Scene = Pick<Layout, "isRightToLeft" | "scale"> & { boxes: (Box | BoxKey)[] };

/** The result of `grammarLs.contentHelp`. Offsets count code points. */
export interface ContentHelp {
  hover: string | null;
  completions: { start: number; end: number; items: { label: string; detail: string }[] } | null;
}

export interface MatchSpan {
  start: number;
  end: number;
}

export type FilePosition = Position & { path: string };

/** The result of `grammarLs.trace`. A walk lists the boxes of one run through one graph. */
export interface Trace {
  walks: FilePosition[][];
  /** Each match has the indexes of its walks, of which some are missing if it is `truncated`. */
  matches: (MatchSpan & { walks: number[]; truncated?: true })[];
  stops: (FilePosition & { message: string })[];
  outcome?: RunResult<Match>;
}

export type Placement = Point & { id: BoxKey };

export type Surrounding =
  "variable" | "outputVariable" | "context" | "negativeContext" | "leftContext" | "morphology";

/** The arguments of `grammarLs.edit`, with keys for ids. `key` is the key of the box to be added. */
export type GraphGesture = { positions?: Placement[] } & (
  | ({ action: "add"; key: BoxKey; content: string; from: BoxKey[] } & Point)
  | { action: "move" }
  | { action: "delete"; id: BoxKey[] }
  | { action: "link" | "unlink"; id: BoxKey[]; to: BoxKey[] }
  | { action: "type"; id: BoxKey[]; content: string }
  | { action: "surround"; id: BoxKey[]; with: Surrounding; name: string; right: number }
  | { action: "extract"; id: BoxKey[]; name: string }
  | ({ action: "paste" } & Point)
);

/** A sentence for the graph's test file, which must be rejected if it is starred. */
export interface NewTest {
  sentence: string;
  starred?: boolean;
  results?: string[];
}

/** Something that the user asks for. Requests are carried out one by one, in order. */
export type Request =
  | { kind: "gesture"; gesture: GraphGesture }
  | { kind: "copy"; id: BoxKey[]; positions: Placement[]; cut: BoxKey[] }
  | { kind: "undo" | "redo" | "save" | "test" | "concordance" | "back" }
  | { kind: "openText"; box?: BoxKey }
  | { kind: "openSubgraph"; path: string }
  | { kind: "applyFix"; index: number }
  | { kind: "addTest"; test: NewTest };

/** The questions that the webview can ask, which change nothing, and their answers. */
export interface Queries {
  contentHelp(args: { content: string; cursor: number }): ContentHelp;
  /** Returns Markdown with a box's example phrases and test sentences. */
  describe(args: { box: BoxKey }): string;
  /** Returns the titles of the quick fixes of a box, or else of the file as a whole. */
  fixes(args: { box?: BoxKey }): string[];
}

/** A diagnostic. One that is on no box is about the file as a whole. */
export interface Problem {
  box?: BoxKey;
  severity: "error" | "warning" | "info" | "untested";
  message: string;
}

/** The boxes of this graph that a sentence or a match passes through. */
export interface LitPath {
  /** Each walk ends just before the final box. */
  walks: BoxKey[][];
  stop?: BoxKey;
  summary: string;
  outcome?: RunResult<Match>;
}

/** How many of the matches in a corpus pass through each box. */
export interface MatchCounts {
  byBox: Record<BoxKey, number>;
  total: number;
  /** How many matches have more paths than were followed, so that the counts may be too low. */
  partlyTraced: number;
  corpus: string;
  /** Whether the grammar has been edited since the matches were counted. */
  isOutdated: boolean;
}

/** The end of a request: the keys of the boxes that it added, or why it failed. */
export interface Completion {
  serial: number;
  added: BoxKey[];
  error?: string;
}

/**
 * A message from the extension to the graph editor's webview. A path is brought into view only if it
 * `isJustChosen` by the user, and not when an edit has changed it.
 */
export type ToGraph =
  | { kind: "update"; scene?: Scene; completion?: Completion }
  | { kind: "broken"; message: string }
  | { kind: "problems"; problems: Problem[] }
  | {
      kind: "path";
      source: "sentence" | "corpus";
      path: LitPath | undefined;
      isJustChosen?: boolean;
    }
  | { kind: "counts"; counts: MatchCounts | undefined }
  | { kind: "caller"; name: string | undefined }
  | { kind: "cursor"; box: BoxKey }
  | { kind: "sentence"; sentence: string }
  | { kind: "answer"; serial: number; answer: unknown };

/** A message from the graph editor's webview to the extension. */
export type FromGraph =
  | { kind: "ready" }
  | { kind: "request"; serial: number; request: Request }
  | { kind: "query"; serial: number; name: keyof Queries; args: unknown }
  | { kind: "sentence"; sentence: string };
