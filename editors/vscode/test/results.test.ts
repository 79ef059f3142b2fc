import { expect, test } from "@playwright/test";
import { readTree } from "../src/penn";
import { stretches } from "../src/stretches";

const leaf = (label: string, features = "") => ({ label, features, children: [] });

test("features may hold brackets and quotes, and labels escaped brackets", () => {
  expect(readTree('(S[a=[b=c] d="]) \\""] -LRB- (NP) x[y(z)])')).toEqual({
    label: "S",
    features: 'a=[b=c] d="]) \\""',
    children: [leaf("("), leaf("NP"), leaf("x", "y(z)")],
  });
});

test("a text is cut at code points, also where matches overlap or touch", () => {
  const [first, second, third] = [
    { start: 1, end: 4, output: "first" },
    { start: 3, end: 5, output: "second" },
    { start: 5, end: 6, output: "third" },
  ];
  expect(stretches("𝄞abcdef", [first, second, third])).toEqual([
    { text: "𝄞", match: undefined },
    { text: "ab", match: first },
    { text: "c", match: second },
    { text: "d", match: second },
    { text: "e", match: third },
    { text: "f", match: undefined },
  ]);
});
