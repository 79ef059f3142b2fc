/**
 * The toolbar above the picture, and the status line and the messages below it. None of them ever
 * changes the picture's size, so that it stays still.
 */

import { formatCount, matchedText } from "../../format";
import type { NewTest } from "../../graph/protocol";
import { button, element } from "../dom";
import type { Action, Actions } from "./actions";
import type { Editor } from "./editor";
import { savedState, saveState, send } from "./host";
import { shortcutOf } from "./keyboard";
import type { MenuItem } from "./popups";
import { undoTyping } from "./textField";

/** A failure may arrive in the middle of the next gestures, which must not dismiss it unread. */
const MIN_FAILURE_MS = 5000;

const HINTS = {
  typing:
    "Enter confirms · Shift+Enter or + adds an alternative · / starts the output · : calls a subgraph · Tab completes",
  click:
    "Click another box to link or unlink it · Shift-click links the other way · Ctrl-click selects more · Esc deselects",
  keyboard:
    "Choose a box with Tab or the arrows · Enter links or unlinks it · Shift+Enter links the other way · Esc cancels",
  selection: "Enter edits · N adds a box after it · L links · arrows nudge · ? lists all actions",
  edge: "Delete removes this transition",
  nothing:
    "Double-click to add or edit a box · drag from a box's tip to link it · Tab selects · ? lists all actions",
};

export class Toolbar {
  private readonly sentence = element("input", {
    ariaLabel: "Sentence",
    placeholder: "Type a sentence to see its path",
    dir: "auto",
    spellcheck: false,
  });
  private readonly buttons = new Map<HTMLButtonElement, Action>();
  private readonly backButton: HTMLButtonElement;
  readonly root: HTMLElement;
  readonly focusSentence: Action = {
    label: "Try a sentence",
    keys: ["T"],
    run: () => this.sentence.select(),
  };
  private readonly addTest: Action = {
    label: "Add the sentence to the tests",
    keys: [],
    isEnabled: () => this.sentence.value.trim() !== "",
    run: (at) => this.editor.showMenu(this.testChoices(), at),
  };

  constructor(
    private readonly editor: Editor,
    private readonly actions: Actions,
  ) {
    const { listed, unlisted } = actions;
    this.backButton = this.button("", unlisted.back);
    const group = (className: string, ...children: HTMLElement[]) =>
      element("div", { className }, children);
    this.root = element("header", { role: "toolbar" }, [
      this.backButton,
      group(
        "editing",
        this.button("New box", listed.add),
        this.button("Surround", listed.surround),
        this.button("Extract", listed.extract),
        this.button("Align", listed.align),
      ),
      this.sentence,
      group(
        "running",
        this.button("Add test", this.addTest),
        this.button("Test", unlisted.test),
        this.button("Corpus", unlisted.corpus),
      ),
      group(
        "zoom",
        this.button("−", unlisted.zoomOut),
        this.button("Fit", listed.fit),
        this.button("+", unlisted.zoomIn),
      ),
      this.button("⋯", unlisted.menu),
    ]);
    this.setCaller(undefined);
    this.sentence.oninput = () => this.setSentence(this.sentence.value);
    this.sentence.onkeydown = (event) => this.handleKey(event);
  }

  restore(): void {
    this.setSentence(savedState().sentence ?? "");
  }

  setSentence(sentence: string): void {
    if (this.sentence.value !== sentence) this.sentence.value = sentence;
    this.editor.state.pathSource = "sentence";
    saveState({ sentence });
    send({ kind: "sentence", sentence });
    this.render();
  }

  setCaller(name: string | undefined): void {
    Object.assign(this.backButton, { hidden: !name, textContent: `← ${name ?? ""}` });
  }

  render(): void {
    for (const [control, action] of this.buttons)
      control.disabled = !(action.isEnabled?.() ?? true);
  }

  private button(text: string, action: Action): HTMLButtonElement {
    const control = button(text, () => {
      this.editor.focus();
      this.actions.run(action, below(control));
    });
    control.title = action.keys[0] ? `${action.label} (${action.keys[0]})` : action.label;
    this.buttons.set(control, action);
    return control;
  }

