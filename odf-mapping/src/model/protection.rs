//! What is protected from edits, and what is hidden from readers.
//!
//! Protection is judged on steps, so it holds for every operation, and a host can judge others' changes by the same
//! rule. Undo, redo and the unlocking of a section are never refused.

use lychgate_core::{Attributes, ElementRef, Kind, Node, Path, Range, Tree};
use lychgate_ops::{Attribute, Merge, Move, Schema, Split, Step, Write};

use super::anchors::{BOOKMARK, BOOKMARK_NAME, FOR_REFERENCES, is};
use super::keys::{self, SPANS, STYLE_NAME, TEXT_PROPERTIES};
use super::{OdfSchema, packed, styles, walk};

pub(crate) const SECTION: &str = "text:section";
pub(crate) const SECTION_NAME: &str = "text:name";
pub(crate) const PROTECTED: &str = "text:protected";
pub(crate) const DISPLAY: &str = "text:display";

/// Ends the cause of a refusal, after the name of what is protected.
const REFUSAL: &str = " is protected";

/// Whether an element is itself a protected section or cell.
fn is_locked(element: ElementRef<'_>) -> bool {
    let is_on = |key| element.attribute(key) == Some("true");
    match element.kind() {
        Kind::Paragraph | Kind::Row | Kind::Mark => false,
        _ if is(element, SECTION) => is_on(PROTECTED),
        // ODF 1.1 spelled it without the ending.
        _ => is_on("table:protected") || is_on("table:protect"),
    }
}

/// The innermost protected section or cell that is or holds an element.
pub(crate) fn lock_around(element: ElementRef<'_>) -> Option<ElementRef<'_>> {
    element.ancestors().find(|above| is_locked(*above))
}

/// Refuses a step that changes or removes a protected section or cell, and names that. The step has the paths of the
/// tree as it reads, and has not been applied yet.
pub fn check_protection(tree: &Tree, step: &Step) -> Result<(), String> {
    let around = |path: &Path| lock_around(tree.element(path.parent()).ok()?);
    let lock = match step {
        Step::Split(Split { at, .. }) | Step::Merge(Merge { paragraph: at, .. }) => around(at),
        Step::Move(Move::Bury(range, _) | Move::BuryWhole(range)) => lock_on_removal(tree, range),
        Step::Move(Move::Relocate(range, to)) => around(&range.start).or_else(|| around(to)),
        Step::Attribute(Attribute::Write(Write { range, .. })) => {
            let parent = tree.element(range.start.parent()).ok();
            let cells = parent.filter(|parent| parent.kind() == Kind::Row).into_iter();
            parent.and_then(lock_around).or_else(|| cells.flat_map(|row| elements(row, range)).find(|x| is_locked(*x)))
        }
        _ => match step.insertion() {
            Some(insert) if !insert.content.nodes().iter().all(is_for_references) => around(&insert.at),
            _ => None,
        },
    };
    lock.map_or(Ok(()), |lock| Err(describe(lock) + REFUSAL))
}

/// What a refusal by [`check_protection`] names.
pub(crate) fn named_in(cause: &str) -> Option<&str> {
    cause.strip_suffix(REFUSAL)
}

/// Anybody may refer to a protected clause, which puts a bookmark into it.
fn is_for_references(node: &Node) -> bool {
    let Node::Element(mark) = node else { return false };
    let is_so_named = mark.attributes.get(BOOKMARK_NAME).is_some_and(|name| name.starts_with(FOR_REFERENCES));
    let is_bookmark = matches!(mark.name.strip_prefix(BOOKMARK), Some("-start" | "-end"));
    mark.kind == Kind::Mark && is_bookmark && is_so_named && mark.children.is_empty()
}

fn elements<'a>(parent: ElementRef<'a>, range: &Range) -> impl Iterator<Item = ElementRef<'a>> + use<'a> {
    let end = range.end();
    let slots = parent.children_from(range.start.offset()).take_while(move |slot| slot.offset < end);
    slots.filter_map(|slot| slot.element()).filter(|element| !element.is_hidden())
}

fn lock_on_removal<'a>(tree: &'a Tree, range: &Range) -> Option<ElementRef<'a>> {
    let parent = tree.element(range.start.parent()).ok()?;
    let mut lock = lock_around(parent);
    let mut look_into = |gone: ElementRef<'a>| {
        lock = lock.or(is_locked(gone).then_some(gone));
        // A paragraph that is removed only joins the one before. What it holds is removed by steps of its own.
        if gone.kind() != Kind::Paragraph {
            walk(gone, &mut |inner| lock = lock.or(is_locked(inner).then_some(inner)));
        }
    };
    if parent.kind() == Kind::Columns {
        let rows = parent.unhidden_siblings(true);
        rows.flat_map(|row| elements(row, range)).for_each(look_into);
    } else {
        elements(parent, range).for_each(&mut look_into);
    }
    lock
}

fn describe(lock: ElementRef<'_>) -> String {
    if is(lock, SECTION) {
        return format!("the section {:?}", lock.attribute(SECTION_NAME).unwrap_or_default());
    }
    let place = |x: ElementRef<'_>| x.unhidden_siblings(false).filter(|other| other.kind() == x.kind()).count() + 1;
    let (row, column) = (lock.parent().map_or(1, place), place(lock));
    match lock.ancestors().find_map(|above| above.attribute("table:name")) {
        Some(table) => format!("the cell in row {row}, column {column} of the table {table:?}"),
        None => format!("the cell in row {row}, column {column}"),
    }
}

/// Protection alone, for keystrokes, which check the rest themselves.
pub(crate) struct Locks;

impl Schema for Locks {
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        check_protection(tree, step)
    }
}

/// Protection, and the rules of [`OdfSchema`].
pub(crate) struct SchemaAndLocks;

impl Schema for SchemaAndLocks {
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        OdfSchema.check(tree, step)?;
        check_protection(tree, step)
    }
}

/// Whether an element is or lies in a hidden section. Conditions are not worked out: LibreOffice saves their result.
pub(crate) fn is_in_hidden_section(element: ElementRef<'_>) -> bool {
    element.ancestors().filter(|above| is(*above, SECTION)).any(|section| match section.attribute(DISPLAY) {
        Some("condition") => section.attribute("text:is-hidden") == Some("true"),
        display => display == Some("none"),
    })
}

/// Whether characters with this format are hidden, by a property of their own or of their paragraph.
pub(crate) fn is_hidden_text(paragraph: ElementRef<'_>, format: &Attributes) -> bool {
    let (tree, key) = (paragraph.tree(), keys::of_property(TEXT_PROPERTIES, DISPLAY));
    let says = |value: &str| value == "none";
    let by_style = |family, name| {
        styles::lineage(tree, family, name).find_map(|style| match style.attribute(&key) {
            Some("") => None,
            set => set.or_else(|| style.elements().find_map(|group| group.attribute(DISPLAY))).map(says),
        })
    };
    // An empty value unsets what the innermost style says.
    let by_spans = || packed::records(format.get(SPANS)).rev().find_map(|x| by_style("text", x.attribute(STYLE_NAME)?));
    let by_paragraph = || by_style("paragraph", paragraph.attribute(STYLE_NAME)?);
    let own = format.get(&key).map(says).or_else(by_spans);
    own.or_else(|| paragraph.attribute(&key).map(says)).or_else(by_paragraph).unwrap_or(false)
}
