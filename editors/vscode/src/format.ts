/** Formats results as text. Both the extension and its webviews use these functions. */

import type { Match, Parse, Reason, RunResult } from "./protocol";

/** Returns whether a result is a match, as opposed to a parse tree. */
export function isMatch(result: Match | Parse): result is Match {
  return "start" in result;
}

/** Formats a number with the singular or the plural of a noun, as in "2 trees". */
export function formatCount(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? singular : plural}`;
}

/** Summarises a run in one line, such as "accepted, 2 trees". */
export function formatSummary({ accepted, results, truncated, unknown = [] }: RunResult): string {
  const withoutResults = truncated ? "undecided" : "rejected";
  const parts = accepted ? ["accepted"] : results.length ? [] : [withoutResults];
  if (results[0]) {
    const { length } = results;
    parts.push(
      isMatch(results[0]) ? formatCount(length, "match", "matches") : formatCount(length, "tree"),
    );
  }
  if (truncated) parts.push("truncated");
  if (unknown.length) parts.push(`unknown: ${unknown.join(" ")}`);
  return parts.join(", ");
}

/** Returns the part of the input that a match covers. */
export function matchedText(input: string, { start, end }: Match): string {
  return Array.from(input).slice(start, end).join("");
}

/** Formats a match's output, followed by its rewritten text or its slots if it has any. */
export function formatOutput({ output, rewritten, slots }: Match): string {
  const detail = rewritten ?? (slots === undefined ? undefined : JSON.stringify(slots));
  return detail === undefined ? output : `${output} -> ${detail}`;
}

/** Formats a reason as `path:line: message`, which VS Code's output views turn into a link. */
export function formatReason({ path, line, message }: Reason): string {
  return path ? `${path}:${line ?? 1}: ${message}` : message;
}

/** Returns the message of a thrown value, which need not be an `Error`. */
export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