  private handleKey(event: KeyboardEvent): void {
    const shortcut = event.isComposing ? "" : shortcutOf(event);
    if (shortcut === "Escape") this.editor.focus();
    else if (shortcut === "Enter") this.actions.run(this.addTest, below(this.sentence));
    else if (!undoTyping(shortcut)) return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** Returns the tests that can be made of the sentence. One keeps the results that it has now. */
  private testChoices(): MenuItem[] {
    const sentence = this.sentence.value.trim();
    const choice = (label: string, test: Partial<NewTest>) => ({
      label,
      run: () => void this.editor.request({ kind: "addTest", test: { sentence, ...test } }),
    });
    const outcome = this.editor.state.paths.sentence?.outcome;
    const matches = outcome?.input === sentence && !outcome.truncated ? outcome.results : [];
    const results = matches.map((match) => match.output || matchedText(sentence, match));
    return [
      choice("It must be accepted", {}),
      choice("It must be rejected", { starred: true }),
      ...(results.length ? [choice(`It must give ${results.join(", ")}`, { results })] : []),
    ];
  }
}

export class StatusBar {
  private readonly text = element("span", { role: "status" });
  private readonly problemButton = button("", () => this.showNextProblem());
  readonly root = element("footer", {}, [this.text, this.problemButton]);
  private readonly message = element("p", {});
  private readonly choices = element("div", {});
  readonly banner = element(
    "div",
    { className: "banner", role: "alert", tabIndex: -1, hidden: true },
    [this.message, this.choices],
  );
  private isBroken = false;
  private shownAt = 0;
  readonly nextProblem: Action = {
    label: "Go to the next problem",
    keys: ["F8"],
    run: () => this.showNextProblem(),
  };

  constructor(
    private readonly editor: Editor,
    private readonly actions: Actions,
  ) {
    // A failure stays until the user does something else.
    const dismiss = (event: Event) => {
      if (this.isBroken || this.banner.contains(event.target as Node)) return;
      const isEscape = event instanceof KeyboardEvent && event.key === "Escape";
      if (isEscape || performance.now() - this.shownAt > MIN_FAILURE_MS) this.banner.hidden = true;
    };
    for (const name of ["mousedown", "keydown"]) document.addEventListener(name, dismiss, true);
  }

  /** Shows why the file cannot be drawn, until `render` finds that it can. */
  showBroken(message: string): void {
    this.isBroken = true;
    this.show(
      message,
      button("Open as text", () => this.actions.run(this.actions.listed.openText)),
    );
  }

  showFailure(message: string): void {
    if (!this.isBroken) this.show(message);
  }

  render(): void {
    const { state, isEditable } = this.editor;
    if (this.isBroken && isEditable) {
      this.isBroken = false;
      this.banner.hidden = true;
    }
    const { text, className } = this.status();
    if (this.text.textContent !== text)
      Object.assign(this.text, { textContent: text, title: text });
    this.text.className = className;

    const problems = this.problems();
    this.problemButton.hidden = !problems.length || !isEditable;
    this.problemButton.textContent = formatCount(problems.length, "problem");
    this.problemButton.className = state.problems.some(({ severity }) => severity === "error")
      ? "error"
      : "warning";
  }

  private show(message: string, ...choices: HTMLElement[]): void {
    this.message.textContent = message;
    this.choices.replaceChildren(...choices);
    this.banner.hidden = false;
    this.shownAt = performance.now();
  }

  private problems() {
    return this.editor.state.problems.filter(
      ({ severity }) => severity === "error" || severity === "warning",
    );
  }

  private status(): { text: string; className: string } {
    const { state, field, selected, isEditable } = this.editor;
    const hint = (text: string) => ({ text, className: "hint" });
    if (!isEditable) return hint(this.isBroken ? "" : "Loading…");
    if (field.isOpen) return hint(HINTS.typing);
    if (state.linking === "keyboard") return hint(HINTS.keyboard);
    const [problem] = selected.length === 1 ? state.problemsOf(selected[0]?.id) : [];
    const isTyping = document.activeElement instanceof HTMLInputElement;
    if (problem && !isTyping)
      return { text: `${problem.message} (Ctrl+. for fixes)`, className: problem.severity };
    if (state.path)
      return {
        text: state.path.summary,
        className: state.path.walks.length ? "accepted" : "error",
      };
    if (selected.length) return hint(state.linking ? HINTS.click : HINTS.selection);
    return hint(state.selectedEdge ? HINTS.edge : HINTS.nothing);
  }

  /** Selects the next box that has a problem, and lists its problems with their fixes. */
  private showNextProblem(): void {
    const { editor } = this;
    const places = [...new Set(this.problems().map(({ box }) => box))];
    if (!places.length) return;
    const box = places[(places.indexOf(editor.selected[0]?.id) + 1) % places.length];
    editor.state.select(box ? [box] : []);
    editor.revealAny(box ? [box] : []);
    editor.render();
    this.actions.showFixes(box);
  }
}

function below(control: HTMLElement) {
  const { left, bottom } = control.getBoundingClientRect();
  return { x: left, y: bottom };
}
