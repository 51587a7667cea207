#!/usr/bin/env python3
"""Shows that the random sessions can fail: breaks one rule at a time in a copy of the project, and runs them.

Run it from the project's root. It ends with status 0 only if the sessions pass unbroken and catch every break.
"""
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile

# What is broken, where, and the text that is replaced to break it.
BREAKS = [
    ("two insertions at one position do not yield", "ops/src/transform/mod.rs",
     "if self == Self::Later { Tie::Stay } else { Tie::Yield }", "if self == Self::Later { Tie::Stay } else { Tie::Stay }"),
    ("a range does not split around an insertion", "ops/src/transform/shift.rs",
     "Self::Insert(insert) => [beside(&insert.at), None, None],", "Self::Insert(_) => [None, None, None],"),
    ("a position after a split keeps its offset", "ops/src/transform/shift.rs",
     "path[level] -= split.at.offset();", "path[level] -= 0;"),
    ("only the first half of a split paragraph gets its attribute", "ops/src/transform/values.rs",
     "if Attributes::is_copied(&write.key) &&", "if !Attributes::is_copied(&write.key) &&"),
    ("a losing value does not go beneath the winner", "ops/src/transform/values.rs",
     "(rival.depth == write.depth && loses)", "(rival.depth == write.depth && loses && !loses)"),
    ("a new column does not shift the cells of the rows", "ops/src/transform/shift.rs",
     "{ level.saturating_sub(1) } else { level }", "{ level } else { level }"),
    ("a block does not fall back from a removed row", "core/src/parts/places/choice.rs",
     ".filter(|_| !is_removed(element))", ".filter(|_| !is_removed(element) || room > 0)"),
    ("undo does not retract values", "ops/src/invert.rs",
     "if transaction.tree().has_values_of(change) ", "if !transaction.tree().has_values_of(change) "),
    ("a removed container takes unseen typing along", "core/src/parts/sight.rs",
     "_ if element.has(Hold::Removal) => false,", "_ if element.has(Hold::Removal) || element.has(Hold::Whole) => false,"),
]
SESSIONS = ["undone_exactly", "nothing_is_lost"]


def sessions_pass(project):
    environment = {**os.environ, "CARGO_TARGET_DIR": str(pathlib.Path("target/broken").resolve())}
    cargo = ["cargo", "test", "--quiet", "--test", "random"]
    subprocess.run([*cargo, "--no-run"], cwd=project, env=environment, check=True, capture_output=True)
    return subprocess.run([*cargo, "--", *SESSIONS], cwd=project, env=environment, capture_output=True).returncode == 0


def main():
    with tempfile.TemporaryDirectory() as scratch:
        project = pathlib.Path(scratch, "lychgate")
        shutil.copytree(".", project, ignore=shutil.ignore_patterns("target", ".git"), copy_function=shutil.copy)
        if not sessions_pass(project):
            return "the sessions fail with nothing broken"
        caught = 0
        for rule, name, whole, broken in BREAKS:
            file = project / name
            source = file.read_text()
            if source.count(whole) != 1:
                return f"{name} no longer has the text that breaks: {rule}"
            file.write_text(source.replace(whole, broken))
            is_caught = not sessions_pass(project)
            file.write_text(source)
            caught += is_caught
            print("caught:" if is_caught else "MISSED:", rule, flush=True)
    print(f"{caught} of {len(BREAKS)} broken rules were caught")
    return caught < len(BREAKS)


if __name__ == "__main__":
    sys.exit(main())
