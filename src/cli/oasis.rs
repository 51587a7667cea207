//! The subcommands for OASIS operations.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use lychgate::oasis::{Export, Operations};
use lychgate::{Editor, MemberId};
use lychgate_odf::limits::MAX_PART_BYTES;

use crate::{Outcome, warn_of_omitted};

pub(crate) fn print(document: &Path) -> Outcome {
    let editor = Editor::open_file(document, MemberId(1))?;
    let export = Export::of(&editor).map_err(|error| format!("{}: {error}", document.display()))?;
    io::stdout().write_all(export.operations().to_xml().as_bytes())?;
    Ok(export.omissions().iter().try_for_each(|omission| writeln!(io::stderr(), "not expressed: {omission}"))?)
}

pub(crate) fn apply(operations: &Path, document: Option<&Path>, output: &Path) -> Outcome {
    let name = operations.display();
    let xml = read(operations).map_err(|error| format!("{name}: {error}"))?;
    let mut editor = match document {
        Some(document) => Editor::open_file(document, MemberId(1))?,
        None => Editor::from_xml("", MemberId(1))?,
    };
    Operations::from_xml(xml)
        .and_then(|operations| operations.apply_to(&mut editor))
        .map_err(|error| format!("{name}: {error}"))?;
    editor.save_file(output)?;
    warn_of_omitted(output, |format| editor.omitted_parts(format))
}

/// Stops one byte past the limit, which is enough for the reader to refuse it.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(MAX_PART_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}
