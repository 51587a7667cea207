//! The `lychgate` program.

mod demo;
mod history;
mod oasis;

use std::error::Error;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use lychgate::script::{Player, outline};
use lychgate::{Editor, Format, MemberId};

type Outcome = Result<(), Box<dyn Error>>;

/// Real-time collaboration and exact undo on OpenDocument text.
#[derive(Parser)]
#[command(name = "lychgate", version)]
enum Command {
    /// Show two members editing a sample at once, undoing and redoing, and save the result.
    Demo {
        /// Where to save.
        #[arg(default_value = "demo.odt")]
        output: PathBuf,
    },
    /// Play a script of JSON lines.
    Run {
        /// The script, or - for standard input.
        file: PathBuf,
        /// Answer every step with one line of JSON, and go on after a failure.
        #[arg(long)]
        reply: bool,
    },
    /// Print a document as OASIS operations, and name on standard error what they cannot express.
    Operations {
        /// An .odt, .ott or .fodt file.
        document: PathBuf,
    },
    /// Apply a file of OASIS operations, and save the result.
    Apply {
        /// The operations as XML, or - for standard input.
        operations: PathBuf,
        /// The document to start from, instead of an empty one.
        #[arg(long, value_name = "DOCUMENT")]
        to: Option<PathBuf>,
        /// Where to save: an .odt, .ott or .fodt file.
        #[arg(short, long)]
        output: PathBuf,
    },
    /// Show who made the revisions of a stored session, or write a revision or a difference to a file.
    History(history::Arguments),
    /// Print a document as an outline.
    Show {
        /// An .odt, .ott or .fodt file.
        file: PathBuf,
    },
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Demo { output } => demo::run(&output, &mut io::stdout().lock()),
        Command::Run { file, reply } => run(&file, reply),
        Command::Operations { document } => oasis::print(&document),
        Command::Apply { operations, to, output } => oasis::apply(&operations, to.as_deref(), &output),
        Command::History(arguments) => history::run(&arguments),
        Command::Show { file } => show(&file),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    // With standard error closed there is nobody left to tell.
    _ = writeln!(io::stderr(), "{error}");
    ExitCode::FAILURE
}

fn run(file: &Path, replies: bool) -> Outcome {
    let name = file.display().to_string();
    let script: Box<dyn BufRead> = match name.as_str() {
        "-" => Box::new(io::stdin().lock()),
        _ => Box::new(BufReader::new(File::open(file).map_err(|error| format!("{name}: {error}"))?)),
    };
    let (mut player, output) = (Player::new(file.parent().unwrap_or(Path::new(""))), io::stdout().lock());
    Ok(if replies { player.converse(&name, script, output) } else { player.run(&name, script, output) }?)
}

fn show(file: &Path) -> Outcome {
    Ok(io::stdout().write_all(outline(Editor::open_file(file, MemberId(1))?.document()).as_bytes())?)
}

/// Names on standard error the parts for which a flat file has no place.
fn warn_of_omitted(output: &Path, omitted: impl FnOnce(Format) -> Result<Vec<String>, lychgate::Error>) -> Outcome {
    let Some(format) = output.extension().and_then(|extension| Format::from_extension(extension.to_str()?)) else {
        return Ok(());
    };
    for part in omitted(format)? {
        writeln!(io::stderr(), "{}: left out, as this format has no place for it: {part}", output.display())?;
    }
    Ok(())
}
