/** The named actions of the graph editor, which its keys, its menu and its toolbar share. */

import type { BoxKey, Point, Request, Surrounding } from "../../graph/protocol";
import { align, ALIGNMENTS, freePlace, inReadingOrder, placeAfter } from "./arrangement";
import type { Editor } from "./editor";
import { center, enclose } from "./geometry";
import { ask } from "./host";
import { isFinal } from "./model";
import type { MenuItem } from "./popups";

export interface Action {
  label: string;
  /** The keys that run it, such as "Ctrl+Shift+Z". Ctrl stands for Command on a Mac. */
  keys: string[];
  /** Whether it can be run now. By default it always can. */
  isEnabled?: () => boolean;
  /** Runs it. `at` is the place in the window for a menu that it opens. */
  run(at?: Point): void;
}

const ZOOM_STEP = 1.25;

const SURROUNDINGS: { kind: Surrounding; label: string; shortcut: string }[] = [
  { kind: "variable", label: "Variable…", shortcut: "$v( $v)" },
  { kind: "outputVariable", label: "Output variable…", shortcut: "$|v( $|v)" },
  { kind: "context", label: "Right context", shortcut: "$[ $]" },
  { kind: "negativeContext", label: "Negative right context", shortcut: "$![ $]" },
  { kind: "leftContext", label: "Left context", shortcut: "$*" },
  { kind: "morphology", label: "Morphological mode", shortcut: "$< $>" },
];

export class Actions {
  /** The point of the background at which the open menu was called up. */
  private menuPoint: Point | undefined;
  private sought = "";

  constructor(private readonly editor: Editor) {}

  private readonly canEdit = () => this.editor.isEditable;
  private readonly hasSelection = () => this.canEdit() && this.editor.selected.length > 0;
  private readonly hasInnerBoxes = () => this.canEdit() && this.innerKeys().length > 0;
  private readonly requesting = (request: Request) => () => void this.editor.request(request);

  /** The actions of the context menu, in its order. */
  readonly listed = {
    add: {
      label: "New box",
      keys: ["N", "Insert"],
      isEnabled: this.canEdit,
      run: () => this.addBox(),
    },
    edit: {
      label: "Edit the content",
      keys: ["Enter", "F2"],
      isEnabled: this.hasSelection,
      run: () => this.editor.editBox(this.currentBox()),
    },
    link: {
      label: "Link to…",
      keys: ["L"],
      isEnabled: this.hasSelection,
      run: () => this.beginLink(),
    },
    surround: {
      label: "Surround with…",
      keys: ["S"],
      isEnabled: this.hasInnerBoxes,
      run: (at) => this.showSurroundings(at),
    },
    extract: {
      label: "Extract as a subgraph…",
      keys: ["X"],
      isEnabled: this.hasInnerBoxes,
      run: () => this.extract(),
    },
    align: {
      label: "Align…",
      keys: ["A", "Ctrl+M"],
      isEnabled: () => this.canEdit() && this.editor.selected.length > 1,
      run: (at) => this.showAlignments(at),
    },
    open: {
      label: "Open the subgraph",
      keys: ["O", "F12"],
      isEnabled: () => this.callees().length > 0,
      run: (at) => this.openSubgraph(at),
    },
    fix: {
      label: "Quick fix…",
      keys: ["Ctrl+."],
      isEnabled: () => this.editor.state.problemsOf(this.currentBox()?.id).length > 0,
      run: (at) => this.showFixes(this.currentBox()?.id, at),
    },
    describe: {
      label: "Describe",
      keys: ["I"],
      isEnabled: this.hasSelection,
      run: () => this.describe(),
    },
    cut: {
      label: "Cut",
      keys: ["Ctrl+X"],
      isEnabled: this.hasInnerBoxes,
      run: () => this.copy(this.innerKeys()),
    },
    copy: {
      label: "Copy",
      keys: ["Ctrl+C"],
      isEnabled: this.hasSelection,
      run: () => this.copy([]),
    },
    paste: { label: "Paste", keys: ["Ctrl+V"], isEnabled: this.canEdit, run: () => this.paste() },
    delete: {
      label: "Delete",
      keys: ["Delete", "Backspace"],
      isEnabled: () => this.hasInnerBoxes() || (this.canEdit() && !!this.editor.state.selectedEdge),
      run: () => this.delete(),
    },
    selectAll: {
      label: "Select all",
      keys: ["Ctrl+A"],
      run: () => this.editor.state.select(this.editor.model.boxes.keys()),
    },
    find: {
      label: "Find…",
      keys: ["Ctrl+F"],
      run: () => this.editor.askForName("Text to find", (text) => this.findNext(text)),
    },
    fit: {
      label: "Fit in the window",
      keys: ["F"],
      run: () => this.editor.camera.fit(this.editor.graphBounds()),
    },
    openText: {
      label: "Open as text",
      keys: [],
      run: () => void this.editor.request({ kind: "openText", box: this.currentBox()?.id }),
    },
  } satisfies Record<string, Action>;

