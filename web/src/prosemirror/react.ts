// The binding as a React hook.

import type { Command, EditorState } from "prosemirror-state";
import { Plugin } from "prosemirror-state";
import { EditorView } from "prosemirror-view";
import { useCallback, useEffect, useRef, useState } from "react";
import type { Editor } from "../index.js";
import { createState, type StateOptions } from "./plugin.js";

export interface Lychgate {
  /** For the element that the document is shown in. */
  ref: (element: HTMLElement | null) => void;
  view: EditorView | undefined;
  /** The component renders again whenever this changes, so a toolbar can read it. */
  state: EditorState | undefined;
  /** Runs a command, and gives the document the focus. */
  run: (command: Command) => boolean;
}

/** Shows an editor's document, once there is an editor. Of the options, only the callbacks can change later. */
export function useLychgate(editor: Editor | undefined, options: StateOptions = {}): Lychgate {
  const [element, ref] = useState<HTMLElement | null>(null);
  const [shown, setShown] = useState<{ view: EditorView; state: EditorState }>();
  const latest = useRef(options);
  useEffect(() => void (latest.current = options));

  useEffect(() => {
    if (!editor || !element) return undefined;
    const show = (view: EditorView) => setShown({ view, state: view.state });
    const state = createState(editor, {
      ...latest.current,
      plugins: [...(latest.current.plugins ?? []), new Plugin({ view: () => ({ update: show }) })],
      onRefusal: (error) => latest.current.onRefusal?.(error),
      onOmissions: (omissions) => latest.current.onOmissions?.(omissions),
    });
    const view = new EditorView(element, { state });
    show(view);
    return () => {
      view.destroy();
      setShown(undefined);
    };
  }, [editor, element]);

  const view = shown?.view;
  const run = useCallback(
    (command: Command) => {
      view?.focus();
      return view !== undefined && command(view.state, view.dispatch, view);
    },
    [view],
  );
  return { ref, view, state: shown?.state, run };
}
