//! The main job on a small sample: conflicting edits, sync, undo, redo, save.

use std::io::Write;
use std::path::Path;

use lychgate::events::Origin;
use lychgate::operations::{Indent, InsertText, MakeList, Operation, RemoveText, SplitParagraph, UnmakeList};
use lychgate::script::{Session, outline};

use crate::Outcome;

const SAMPLE: &[u8] = include_bytes!("../../samples/picnic.fodt");
const MEMBERS: [&str; 2] = ["Ann", "Bob"];

struct Demo<'a, W> {
    session: Session,
    output: &'a mut W,
}

pub(crate) fn run(path: &Path, output: &mut impl Write) -> Outcome {
    let mut demo = Demo { session: Session::open(SAMPLE, &MEMBERS)?, output };
    let start = demo.session.editor("Ann")?.document().xml();
    MEMBERS.iter().try_for_each(|member| demo.session.editor(member).map(|editor| editor.watch(true)))?;
    demo.heading("1. Ann (member 1) and Bob (member 2) open the same document")?;
    demo.show("Ann", "Both see")?;

    demo.heading("2. They edit it at the same time, without seeing each other")?;
    demo.edit("Ann", "removes \"fresh white \"", "fresh", |at| RemoveText::new(at, 12).into())?;
    demo.edit("Ann", "indents the cheese and the apples", "Cheese", |at| Indent::new(at).length(12).into())?;
    demo.edit("Ann", "makes a numbered list of the plan", "Meet", |at| {
        MakeList::new(at).length(20).style_name("Numbers").into()
    })?;
    demo.show("Ann", "Ann sees")?;
    demo.edit("Bob", "removes \"white bread\"", "white", |at| RemoveText::new(at, 11).into())?;
    demo.edit("Bob", "types \"and warm rolls\" inside what Ann removes", "esh ", |at| {
        InsertText::new(at + 4, "and warm rolls").into()
    })?;
    demo.edit("Bob", "takes the apples out of the list", "Apples", |at| UnmakeList::new(at).into())?;
    demo.edit("Bob", "splits the last paragraph", "Eat", |at| SplitParagraph::new(at).into())?;
    demo.show("Bob", "Bob sees")?;

    demo.heading("3. They sync: each applies the other's primitives, after transformation")?;
    demo.sync()?;
    let merged = demo.session.editor("Ann")?.document().xml();

    demo.heading("4. Both undo everything, at the same moment")?;
    demo.turn_all(true)?;
    demo.session.expect_xml(&start)?;
    writeln!(demo.output, "That is the starting document, exactly.")?;

    demo.heading("5. Both redo everything")?;
    demo.turn_all(false)?;
    demo.session.expect_xml(&merged)?.editor("Ann")?.save_file(path)?;
    Ok(writeln!(demo.output, "That is the document of stage 3 again. Saved as {}", path.display())?)
}

impl<W: Write> Demo<'_, W> {
    fn heading(&mut self, text: &str) -> Outcome {
        Ok(writeln!(self.output, "\n{text}\n{}", "=".repeat(text.len()))?)
    }

    /// `make` is given the step at which `word` starts.
    fn edit(&mut self, member: &str, what: &str, word: &str, make: impl FnOnce(u32) -> Operation) -> Outcome {
        let editor = self.session.editor(member)?;
        let at = editor.document().text().find(word).ok_or("the sample lacks a word that the demo edits")?;
        let change = editor.apply(make(at as u32))?;
        writeln!(self.output, "{member} {what} (change {change}):")?;
        for primitive in editor.poll_update().into_iter().flat_map(|update| update.primitives) {
            writeln!(self.output, "    {primitive}")?;
        }
        Ok(())
    }

    fn turn_all(&mut self, is_undo: bool) -> Outcome {
        for member in MEMBERS {
            let editor = self.session.editor(member)?;
            while if is_undo { editor.undo_one()? } else { editor.redo_one()? } {}
        }
        self.sync()
    }

    fn sync(&mut self) -> Outcome {
        self.session.sync()?.expect_converged()?;
        for member in MEMBERS {
            writeln!(self.output, "{member} receives:")?;
            let editor = self.session.editor(member)?;
            for update in std::iter::from_fn(|| editor.poll_update()).filter(|update| update.origin == Origin::Remote) {
                let change = update.change.map(|(change, _)| change.to_string()).unwrap_or_default();
                update
                    .primitives
                    .iter()
                    .try_for_each(|primitive| writeln!(self.output, "    {change}  {primitive}"))?;
            }
        }
        self.show("Ann", "Both see")
    }

    fn show(&mut self, member: &str, caption: &str) -> Outcome {
        let editor = self.session.editor(member)?;
        writeln!(self.output, "\n{caption}:")?;
        outline(editor.document()).lines().try_for_each(|line| writeln!(self.output, "  | {line}"))?;
        let graves: Vec<String> =
            editor.graveyard().iter().map(|grave| format!("{} {:?}", grave.change, grave.content)).collect();
        Ok(writeln!(
            self.output,
            "  graveyard: {}\n",
            if graves.is_empty() { "empty".into() } else { graves.join(", ") }
        )?)
    }
}
