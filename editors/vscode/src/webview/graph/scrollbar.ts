/** A scroll bar for the picture, which is moved by a transform and so has no native ones. */

import { element } from "../dom";
import type { Camera } from "./camera";
import type { Bounds } from "./geometry";

const SIDES = {
  x: { start: "left", end: "right", size: "width" },
  y: { start: "top", end: "bottom", size: "height" },
} as const;

/** A thumb that shows which part of the graph is visible along one axis, and can be dragged. */
export class Scrollbar {
  readonly thumb: HTMLElement;
  /** The visible fraction of the room that the graph and the view take together. */
  private fraction = 1;

  constructor(
    private readonly axis: "x" | "y",
    private readonly camera: Camera,
  ) {
    const thumb = (this.thumb = element("div", { className: `scrollbar ${axis}`, hidden: true }));
    thumb.onmousedown = (event) => event.stopPropagation();
    thumb.onpointerdown = (down) => {
      const { fraction } = this;
      let last = down[axis];
      thumb.setPointerCapture(down.pointerId);
      thumb.onpointermove = (move) => {
        const shift = (last - move[axis]) / fraction;
        last = move[axis];
        camera.panBy(axis === "x" ? shift : 0, axis === "y" ? shift : 0);
      };
    };
    thumb.onlostpointercapture = () => (thumb.onpointermove = null);
  }

  update(graph: Bounds): void {
    const { start, end, size } = SIDES[this.axis];
    const { visible } = this.camera;
    const first = Math.min(graph[start], visible[start]);
    const length = Math.max(graph[end], visible[end]) - first;
    this.fraction = (visible[end] - visible[start]) / length;
    this.thumb.hidden = !(this.fraction < 1) && !this.thumb.onpointermove;
    this.thumb.style[start] = `${(100 * (visible[start] - first)) / length}%`;
    this.thumb.style[size] = `${100 * this.fraction}%`;
  }
}
