// The tools for tables.

import { edit } from "lychgate/prosemirror";
import { askingNumber, atEnd, atStart, type Group, isIn, type Menu, palette, run } from "./tool.js";

const [COLUMNS, ROWS] = [8, 6];

export const NEW_TABLE: Menu = {
  label: "Table",
  icon: "M3 4h14v12H3zM3 8h14M3 12h14M10 4v12",
  columns: COLUMNS,
  items: Array.from({ length: COLUMNS * ROWS }, (_, index) => {
    const [initialColumns, initialRows] = [(index % COLUMNS) + 1, Math.floor(index / COLUMNS) + 1];
    const insert = atStart({ optype: "InsertTable", initialRows, initialColumns });
    return { label: `${initialColumns} wide, ${initialRows} high`, icon: "M2 2h16v16H2z", run: insert };
  }),
};

const onCells = (optype: "RemoveRow" | "RemoveColumn" | "MergeCells") => run(edit((steps) => ({ optype, ...steps })));

export const THIS_TABLE: Group = {
  label: "This table",
  applies: (context) => isIn(context, "cell"),
  tools: [
    {
      label: "Rows and columns",
      items: [
        { label: "Add row above", run: atStart({ optype: "InsertRow", after: false }) },
        { label: "Add row below", run: atEnd({ optype: "InsertRow", after: true }) },
        { label: "Add column before", run: atStart({ optype: "InsertColumn", after: false }) },
        { label: "Add column after", run: atEnd({ optype: "InsertColumn", after: true }) },
        askingNumber("Column width…", "Width in centimetres", [0.1, 100], (width, steps) => ({
          optype: "SetColumnWidth",
          ...steps,
          width: Math.round(width * 1000),
        })),
        { label: "Remove row", run: onCells("RemoveRow") },
        { label: "Remove column", run: onCells("RemoveColumn") },
      ],
    },
    { label: "Merge", run: onCells("MergeCells") },
    { label: "Split", run: atStart({ optype: "SplitCell" }) },
    palette("Cell colour", "pale", (color) =>
      edit((steps) => ({
        optype: "SetCellProperties",
        ...steps,
        setProperties: { "style:table-cell-properties": { "fo:background-color": color } },
      })),
    ),
  ],
};