  /** The actions that have only keys or buttons. */
  readonly unlisted = {
    undo: { label: "Undo", keys: ["Ctrl+Z"], run: this.requesting({ kind: "undo" }) },
    redo: {
      label: "Redo",
      keys: ["Ctrl+Y", "Ctrl+Shift+Z"],
      run: this.requesting({ kind: "redo" }),
    },
    save: { label: "Save", keys: ["Ctrl+S"], run: this.requesting({ kind: "save" }) },
    findNext: { label: "Find next", keys: ["F3"], run: () => this.findNext(this.sought) },
    back: {
      label: "Back to the calling graph",
      keys: ["Alt+ArrowLeft", "B"],
      run: this.requesting({ kind: "back" }),
    },
    test: { label: "Run the tests", keys: ["R"], run: this.requesting({ kind: "test" }) },
    corpus: {
      label: "Run on a corpus",
      keys: ["C"],
      run: this.requesting({ kind: "concordance" }),
    },
    zoomIn: { label: "Zoom in", keys: ["+", "="], run: () => this.editor.camera.zoomBy(ZOOM_STEP) },
    zoomOut: {
      label: "Zoom out",
      keys: ["-"],
      run: () => this.editor.camera.zoomBy(1 / ZOOM_STEP),
    },
    actualSize: {
      label: "Actual size",
      keys: ["0"],
      run: () => this.editor.camera.zoomBy(1 / this.editor.camera.zoom),
    },
    menu: {
      label: "All actions",
      keys: ["Shift+F10", "ContextMenu", "?"],
      run: (at) => this.showAll(at),
    },
  } satisfies Record<string, Action>;

  /** Runs an action if it is enabled. */
  run(action: Action, at?: Point): void {
    const { editor } = this;
    editor.field.commit();
    editor.release();
    if (action.isEnabled?.() ?? true) action.run(at);
    this.menuPoint = undefined;
    editor.render();
  }

  /** Opens the context menu. `point` is the place on the background that was clicked, if any. */
  showAll(at?: Point, point?: Point): void {
    const enabled = Object.values<Action>(this.listed).filter(
      (action) => action.isEnabled?.() ?? true,
    );
    const items = enabled.map((action) => ({
      label: action.label,
      shortcut: action.keys[0],
      run: () => {
        this.menuPoint = point;
        this.run(action, at);
      },
    }));
    this.editor.showMenu(items, at);
  }

  /** Opens a menu with the problems of a box, or of the whole file, and their quick fixes. */
  showFixes(box: BoxKey | undefined, at?: Point): void {
    const { editor } = this;
    const shown = ask("fixes", { box }).then((titles = []) => {
      if (editor.field.isOpen) return;
      const problems = editor.state.problemsOf(box).map(({ message }) => ({ label: message }));
      const fixes = titles.map((label, index) => ({
        label,
        run: this.requesting({ kind: "applyFix", index }),
      }));
      editor.showMenu(
        [...problems, ...(fixes.length ? fixes : [{ label: "There is no quick fix." }])],
        at,
      );
    });
    editor.waitFor(shown);
  }

  /** Returns the selected box that has the keyboard's focus, or else any selected box. */
  private currentBox() {
    const { selected, state } = this.editor;
    return selected.find(({ id }) => id === state.cursor) ?? selected[0];
  }

  /** Returns the selection without the initial and the final box, which every graph must keep. */
  private innerKeys(): BoxKey[] {
    return this.editor.selected
      .filter((box) => !box.isInitial && !isFinal(box))
      .map(({ id }) => id);
  }

