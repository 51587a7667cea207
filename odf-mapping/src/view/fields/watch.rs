//! Finding the fields whose text a change alters. Each field is listed under the sources of its value, and only those
//! under a source that the change touched are worked out again.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use lychgate_core::{Effects, ElementRef, Kind, NodeId, Splice, Tree};

use crate::model::anchors::{is, step_before};
use crate::model::fields::{NAME, NOTE_ID, REFERENCE_NAME, SEQUENCE, Source, Tally, Value, headings, is_worked_out};
use crate::model::walk;
use crate::view::reach::changes_styles;

/// With more splices than this, all references to text are looked at.
const MAX_SPLICES: usize = 16;

/// Knows what a view was last told of each field and note.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct FieldWatch {
    told: HashMap<NodeId, (Value, Box<[Source]>)>,
    readers: BTreeSet<(Source, NodeId)>,
    /// The paragraphs that references quote, and how often.
    quoted: HashMap<NodeId, u32>,
}

/// What a change has touched.
#[derive(Default)]
struct Touched {
    sources: Vec<Source>,
    fields: Vec<NodeId>,
}

impl FieldWatch {
    /// It takes one pass over the document.
    pub fn new(tree: &Tree) -> Self {
        let (mut watch, mut fields) = (Self::default(), Vec::new());
        walk(tree.body(), &mut |element| fields.extend(is_worked_out(element).then(|| element.id())));
        if !fields.is_empty() {
            Tally::with(tree, |tally| {
                tally.take_news();
                watch.refresh(tree, tally, fields)
            });
        }
        watch
    }

    /// The units of the fields and notes that a change has left in place and that now show something else, in order.
    #[inline]
    pub fn follow(&mut self, tree: &Tree, effects: &Effects) -> Vec<u32> {
        if effects.elements.is_empty() && (self.quoted.is_empty() || self.is_typing_elsewhere(tree, effects)) {
            return Vec::new();
        }
        self.follow_fully(tree, effects)
    }

    /// The short way for a keystroke.
    fn is_typing_elsewhere(&self, tree: &Tree, effects: &Effects) -> bool {
        let [Splice::Replaced { at, inserted, .. }] = effects.splices[..] else { return false };
        let Ok(caret) = tree.caret((at + inserted).saturating_sub(1)) else { return false };
        // After a removal the step can also be the end of a comment's text, which `follow_fully` knows.
        let is_plain = inserted > 0 || caret.parent.parent() == Some(tree.body());
        is_plain && !self.quoted.contains_key(&caret.parent.head().id())
    }

    fn follow_fully(&mut self, tree: &Tree, effects: &Effects) -> Vec<u32> {
        let mut touched = Touched::default();
        let mut seen = HashSet::default();
        for id in &effects.elements {
            // It may have been erased.
            touched.fields.extend(self.told.contains_key(id).then_some(*id));
            let Some(element) = tree.element_by_id(*id) else { continue };
            // The paragraphs that are merged into it may have been part of another.
            let parts = if element.kind() == Kind::Paragraph { usize::MAX } else { 1 };
            for part in element.segments().take(parts).take_while(|part| seen.insert(part.id())) {
                self.survey(part, &mut touched);
            }
        }
        if self.told.is_empty() && touched.fields.is_empty() {
            return Vec::new();
        }
        self.note_typing(tree, &effects.splices, &mut touched.sources);
        touched.sources.extend((!effects.elements.is_empty()).then_some(Source::Structure));
        let changed = Tally::with(tree, |tally| {
            match tally.take_news() {
                Some(news) if !changes_styles(effects) => {
                    touched.sources.extend(news.relabelled.into_iter().map(Source::Element));
                    touched.sources.extend(news.is_recounted.then_some(Source::Counts));
                    touched.sources.sort_unstable();
                    touched.sources.dedup();
                    touched.fields.extend(touched.sources.iter().flat_map(|source| self.readers_of(*source)));
                }
                _ => touched.fields.extend(self.told.keys()),
            }
            self.refresh(tree, tally, touched.fields)
        });
        let mut units: Vec<u32> = changed.into_iter().map(|x| step_before(x) + x.inner_steps() + 1).collect();
        units.sort_unstable();
        units
    }

