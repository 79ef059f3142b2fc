/** Gives each box of a graph a key, which stays the same while the graph is edited. */

import type { Position, Range } from "../protocol";
import type { Box, BoxKey, GraphGesture, Layout, Placement, Scene } from "./protocol";

type LaidOutBox = Layout["boxes"][number];

/** The ways to recognise a box after an unknown change, the most reliable first. */
const SIGNATURES: ((box: Box) => string)[] = [
  ({ content, x, y }) => JSON.stringify([content, x, y]),
  ({ x, y }) => JSON.stringify([x, y]),
  ({ content }) => JSON.stringify(content),
];

let keyCount = 0;
const newKey = (): BoxKey => `box${keyCount++}`;

const comparePositions = (a: Position, b: Position) => a.line - b.line || a.character - b.character;

/** One layout of a graph, with the key of each of its boxes. */
export class BoxIndex {
  private readonly boxByKey = new Map<BoxKey, LaidOutBox>();

  /** The boxes with keys in place of ids, and without the ranges, which most edits change. */
  private readonly keyedBoxes = new Map<BoxKey, Box>();

  private constructor(
    readonly layout: Layout,
    /** The key of each box, in the layout's order. */
    readonly keys: BoxKey[],
  ) {
    for (const [index, box] of layout.boxes.entries()) this.boxByKey.set(keys[index] ?? "", box);
    const keyById = new Map([...this.boxByKey].map(([key, { id }]) => [id, key]));
    for (const [key, box] of this.boxByKey) {
      const { x, y, isPlaced, isInitial, content, figure } = box;
      const targets = box.targets.flatMap((id) => keyById.get(id) ?? []);
      this.keyedBoxes.set(key, { id: key, x, y, isPlaced, isInitial, content, figure, targets });
    }
  }

  static of(layout: Layout): BoxIndex {
    return new BoxIndex(layout, layout.boxes.map(newKey));
  }

  /** Returns the index after a gesture, which keeps the order of boxes and puts new ones last. */
  afterGesture(layout: Layout, gesture: GraphGesture): BoxIndex {
    const removes = gesture.action === "delete" || gesture.action === "extract";
    const removed = new Set(removes ? gesture.id : []);
    const keys = this.keys.filter((key) => !removed.has(key));
    if (gesture.action === "add") keys.push(gesture.key);
    while (keys.length < layout.boxes.length) keys.push(newKey());
    return new BoxIndex(layout, keys);
  }

  /** Returns the index after any other change, such as an undo, by looking for similar boxes. */
  afterOtherChange(layout: Layout): BoxIndex {
    const keys: (BoxKey | undefined)[] = layout.boxes.map(() => undefined);
    const unmatched = new Map(this.boxByKey);
    for (const signatureOf of SIGNATURES) {
      const candidates = new Map<string, BoxKey[]>();
      for (const [key, box] of unmatched) {
        const signature = signatureOf(box);
        candidates.set(signature, [...(candidates.get(signature) ?? []), key]);
      }
      for (const [index, box] of layout.boxes.entries()) {
        const key = (keys[index] ??= candidates.get(signatureOf(box))?.shift());
        if (key) unmatched.delete(key);
      }
    }
    return new BoxIndex(
      layout,
      keys.map((key) => key ?? newKey()),
    );
  }

  /** Returns the scene for a webview that shows the boxes of `previous`, or else none. */
  toScene(previous: BoxIndex | undefined): Scene {
    const boxes = [...this.keyedBoxes.values()].map((box) =>
      JSON.stringify(box) === JSON.stringify(previous?.keyedBoxes.get(box.id)) ? box.id : box,
    );
    return { boxes, isRightToLeft: this.layout.isRightToLeft, scale: this.layout.scale };
  }

  /** Returns the arguments of a command, with the server's ids in place of keys. */
  withIds<Args extends object>(args: Args): Args {
    const idOf = (key: BoxKey) => {
      const box = this.boxByKey.get(key);
      if (!box) throw new Error("That box is no longer in the graph.");
      return box.id;
    };
    const { id, to, from, positions } = args as Partial<Record<"id" | "to" | "from", BoxKey[]>> & {
      positions?: Placement[];
    };
    return {
      ...args,
      id: id?.map(idOf),
      to: to?.map(idOf),
      from: from?.map(idOf),
      positions: positions?.map((placement) => ({ ...placement, id: idOf(placement.id) })),
    };
  }

  has(key: BoxKey): boolean {
    return this.boxByKey.has(key);
  }

  /** Returns whether a box calls the subgraph in a file. */
  calls(key: BoxKey, path: string | undefined): boolean {
    return this.boxByKey.get(key)?.figure.paths.some(({ link }) => link && link === path) ?? false;
  }

  rangeOf(key: BoxKey): Range | undefined {
    return this.boxByKey.get(key)?.range ?? undefined;
  }

  /** Returns the box whose text contains a position. Where two boxes touch, it is the second. */
  boxAt(position: Position): BoxKey | undefined {
    const index = this.layout.boxes.findLastIndex(
      ({ range }) =>
        range &&
        comparePositions(range.start, position) <= 0 &&
        comparePositions(position, range.end) <= 0,
    );
    return this.keys[index];
  }
}