  private callees(): string[] {
    return [...new Set(this.currentBox()?.figure.paths.flatMap(({ link }) => link ?? []))];
  }

  /** Adds a box where the menu was opened, or else after the selection and linked from it. */
  private addBox(): void {
    const { editor, menuPoint } = this;
    const { model, camera } = editor;
    const sources = menuPoint ? [] : editor.selected.filter((box) => !isFinal(box));
    const at =
      menuPoint ??
      (sources.length ? placeAfter(model, sources) : freePlace(model, center(camera.visible)));
    camera.reveal({ left: at.x, right: at.x, top: at.y, bottom: at.y });
    editor.addBox(
      model.toFile(at),
      sources.map(({ id }) => id),
    );
  }

  private beginLink(): void {
    const { state } = this.editor;
    state.linking = "keyboard";
    state.cursor = this.currentBox()?.id;
  }

  private showSurroundings(at?: Point): void {
    const { editor } = this;
    const id = this.innerKeys();
    const { right } = enclose(editor.model.get(id).map((box) => editor.model.boundsOf(box)));
    const items = SURROUNDINGS.map(({ kind, label, shortcut }): MenuItem => {
      const surround = (name: string) =>
        editor.perform({
          action: "surround",
          id,
          with: kind,
          name,
          right: editor.model.toFile({ x: right, y: 0 }).x,
        });
      const isNamed = kind === "variable" || kind === "outputVariable";
      return {
        label,
        shortcut,
        run: () => (isNamed ? editor.askForName("Name of the variable", surround) : surround("")),
      };
    });
    editor.showMenu(items, at);
  }

  private extract(): void {
    const id = this.innerKeys();
    this.editor.askForName("Name of the subgraph", (name) =>
      this.editor.perform({ action: "extract", id, name }),
    );
  }

  private showAlignments(at?: Point): void {
    const { editor } = this;
    const items = Object.entries(ALIGNMENTS).map(([label, alignment]) => ({
      label,
      run: () =>
        editor.perform({
          action: "move",
          positions: align(editor.model, editor.selected, alignment),
        }),
    }));
    editor.showMenu(items, at);
  }

  private openSubgraph(at?: Point): void {
    const items = this.callees().map((path) => ({
      label: path.replace(/^.*[/\\]/, ""),
      run: this.requesting({ kind: "openSubgraph", path }),
    }));
    if (items.length === 1) items[0]?.run();
    else this.editor.showMenu(items, at);
  }

  private describe(): void {
    const box = this.currentBox();
    if (box) this.editor.tooltip.show(box, 0, this.editor.besideSelection());
  }

  /** Selects the next box that contains a text, whatever its case. */
  private findNext(text: string): void {
    const { model, state, camera } = this.editor;
    this.sought = text;
    const boxes = inReadingOrder(model);
    const start = boxes.findIndex(({ id }) => id === state.cursor) + 1;
    const box = [...boxes.slice(start), ...boxes].find(({ content }) =>
      content?.toLowerCase().includes(text.toLowerCase()),
    );
    if (!box) {
      this.editor.onFailure?.(`No box contains “${text}”.`);
      return;
    }
    state.select([box.id]);
    camera.reveal(model.boundsOf(box));
    this.editor.render();
  }

  private copy(cut: BoxKey[]): void {
    const { editor } = this;
    const id = cut.length ? cut : editor.selected.map((box) => box.id);
    const serial = editor.request({ kind: "copy", id, positions: editor.model.unplaced(), cut });
    editor.model.expect(serial, { action: "delete", id: cut });
  }

  private paste(): void {
    const { model, camera, pointer } = this.editor;
    const { x, y } = model.toFile(
      freePlace(model, this.menuPoint ?? pointer ?? center(camera.visible)),
    );
    this.editor.perform({ action: "paste", x: Math.max(x, 0), y: Math.max(y, 0) });
  }

  private delete(): void {
    const { editor } = this;
    const edge = editor.state.selectedEdge;
    const id = this.innerKeys();
    editor.state.select([]);
    editor.perform(
      edge ? { action: "unlink", id: [edge.source], to: [edge.target] } : { action: "delete", id },
    );
  }
}
