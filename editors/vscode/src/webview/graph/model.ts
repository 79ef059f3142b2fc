/**
 * The graph as the user sees it: the boxes that the server last sent, with the effect of the
 * gestures that it has not confirmed yet. So the picture never waits for the server.
 */

import type {
  Box,
  BoxKey,
  Figure,
  GraphGesture,
  Placement,
  Point,
  Scene,
} from "../../graph/protocol";
import type { Bounds, Port } from "./geometry";

// These match the server's drawing, so that a box hardly changes when its real figure arrives.
export const FONT_SIZE = 12;
export const CHARACTER_WIDTH = 7.32;
export const LINE_HEIGHT = 16;
const PADDING = 4;
const ARROW_WIDTH = 11;

/** The boxes by their keys. Their coordinates are the file's, which `scale` stretches. */
export class GraphModel {
  boxes = new Map<BoxKey, Box>();
  isRightToLeft = false;
  /** Chosen when the graph is opened, and then kept, so that no edit rescales the picture. */
  scale: Point | undefined;
  private confirmed: Box[] = [];
  private readonly pending = new Map<number, GraphGesture>();
  private preview: GraphGesture | undefined;

  /** Takes the server's boxes. One that has no coordinates in the file stays where it was. */
  confirm(scene: Scene): void {
    const previous = new Map(this.confirmed.map((box) => [box.id, box]));
    this.confirmed = scene.boxes.flatMap((box) => {
      if (typeof box === "string") return previous.get(box) ?? [];
      const old = previous.get(box.id);
      return !box.isPlaced && old?.isPlaced === false ? { ...box, x: old.x, y: old.y } : box;
    });
    this.isRightToLeft = scene.isRightToLeft;
    this.scale ??= scene.scale;
    this.rebuild();
  }

  /** Shows the effect of a gesture that has been sent as the request with this serial number. */
  expect(serial: number, gesture: GraphGesture): void {
    this.pending.set(serial, gesture);
    this.rebuild();
  }

  /** Forgets a request that has ended, and returns its gesture. */
  settle(serial: number): GraphGesture | undefined {
    const gesture = this.pending.get(serial);
    if (this.pending.delete(serial)) this.rebuild();
    return gesture;
  }

  /** Shows the effect of a gesture that is still being made, such as a drag, or stops showing it. */
  setPreview(gesture: GraphGesture | undefined): void {
    this.preview = gesture;
    this.rebuild();
  }

  get direction(): number {
    return this.isRightToLeft ? -1 : 1;
  }

  /** Returns the boxes that have these keys and still exist. */
  get(keys: Iterable<BoxKey>): Box[] {
    return [...keys].flatMap((key) => this.boxes.get(key) ?? []);
  }

  /** Returns the suggested coordinates of the boxes that have none in the file. */
  unplaced(): Placement[] {
    const boxes = [...this.boxes.values()].filter((box) => !box.isPlaced);
    return boxes.map(({ id, x, y }) => ({ id, x, y }));
  }

  toPicture({ x, y }: Point): Point {
    return { x: x * (this.scale?.x ?? 1), y: y * (this.scale?.y ?? 1) };
  }

  toFile({ x, y }: Point): Point {
    return { x: Math.round(x / (this.scale?.x ?? 1)), y: Math.round(y / (this.scale?.y ?? 1)) };
  }

  /** Returns the rectangle that a box takes in the picture, without its caption. */
  boundsOf(box: Box): Bounds {
    const { x, y } = this.toPicture(box);
    const { width, height } = box.figure;
    return { left: x, right: x + width, top: y - height / 2, bottom: y + height / 2 };
  }

  /** Returns the rectangle that a box takes together with its caption. */
  extentOf(box: Box): Bounds {
    const bounds = this.boundsOf(box);
    const caption = box.figure.hasCaption ? box.figure.labels.at(-1) : undefined;
    if (!caption) return bounds;
    const right = Math.max(bounds.right, bounds.left + caption.text.length * CHARACTER_WIDTH);
    return { ...bounds, right, bottom: bounds.bottom + LINE_HEIGHT };
  }

  portOf(box: Box, side: "entry" | "exit"): Port {
    const { left, right, top, bottom } = this.boundsOf(box);
    const x = (side === "exit") === this.isRightToLeft ? left : right;
    return { x, y: (top + bottom) / 2, top, bottom: this.extentOf(box).bottom };
  }

  private rebuild(): void {
    this.boxes = new Map(this.confirmed.map((box) => [box.id, box]));
    for (const gesture of this.pending.values()) this.predict(gesture);
    if (this.preview) this.predict(this.preview);
  }

  /** Applies those effects of a gesture that need no knowledge of the notation. */
  private predict(gesture: GraphGesture): void {
    const update = (keys: BoxKey[], change: (box: Box) => Partial<Box>) => {
      for (const box of this.get(keys)) this.boxes.set(box.id, { ...box, ...change(box) });
    };
    const link = (sources: BoxKey[], added: BoxKey[]) =>
      update(sources, ({ targets }) => ({ targets: [...new Set([...targets, ...added])] }));

    for (const { id, x, y } of gesture.positions ?? [])
      update([id], () => ({ x, y, isPlaced: true }));
    switch (gesture.action) {
      case "add": {
        const { key: id, x, y, content } = gesture;
        const figure = provisionalFigure(content);
        this.boxes.set(id, {
          id,
          x,
          y,
          content,
          figure,
          targets: [],
          isPlaced: true,
          isInitial: false,
        });
        link(gesture.from, [id]);
        break;
      }
      case "type":
        update(gesture.id, () => ({
          content: gesture.content,
          figure: provisionalFigure(gesture.content),
        }));
        break;
      case "delete":
        for (const key of gesture.id) this.boxes.delete(key);
        break;
      case "link":
        link(gesture.id, gesture.to);
        break;
      case "unlink":
        update(gesture.id, ({ targets }) => ({
          targets: targets.filter((key) => !gesture.to.includes(key)),
        }));
    }
  }
}

export function isFinal(box: Box): boolean {
  return box.figure.shape === "final";
}

/** Returns a plain frame around typed text, to show until the server has drawn the box. */
function provisionalFigure(content: string): Figure {
  const lines = content.split("\n");
  const inner = Math.max(...lines.map((line) => line.length)) * CHARACTER_WIDTH + 2 * PADDING;
  const height = lines.length * LINE_HEIGHT + 2;
  const labels = lines.map((text, row) => {
    const y = (row + 0.5) * LINE_HEIGHT + 1 - height / 2;
    return { text, x: PADDING, y, className: "label", size: FONT_SIZE, isCentered: false };
  });
  const paths = [{ className: "frame provisional", d: `M0 ${-height / 2}h${inner}v${height}H0Z` }];
  return { shape: "box", width: inner + ARROW_WIDTH, height, hasCaption: false, paths, labels };
}
