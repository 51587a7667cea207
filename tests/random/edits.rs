//! Random edits. Every character that they type is new, so the text alone shows what was lost, doubled or reordered.

use fastrand::Rng;
use lychgate::Editor;
use lychgate::operations::*;
use lychgate::view::Document;

pub(crate) const START: &str = concat!(
    r#"<text:tracked-changes><text:changed-region xml:id="i" text:id="i"><text:insertion><office:change-info><dc:creator>A</dc:creator><dc:date>2025-03-01T09:30:00</dc:date></office:change-info></text:insertion></text:changed-region>"#,
    r#"<text:changed-region xml:id="d" text:id="d"><text:deletion><office:change-info><dc:creator>A</dc:creator><dc:date>2025-03-01T09:30:00</dc:date></office:change-info><text:p>old</text:p></text:deletion></text:changed-region></text:tracked-changes>"#,
    r#"<text:h text:outline-level="2" xml:id="h">一丁</text:h>"#,
    r#"<text:p>丂<text:span text:style-name="S">七<text:bookmark text:name="b"/>丄</text:span></text:p>"#,
    r#"<text:list text:style-name="A" xml:id="a"><text:list-header><text:p>丅</text:p></text:list-header>"#,
    r#"<text:list-item text:start-value="3"><text:p>丆万</text:p><text:list text:style-name="B">"#,
    r#"<text:list-item><text:p>丈三</text:p></text:list-item></text:list><text:p>上</text:p></text:list-item>"#,
    r#"<text:list-item/><text:list-item><text:p>下丌</text:p></text:list-item></text:list>"#,
    r#"<text:p>不<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation>"#,
    r#"<text:note-body><text:p>与</text:p></text:note-body></text:note>丏</text:p>"#,
    r#"<table:table><table:table-column table:number-columns-repeated="2"/>"#,
    r#"<table:table-row><table:table-cell><text:p>丐</text:p></table:table-cell>"#,
    r#"<table:table-cell><text:p>丑</text:p></table:table-cell></table:table-row>"#,
    r#"<table:table-row><table:table-cell table:number-columns-spanned="2"><text:p>丒</text:p></table:table-cell>"#,
    r#"<table:covered-table-cell/></table:table-row></table:table>"#,
    r#"<text:list text:style-name="A" text:continue-list="a"><text:list-item><text:p>专</text:p></text:list-item></text:list>"#,
    r#"<text:table-of-content text:name="c"><text:table-of-content-source text:outline-level="1"/>"#,
    r#"<text:index-body><text:p>entry</text:p></text:index-body></text:table-of-content>"#,
    r#"<text:section text:name="s"><text:p>且</text:p></text:section><text:p>丕<text:change text:change-id="d"/>世<text:change-start text:change-id="i"/>new<text:change-end text:change-id="i"/></text:p>"#,
);

/// So short that nearly all edits meet.
pub(crate) const SHORT_START: &str = concat!(
    r#"<text:p>一丁</text:p><text:list text:style-name="A"><text:list-item><text:p>丂七</text:p></text:list-item>"#,
    r#"<text:list-item><text:p>丄丅</text:p></text:list-item></text:list><text:p>丆万</text:p>"#,
);

/// A GIF of one pixel.
const PICTURE: &[u8] = b"GIF89a\x01\0\x01\0\0\0\0,\0\0\0\0\x01\0\x01\0\0\x02\0;";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Text,
    Format,
    Lists,
    Oasis,
    Paste,
    Tables,
    Moves,
    Commands,
    Cells,
}

/// The source of new characters. Every eighth takes two UTF-16 units.
#[derive(Clone, Default)]
pub(crate) struct Fresh(u32);

impl Fresh {
    pub(crate) fn next(&mut self) -> char {
        self.0 += 1;
        char::from_u32(if self.0.is_multiple_of(8) { 0x2_0000 } else { 0x4e20 } + self.0).unwrap()
    }

    pub(crate) fn is_yet_to_give(&self, c: char) -> bool {
        (c as u32).checked_sub(if c > '\u{ffff}' { 0x2_0000 } else { 0x4e20 }).is_some_and(|number| number > self.0)
    }

    pub(crate) fn fill(&mut self, template: &str) -> String {
        template.chars().map(|c| if c == '?' { self.next() } else { c }).collect()
    }
}

pub(crate) fn is_unique(c: char) -> bool {
    matches!(c, '\u{4e00}'..='\u{9fff}' | '\u{20000}'..)
}

