/** The toolbar below a picture. Each of its controls edits the selected shape with one gesture. */

import type { Drawing, Gesture } from "../protocol";
import { button, element } from "./dom";

type GestureHandler = (gesture: Gesture) => void;

const NODE_TYPES = ["", "substitute", "anchor", "foot", "lex"];
const CHARACTERS_PER_PAGE = 96;
/** The first code point of each page of the character table. */
const CHARACTER_PAGES = {
  ASCII: 0x20,
  "Latin-1": 0xa0,
  "Latin A": 0x100,
  IPA: 0x250,
  Greek: 0x370,
  Cyrillic: 0x400,
  Hebrew: 0x590,
  Arabic: 0x600,
  Devanagari: 0x900,
};

const HINTS = {
  graph: "Double-click the graph, or one of its subgraphs, to edit it.",
  tree: "Click a node to edit it.",
  expression: "Click a node to edit it.",
};

// The toolbar is rebuilt after each gesture. These two lists are reused, so they keep their values.
const pageSelect = Object.assign(dropdown(Object.keys(CHARACTER_PAGES)), {
  ariaLabel: "Characters",
});
const operatorMode = Object.assign(dropdown(["replace", "wrap", "insert"]), {
  ariaLabel: "What an operator's button does",
});

/**
 * Returns the controls that edit a shape, or a hint if none is selected.
 *
 * @param shape The `data-` attributes of the selected shape.
 */
export function createToolbar(
  { editable, operators }: Drawing,
  shape: DOMStringMap | undefined,
  sendGesture: GestureHandler,
): HTMLElement[] {
  if (!editable) return [];
  if (editable === "graph" || shape?.id === undefined)
    return [element("span", { className: "hint" }, [HINTS[editable]])];

  const { id } = shape;
  const editShape: GestureHandler = (gesture) => sendGesture({ id, ...gesture });
  const deleteButton = button("Delete", () => editShape({ action: "delete" }));
  if (editable === "tree") return [...treeNodeControls(shape, editShape), deleteButton];

  const setContent = (content: string) => editShape({ action: "type", content });
  const content =
    shape.content === undefined ? [] : [textField("Content", shape.content, setContent)];
  const table =
    shape.content === undefined
      ? []
      : [characterTable((character) => setContent((shape.content ?? "") + character))];
  return [...content, deleteButton, operatorButtons(operators, editShape), ...table];
}

/** Creates a labelled text field, which calls `commit` when its value has been changed. */
function textField(name: string, value: string, commit: (value: string) => void): HTMLElement {
  const input = element("input", { value, spellcheck: false, onchange: () => commit(input.value) });
  return element("label", {}, [name, input]);
}

/** Creates a drop-down list. The empty option is the type of an inner node, and is labelled so. */
function dropdown(options: string[], selected?: string): HTMLSelectElement {
  const elements = options.map((value) =>
    element("option", { value, selected: value === selected }, [value || "inner"]),
  );
  return element("select", {}, elements);
}

/** Creates the controls for a node of an elementary tree. */
function treeNodeControls(
  { label = "", type = "", top = "", bottom = "" }: DOMStringMap,
  editShape: GestureHandler,
): HTMLElement[] {
  const types = dropdown(NODE_TYPES, type);
  types.onchange = () => editShape({ action: "setType", type: types.value });
  return [
    textField("Label", label, (label) => editShape({ action: "relabel", label })),
    element("label", {}, ["Type", types]),
    textField("Top", top, (top) => editShape({ action: "setFeatures", top })),
    textField("Bottom", bottom, (bottom) => editShape({ action: "setFeatures", bottom })),
    button("Add a child", () => editShape({ action: "add", label: "X" })),
  ];
}

/** Creates a button for each regular operator, and a list that chooses how it is applied. */
function operatorButtons(operators: string[], editShape: GestureHandler): HTMLElement {
  const buttons = operators.map((operator) =>
    button(operator, () => editShape({ action: operatorMode.value, operator })),
  );
  return element("div", { className: "palette" }, [operatorMode, ...buttons]);
}

/** Creates a table of buttons, each of which types one character. */
function characterTable(onPick: (character: string) => void): HTMLElement {
  const table = element("div", { className: "palette" });
  const fill = () => {
    const first = CHARACTER_PAGES[pageSelect.value as keyof typeof CHARACTER_PAGES];
    const characters = Array.from({ length: CHARACTERS_PER_PAGE }, (_, offset) =>
      String.fromCodePoint(first + offset),
    );
    const printable = characters.filter((character) => /\P{C}/u.test(character));
    table.replaceChildren(
      pageSelect,
      ...printable.map((character) => button(character, () => onPick(character))),
    );
  };
  pageSelect.onchange = fill;
  fill();
  return table;
}
