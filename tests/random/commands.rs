//! Random commands of the keyboard and the toolbar. Every character that they type is new.

use fastrand::Rng;
use lychgate::Editor;
use lychgate::operations::*;
use lychgate::view::{Document, Inline, NoteClass, ObjectKind, Paragraph};

use crate::edits::{Fresh, is_unique};

/// Any command but those that move blocks.
pub(crate) fn command(random: &mut Rng, editor: &Editor, fresh: &mut Fresh) -> Operation {
    let document = editor.document();
    let (at, length) = selection(random, document, |_| true);
    let text = fresh.next().to_string();
    match random.u8(..19) {
        0..3 => Type::new(at, &text).length(length / 2).into(),
        3 => Delete::new(at).length(length / 3).into(),
        4..7 => format(random, at, length),
        7 => image(random, document, at),
        8..11 => comment(random, document, (at, length), &text),
        11 | 12 => note(random, document, at, &text),
        13 => bookmark(random, at, length),
        14 => {
            let found = random.choice(document.text().chars().filter(|c| is_unique(*c)).collect::<Vec<_>>());
            ReplaceAll::new(&found.unwrap_or('?').to_string(), &text).into()
        }
        15 | 16 => list_style(random, document),
        17 => review(random, document),
        _ => Batch::new(vec![Enter::new(at).into(), format(random, at, 0), Type::new(at, &text).into()]).into(),
    }
}

/// A command on the cells of a table. Merging moves their content.
pub(crate) fn cells(random: &mut Rng, editor: &Editor) -> Operation {
    let is_in_cell = |paragraph: &Paragraph<'_>| paragraph.path().is_some_and(|path| path.matches('/').count() == 4);
    let (at, length) = selection(random, editor.document(), is_in_cell);
    let color = Properties::default().cell("fo:background-color", random.choice(["#ffff00", "#00ffff"]).unwrap());
    match random.u8(..8) {
        0..3 => MergeCells::new(at, length).into(),
        3 => SplitCell::new(at).into(),
        4 => SetCellProperties::new(at, color).length(length).into(),
        5 => SetColumnWidth::new(at, random.u32(500..9000)).into(),
        6 => RemoveRow::new(at).length(length).into(),
        _ => RemoveColumn::new(at).length(length).into(),
    }
}

/// Moves items up or down in their list.
pub(crate) fn move_items(random: &mut Rng, editor: &Editor) -> Operation {
    let (at, length) = selection(random, editor.document(), is_item);
    MoveListItems::new(at, random.bool()).length(length / 2).into()
}

fn is_item(paragraph: &Paragraph<'_>) -> bool {
    paragraph.format().list_level() > 0
}

fn list_style(random: &mut Rng, document: Document<'_>) -> Operation {
    let (at, length) = selection(random, document, is_item);
    let (style, level) = (random.choice(["A", "B", "Numbers"]).unwrap(), SetListLevel::new(random.u32(1..4)));
    match random.u8(..4) {
        0 => level.position(at).number_format(random.choice(["1", "a", "I"]).unwrap()).suffix(")").into(),
        1 => level.style_name(style).bullet("-").indent("2cm").into(),
        2 => level.style_name(style).number_format("1").display_levels(2).start_value(random.u32(1..4)).into(),
        _ => SetItemStyle::new(at, if random.bool() { style } else { "" }).length(length).into(),
    }
}

/// Accepts or rejects a tracked change. Where there is none, it is refused.
fn review(random: &mut Rng, document: Document<'_>) -> Operation {
    let id = random.choice(document.tracked_changes()).map(|change| change.id).unwrap_or_default();
    match random.u8(..8) {
        0 => AcceptAllChanges::new().into(),
        1 => RejectAllChanges::new().into(),
        2 => CommentOnChange::new(&id, "why").into(),
        3..6 => AcceptChange::new(&id).into(),
        _ => RejectChange::new(&id).into(),
    }
}

