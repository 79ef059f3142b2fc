/** The field that opens in the picture, to type a box's content or the name of something new. */

import type { ContentHelp, Point } from "../../graph/protocol";
import { element } from "../dom";
import type { Editor } from "./editor";
import { ask } from "./host";
import { shortcutOf } from "./keyboard";
import { placeInWindow, renderMarkdown } from "./popups";

const MAX_SUGGESTIONS = 50;

export interface FieldOptions {
  label: string;
  value: string;
  /** Whether the value is selected at first. Otherwise the cursor is at its end. */
  isSelected?: boolean;
  placeholder: string;
  /** Returns where the middle of the field's left side is in the window. */
  anchor: () => Point;
  /** Whether it holds a box's content, which may have several lines and gets the server's help. */
  isContent: boolean;
  /** Takes the text. `isConfirmed` is false if the user left the field without pressing Enter. */
  commit(text: string, isConfirmed: boolean): void;
}

/**
 * A text field with suggestions. Leaving it in any way but Escape commits its text, so nothing that
 * was typed is lost. Tab waits for the suggestions, and takes one. Enter takes one only if the user
 * has moved into the list. So what a key does never depends on how fast the server answers.
 */
export class TextField {
  private readonly input = element("textarea", {
    spellcheck: false,
    dir: "auto",
    wrap: "off",
    rows: 1,
  });
  private readonly list = element("div", { role: "listbox", ariaLabel: "Suggestions" });
  private readonly explanation = element("div", { className: "explanation" });
  private readonly helpPopup = element("div", { className: "popup help" }, [
    this.list,
    this.explanation,
  ]);
  private options: FieldOptions | undefined;
  /** The whole text after each suggestion, split at the cursor. */
  private suggestions: { before: string; after: string }[] = [];
  private chosen: number | undefined;
  private latestHelp = Promise.resolve();

  constructor(private readonly editor: Pick<Editor, "focus" | "waitFor">) {
    const { input } = this;
    input.className = "field";
    input.onblur = () => this.commit();
    input.onkeydown = (event) => this.handleKey(event);
    input.oninput = () => this.requestHelp(true);
    input.onmouseup = () => this.requestHelp(false);
    input.onkeyup = ({ key }) => {
      if (["ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) this.requestHelp(false);
    };
    this.helpPopup.onmousedown = (event) => event.preventDefault(); // Keep the focus in the field.
  }

  get isOpen(): boolean {
    return this.options !== undefined;
  }

  open(options: FieldOptions): void {
    this.commit();
    this.options = options;
    const { label, value, placeholder, isSelected } = options;
    document.body.append(Object.assign(this.input, { ariaLabel: label, value, placeholder }));
    this.reposition();
    this.input.focus({ preventScroll: true });
    this.input.setSelectionRange(isSelected ? 0 : value.length, value.length);
  }

  reposition(): void {
    if (!this.options) return;
    const { x, y } = this.options.anchor();
    placeInWindow(this.input, { x, y: y - this.input.offsetHeight / 2 });
    const { left, top, bottom } = this.input.getBoundingClientRect();
    const height = this.helpPopup.offsetHeight;
    const fitsBelow = bottom + height < innerHeight || height > top;
    placeInWindow(this.helpPopup, { x: left, y: fitsBelow ? bottom : top - height });
  }

  commit(isConfirmed = false): void {
    this.close()?.commit(this.input.value, isConfirmed);
  }

  private close(): FieldOptions | undefined {
    const { options } = this;
    if (!options) return undefined;
    this.options = undefined;
    this.showHelp(undefined, false);
    // If the user has moved the focus elsewhere, it must stay there.
    if (document.activeElement === this.input && document.hasFocus()) this.editor.focus();
    this.input.remove();
    return options;
  }

  private handleKey(event: KeyboardEvent): void {
    if (event.isComposing) return;
    const { key, shiftKey } = event;
    const shortcut = shortcutOf(event);
    const count = this.suggestions.length;
    if (key === "Enter" && this.chosen !== undefined) this.accept(this.chosen);
    else if (key === "Enter" && !(shiftKey && this.options?.isContent)) this.commit(true);
    else if (key === "Escape" && count) this.showHelp(undefined, false);
    else if (key === "Escape") this.close();
    else if (key === "Tab")
      this.editor.waitFor(this.latestHelp.then(() => this.accept(this.chosen ?? 0)));
    else if (key === "ArrowDown" && count) this.choose(((this.chosen ?? -1) + 1) % count);
    else if (key === "ArrowUp" && count) this.choose(((this.chosen ?? 0) + count - 1) % count);
    else if (shortcut === "Ctrl+ ") this.requestHelp(true);
    else if (!undoTyping(shortcut)) {
      if (shortcut === "Ctrl+W") this.commit();
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  private requestHelp(suggests: boolean): void {
    const { options, input } = this;
    const { value, selectionStart } = input;
    this.suggestions = [];
    this.chosen = undefined;
    this.reposition();
    if (!options?.isContent) return;
    const cursor = Array.from(value.slice(0, selectionStart)).length;
    this.latestHelp = ask("contentHelp", { content: value, cursor }).then((help) => {
      const isCurrent = input.value === value && input.selectionStart === selectionStart;
      if (options === this.options && isCurrent) this.showHelp(help, suggests);
    });
  }

  private showHelp(help: ContentHelp | undefined, suggests: boolean): void {
    const { start = 0, end = 0, items = [] } = (suggests ? help?.completions : undefined) ?? {};
    const characters = Array.from(this.input.value);
    const [head, tail] = [characters.slice(0, start).join(""), characters.slice(end).join("")];
    const typed = this.input.value.slice(head.length, this.input.selectionStart).toLowerCase();
    const rank = (label: string) => label.toLowerCase().indexOf(typed);
    const offered = items
      .filter(({ label }) => rank(label) >= 0 && head + label + tail !== this.input.value)
      .sort((a, b) => rank(a.label) - rank(b.label))
      .slice(0, MAX_SUGGESTIONS);

    this.suggestions = offered.map(({ label }) => ({ before: head + label, after: tail }));
    this.chosen = undefined;
    this.list.replaceChildren(
      ...offered.map(({ label, detail }, index) =>
        element("div", { role: "option", onclick: () => this.accept(index) }, [
          element("code", {}, [label]),
          element("span", {}, [detail.replaceAll("`", "")]),
        ]),
      ),
    );
    this.explanation.replaceChildren(...renderMarkdown(offered.length ? "" : (help?.hover ?? "")));
    if (offered.length || help?.hover) document.body.append(this.helpPopup);
    else this.helpPopup.remove();
    this.reposition();
  }

  private choose(index: number): void {
    this.chosen = index;
    for (const [at, row] of Array.from(this.list.children).entries()) {
      row.classList.toggle("active", at === index);
      if (at === index) row.scrollIntoView({ block: "nearest" });
    }
  }

  private accept(index: number): void {
    const suggestion = this.suggestions[index];
    if (!suggestion) return;
    const { before, after } = suggestion;
    this.input.value = before + after;
    this.input.setSelectionRange(before.length, before.length);
    this.showHelp(undefined, false);
    this.requestHelp(false);
  }
}

/**
 * Undoes or redoes typing in the focused field if a shortcut asks for that, and returns whether it
 * does. VS Code would apply these keys to the graph.
 */
export function undoTyping(shortcut: string): boolean {
  if (!["Ctrl+Z", "Ctrl+Y", "Ctrl+Shift+Z"].includes(shortcut)) return false;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Nothing else reaches a field's history.
  document.execCommand(shortcut === "Ctrl+Z" ? "undo" : "redo");
  return true;
}
