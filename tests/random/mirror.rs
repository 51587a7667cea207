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
    /// The containers around each paragraph that has been in sight.
    containers: BTreeMap<Handle, Vec<Handle>>,
    /// The containers in which each paragraph has stood, or the one that it was split off.
    homes: BTreeMap<Handle, BTreeSet<Handle>>,
    /// The containers that have been out of sight.
    ever_gone: BTreeSet<Handle>,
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
        let (pieces, (containers, homes, ever_gone)) = (document.pieces(0..document.step_count()), Default::default());
        let mut mirror = Self { units: units(&pieces), labels, tables: tables(document), containers, homes, ever_gone };
        mirror.note_containers(0, &pieces);
        mirror
    }

    /// A restored editor has the same handles.
    pub(crate) fn restart(&mut self, editor: &mut Editor) {
        let Self { homes, ever_gone, .. } = std::mem::replace(self, Self::new(editor));
        self.ever_gone = ever_gone;
        homes.into_iter().for_each(|(paragraph, old)| self.homes.entry(paragraph).or_default().extend(old));
    }

    fn note_containers(&mut self, at: usize, pieces: &[Piece]) {
        let mut open = self.paragraphs_around(at);
        for piece in pieces {
            let PieceKind::Paragraph { handle, containers, .. } = piece.kind() else { continue };
            let depth = piece.depth() as usize;
            let is_new = self.containers.insert(*handle, containers.clone()).is_none();
            let is_split_off = |before: &&Handle| is_new && self.containers[before] == *containers;
            let related = open.get(depth).filter(is_split_off).into_iter().chain(open.iter().take(depth));
            let inherited: Vec<Handle> = related.flat_map(|other| &self.homes[other]).copied().collect();
            self.homes.entry(*handle).or_default().extend(containers.iter().chain(&inherited));
            open.truncate(depth);
            open.push(*handle);
        }
    }

    /// What is typed into a merged paragraph can land in either part, so it has the homes of both.
    fn note_merge(&mut self, paragraph: Handle, at: usize, depth: u32) {
        let homes = self.homes[&paragraph].clone();
        let into = (!homes.is_empty()).then(|| self.paragraphs_around(at).get(depth as usize).copied()).flatten();
        if let Some(into) = into.filter(|into| self.containers[into] == self.containers[&paragraph]) {
            self.homes.entry(into).or_default().extend(homes);
        }
    }

    /// The last paragraph of each depth that starts before a unit.
    fn paragraphs_around(&self, at: usize) -> Vec<Handle> {
        let mut open = Vec::new();
        for (unit, depth) in &self.units[..at] {
            if let Unit::Start(handle, _) = unit {
                open.truncate(*depth as usize);
                open.push(*handle);
            }
        }
        open
    }

    /// Whether a container in which the paragraph has stood is out of sight. After a trim it is enough that it has been:
    /// an undo that comes too late can bring it back without its text.
    pub(crate) fn has_lost_a_home(&self, paragraph: Handle, has_trimmed: bool) -> bool {
        self.homes[&paragraph].iter().any(|home| !self.shows(*home) || (has_trimmed && self.ever_gone.contains(home)))
    }

    pub(crate) fn has_ever_lost_a_container(&self) -> bool {
        !self.ever_gone.is_empty()
    }

    fn shows(&self, container: Handle) -> bool {
        self.units.iter().any(|(unit, _)| matches!(unit, Unit::Start(x, _) if self.containers[x].contains(&container)))
    }

    pub(crate) fn is_in_container(&self, paragraph: Handle) -> bool {
        !self.homes[&paragraph].is_empty()
    }

    pub(crate) fn sight(&self) -> Sight {
        let (mut chars, mut containers, mut open) = (Vec::with_capacity(self.units.len()), Vec::new(), Vec::new());
        let mut lead = None;
        for (unit, depth) in &self.units {
            match unit {
                Unit::Start(handle, _) => {
                    open.truncate(*depth as usize);
                    open.push(*handle);
                    containers.extend(&self.containers[handle]);
                }
                Unit::Text(unit @ 0xd800..0xdc00, _) => lead = Some(*unit),
                Unit::Text(unit, _) => {
                    let c =
                        char::decode_utf16(lead.take().into_iter().chain([*unit])).flatten().find(|c| is_unique(*c));
                    chars.extend(c.map(|c| (c, open[*depth as usize])));
                }
                Unit::Object(_) => {}
            }
        }
        chars.sort_unstable_by_key(|(c, _)| *c);
        containers.sort_unstable();
        Sight { chars, containers }
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Replaced { at, removed, inserted, .. } => {
                let gone: Vec<_> = self.units.splice(at as usize..(at + removed) as usize, units(&inserted)).collect();
                let mut left = BTreeSet::new();
                for (unit, depth) in gone {
                    if let Unit::Start(paragraph, _) = unit {
                        left.extend(self.containers[&paragraph].iter().filter(|x| !self.ever_gone.contains(x)));
                        self.note_merge(paragraph, at as usize, depth);
                    }
                }
                if inserted.iter().any(|piece| matches!(piece.kind(), PieceKind::Paragraph { .. })) {
                    self.note_containers(at as usize, &inserted);
                }
                left.retain(|container| !self.shows(*container));
                self.ever_gone.append(&mut left);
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
