#!/usr/bin/python3
"""check_fields.py FILE...: edits each document, and checks that Writer works out the numbers and references that we save.

Writer gets the file with those texts wiped, so it cannot pass by repeating them. Needs python3-uno, and the shared tools
in PYTHONPATH. LYCHGATE names the program.
"""
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.dom import minidom

from settle import dispatch, load, office, options, show

REFERENCES = {"text:bookmark-ref", "text:reference-ref", "text:sequence-ref", "text:note-ref"}
OTHERS = {"text:sequence", "text:note-citation", "text:user-field-get"}
NEEDS_LAYOUT = {"page", "direction"}


def edit(source: str, target: Path) -> None:
    """Adds notes, captions, headings and references at random paragraphs."""
    command = [os.environ.get("LYCHGATE", "target/release/lychgate"), "run", "--reply", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as engine:

        def step(optype: str, **fields):
            print(json.dumps({"optype": optype, **fields}), file=engine.stdin, flush=True)
            return json.loads(engine.stdout.readline())

        dice = random.Random(1)

        def paragraph() -> int:
            steps = step("Query", view="stepCount")["answer"]
            return step("Query", view="paragraphAt", position=dice.randrange(steps))["answer"]["position"]

        assert step("Open", file=str(Path(source).resolve()))["ok"], source
        # An edit may be refused, as a note in a note is.
        for _ in range(4):
            step("InsertNote", position=paragraph(), text="note")
            step("InsertCaption", position=paragraph(), category="Table", text="new")
            for shown in "number", "relativeNumber", "text":
                position, target_position = paragraph(), paragraph()
                # Text that quotes itself grows with each update in Writer, so it has no right value.
                if position != target_position or shown != "text":
                    step("InsertReference", position=position, target=target_position, format=shown)
            step("InsertText", position=paragraph(), text="new\n")
        assert step("Save", file=str(target))["ok"], source
        engine.stdin.close()


def fields(node) -> list:
    """The worked-out elements of a body in order, but for those in frames, which Writer reorders, and in deletions."""
    found = []
    for child in node.childNodes:
        name = child.nodeName
        if name in OTHERS or (name in REFERENCES and child.getAttribute("text:reference-format") not in NEEDS_LAYOUT):
            found.append(child)
        elif not name.startswith("draw:") and name != "text:tracked-changes":
            found += fields(child)
    return found


def text_of(node) -> str:
    return node.data if node.nodeType == node.TEXT_NODE else "".join(map(text_of, node.childNodes))


def body_fields(document) -> list:
    return fields(document.getElementsByTagName("office:text")[0])


def differences(writer, source: str, folder: Path) -> tuple[int, list]:
    ours, wiped, theirs = (folder / f"{name}.fodt" for name in ("ours", "wiped", "theirs"))
    edit(source, ours)
    document = minidom.parse(str(ours))
    shown = [(field.nodeName, text_of(field)) for field in body_fields(document)]
    for field in body_fields(document):
        # A caption's number without a formula is its own text.
        if field.nodeName != "text:sequence" or field.hasAttribute("text:formula"):
            field.childNodes[:] = []
            field.appendChild(document.createTextNode("0"))
    wiped.write_bytes(document.toxml("utf-8"))

    opened = load(writer, str(wiped))
    show(writer, opened)
    # A reference can quote another, so it takes two rounds.
    for _ in range(2):
        dispatch(writer, opened, "UpdateFields")
        opened.TextFields.refresh()
    opened.storeToURL(theirs.as_uri(), options(FilterName="OpenDocument Text Flat XML"))
    opened.close(True)
    printed = [(field.nodeName, text_of(field)) for field in body_fields(minidom.parse(str(theirs)))]
    if len(shown) != len(printed):
        return len(shown), [(f"{len(shown)} fields", f"{len(printed)} fields")]
    return len(shown), [(a, b) for a, b in zip(shown, printed) if a[1] != b[1]]


def main() -> int:
    failed = 0
    with office() as writer, tempfile.TemporaryDirectory() as folder:
        for source in sys.argv[1:]:
            count, wrong = differences(writer, source, Path(folder))
            print(f"{Path(source).name}: {count} fields, {len(wrong)} differ", flush=True)
            for ours, theirs in wrong[:5]:
                print(f"  we show {ours}, Writer prints {theirs}")
            failed += bool(wrong) or count == 0
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
