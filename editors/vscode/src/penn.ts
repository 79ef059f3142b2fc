/** Reading the trees that the server writes in Penn brackets, with features after the labels. */

export interface Tree {
  label: string;
  features: string;
  children: Tree[];
}

const BRACKETS: Record<string, string> = { "-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]" };

export function readTree(annotated: string): Tree {
  const top: Tree = { label: "", features: "", children: [] };
  const open = [top];
  const token = /\s*(?:(\))|(\()?([^\s()[\]]*))/y;
  while (token.lastIndex < annotated.length) {
    const [whole, closing, opening, label = ""] = token.exec(annotated) ?? [];
    if (!whole) break;
    if (closing) {
      open.pop();
      continue;
    }
    const start = token.lastIndex;
    token.lastIndex = endOfFeatures(annotated, start);
    const node: Tree = {
      label: label.replace(/-[LR][RS]B-/g, (name) => BRACKETS[name] ?? name),
      features: annotated.slice(start + 1, token.lastIndex - 1),
      children: [],
    };
    open.at(-1)?.children.push(node);
    if (opening) open.push(node);
  }
  return top.children[0] ?? top;
}

/** Features nest, and may hold any bracket inside quotes. */
function endOfFeatures(text: string, start: number): number {
  if (text[start] !== "[") return start;
  const piece = /"(?:\\.|[^"\\])*"|[[\]]/g;
  piece.lastIndex = start;
  let depth = 0;
  for (const { 0: found, index } of text.matchAll(piece)) {
    depth += Number(found === "[") - Number(found === "]");
    if (depth === 0) return index + 1;
  }
  return text.length;
}
