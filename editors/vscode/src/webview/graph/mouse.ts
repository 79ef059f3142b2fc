/**
 * The mouse in the graph editor. It follows Unitex: a click selects a box, a click on another box
 * links the two, Shift reverses that link, and Ctrl-click on the background makes a box.
 *
 * Nothing here depends on how long a button is held, or on a move between the press and the release.
 */

import type { Box, Point } from "../../graph/protocol";
import type { Actions } from "./actions";
import type { Editor } from "./editor";
import { between, clamp, overlap } from "./geometry";
import { CHARACTER_WIDTH, LINE_HEIGHT } from "./model";

/** The distance in pixels that the pointer must move before a click becomes a drag. */
const DRAG_THRESHOLD = 4;
/** How long a click's link is held back, in case the click is the first of a double click. */
const DOUBLE_CLICK_MS = 500;
const [LEFT_BUTTON, MIDDLE_BUTTON] = [0, 1];

/** What a drag does as the pointer moves to a point of the picture, and when it is released. */
interface Drag {
  move(to: Point, event: MouseEvent): void;
  drop?(at: Point, event: MouseEvent): void;
}

export class Mouse {
  private linkTimer: number | undefined;
  /** Abandons the click or drag that is under way. It is set only while a button is pressed. */
  cancelDrag: (() => void) | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly actions: Actions,
  ) {
    const { canvas } = editor;
    canvas.onmousedown = (event) => this.press(event);
    canvas.onmousemove = (event) => this.hover(event);
    canvas.onmouseleave = () => {
      editor.pointer = undefined;
      editor.tooltip.hide();
    };
    canvas.oncontextmenu = (event) => this.openContextMenu(event);
  }

  private boxAt({ target }: MouseEvent): Box | undefined {
    return this.editor.model.boxes.get(closest(target, ".shape")?.id ?? "");
  }

  private press(down: MouseEvent): void {
    const { editor } = this;
    if (down.button !== LEFT_BUTTON && down.button !== MIDDLE_BUTTON) return;
    if (down.button === MIDDLE_BUTTON) down.preventDefault();
    // These are read first, since committing a field may redraw the box under the pointer.
    const pressed = {
      box: this.boxAt(down),
      target: down.target,
      isOnPort: !!closest(down.target, ".port"),
    };
    clearTimeout(this.linkTimer);
    editor.tooltip.hide();
    editor.field.commit();
    if (down.detail === 2 && pressed.box) editor.hold(undefined);
    else editor.release();

    const start = editor.camera.toPicture(down);
    let drag: Drag | undefined;
    const track = (event: MouseEvent) => {
      if (Math.hypot(event.x - down.x, event.y - down.y) > DRAG_THRESHOLD) {
        drag ??= this.beginDrag(down, start, pressed.box, pressed.isOnPort);
      }
      drag?.move(editor.camera.toPicture(event), event);
    };
    const finish = () => {
      window.onmousemove = window.onmouseup = null;
      this.cancelDrag = editor.state.rubberBand = editor.state.tether = undefined;
    };
    this.cancelDrag = () => {
      finish();
      editor.hold(undefined);
    };
    window.onmousemove = track;
    window.onmouseup = (up) => {
      track(up);
      finish();
      if (drag) drag.drop?.(editor.camera.toPicture(up), up);
      else if (editor.isEditable) this.click(down, start, pressed.box);
      editor.render();
    };
  }

  private beginDrag(down: MouseEvent, start: Point, box: Box | undefined, isOnPort: boolean): Drag {
    const { camera, isEditable } = this.editor;
    if (down.button === MIDDLE_BUTTON || !isEditable || (!box && down.altKey)) {
      return {
        move: ({ x, y }) => camera.panBy((x - start.x) * camera.zoom, (y - start.y) * camera.zoom),
      };
    }
    if (!box) return this.dragRubberBand(start, hasCommandKey(down) || down.shiftKey);
    return isOnPort ? this.dragLink(box) : this.dragBoxes(box, start);
  }

  private dragRubberBand(start: Point, isAdding: boolean): Drag {
    const { editor } = this;
    const { model, state } = editor;
    const kept = isAdding ? [...state.selection] : [];
    return {
      move(to) {
        const band = (state.rubberBand = between(start, to));
        const touched = [...model.boxes.values()].filter((box) =>
          overlap(band, model.boundsOf(box)),
        );
        state.select([...kept, ...touched.map(({ id }) => id)], "click");
        editor.render();
      },
    };
  }

  private dragBoxes(box: Box, start: Point): Drag {
    const { editor } = this;
    editor.state.select(editor.state.selection.has(box.id) ? editor.state.selection : [box.id]);
    const boxes = editor.selected;
    return {
      move(to, { shiftKey }) {
        const by = editor.model.toFile({ x: to.x - start.x, y: to.y - start.y });
        if (shiftKey) by[Math.abs(by.x) < Math.abs(by.y) ? "x" : "y"] = 0;
        editor.hold(editor.shift(boxes, by));
      },
      drop: () => editor.release(),
    };
  }

  /** Drags a transition to a box, or to the background, where it leads to a new box. */
  private dragLink(box: Box): Drag {
    const { editor } = this;
    const sources = editor.state.selection.has(box.id) ? [...editor.state.selection] : [box.id];
    return {
      move: (to, event) => {
        editor.state.tether = { boxes: sources, other: this.boxAt(event)?.id ?? to };
        editor.render();
      },
      drop: (at, event) => {
        const target = this.boxAt(event);
        editor.state.select([]);
        const gesture = target && editor.toggleLinks(sources, [target.id]);
        if (gesture) editor.perform(gesture);
        else if (closest(event.target, ".canvas")) editor.addBox(editor.model.toFile(at), sources);
      },
    };
  }

  private click(down: MouseEvent, at: Point, box: Box | undefined): void {
    const { editor } = this;
    const { state } = editor;
    const callee = closest(down.target, "[data-link]")?.dataset.link;
    if (down.button === MIDDLE_BUTTON || down.altKey) {
      if (callee) editor.request({ kind: "openSubgraph", path: callee });
    } else if (!box) {
      this.clickBackground(down, at);
    } else if (closest(down.target, ".marker")) {
      state.select([box.id]);
      this.actions.showFixes(box.id);
    } else if (hasCommandKey(down)) {
      state.toggle(box.id, "click");
    } else if (down.detail === 2) {
      editor.editBox(box);
    } else if (
      (state.linking ?? down.shiftKey) &&
      editor.selected.length &&
      !state.selection.has(box.id)
    ) {
      this.linkByClick(box, down.shiftKey);
    } else {
      state.select([box.id], "click");
    }
  }

  private linkByClick(box: Box, isReversed: boolean): void {
    const { editor } = this;
    const { selection } = editor.state;
    const gesture = isReversed
      ? editor.toggleLinks([box.id], selection)
      : editor.toggleLinks(selection, [box.id]);
    editor.state.select(gesture ? [] : [box.id], "click");
    editor.hold(gesture);
    this.linkTimer = setTimeout(() => editor.release(), DOUBLE_CLICK_MS);
  }

  private clickBackground(down: MouseEvent, at: Point): void {
    const { editor } = this;
    const { source, target } = closest(down.target, ".edge")?.dataset ?? {};
    editor.state.select([]);
    if (hasCommandKey(down) || down.detail === 2) editor.addBox(editor.model.toFile(at));
    else if (source && target) editor.state.selectedEdge = { source, target };
  }

  /** Shows the transition that a click would make, and schedules the tooltip. */
  private hover(event: MouseEvent): void {
    const { editor } = this;
    const { state, model } = editor;
    const pointer = (editor.pointer = editor.camera.toPicture(event));
    if (this.cancelDrag || editor.field.isOpen) return;
    const box = this.boxAt(event);
    if (state.linking === "click") {
      const other =
        box && !state.selection.has(box.id) && !hasCommandKey(event) ? box.id : undefined;
      if (other ?? state.tether) {
        state.tether = other
          ? { boxes: [...state.selection], other, isReversed: event.shiftKey }
          : undefined;
        editor.render();
      }
    }
    if (!box) {
      editor.tooltip.hide();
      return;
    }
    const { left, top } = model.boundsOf(box);
    const lines = (box.content ?? "").split("\n").map((line) => Array.from(line).length);
    const row = clamp(Math.floor((pointer.y - top) / LINE_HEIGHT), 0, lines.length - 1);
    const column = Math.min(
      Math.floor((pointer.x - left) / CHARACTER_WIDTH),
      (lines[row] ?? 1) - 1,
    );
    const cursor = lines.slice(0, row).reduce((offset, length) => offset + length + 1, column);
    editor.tooltip.showLater(box, cursor, { x: event.x + 8, y: event.y + 18 });
  }

  private openContextMenu(event: MouseEvent): void {
    const { editor } = this;
    event.preventDefault();
    event.stopPropagation();
    editor.release();
    const box = this.boxAt(event);
    if (box && !editor.state.selection.has(box.id)) editor.state.select([box.id]);
    editor.render();
    this.actions.showAll(
      { x: event.x, y: event.y },
      box ? undefined : editor.camera.toPicture(event),
    );
  }
}

function closest(target: EventTarget | null, selector: string): SVGElement | null {
  return target instanceof Element ? target.closest<SVGElement>(selector) : null;
}

function hasCommandKey(event: MouseEvent): boolean {
  return event.ctrlKey || event.metaKey;
}