/// A short selection that starts in one of the paragraphs that are wanted.
fn selection(random: &mut Rng, document: Document<'_>, wants: impl Fn(&Paragraph<'_>) -> bool) -> (u32, i32) {
    let paragraph = random.choice(document.paragraphs().into_iter().filter(wants).collect::<Vec<_>>());
    let at = paragraph.map_or(0, |x| x.position() + random.u32(..=x.text().encode_utf16().count() as u32));
    (at, random.u32(..=5).min(document.step_count().saturating_sub(at + 1)) as i32)
}

fn format(random: &mut Rng, at: u32, length: i32) -> Operation {
    let bold = Properties::default().text("fo:font-weight", "bold");
    match random.u8(..7) {
        0 | 1 => SetHeading::new(at, random.u32(..3)).length(length / 2).into(),
        2 => SetCharacterStyle::new(at, length, random.choice(["S", "T", ""]).unwrap()).into(),
        3 => ClearFormatting::new(at, length).into(),
        4 => ApplyDirectStyling::new(at, length / 2, bold).into(),
        5 => ApplyDirectStyling::new(at, length, bold.remove("style:text-properties", "fo:font-weight")).into(),
        _ => ApplyDirectStyling::new(at, 0, Properties::default().paragraph("fo:break-before", "page")).into(),
    }
}

/// The position before the first image.
pub(crate) fn first_image(document: Document<'_>) -> Option<u32> {
    let is_image = |run: &Inline<'_>| matches!(run, Inline::Object(x, _) if matches!(x.kind(), ObjectKind::Image(_)));
    let holder = document.paragraphs().into_iter().find(|paragraph| paragraph.runs().iter().any(is_image));
    let offset = |holder: &Paragraph<'_>| holder.text().encode_utf16().position(|unit| unit == 0xfffc);
    holder.and_then(|holder| document.from_utf16(holder, offset(&holder)? as u32).ok())
}

fn image(random: &mut Rng, document: Document<'_>, at: u32) -> Operation {
    match first_image(document) {
        Some(at) if random.bool() => UpdateImage::new(at).width(random.u32(100..900)).into(),
        Some(at) => UpdateImage::new(at).description(random.choice(["", "a picture"]).unwrap()).into(),
        None => InsertImage::new(at).url("https://example.org/a.png").description("first").into(),
    }
}

fn comment(random: &mut Rng, document: Document<'_>, (at, length): (u32, i32), text: &str) -> Operation {
    let threads = document.comments();
    let all = threads.iter().flat_map(|thread| std::iter::once(thread).chain(&thread.replies));
    match (random.choice(all.map(|comment| comment.position).collect::<Vec<_>>()), random.u8(..7)) {
        (Some(at), 0 | 1) => ReplyToComment::new(at, text).author("B").into(),
        (Some(at), 2) => EditComment::new(at, text).into(),
        (Some(at), 3) => ResolveComment::new(at, random.bool()).into(),
        (Some(at), 4) => RemoveComment::new(at).into(),
        _ => AddComment::new(at, text).length(length).author("A").date("2025-03-01T09:30:00").into(),
    }
}

fn note(random: &mut Rng, document: Document<'_>, at: u32, text: &str) -> Operation {
    let class = random.choice([NoteClass::Footnote, NoteClass::Endnote]).unwrap();
    match (random.choice(document.notes()).map(|note| note.position), random.u8(..5)) {
        (Some(at), 0) => UpdateNote::new(at).text(text).into(),
        (Some(at), 1) => UpdateNote::new(at).class(class).label(random.choice(["*", ""]).unwrap()).into(),
        (Some(at), 2) => RemoveNote::new(at).into(),
        _ => InsertNote::new(at).class(class).text(text).into(),
    }
}

fn bookmark(random: &mut Rng, at: u32, length: i32) -> Operation {
    let [name, other] = [(); 2].map(|()| random.choice(["b", "c", "d"]).unwrap());
    match random.u8(..4) {
        0 | 1 => AddBookmark::new(at, name).length(length).into(),
        2 => RenameBookmark::new(name, other).into(),
        _ => RemoveBookmark::new(name).into(),
    }
}
