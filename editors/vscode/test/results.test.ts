/** Unit tests of the functions that prepare results for display. */

import { expect, test } from "@playwright/test";
import { BoxIndex } from "../src/graph/boxIndex";
import type { Figure, Layout } from "../src/graph/protocol";
import { parseTree } from "../src/penn";
import { splitIntoSegments } from "../src/segments";

const leaf = (label: string, features = "") => ({ label, features, children: [] });

test("parseTree handles brackets and quotes in features, and escaped brackets in labels", () => {
  expect(parseTree('(S[a=[b=c] d="]) \\""] -LRB- (NP) x[y(z)])')).toEqual({
    label: "S",
    features: 'a=[b=c] d="]) \\""',
    children: [leaf("("), leaf("NP"), leaf("x", "y(z)")],
  });
});

test("splitIntoSegments counts code points, and handles overlapping and adjacent matches", () => {
  const [first, second, third] = [
    { start: 1, end: 4, output: "first" },
    { start: 3, end: 5, output: "second" },
    { start: 5, end: 6, output: "third" },
  ];
  expect(splitIntoSegments("𝄞abcdef", [first, second, third])).toEqual([
    { text: "𝄞", match: undefined },
    { text: "ab", match: first },
    { text: "c", match: second },
    { text: "d", match: second },
    { text: "e", match: third },
    { text: "f", match: undefined },
  ]);
});

test("a box keeps its key when a deletion and its undo renumber the boxes", () => {
  const figure: Figure = {
    shape: "box",
    width: 0,
    height: 0,
    hasCaption: false,
    paths: [],
    labels: [],
  };
  const layout = (...contents: string[]): Layout => ({
    boxes: contents.map((content, number) => ({
      ...{ id: String(number), content, x: content.charCodeAt(0), y: 0, figure },
      ...{ isPlaced: true, isInitial: false, targets: [], range: null },
    })),
    isRightToLeft: false,
    isBlank: false,
    version: 1,
  });
  const before = BoxIndex.of(layout("a", "b", "c"));
  const [, b = "", c = ""] = before.keys;
  const deleted = before.afterGesture(layout("a", "c"), { action: "delete", id: [b] });
  expect(deleted.withIds({ id: [c] }).id).toEqual(["1"]);
  expect(() => deleted.withIds({ id: [b] })).toThrow("no longer in the graph");
  expect(deleted.afterOtherChange(layout("a", "b", "c")).withIds({ id: [c] }).id).toEqual(["2"]);
});
