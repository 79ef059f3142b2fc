/** How results read, in the editor and in the webviews alike. */

import type { Analysis, Match, Outcome } from "./protocol";

export function isMatch(result: Match | Analysis): result is Match {
  return "start" in result;
}

function counted(count: number, one: string, many = `${one}s`): string {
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

export function messageOf(failure: unknown): string {
  return failure instanceof Error ? failure.message : String(failure);
}
