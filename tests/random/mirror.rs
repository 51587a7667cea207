//! A view that reads the document once, and from then on is built from events alone.

use std::collections::BTreeMap;

use lychgate::Editor;
use lychgate::events::Event;
use lychgate::view::{Document, Handle, Object, ParagraphFormat, Piece, PieceKind, Run, TableCell, TextFormat};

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
        Self { units: units(&document.pieces(0..document.step_count())), labels, tables: tables(document) }
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Replaced { at, removed, inserted, .. } => {
                self.units.splice(at as usize..(at + removed) as usize, units(&inserted));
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

    /// Takes the editor's updates, and compares the result with what the other half of the reading API gives.
    pub(crate) fn follow(&mut self, editor: &mut Editor) -> Result<(), String> {
        std::iter::from_fn(|| editor.poll_update()).flat_map(|update| update.events).for_each(|event| self.take(event));
        let (document, labels) = (editor.document(), editor.document().labels());
        let line = |paragraph: lychgate::view::Paragraph<'_>| {
            let content = paragraph.runs().into_iter().flat_map(|run| match run {
                Run::Text(text, format) => text.encode_utf16().map(|unit| Unit::Text(unit, format.clone())).collect(),
                Run::Object(object, _) => vec![Unit::Object(object)],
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
