/**
 * The keyboard in the graph editor. Tab goes from box to box, Ctrl with an arrow moves the focus
 * without the selection, Space selects, and an arrow nudges. The other keys run named actions.
 */

import type { Box, Point } from "../../graph/protocol";
import type { Action, Actions } from "./actions";
import { inReadingOrder, neighbor } from "./arrangement";
import type { Editor } from "./editor";
import { InputQueue, isTextInput } from "./inputQueue";
import type { Mouse } from "./mouse";

const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const [NUDGE, LARGE_NUDGE, PAN_STEP] = [1, 10, 60];
const MODIFIERS = ["Shift", "Control", "Alt", "Meta"];

/** Returns the name of a key press, as `Action.keys` writes it. */
export function shortcutOf(event: KeyboardEvent): string {
  let key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  // On a Cyrillic or Arabic keyboard, a letter is known by its place.
  if (/^[^\p{ASCII}]$/u.test(key)) key = /^Key(\w)$/.exec(event.code)?.[1] ?? key;
  // Shift is a part of typing a sign such as "+", and not a modifier of it.
  const hasShift = event.shiftKey && /^\w/.test(key) && !/^\d$/.test(key);
  const hasCommand = event.ctrlKey || event.metaKey;
  return [hasCommand && "Ctrl", event.altKey && "Alt", hasShift && "Shift", key]
    .filter(Boolean)
    .join("+");
}

export class Keyboard {
  private readonly byShortcut = new Map<string, Action>();

  constructor(
    private readonly editor: Editor,
    private readonly actions: Actions,
    private readonly mouse: Mouse,
    extraActions: Action[],
  ) {
    const all = [
      ...Object.values<Action>({ ...actions.listed, ...actions.unlisted }),
      ...extraActions,
    ];
    for (const action of all) for (const key of action.keys) this.byShortcut.set(key, action);

    new InputQueue(editor, (event) => this.isOwn(event));

    // VS Code listens on the window, so a key that is handled here never reaches it.
    document.addEventListener("keydown", (event) => {
      if (!this.handle(event)) return;
      event.preventDefault();
      event.stopPropagation();
    });
    document.addEventListener("keyup", ({ key }) => {
      if (key in ARROWS && !mouse.cancelDrag) editor.release();
    });
    // These come from the Edit menu.
    for (const name of ["cut", "copy", "paste"] as const) {
      document.addEventListener(name, ({ target }) => {
        if (!isTextInput(target) && !hasSelectedMessage()) actions.run(actions.listed[name]);
      });
    }
  }

  /** Returns whether a key is for the graph editor, and not one of VS Code's shortcuts. */
  private isOwn(event: KeyboardEvent): boolean {
    if (MODIFIERS.includes(event.key)) return false;
    const shortcut = shortcutOf(event);
    return (
      this.byShortcut.has(shortcut) || event.key in ARROWS || !/^(Ctrl|Alt)\+|\bF\d/.test(shortcut)
    );
  }

  /** Handles a key press, and returns whether it was one of the editor's. */
  private handle(event: KeyboardEvent): boolean {
    const { editor, actions } = this;
    if (MODIFIERS.includes(event.key)) return false;
    const shortcut = shortcutOf(event);
    const action = this.byShortcut.get(shortcut);
    const isInPicture = event.target === editor.canvas || event.target === document.body;
    if (shortcut === "Ctrl+C" && hasSelectedMessage()) return false;
    const isGlobal =
      action === actions.unlisted.save ||
      (!isTextInput(event.target) && shortcut.startsWith("Ctrl+"));
    if (this.mouse.cancelDrag) {
      if (shortcut === "Escape") this.mouse.cancelDrag();
      return true;
    }

    editor.tooltip.hide();
    if (!event.repeat) editor.release();
    if (isInPicture && this.navigate(event, shortcut)) return true;
    if (!action || !(isInPicture || isGlobal)) return false;
    actions.run(action);
    return true;
  }

  /** Handles the keys that move the focus or the selection, and returns whether this is one. */
  private navigate(event: KeyboardEvent, shortcut: string): boolean {
    const { state, model } = this.editor;
    const arrow = event.altKey ? undefined : ARROWS[event.key];
    const isLinking = state.linking === "keyboard";
    const cursor = model.boxes.get(state.cursor ?? "");
    let isHandled = true;

    if (shortcut === "Tab" || shortcut === "Shift+Tab") {
      // After the last box the focus leaves the picture, which must not trap it.
      const next = this.nextBox(event.shiftKey ? -1 : 1);
      if (next) this.moveCursor(next, !isLinking);
      else state.select([]);
      isHandled = next !== undefined;
    } else if (shortcut === "Home" || shortcut === "End") {
      this.moveCursor(inReadingOrder(model).at(shortcut === "Home" ? 0 : -1), !isLinking);
    } else if (arrow && (isLinking || shortcut.startsWith("Ctrl+"))) {
      this.moveCursor(cursor ? neighbor(model, cursor, arrow) : inReadingOrder(model)[0], false);
    } else if (arrow) {
      this.nudge(arrow, event.shiftKey ? LARGE_NUDGE : NUDGE);
    } else if (isLinking && event.key === "Enter") {
      this.finishLink(event.shiftKey);
    } else if (event.key === " ") {
      if (cursor) state.toggle(cursor.id);
    } else if (shortcut === "Escape") {
      state.select(isLinking ? state.selection : []);
    } else {
      return false;
    }
    this.editor.render();
    return isHandled;
  }

  /** Returns the box after or before the focus. While a link is being made, the order is a circle. */
  private nextBox(direction: number): Box | undefined {
    const { model, state, selected } = this.editor;
    const boxes = inReadingOrder(model);
    const index = selected.length ? boxes.findIndex(({ id }) => id === state.cursor) : -1;
    return state.linking === "keyboard"
      ? boxes.at((index + direction) % boxes.length)
      : boxes[index + direction];
  }

  private moveCursor(box: Box | undefined, selects: boolean): void {
    const { state, model, camera } = this.editor;
    if (!box) return;
    if (selects) state.select([box.id]);
    state.cursor = box.id;
    if (state.linking === "keyboard") state.tether = { boxes: [...state.selection], other: box.id };
    camera.reveal(model.boundsOf(box));
  }

  /** Moves the selection, or else the view. All that one press of a key moves is one undo step. */
  private nudge({ x, y }: Point, distance: number): void {
    const { editor } = this;
    const boxes = editor.isEditable ? editor.selected : [];
    if (boxes.length) editor.hold(editor.shift(boxes, { x: x * distance, y: y * distance }));
    else editor.camera.panBy(-x * PAN_STEP, -y * PAN_STEP);
  }

  private finishLink(isReversed: boolean): void {
    const { editor } = this;
    const { selection, cursor = "" } = editor.state;
    const gesture = isReversed
      ? editor.toggleLinks([cursor], selection)
      : editor.toggleLinks(selection, [cursor]);
    editor.state.select([cursor]);
    if (gesture) editor.perform(gesture);
  }
}

/** Returns whether the user has selected text in a message, which is then what Copy copies. */
function hasSelectedMessage(): boolean {
  return !!getSelection()?.toString() && !!document.activeElement?.matches(".banner");
}
