//! Numbering notes and captions.

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind, NodeId, Tree};

use super::{NAME, SEQUENCE, headings, saved_text};
use crate::model::anchors::note_settings::NoteSettings;
use crate::model::anchors::{self, CITATION, LABEL, NOTE, NOTE_CLASS, is, part};
use crate::model::numbering::{Counter, NumberFormat};

#[derive(Default)]
pub(super) struct Counts {
    pub(super) numbers: HashMap<NodeId, String>,
    /// Whether a count starts anew in each chapter, and so depends on the headings.
    pub(super) follow_chapters: bool,
}

pub(super) fn is_counted(element: ElementRef<'_>) -> bool {
    element.kind() == Kind::Object && (is(element, NOTE) || is(element, SEQUENCE))
}

/// The running count of one class of notes, or of one category of captions.
#[derive(Default)]
struct Series {
    last: u32,
    chapter: Option<NodeId>,
}

impl Series {
    fn enter(&mut self, chapter: Option<ElementRef<'_>>) {
        let chapter = chapter.map(ElementRef::id);
        if self.chapter != chapter {
            *self = Self { last: 0, chapter };
        }
    }
}

/// `objects` are all that [`is_counted`], in document order. `counter` is made if a caption shows its chapter.
pub(super) fn count(tree: &Tree, objects: &[ElementRef<'_>], counter: &mut Option<Counter>) -> Counts {
    let mut counts = Counts::default();
    let mut notes = [false, true].map(|is_endnote| (NoteSettings::of(tree, is_endnote), Series::default()));
    let mut captions = HashMap::default();
    for &object in objects {
        let number = if is(object, NOTE) {
            let (settings, series) = &mut notes[usize::from(object.attribute(NOTE_CLASS) == Some("endnote"))];
            counts.note(object, *settings, series)
        } else {
            let category = object.attribute(NAME).unwrap_or_default();
            let (chapters, series) =
                captions.entry(category).or_insert_with(|| (Chapters::of(tree, category), Series::default()));
            counts.caption(object, *chapters, series, counter)
        };
        counts.numbers.extend(number.map(|number| (object.id(), number)));
    }
    counts
}

/// How the captions of a category show their chapter, as in "Figure 2.1".
#[derive(Clone, Copy)]
struct Chapters<'a> {
    level: u32,
    separator: &'a str,
}

impl<'a> Chapters<'a> {
    fn of(tree: &'a Tree, category: &str) -> Option<Self> {
        let declaration = *anchors::named(tree, NAME, category, |x| is(x, "text:sequence-decl")).first()?;
        let level = declaration.attribute("text:display-outline-level")?.trim().parse().ok().filter(|x| *x > 0)?;
        Some(Self { level, separator: declaration.attribute("text:separation-character").unwrap_or(".") })
    }
}

impl Counts {
    fn note(&mut self, note: ElementRef<'_>, settings: NoteSettings<'_>, series: &mut Series) -> Option<String> {
        let citation = part(note, CITATION);
        if let Some(label) = citation.and_then(|x| x.attribute(LABEL)).filter(|label| !label.is_empty()) {
            return Some(label.into());
        }
        if settings.restarts_at() == Some("chapter") {
            self.follow_chapters = true;
            series.enter(headings::above(note, 1));
        }
        series.last = series.last.saturating_add(1);
        // Only a layout knows where pages start.
        if settings.restarts_at() == Some("page") && citation.is_some_and(|x| !saved_text(x).is_empty()) {
            return None;
        }
        Some(settings.citation(series.last))
    }

    fn caption(
        &mut self,
        field: ElementRef<'_>,
        chapters: Option<Chapters<'_>>,
        series: &mut Series,
        counter: &mut Option<Counter>,
    ) -> Option<String> {
        let mut prefix = String::new();
        if let Some(Chapters { level, separator }) = chapters {
            let (tree, heading) = (field.tree(), headings::above(field, level));
            self.follow_chapters = true;
            series.enter(heading);
            let counter = counter.get_or_insert_with(|| Counter::of(tree, tree.body()));
            if let Some(chapter) = heading.and_then(|heading| counter.bare_number(heading.id())) {
                prefix = chapter + separator;
            }
        }
        let Some(number) = next_number(field, series.last) else {
            series.last = saved_text(field).trim().parse().unwrap_or(series.last);
            return None;
        };
        series.last = number;
        let repeats_letters = field.attribute("style:num-letter-sync") == Some("true");
        let format = NumberFormat::parse(field.attribute("style:num-format").unwrap_or("1"), repeats_letters)?;
        Some(prefix + &format.spell(number))
    }
}

/// What a caption's formula makes of the number before it, if it is a sum such as `Figure+1` or `7`.
fn next_number(field: ElementRef<'_>, last: u32) -> Option<u32> {
    let formula = field.attribute("text:formula")?;
    let formula = formula.strip_prefix("ooow:").unwrap_or(formula).trim();
    let Some(rest) = formula.strip_prefix(field.attribute(NAME)?) else { return formula.parse().ok() };
    if rest.is_empty() {
        return Some(last);
    }
    last.checked_add(rest.trim_start().strip_prefix('+')?.trim_start().parse().ok()?)
}