/// Places to edit at: a selection, two paragraphs near each other, and the lists around them.
struct Aim {
    at: u32,
    length: i32,
    first: u32,
    second: u32,
    lists: [u32; 2],
    path: String,
    paragraph_path: String,
}

fn aim(random: &mut Rng, editor: &Editor, wants: impl Fn(&lychgate::view::Paragraph<'_>) -> bool) -> Aim {
    let (document, paragraphs) = (editor.document(), editor.document().paragraphs());
    let starts: Vec<u32> = paragraphs.iter().map(|paragraph| paragraph.position()).collect();
    let wanted: Vec<usize> = (0..paragraphs.len()).filter(|index| wants(&paragraphs[*index])).collect();
    let index = random.choice(wanted).unwrap_or(0);
    let start = |index: usize| starts.get(index).or(starts.last()).copied().unwrap_or(0);
    let level = |index: usize| paragraphs.get(index).map_or(0, |paragraph| paragraph.format().list_level());
    let list = (0..=index).rev().take_while(|before| level(*before) > 0).last().unwrap_or(index);
    let end = starts.get(index + 1).copied().unwrap_or(document.step_count()).max(1);
    let at = random.u32(start(index)..end.max(start(index) + 1));
    let longest = if random.u8(..8) == 0 { 20 } else { 5 };
    Aim {
        at,
        length: random.u32(..=longest).min(document.step_count().saturating_sub(at + 1)) as i32,
        first: start(index),
        second: start(index + random.usize(..3)),
        lists: [start(list), start(random.usize(..=list))],
        path: document.path(at).unwrap_or("/1/1".into()),
        paragraph_path: paragraphs.get(index).and_then(|paragraph| paragraph.path()).unwrap_or("/1".into()),
    }
}

pub(crate) fn pick(random: &mut Rng, groups: &[Group], editor: &Editor, fresh: &mut Fresh) -> Operation {
    let group = *random.choice(groups).unwrap();
    let is_narrow = random.u8(..4) > 0;
    let aim = aim(random, editor, |paragraph| match group {
        Group::Tables if is_narrow => paragraph.path().is_some_and(|path| path.matches('/').count() == 4),
        Group::Lists if is_narrow => paragraph.format().list_level() > 0,
        _ => true,
    });
    match group {
        Group::Text => text(random, aim, fresh),
        Group::Format => format(random, aim, editor.document()),
        Group::Lists => lists(random, aim, editor.document()),
        Group::Oasis => oasis(random, aim, editor.document(), fresh),
        Group::Paste => paste(random, aim, fresh),
        Group::Tables => tables(random, aim),
        Group::Commands if random.u8(..3) == 0 => crate::fields::command(random, editor, fresh),
        Group::Commands => crate::commands::command(random, editor, fresh),
        Group::Cells => crate::commands::cells(random, editor),
        Group::Moves if groups.contains(&Group::Commands) && random.u8(..6) == 0 => {
            crate::fields::section(random, editor)
        }
        Group::Moves if random.u8(..4) == 0 => crate::commands::move_items(random, editor),
        Group::Moves => match random.choice(editor.document().paragraphs()).filter(|_| random.u8(..6) > 0) {
            Some(before) => MoveBlocks::new(aim.first, aim.second).before_position(before.position()).into(),
            None => MoveBlocks::new(aim.first, aim.second).into(),
        },
    }
}

fn text(random: &mut Rng, Aim { at, length, first, second, .. }: Aim, fresh: &mut Fresh) -> Operation {
    match random.u8(..14) {
        11..14 => Type::new(at, &fresh.fill("?")).length(length / 3).into(),
        0..3 => InsertText::new(at, &fresh.fill(random.choice(["?", "??", "? \t?", "?\n?"]).unwrap()))
            .move_cursor(true)
            .into(),
        3..6 => RemoveText::new(at, length as u32).into(),
        6 => SplitParagraph::new(at).into(),
        7 => MergeParagraph::new(second, first).paragraph_style_name("M").into(),
        8 => ReplaceText::new(at, length as u32, &fresh.fill("?")).into(),
        9 => Enter::new(at).length(length / 3).into(),
        _ => Backspace::new(at).into(),
    }
}

fn format(random: &mut Rng, Aim { at, length, first, .. }: Aim, document: Document<'_>) -> Operation {
    let colour = Properties::default().text("fo:color", random.choice(["#ff0000", "#0000ff"]).unwrap());
    let style = random.choice(["P", "Q", ""]).unwrap();
    match random.u8(..10) {
        0..3 => ApplyDirectStyling::new(at, length, colour).into(),
        3 => ApplyDirectStyling::new(at, length, Properties::default().paragraph("fo:text-align", "center")).into(),
        4 => SetParagraphStyle::new(first, style).into(),
        5 => SetLink::new(at, length, "https://example.org/").into(),
        6 => ClearLink::new(at, length).into(),
        draw if draw == 7 || document.style_xml("paragraph", style).is_none() => {
            AddStyle::new("paragraph", style).set_properties(colour).into()
        }
        8 => UpdateStyle::new("paragraph", style, colour).into(),
        _ => RemoveStyle::new("paragraph", style).into(),
    }
}

fn lists(
    random: &mut Rng,
    Aim { at, length, first, second, lists: [list, earlier], .. }: Aim,
    document: Document<'_>,
) -> Operation {
    let style = random.choice(["A", "Numbers"]).unwrap();
    match random.u8(..16) {
        0 => AddList::new(first, second).style_name(style).into(),
        1 => RemoveList::new(list).into(),
        3 if document.xml().contains("</text:list><text:list") => MergeList::new(first, list).into(),
        2 | 3 => SplitList::new(list, first).into(),
        4 => {
            SetListProperties::new(list, Attributes::default().set("text:style-name", style).set("xml:id", "a")).into()
        }
        5 => PromoteListItems::new(list, first, second).into(),
        6 => DemoteListItems::new(list, first, second).into(),
        7 | 8 => MakeList::new(at).length(length).style_name(style).into(),
        9 => UnmakeList::new(at).length(length).into(),
        10 => Indent::new(at).length(length).into(),
        11 => Outdent::new(at).length(length).into(),
        12 => EnterInItem::new(at).into(),
        13 => SetListHeader::new(at, random.bool()).into(),
        14 => RestartNumbering::new(at, random.u32(..9)).into(),
        _ if random.bool() => ContinueNumbering::new(at).into(),
        _ => ContinueNumbering::new(at).list_position(earlier).into(),
    }
}

fn oasis(
    random: &mut Rng,
    Aim { at, path, paragraph_path, .. }: Aim,
    document: Document<'_>,
    fresh: &mut Fresh,
) -> Operation {
    match random.u8(..8) {
        0 => Add::new(Addition::Paragraph).s(&*paragraph_path).into(),
        1 => Add::new(Addition::Text).s(&*path).text(&fresh.fill("?")).into(),
        2 => Add::new(Addition::Property).s(&*path).style_name("T").into(),
        3 => Add::new(Addition::Image).s(&*path).url("https://example.org/a.png").width(500).height(500).into(),
        4 => Del::new(&*path).into(),
        5 => Del::new(&*paragraph_path).into(),
        7 if let Some(image) = crate::commands::first_image(document) => RemoveImage::new(image).into(),
        _ => InsertImage::new(at).data(PICTURE).into(),
    }
}

fn paste(random: &mut Rng, Aim { at, length, .. }: Aim, fresh: &mut Fresh) -> Operation {
    let paste = Paste::new(at).length(length / 2);
    match random.u8(..6) {
        0 => paste.text(&fresh.fill("- ?\r\n- ? www.example.org")).into(),
        1 => paste.html(&fresh.fill("<h2>?</h2><ol><li><b>?</b><ul><li>?</ul><li>?</ol><p>?")).into(),
        2 => paste.html(&fresh.fill("<table><tr><td>?<td>?<tr><td>?<td>?</table>")).into(),
        3 => paste
            .html(&fresh.fill("?<img src=https://example.org/a.png><table><tr><td colspan=2>?<tr><td>?<td></table>"))
            .into(),
        4 => paste.odf(&fresh.fill(r#"<text:p xml:id="h">?</text:p><text:p text:style-name="P">?</text:p>"#)).into(),
        _ => AutoConvert::new(at, length).into(),
    }
}

fn tables(random: &mut Rng, Aim { at, .. }: Aim) -> Operation {
    match random.u8(..7) {
        0 => InsertTable::new(at, random.u32(1..3), random.u32(1..3)).into(),
        1 | 2 => InsertRow::new(at).after(random.bool()).into(),
        3 | 4 => InsertColumn::new(at).after(random.bool()).into(),
        5 => RemoveRow::new(at).into(),
        _ => RemoveColumn::new(at).into(),
    }
}
