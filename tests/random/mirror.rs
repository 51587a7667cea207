//! A view that reads the document once, and from then on is built from events alone.

use std::collections::{BTreeMap, BTreeSet};

use lychgate::events::Event;
use lychgate::view::{Document, Handle, Inline, Object, ParagraphFormat, Piece, PieceKind, TableCell, TextFormat};
use lychgate::{ChangeId, Editor};

use crate::edits::is_unique;
use crate::model::Sight;

#[derive(Clone, Debug, PartialEq)]
enum Unit {
    Start(Handle, ParagraphFormat),
    Text(u16, TextFormat),
    Object(Object),
}

#[derive(Debug, PartialEq)]
struct Line {
    position: u32,
    label: Option<String>,
    units: Vec<Unit>,
}

pub(crate) struct Mirror {
    /// With the depth of each.
    units: Vec<(Unit, u32)>,
    labels: BTreeMap<Handle, String>,
    tables: BTreeMap<Handle, Vec<Vec<TableCell>>>,
    /// The paragraphs that stood in a container when they last came into sight.
    enclosed: BTreeSet<Handle>,
}

/// What the updates said beyond the document.
#[derive(Default)]
pub(crate) struct News {
    pub(crate) own_changes: Vec<ChangeId>,
    pub(crate) too_late: Vec<ChangeId>,
}

fn units(pieces: &[Piece]) -> Vec<(Unit, u32)> {
    let of = |piece: &Piece| match piece.kind() {
        PieceKind::Paragraph { handle, format, .. } => vec![Unit::Start(*handle, format.clone())],
        PieceKind::Text(text, format) => text.encode_utf16().map(|unit| Unit::Text(unit, format.clone())).collect(),
        PieceKind::Object(object) => vec![Unit::Object(object.clone())],
        other => panic!("{other:?}"),
    };
    pieces.iter().flat_map(|piece| of(piece).into_iter().map(|unit| (unit, piece.depth()))).collect()
}

fn tables(document: Document<'_>) -> BTreeMap<Handle, Vec<Vec<TableCell>>> {
    document.tables().iter().map(|table| (table.handle(), table.cells())).collect()
}

impl Mirror {
    pub(crate) fn new(editor: &mut Editor) -> Self {
        editor.watch(true);
        let document = editor.document();
        let labels = document.labels().iter().map(|(handle, label)| (handle, label.into())).collect();
        let pieces = document.pieces(0..document.step_count());
        let mut mirror = Self { units: units(&pieces), labels, tables: tables(document), enclosed: BTreeSet::new() };
        mirror.note_containers(&pieces);
        mirror
    }

    fn note_containers(&mut self, pieces: &[Piece]) {
        for piece in pieces {
            match piece.kind() {
                PieceKind::Paragraph { handle, containers, .. } if containers.is_empty() => {
                    self.enclosed.remove(handle)
                }
                PieceKind::Paragraph { handle, .. } => self.enclosed.insert(*handle),
                _ => continue,
            };
        }
    }

    pub(crate) fn sight(&self) -> Sight {
        let (mut sight, mut is_enclosed, mut lead) = (Sight::default(), false, None);
        for (unit, depth) in &self.units {
            match unit {
                Unit::Start(handle, _) if *depth == 0 => is_enclosed = self.enclosed.contains(handle),
                Unit::Text(unit @ 0xd800..0xdc00, _) => lead = Some(*unit),
                Unit::Text(unit, _) => {
                    let c =
                        char::decode_utf16(lead.take().into_iter().chain([*unit])).flatten().find(|c| is_unique(*c));
                    sight.chars.extend(c);
                    if is_enclosed || *depth > 0 {
                        sight.enclosed.extend(c);
                    }
                }
                Unit::Start(..) | Unit::Object(_) => {}
            }
        }
        sight
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Replaced { at, removed, inserted, .. } => {
                self.units.splice(at as usize..(at + removed) as usize, units(&inserted));
                self.note_containers(&inserted);
            }
            Event::Restyled { at, pieces, .. } => {
                for (old, new) in self.units[at as usize..].iter_mut().zip(units(&pieces)) {
                    assert!(
                        !matches!((&old.0, &new.0), (Unit::Text(a, _), Unit::Text(b, _)) if a != b),
                        "restyling keeps text"
                    );
                    *old = new;
                }
            }
            Event::Label { paragraph, label: Some(label), .. } => _ = self.labels.insert(paragraph, label),
            Event::Label { paragraph, .. } => _ = self.labels.remove(&paragraph),
            Event::Table { table, cells, .. } if cells.is_empty() => _ = self.tables.remove(&table),
            Event::Table { table, cells, .. } => _ = self.tables.insert(table, cells),
            _ => {}
        }
    }

    fn lines(&self) -> Vec<Line> {
        let (mut lines, mut open) = (Vec::<Line>::new(), Vec::new());
        for (position, (unit, depth)) in self.units.iter().enumerate() {
            if let Unit::Start(handle, _) = unit {
                open.truncate(*depth as usize);
                open.push(lines.len());
                lines.push(Line {
                    position: position as u32,
                    label: self.labels.get(handle).cloned(),
                    units: Vec::new(),
                });
            }
            lines[open[*depth as usize]].units.push(unit.clone());
        }
        lines
    }

    /// Takes the editor's updates.
    pub(crate) fn follow(&mut self, editor: &mut Editor) -> News {
        let mut news = News::default();
        while let Some(update) = editor.poll_update() {
            news.own_changes.extend(update.change.map(|(id, _)| id).filter(|id| id.author() == editor.member()));
            for event in update.events {
                match event {
                    Event::TooLate(change) => news.too_late.push(change),
                    event => self.take(event),
                }
            }
        }
        news
    }

    /// Compares it with what the other half of the reading API gives.
    pub(crate) fn compare(&self, editor: &Editor) -> Result<(), String> {
        let (document, labels) = (editor.document(), editor.document().labels());
        let line = |paragraph: lychgate::view::Paragraph<'_>| {
            let content = paragraph.runs().into_iter().flat_map(|run| match run {
                Inline::Text(text, format) => {
                    text.encode_utf16().map(|unit| Unit::Text(unit, format.clone())).collect()
                }
                Inline::Object(object, _) => vec![Unit::Object(object)],
                _ => Vec::new(),
            });
            let units = std::iter::once(Unit::Start(paragraph.handle(), paragraph.format())).chain(content).collect();
            Line { position: paragraph.position(), label: labels.get(paragraph.handle()).map(String::from), units }
        };
        let (mirrored, read) = (self.lines(), document.paragraphs().into_iter().map(line).collect::<Vec<_>>());
        match mirrored.iter().zip(&read).find(|(a, b)| a != b) {
            Some((mirrored, read)) => Err(format!("the mirror has\n{mirrored:?}\nfor\n{read:?}")),
            None if mirrored.len() != read.len() || self.tables != tables(document) => {
                Err("the mirror has other blocks".into())
            }
            None => Ok(()),
        }
    }
}
