//! Comments, notes, bookmarks and frames as they lie in the tree.

pub(crate) mod displaced;
pub(crate) mod note_settings;
pub(crate) mod threads;

use displaced::Place;
use lychgate_core::{Child, ElementRef, Kind, Tree};

use super::keys::DESCRIPTION;
use super::opaque::is_drawing;
use super::{shown_blocks, walk};

pub(crate) const NOTE: &str = "text:note";
pub(crate) const NOTE_CLASS: &str = "text:note-class";
pub(crate) const CITATION: &str = "text:note-citation";
pub(crate) const LABEL: &str = "text:label";

pub(crate) const COMMENT: &str = "office:annotation";
pub(crate) const COMMENT_END: &str = "office:annotation-end";
pub(crate) const COMMENT_NAME: &str = "office:name";
/// ODF has no words for these two, so they are LibreOffice's.
pub(crate) const RESOLVED: &str = "loext:resolved";
pub(crate) const REPLIES_TO: &str = "loext:parent-name";

pub(crate) const BOOKMARK: &str = "text:bookmark";
pub(crate) const BOOKMARK_START: &str = "text:bookmark-start";
pub(crate) const BOOKMARK_END: &str = "text:bookmark-end";
pub(crate) const BOOKMARK_NAME: &str = "text:name";

pub(crate) fn is(element: ElementRef<'_>, name: &str) -> bool {
    &**element.name() == name
}

/// Whether a mark is a bookmark or a reference mark, or an end of one: something that references point to.
pub(crate) fn is_target(name: &str) -> bool {
    is_point_target(name.strip_suffix("-start").or_else(|| name.strip_suffix("-end")).unwrap_or(name))
}

/// Whether it is one without a range.
pub(crate) fn is_point_target(name: &str) -> bool {
    matches!(name, BOOKMARK | "text:reference-mark")
}

/// Starts the name of a bookmark that was made for a reference, here and in Word.
pub(crate) const FOR_REFERENCES: &str = "_Ref";

/// Whether a mark starts a bookmark that only stands for its paragraph in references. It goes with that paragraph, or
/// they would point to the next one.
pub(crate) fn serves_references(mark: ElementRef<'_>) -> bool {
    // LibreOffice starts its names with `__Ref`.
    let is_so_named = |name: &str| name.starts_with(FOR_REFERENCES) || name.starts_with("__Ref");
    (is(mark, BOOKMARK) || is(mark, BOOKMARK_START)) && mark.attribute(BOOKMARK_NAME).is_some_and(is_so_named)
}

/// The ends of the bookmark that a mark starts.
pub(crate) fn ends_of(start: ElementRef<'_>) -> Vec<ElementRef<'_>> {
    named(start.tree(), BOOKMARK_NAME, start.attribute(BOOKMARK_NAME).unwrap_or_default(), |x| is(x, BOOKMARK_END))
}

/// The elements of the body that have `name` in `key` and that `is_meant` accepts, in document order. Displaced marks
/// are among them. The tree has an index of names, so this takes no pass over it.
pub(crate) fn named<'a>(
    tree: &'a Tree,
    key: &str,
    name: &str,
    is_meant: impl Fn(ElementRef<'a>) -> bool,
) -> Vec<ElementRef<'a>> {
    let mut found = tree.bearers(key, name);
    found.retain(|x| is_meant(*x) && x.ancestors().last() == Some(tree.body()) && Place::of(*x).is_some());
    found.sort_by_cached_key(|x| x.path());
    found
}

/// The first child in sight with this name.
pub(crate) fn part<'a>(element: ElementRef<'a>, name: &str) -> Option<ElementRef<'a>> {
    shown_blocks(element).find(|child| is(*child, name))
}

/// The characters that stand directly in an element, such as a field or a `dc:creator`.
pub(crate) fn own_text(element: ElementRef<'_>) -> String {
    let runs = element.children().filter_map(|slot| match slot.child {
        Child::Text(text) if !text.buried => Some(text.chars()),
        _ => None,
    });
    runs.flatten().collect()
}

/// The frame of a drawing, which may stand in a link.
pub(crate) fn frame_of(drawing: ElementRef<'_>) -> Option<ElementRef<'_>> {
    if is(drawing, "draw:a") { part(drawing, "draw:frame") } else { is(drawing, "draw:frame").then_some(drawing) }
}

/// What a drawing shows, in words.
pub(crate) fn description(drawing: ElementRef<'_>) -> Option<String> {
    let edited = drawing.attribute(DESCRIPTION).map(String::from);
    edited.or_else(|| part(drawing, "svg:desc").map(own_text)).filter(|text| !text.is_empty())
}

/// Whether an element is a drawing that takes no step of its own and is no part of another.
pub(crate) fn is_floating(element: ElementRef<'_>) -> bool {
    element.kind() != Kind::Object
        && is_drawing(element.name())
        && element.parent().is_some_and(|parent| !is_drawing(parent.name()) || is(parent, "draw:text-box"))
}

/// The step at which an element stands: the last one before it.
pub(crate) fn step_before(element: ElementRef<'_>) -> u32 {
    let units = |parent: ElementRef<'_>| Some(parent.content_start()? + parent.steps_before(element.offset()));
    element.parent().and_then(units).unwrap_or(0).saturating_sub(1)
}

/// The step at which a mark is read, even if it is displaced.
pub(crate) fn step_of(mark: ElementRef<'_>) -> u32 {
    Place::of(mark).map_or(0, Place::step)
}

/// The elements in sight below `container` that `is_meant` accepts, in document order.
pub(crate) fn all<'a>(container: ElementRef<'a>, is_meant: impl Fn(ElementRef<'a>) -> bool) -> Vec<ElementRef<'a>> {
    let mut found = Vec::new();
    walk(container, &mut |element| found.extend(is_meant(element).then_some(element)));
    found
}
