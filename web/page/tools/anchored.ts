// The tools for links, pictures, notes, comments and tracked changes.

import type { Operation } from "lychgate";
import * as commands from "lychgate/prosemirror";
import { NodeSelection, TextSelection } from "prosemirror-state";
import { ask } from "../dom.js";
import { choose } from "../files.js";
import { NEW_TABLE } from "./tables.js";
import {
  asking,
  askingNumber,
  atEnd,
  atStart,
  type Context,
  type Group,
  isIn,
  now,
  run,
  shared,
  startOf,
  type Tool,
} from "./tool.js";

const { edit } = commands;

async function link(context: Context): Promise<void> {
  const present = shared(context.format?.link);
  const address = (await ask("Link address (empty to remove the link)", present ?? ""))?.trim();
  if (address === undefined) return;
  const url = commands.linkAddress(address);
  const setLink = edit((steps) => {
    if (!url) return { optype: "ClearLink", ...steps };
    if (steps.length || present) return { optype: "SetLink", ...steps, url };
    const operations = [
      { optype: "Type", ...steps, text: address },
      { optype: "SetLink", position: steps.position, length: address.length, url },
    ] as const;
    return { optype: "Batch", operations: [...operations] };
  });
  run(setLink)(context);
}

async function picture({ view }: Context): Promise<void> {
  const file = await choose("image/*");
  if (file) await commands.insertPicture(view, file);
}

/** Leaves the caret after the commented text, so that the next key does not replace that. */
async function comment(context: Context): Promise<void> {
  const { view, author } = context;
  const text = await ask("Comment");
  if (!text) return;
  run(edit((steps) => ({ optype: "AddComment", ...steps, text, author, date: now() })))(context);
  view.dispatch(view.state.tr.setSelection(TextSelection.near(view.state.selection.$to, -1)));
}

function settle(label: string, optype: "AcceptChange" | "RejectChange"): Tool {
  const batch = ({ view }: Context): Operation => ({
    optype: "Batch",
    operations: commands.selectedChanges(view.state).map((id) => ({ optype, id })),
  });
  return { label, run: (context) => run(edit(() => batch(context)))(context) };
}

export const INSERT: Group = {
  label: "Insert",
  tools: [
    { label: "Link", shortcut: "Mod-k", icon: "M8 6H6a4 4 0 0 0 0 8h2M12 6h2a4 4 0 0 1 0 8h-2M7 10h6", run: link },
    { label: "Picture", icon: "M3 4h14v12H3zM3 14l4-5 4 5 2-2 4 3M13 8h.1", run: picture },
    NEW_TABLE,
    {
      label: "Footnote",
      shortcut: "Mod-Alt-f",
      icon: "M3 16 7 6l4 10M4.5 13h5M14 4l2-1v6",
      run: atEnd({ optype: "InsertNote" }),
    },
    { label: "Comment", run: comment, shortcut: "Mod-Alt-m", icon: "M3 4h14v9H9l-4 4v-4H3z" },
  ],
};

/** Each is shown while the selection is in or on its thing. */
export const THIS_THING: Group[] = [
  {
    label: "This comment",
    applies: (context) => isIn(context, "aside", "comment"),
    tools: [
      asking("Reply", "Reply", (text, { position }, author) => ({
        optype: "ReplyToComment",
        position,
        text,
        author,
        date: now(),
      })),
      { label: "Resolve", run: atStart({ optype: "ResolveComment", resolved: true }) },
      { label: "Reopen", run: atStart({ optype: "ResolveComment", resolved: false }) },
      { label: "Remove comment", run: atStart({ optype: "RemoveComment" }) },
    ],
  },
  {
    label: "This note",
    applies: (context) => isIn(context, "aside", "footnote", "endnote"),
    tools: [{ label: "Remove note", run: atStart({ optype: "RemoveNote" }) }],
  },
  {
    label: "This tracked change",
    applies: ({ view }) => commands.selectedChanges(view.state).length > 0,
    tools: [settle("Accept", "AcceptChange"), settle("Reject", "RejectChange")],
  },
  {
    label: "This picture",
    applies: ({ view: { state } }) =>
      state.selection instanceof NodeSelection && state.selection.node.attrs["kind"] === "picture",
    tools: [
      asking("Describe", "What the picture shows", (description, steps) => ({
        optype: "UpdateImage",
        position: startOf(steps),
        description,
      })),
      askingNumber("Resize", "Width in centimetres", [0.1, 100], (width, steps) => ({
        optype: "UpdateImage",
        position: startOf(steps),
        width: Math.round(width * 1000),
      })),
    ],
  },
];
