/** Finds the boxes that diagnostics and traces are about. Both give only positions in the text. */

import * as vscode from "vscode";
import { formatOutput, formatSummary, matchedText } from "../format";
import type { BoxIndex } from "./boxIndex";
import type { BoxKey, FilePosition, LitPath, MatchSpan, Problem, Trace } from "./protocol";

const SEVERITIES = ["error", "warning", "info", "info"] as const;

/** Returns the server's diagnostics of a graph, each with the box that it is on. */
export function findProblems(uri: vscode.Uri, index: BoxIndex): Problem[] {
  // An empty file is an error to Unitex, but here it is the start of a new graph.
  const diagnostics = index.layout.isBlank ? [] : vscode.languages.getDiagnostics(uri);
  return diagnostics
    .filter(({ source }) => source === "grammar-ls")
    .map(({ range, code, severity, message }) => ({
      box: index.boxAt(range.start),
      severity: code === "untested" ? "untested" : SEVERITIES[severity],
      message,
    }));
}

function truncationNote(matches: Trace["matches"]): string {
  return matches.some(({ truncated }) => truncated) ? " (Too many paths to light them all.)" : "";
}

/** The part of a trace that lies in one graph. */
export class GraphTrace {
  /** The boxes of each walk of the trace. A walk through another graph has none. */
  private readonly walks: BoxKey[][];
  private readonly stop: BoxKey | undefined;

  constructor(
    readonly trace: Trace,
    uri: vscode.Uri,
    index: BoxIndex,
  ) {
    const isHere = ({ path }: FilePosition) => vscode.Uri.file(path).fsPath === uri.fsPath;
    const boxesAt = (positions: FilePosition[]) =>
      positions.filter(isHere).flatMap((position) => index.boxAt(position) ?? []);
    this.walks = trace.walks.map(boxesAt);
    // A sentence that stops inside a subgraph stops here at a box that calls it.
    const stops = boxesAt(trace.stops);
    const callers = stops.filter((box) => index.calls(box, trace.stops[0]?.path));
    const isNearestHere = trace.stops.slice(0, 1).some(isHere);
    this.stop = isNearestHere ? stops[0] : (callers[0] ?? stops[0]);
  }

  /** Returns the paths of a sentence's matches, or the box at which the sentence stops. */
  sentencePath(): LitPath {
    const { matches, stops, outcome } = this.trace;
    const results = outcome?.results.map(
      (match) => formatOutput(match) || matchedText(outcome.input, match),
    );
    const detail = stops[0]?.message ?? results?.join("  ·  ");
    const summary = [outcome && formatSummary(outcome), detail].filter(Boolean).join(": ");
    return {
      walks: this.walksOf(matches),
      stop: this.stop,
      summary: summary + truncationNote(matches),
      outcome,
    };
  }

  /** Returns the path of the match that has a span. */
  matchPath({ start, end }: MatchSpan): LitPath {
    const matches = this.trace.matches.filter(
      (match) => match.start === start && match.end === end,
    );
    const walks = this.walksOf(matches);
    const summary = walks.length
      ? "The path of the match that is selected in the concordance."
      : "The match that is selected in the concordance does not pass through this graph.";
    return { walks, summary: summary + truncationNote(matches) };
  }

  /** Returns how many matches pass through each box, or `undefined` if none enters this graph. */
  countMatches(): Record<BoxKey, number> | undefined {
    if (!this.walks.some((walk) => walk.length)) return undefined;
    const counts: Record<BoxKey, number> = {};
    for (const match of this.trace.matches) {
      for (const box of new Set(this.walksOf([match]).flat())) counts[box] = (counts[box] ?? 0) + 1;
    }
    return counts;
  }

  private walksOf(matches: Trace["matches"]): BoxKey[][] {
    const indexes = new Set(matches.flatMap((match) => match.walks));
    return [...indexes].map((index) => this.walks[index] ?? []).filter((walk) => walk.length);
  }
}
