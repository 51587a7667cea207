//! What fields show. The numbers of notes and captions, references and user fields are worked out from the tree when
//! they are read, as LibreOffice works them out. So nobody sends them, and no merge or undo can leave them stale.
//!
//! The text in a field's element is only what the file last had. It stands for what needs a layout or a clock.

mod counting;
mod evaluation;
pub(crate) mod headings;
mod references;
mod tally;
pub(crate) mod user;

use lychgate_core::{Attributes, Child, ElementRef, Kind, Node};

use evaluation::Evaluation;
pub(crate) use evaluation::Source;
pub(crate) use tally::Tally;

use super::anchors::{CITATION, NOTE, is};
use super::opaque::is_drawing;
use super::walk;

/// The number in a caption.
pub(crate) const SEQUENCE: &str = "text:sequence";
pub(crate) const BOOKMARK_REFERENCE: &str = "text:bookmark-ref";
pub(crate) const MARK_REFERENCE: &str = "text:reference-ref";
pub(crate) const NOTE_REFERENCE: &str = "text:note-ref";
pub(crate) const CAPTION_REFERENCE: &str = "text:sequence-ref";

pub(crate) const NAME: &str = "text:name";
pub(crate) const NOTE_ID: &str = "text:id";
/// On a reference, the name of its target. On a caption's number, the name by which references know it.
pub(crate) const REFERENCE_NAME: &str = "text:ref-name";
pub(crate) const REFERENCE_FORMAT: &str = "text:reference-format";

/// What a reference without a target shows. LibreOffice prints the same words.
const BROKEN_TEXT: &str = "Error: Reference source not found";

/// What a field or a note's citation shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// The text that it has in the tree.
    Saved,
    Text(String),
    /// It refers to something that the document does not have.
    Broken,
}

impl Value {
    pub(crate) fn of(object: ElementRef<'_>) -> Self {
        if !is_worked_out(object) {
            return Self::Saved;
        }
        Tally::with(object.tree(), |tally| Self::with_sources(tally, object).0)
    }

    /// The value of an object that [`is_worked_out`], and all that it was worked out from.
    pub(crate) fn with_sources(tally: &mut Tally, object: ElementRef<'_>) -> (Self, evaluation::Sources) {
        let mut evaluation = Evaluation::new(object.tree(), tally);
        (evaluation.value(object), evaluation.sources)
    }

    pub(crate) fn into_text(self, object: ElementRef<'_>) -> String {
        match self {
            Self::Saved if is(object, NOTE) => {
                super::anchors::part(object, CITATION).map(saved_text).unwrap_or_default()
            }
            Self::Saved => saved_text(object),
            Self::Text(text) => text,
            Self::Broken => BROKEN_TEXT.into(),
        }
    }
}

/// What a field shows, or the citation of a note.
pub(crate) fn text_of(object: ElementRef<'_>) -> String {
    Value::of(object).into_text(object)
}

/// Whether an element is a field that shows text in its line.
pub(crate) fn is_field(element: ElementRef<'_>) -> bool {
    let name = &**element.name();
    element.kind() == Kind::Object && name != NOTE && !is_drawing(name) && !name.ends_with("script")
}

/// Whether an element is a note or a field whose [`Value`] can be another than the saved one.
pub(crate) fn is_worked_out(element: ElementRef<'_>) -> bool {
    element.kind() == Kind::Object && has_value(element.name())
}

/// The field or note whose [`Value`] is the text of this element.
pub(crate) fn shown_in(element: ElementRef<'_>) -> Option<ElementRef<'_>> {
    let object = if is(element, CITATION) { element.parent()? } else { element };
    (is_worked_out(object) && !is(element, NOTE)).then_some(object)
}

fn has_value(name: &str) -> bool {
    is_reference(name) || matches!(name, NOTE | SEQUENCE | user::USE | user::INPUT)
}

fn is_reference(name: &str) -> bool {
    matches!(name, BOOKMARK_REFERENCE | MARK_REFERENCE | NOTE_REFERENCE | CAPTION_REFERENCE)
}

/// The text that an element has in the tree.
pub(crate) fn saved_text(field: ElementRef<'_>) -> String {
    let text = |child: Child<'_>| match child {
        Child::Text(text) if !text.buried => text.to_string(),
        Child::Element(space) if space.is_shown() && is(space, "text:s") => " ".into(),
        Child::Element(inner) if inner.is_shown() && inner.kind() == Kind::Mark => saved_text(inner),
        _ => String::new(),
    };
    field.children().map(|slot| text(slot.child)).collect()
}

/// Gives the fields and notes in a copy the text that they show in `original`. A copy cannot work that out itself.
pub(crate) fn fill_in(copy: &mut Node, original: ElementRef<'_>) {
    let mut objects = Vec::from_iter(is_worked_out(original).then_some(original));
    walk(original, &mut |element| objects.extend(is_worked_out(element).then_some(element)));
    if !objects.is_empty() {
        fill_in_order(copy, &mut objects.into_iter());
    }
}

fn fill_in_order<'a>(copy: &mut Node, originals: &mut impl Iterator<Item = ElementRef<'a>>) {
    let Node::Element(element) = copy else { return };
    if element.kind == Kind::Object
        && has_value(&element.name)
        && let Some(original) = originals.next()
    {
        let value = Value::of(original);
        if value != Value::Saved {
            set_text(copy, &value.into_text(original));
        }
    }
    if let Node::Element(element) = copy {
        element.children.iter_mut().for_each(|child| fill_in_order(child, originals));
    }
}

/// Replaces the text of a field, or the citation of a note.
pub(crate) fn set_text(object: &mut Node, text: &str) {
    let Node::Element(element) = object else { return };
    if &*element.name != NOTE {
        element.children = Vec::from_iter((!text.is_empty()).then(|| Node::text(text, Attributes::default())));
        return;
    }
    let is_citation = |child: &&mut Node| matches!(child, Node::Element(part) if &*part.name == CITATION);
    if let Some(citation) = element.children.iter_mut().find(is_citation) {
        set_text(citation, text);
    }
}
