import type { Match } from "./protocol";

export interface Stretch {
  text: string;
  /** Of the matches that cover it, the one that starts last. */
  match: Match | undefined;
}

/** Cuts a text wherever a match starts or ends. Matches may overlap, and count in code points. */
export function stretches(text: string, matches: Match[]): Stretch[] {
  const characters = Array.from(text);
  const waiting = matches.toSorted((one, other) => other.start - one.start || one.end - other.end);
  const cuts = new Set([...matches.flatMap(({ start, end }) => [start, end]), characters.length]);
  cuts.delete(0);

  let covering: Match[] = [];
  let from = 0;
  return [...cuts]
    .sort((one, other) => one - other)
    .map((to) => {
      while (waiting.at(-1)?.start === from) covering.push(...waiting.splice(-1));
      covering = covering.filter((match) => match.end >= to);
      const stretch = { text: characters.slice(from, to).join(""), match: covering.at(-1) };
      from = to;
      return stretch;
    });
}
