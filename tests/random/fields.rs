//! Random commands for captions, references, fields, contents, sections and pages.

use fastrand::Rng;
use lychgate::Editor;
use lychgate::operations::*;
use lychgate::view::{Document, TabAlign, TabStop};

use crate::edits::{Fresh, is_unique};

fn position(random: &mut Rng, document: Document<'_>) -> u32 {
    let paragraph = random.choice(document.paragraphs());
    paragraph.map_or(0, |x| x.position() + random.u32(..=x.text().encode_utf16().count() as u32))
}

/// Any of them that moves no blocks.
pub(crate) fn command(random: &mut Rng, editor: &Editor, fresh: &mut Fresh) -> Operation {
    let document = editor.document();
    let (at, other) = (position(random, document), position(random, document));
    // These sessions take a repeated character for a fault. So references to text, and entries for headings with new
    // characters, are drawn in `tests/fields`.
    let can_list = !document.outline().iter().any(|x| x.level == 1 && x.text.chars().any(is_unique));
    match random.u8(..13) {
        0 | 1 => InsertCaption::new(at, "Figure").text(&fresh.next().to_string()).before(random.bool()).into(),
        2 => InsertField::new(at, random.choice([FieldKind::PageNumber, FieldKind::User]).unwrap()).name("u").into(),
        3 => SetUserField::new("u", random.choice(["one", "two"]).unwrap()).into(),
        4 if can_list => InsertTableOfContents::new(at).levels(1).into(),
        5 if can_list => UpdateTableOfContents::new(at).into(),
        6 => UpdateSection::new("s").protected(random.bool()).hidden(random.bool()).into(),
        7 => InsertPageBreak::new(at).into(),
        8 => RemovePageBreak::new(at).into(),
        9 => SetTabStops::new(at, vec![TabStop::new(random.i32(1..9000), TabAlign::Right)]).into(),
        _ => {
            let formats = [ReferenceFormat::Number, ReferenceFormat::RelativeNumber, ReferenceFormat::Page];
            InsertReference::new(at, random.choice(formats).unwrap()).target(other).into()
        }
    }
}

/// Makes a section, which moves blocks into it.
pub(crate) fn section(random: &mut Rng, editor: &Editor) -> Operation {
    let at = position(random, editor.document());
    let length = random.u32(..6).min(editor.document().step_count().saturating_sub(at + 1));
    InsertSection::new(at, &format!("section {}", random.u8(..9))).length(length as i32).into()
}
