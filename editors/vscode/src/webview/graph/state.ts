/** What the graph editor shows on top of the graph: the selection, and the server's findings. */

import type { BoxKey, LitPath, MatchCounts, Point, Problem } from "../../graph/protocol";
import type { Bounds } from "./geometry";

export interface Edge {
  source: BoxKey;
  target: BoxKey;
}

/** A transition that the user is about to make, between some boxes and a box or a free point. */
export interface Tether {
  boxes: BoxKey[];
  other: BoxKey | Point;
  /** Whether it leads into `boxes`, and not out of them. */
  isReversed?: boolean;
}

export class EditorState {
  selection = new Set<BoxKey>();
  selectedEdge: Edge | undefined;
  /** The box that has the keyboard's focus. It need not be selected. */
  cursor: BoxKey | undefined;
  /**
   * How the target of a transition from the selection is being chosen, if it is. As in Unitex, a
   * selection that was made with the mouse is linked to the box that is clicked next.
   */
  linking: "click" | "keyboard" | undefined;
  tether: Tether | undefined;
  rubberBand: Bounds | undefined;

  problems: Problem[] = [];
  counts: MatchCounts | undefined;
  readonly paths: Partial<Record<"sentence" | "corpus", LitPath>> = {};
  /** Which of `paths` the user asked for last. */
  pathSource: "sentence" | "corpus" = "sentence";

  get path(): LitPath | undefined {
    return this.paths[this.pathSource] ?? this.paths.sentence;
  }

  select(keys: Iterable<BoxKey>, linking?: "click"): void {
    this.selection = new Set(keys);
    this.cursor = [...this.selection].at(-1) ?? this.cursor;
    this.linking = this.selection.size ? linking : undefined;
    this.selectedEdge = this.tether = undefined;
  }

  /** Adds a box to the selection, or removes it. */
  toggle(key: BoxKey, linking?: "click"): void {
    const others = [...this.selection].filter((other) => other !== key);
    this.select(this.selection.has(key) ? others : [...others, key], linking);
    this.cursor = key;
  }

  problemsOf(key: BoxKey | undefined): Problem[] {
    return this.problems.filter(({ box }) => box === key);
  }
}
