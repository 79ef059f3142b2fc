/** How results read, in the editor and in the webviews alike. */

import type { Analysis, Match, Outcome, Reason } from "./protocol";

export function isMatch(result: Match | Analysis): result is Match {
  return "start" in result;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

export function summarise({ accepted, results, truncated, unknown = [] }: Outcome): string {
  const parts = accepted ? ["accepted"] : results.length ? [] : ["rejected"];
  if (results[0]) {
    const { length } = results;
    parts.push(isMatch(results[0]) ? counted(length, "match", "matches") : counted(length, "tree"));
  }
  if (truncated) parts.push("truncated");
  if (unknown.length) parts.push(`unknown: ${unknown.join(" ")}`);
  return parts.join(", ");
}

export function textOf(input: string, { start, end }: Match): string {
  return Array.from(input).slice(start, end).join("");
}

export function outputOf({ output, rewritten, slots }: Match): string {
  const made = rewritten ?? (slots === undefined ? undefined : JSON.stringify(slots));
  return made === undefined ? output : `${output} -> ${made}`;
}

/** The place comes first, in the form that VS Code's output makes a link of. */
export function located({ path, line, message }: Reason): string {
  return path ? `${path}:${line ?? 1}: ${message}` : message;
}

export function messageOf(failure: unknown): string {
  return failure instanceof Error ? failure.message : String(failure);
}