    fn readers_of(&self, source: Source) -> impl Iterator<Item = NodeId> {
        self.readers.range((source, NodeId(0))..=(source, NodeId(u32::MAX))).map(|(_, field)| *field)
    }

    /// Notes all that an element and those below it can be the source of.
    fn survey(&self, element: ElementRef<'_>, touched: &mut Touched) {
        touched.fields.extend(is_worked_out(element).then(|| element.id()));
        if !self.told.is_empty() {
            touched.sources.push(Source::Element(element.id()));
            let own_name = if is(element, SEQUENCE) { REFERENCE_NAME } else { NOTE_ID };
            let names = [NAME, own_name].into_iter().filter_map(|key| element.attribute(key));
            touched.sources.extend(names.map(Source::name));
            if self.has_chapter_readers() && headings::level_of(element).is_some() {
                let before = headings::before(element).unwrap_or(element.tree().body());
                touched.sources.push(Source::Chapter(before.id()));
            }
        }
        element.elements().for_each(|child| self.survey(child, touched));
    }

    fn has_chapter_readers(&self) -> bool {
        let first = self.readers.range((Source::Chapter(NodeId(0)), NodeId(0))..).next();
        matches!(first, Some((Source::Chapter(_), _)))
    }

    /// Notes the paragraphs whose content the splices have changed.
    fn note_typing(&self, tree: &Tree, splices: &[Splice], sources: &mut Vec<Source>) {
        if self.quoted.is_empty() || splices.len() > MAX_SPLICES {
            return sources.extend(self.quoted.keys().copied().map(Source::Text));
        }
        for (index, splice) in splices.iter().enumerate() {
            let Splice::Replaced { at, inserted, .. } = *splice else { continue };
            for edge in [at, at + inserted] {
                let step = splices[index + 1..].iter().fold(edge, shifted).saturating_sub(1);
                let around = tree.caret(step).into_iter().flat_map(|caret| caret.parent.ancestors());
                sources.extend(around.filter(|x| x.kind() == Kind::Paragraph).map(|x| Source::Text(x.head().id())));
            }
        }
    }

    /// Works the fields out again, and returns those that were known with another value.
    fn refresh<'a>(&mut self, tree: &'a Tree, tally: &mut Tally, mut fields: Vec<NodeId>) -> Vec<ElementRef<'a>> {
        fields.sort_unstable();
        fields.dedup();
        let mut changed = Vec::new();
        for id in fields {
            let (old_value, old_sources) = self.told.remove(&id).unzip();
            let old_sources = old_sources.unwrap_or_default();
            let Some(field) = tree.element_by_id(id).filter(|field| is_worked_out(*field) && field.is_in_sight())
            else {
                self.unlist(id, &old_sources);
                continue;
            };
            let (value, sources) = Value::with_sources(tally, field);
            if *old_sources != *sources {
                self.unlist(id, &old_sources);
                self.list(id, &sources);
            }
            changed.extend(old_value.is_some_and(|old| old != value).then_some(field));
            self.told.insert(id, (value, sources[..].into()));
        }
        changed
    }

    fn list(&mut self, field: NodeId, sources: &[Source]) {
        for source in sources {
            if let (true, Source::Text(paragraph)) = (self.readers.insert((*source, field)), source) {
                *self.quoted.entry(*paragraph).or_default() += 1;
            }
        }
    }

    fn unlist(&mut self, field: NodeId, sources: &[Source]) {
        for source in sources {
            if let (true, Source::Text(paragraph)) = (self.readers.remove(&(*source, field)), source)
                && let Some(count @ 2..) = self.quoted.remove(paragraph)
            {
                self.quoted.insert(*paragraph, count - 1);
            }
        }
    }
}

/// Where the gap before a unit is after a later splice.
fn shifted(unit: u32, splice: &Splice) -> u32 {
    match *splice {
        Splice::Replaced { at, removed, inserted } if at < unit => unit.saturating_sub(removed).max(at) + inserted,
        _ => unit,
    }
}
