// The net effect of a series of events, so that new content is read once, from the finished document.

import type { Handle } from "../index.js";

/** The units `at..at + length` of the present stand where `oldLength` units stood. */
export interface Region {
  at: number;
  length: number;
  oldLength: number;
  /** Whether units came or went, which can concern the block before. */
  isReplaced: boolean;
  /** Whether a table that it touches changed its shape. */
  isReshaped: boolean;
  /** The containers of each paragraph that came. */
  arrivals: Handle[][];
}

/** Beyond this, one coarse region keeps the work linear. */
const MAX_REGIONS = 1024;

function join(first: Region, next: Region): Region {
  return {
    at: first.at,
    length: next.at + next.length - first.at,
    oldLength: first.oldLength + (next.at - first.at - first.length) + next.oldLength,
    isReplaced: first.isReplaced || next.isReplaced,
    isReshaped: first.isReshaped || next.isReshaped,
    arrivals: first.arrivals.concat(next.arrivals),
  };
}

/** Adds a change that happened after those of `regions`, which stay in order and apart. */
export function addRegion(regions: Region[], change: Region): void {
  const end = change.at + change.oldLength;
  let first = 0;
  while (first < regions.length && regions[first]!.at + regions[first]!.length < change.at) first++;
  let last = first;
  while (last < regions.length && regions[last]!.at <= end) last++;

  const met = regions.slice(first, last);
  const point = (at: number) => ({ ...change, at, length: 0, oldLength: 0, arrivals: [] });
  const start = { ...point(Math.min(change.at, met[0]?.at ?? end)), arrivals: change.arrivals };
  const covered = met.reduce(join, start);
  const whole = join(covered, point(Math.max(end, covered.at + covered.length)));
  const growth = change.length - change.oldLength;
  regions.splice(first, met.length, { ...whole, length: whole.length + growth });
  for (let index = first + 1; index < regions.length; index++) regions[index]!.at += growth;
  if (regions.length > MAX_REGIONS) regions.splice(0, regions.length, regions.reduce(join));
}
