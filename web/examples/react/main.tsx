// A document in React, with a toolbar that follows the selection.

import { Editor, init } from "lychgate";
import { selectionFormat, toggle, toggleList } from "lychgate/prosemirror";
import "lychgate/prosemirror.css";
import { useLychgate } from "lychgate/react";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";

function Writing({ editor }: { editor: Editor }) {
  const { ref, state, run } = useLychgate(editor);
  const isBold = state && selectionFormat(state)?.bold === "on";
  return (
    <>
      <button aria-pressed={isBold} onClick={() => run(toggle("bold"))}>
        Bold
      </button>
      <button onClick={() => run(toggleList("bullet"))}>List</button>
      <div ref={ref} />
      <output>{editor.document.xml()}</output>
    </>
  );
}

void init().then(() =>
  createRoot(document.getElementById("app")!).render(
    <StrictMode>
      <Writing editor={Editor.empty(1)} />
    </StrictMode>,
  ),
);
