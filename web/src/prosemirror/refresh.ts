// Brings a ProseMirror document up to date by reading again only the blocks that events touched.

import { Fragment, type Node } from "prosemirror-model";
import type { Handle } from "../index.js";
import { unitsOf } from "./positions.js";
import type { Region } from "./regions.js";
import { type CellAttrs, handleOf, is } from "./schema.js";

/** Reads the blocks that the units `from..to` make up, in the body or in a cell. */
export type ReadBlocks = (from: number, to: number, cell?: Handle) => Node[];

const growthOf = (regions: Region[]) => regions.reduce((sum, { length, oldLength }) => sum + length - oldLength, 0);

/** Units that come at the start of a block can belong to the block before. */
const reachOf = (region: Region) => region.at - Number(region.isReplaced);

/**
 * `start` is the first unit of the parent's content. Regions are taken from the first on, so the units before each
 * are already counted as in the present.
 */
export function refresh(parent: Node, start: number, regions: Region[], read: ReadBlocks): Node {
  const old = parent.children;
  const parts: (readonly Node[])[] = [];
  let [index, taken] = [0, 0];
  while (taken < regions.length) {
    const kept = index;
    while (index < old.length - 1 && start + unitsOf(old[index]!) <= reachOf(regions[taken]!))
      start += unitsOf(old[index++]!);
    parts.push(old.slice(kept, index));

    const [first, firstRegion] = [index, taken];
    let end = start;
    do {
      const { at, length, oldLength, arrivals } = regions[taken++]!;
      const mustTake = (block: Node) =>
        index === first ||
        end < at + oldLength ||
        is(block, "aside") ||
        (is(block, "table") && arrivals.some((containers) => containers.includes(handleOf(block)!)));
      while (index < old.length && mustTake(old[index]!)) end += unitsOf(old[index++]!);
      end += length - oldLength;
    } while (taken < regions.length && reachOf(regions[taken]!) < end);

    const only = index === first + 1 && is(old[first], "table") ? old[first] : undefined;
    const refreshed = only && refreshCell(only, start, regions.slice(firstRegion, taken), read);
    parts.push(refreshed ? [refreshed] : read(start, end, handleOf(parent)));
    start = end;
  }
  return parent.copy(Fragment.fromArray(([] as Node[]).concat(...parts, old.slice(index))));
}

/** The table with one cell refreshed, if the regions concern nothing else. */
function refreshCell(grid: Node, start: number, regions: Region[], read: ReadBlocks): Node | undefined {
  const [first, last] = [regions[0]!, regions.at(-1)!];
  for (const [rowIndex, row] of grid.children.entries()) {
    for (const [column, cell] of row.children.entries()) {
      const end = start + unitsOf(cell);
      if (end <= reachOf(first)) {
        start = end;
        continue;
      }
      const staysInCell = ({ isReshaped, arrivals }: Region) =>
        !isReshaped && arrivals.every((containers) => containers.includes(handleOf(cell)!));
      const liesInCell = reachOf(first) >= start && last.at + last.length <= end + growthOf(regions);
      // Text under a merged cell changes how the table is shown.
      const isCovered = (cell.attrs as CellAttrs).span === null;
      if (isCovered || !liesInCell || !regions.every(staysInCell)) return undefined;
      const cells = row.content.replaceChild(column, refresh(cell, start, regions, read));
      return grid.copy(grid.content.replaceChild(rowIndex, row.copy(cells)));
    }
  }
  return undefined;
}
