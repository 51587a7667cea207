//! Every query. A row here reaches scripts, C and the npm package with no further code.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use crate::operations::{Omissions, Paste};
use crate::view::{
    Anchor, Block, Bookmark, Comment, Document, Handle, Heading, Indentation, Note, Paragraph, Piece, Search, Section,
    Selected, SelectionFormat, Style, TabStop, TableCell, TrackedChange,
};
use crate::{Authorship, Change, Editor, Error, Grave, MemberId, Position, Presence, Selection, Undelivered};

type Properties = BTreeMap<String, String>;

queries! {
    document {
        StepCount {} -> u32 = document.step_count();
        Text {} -> String = document.text();
        Xml {} -> String = document.xml();
        Blocks {} -> Vec<Block<'a>> = document.blocks();
        Block { handle: u32 } -> Option<Block<'a>> = document.block(Handle::from_number(handle));
        Table { handle: u32 } -> Option<TableLayout> = TableLayout::of(document, Handle::from_number(handle));
        Labels {} -> Vec<(Handle, String)> = document.labels().iter().map(|(at, label)| (at, label.into())).collect();
        Pieces { start: u32, end: u32 } -> Vec<Piece> = document.pieces(start..end);
        Anchors { start: u32, end: u32 } -> Vec<Anchor> = document.anchors(start..end);
        Comments {} -> Vec<Comment> = document.comments();
        Bookmarks {} -> Vec<Bookmark> = document.bookmarks();
        Outline {} -> Vec<Heading> = document.outline();
        Sections {} -> Vec<Section> = document.sections();
        UserFields {} -> Properties = document.user_fields();
        TabStops { handle: u32 } -> Vec<TabStop> = document.tab_stops(Handle::from_number(handle));
        Notes {} -> Vec<Note> = document.notes();
        TrackedChanges {} -> Vec<TrackedChange> = document.tracked_changes();
        UntrackableChanges {} -> Vec<String> = document.untrackable_changes()?;
        Find { search: Search } -> Vec<Range<u32>> = document.find(&search);

        ParagraphAt { position: Position } -> Paragraph<'a> = document.paragraph_at(position)?;
        Selected { position: Position, length: i32 } -> Selected = document.selected(position, length)?;
        Step { position: Position } -> u32 = document.step(position)?;
        Path { position: Position } -> String = document.path(position)?;
        ToUtf16 { position: Position } -> Utf16Offset = Utf16Offset::of(document, position)?;
        FromUtf16 { position: Position, offset: u32 } -> u32 =
            document.from_utf16(document.paragraph_at(position)?, offset)?;

        Styles {} -> Vec<Style> = document.styles();
        StyleXml { family: String, name: String } -> Option<String> = document.style_xml(&family, &name);
        Indentation { handle: u32 } -> Option<Indentation> = document.indentation(Handle::from_number(handle));
        Properties { family: String, styles: Vec<String>, #[serde(default)] direct: Properties } -> Properties =
            document.properties(&family, styles.iter().map(String::as_str), borrowed(&direct));
        Css { family: String, styles: Vec<String>, #[serde(default)] direct: Properties } -> Properties =
            document.css(&family, styles.iter().map(String::as_str), borrowed(&direct));
        BlockCss { handle: u32 } -> Option<Properties> = document.block_css(Handle::from_number(handle));
    }
    editor {
        SelectionFormat { position: Position, #[serde(default)] length: i32 } -> SelectionFormat =
            editor.selection_format(position, length)?;
        Selection { member: u32 } -> Option<Selection> = editor.selection(MemberId(member));
        Selections {} -> Vec<(u32, Selection)> = by_number(editor.selections());
        Presence { member: u32 } -> Option<Presence> = editor.presence(MemberId(member));
        Presences {} -> Vec<(u32, Presence)> = by_number(editor.presences());
        PasteOmissions { paste: Box<Paste> } -> Omissions = editor.paste_omissions(&paste)?;
        Suggesting {} -> Option<String> = editor.suggesting().map(String::from);
        Changes {} -> Vec<Change> = editor.changes();
        Authors { start: u32, end: u32 } -> Vec<Authorship> = editor.authors(start..end);
        Graveyard {} -> Vec<Grave> = editor.graveyard();
        Undelivered {} -> Vec<Undelivered> = editor.undelivered();
    }
}

fn borrowed(properties: &Properties) -> impl Iterator<Item = (&str, &str)> {
    properties.iter().map(|(name, value)| (&**name, &**value))
}

fn by_number<T>(values: Vec<(MemberId, T)>) -> Vec<(u32, T)> {
    values.into_iter().map(|(member, value)| (member.0, value)).collect()
}

/// A table's shape without its content.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(super) struct TableLayout {
    units: Range<u32>,
    /// By row and then by column.
    cells: Vec<Vec<TableCell>>,
    properties: Properties,
}

impl TableLayout {
    fn of(document: Document<'_>, handle: Handle) -> Option<Self> {
        let Block::Table(table) = document.block(handle)? else { return None };
        Some(Self { units: table.units(), cells: table.cells(), properties: table.properties() })
    }
}

/// A paragraph, and how many UTF-16 units of its text come before a position.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(super) struct Utf16Offset {
    handle: Handle,
    offset: u32,
}

impl Utf16Offset {
    fn of(document: Document<'_>, position: Position) -> Result<Self, Error> {
        let (paragraph, offset) = document.to_utf16(position)?;
        Ok(Self { handle: paragraph.handle(), offset })
    }
}
