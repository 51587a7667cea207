// What the toolbar offers.

import * as commands from "lychgate/prosemirror";
import { INSERT, THIS_THING } from "./anchored.js";
import { PARAGRAPH, STYLE, THIS_LIST } from "./paragraphs.js";
import { THIS_TABLE } from "./tables.js";
import { FONT, TEXT } from "./text.js";
import { type Group, run } from "./tool.js";

const HISTORY: Group = {
  label: "History",
  tools: [
    {
      label: "Undo",
      shortcut: "Mod-z",
      icon: "M7 4 3 8l4 4M3 8h9a4 4 0 0 1 0 8H9",
      run: run(commands.undo),
      isEnabled: ({ editor }) => editor.undoDepth > 0,
    },
    {
      label: "Redo",
      shortcut: "Mod-y",
      icon: "m13 4 4 4-4 4M17 8H8a4 4 0 0 0 0 8h3",
      run: run(commands.redo),
      isEnabled: ({ editor }) => editor.redoDepth > 0,
    },
  ],
};

const VIEW: Group = {
  label: "View",
  isForReaders: true,
  tools: [
    {
      label: "Outline",
      icon: "M3 5h10M7 10h10M7 15h7",
      run: ({ outline }) => outline.toggle(),
      isPressed: ({ outline }) => outline.isOpen,
    },
    {
      label: "Find and replace",
      shortcut: "Mod-f",
      icon: "M13.5 8.5a5 5 0 1 1-10 0 5 5 0 0 1 10 0M12 12l5 5",
      run: ({ find }) => find.open(),
    },
  ],
};

export const ALWAYS: Group[] = [HISTORY, STYLE, FONT, TEXT, PARAGRAPH, INSERT, VIEW];

/** The groups for what the selection is in. */
export const AT_SELECTION: Group[] = [THIS_LIST, THIS_TABLE, ...THIS_THING];
