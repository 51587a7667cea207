//! Component paths, as the OASIS proposal counts: from 1, with neither lists nor marks.

use lychgate_core::{ElementRef, Kind, Offset, Tree};

use crate::model::EditError;

/// The place that a path names: before a component, or at the end of its parent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place<'a> {
    /// For a character, the segment of its paragraph in which it lies.
    pub(crate) parent: ElementRef<'a>,
    pub(crate) offset: Offset,
    pub(crate) is_end: bool,
}

impl<'a> Place<'a> {
    pub(crate) fn element(self) -> Option<ElementRef<'a>> {
        self.parent.child(self.offset).filter(|_| !self.is_end)
    }

    /// How many units stand before it.
    pub(crate) fn units_before(self) -> u32 {
        self.parent.content_start().unwrap_or(0) + self.parent.steps_before(self.offset)
    }
}

fn segments(element: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    element.segments().take(if element.kind() == Kind::Paragraph { usize::MAX } else { 1 })
}

fn component(element: ElementRef<'_>, mut index: u32) -> Option<Place<'_>> {
    let mut end = None;
    for parent in segments(element) {
        if let Some(offset) = parent.offset_of_part(index) {
            return Some(Place { parent, offset, is_end: false });
        }
        index -= parent.parts();
        let after_last =
            parent.parts().checked_sub(1).and_then(|last| parent.offset_of_part(last)).map(|last| last + 1);
        end = after_last.map(|offset| Place { parent, offset, is_end: true }).or(end);
    }
    let empty = Place {
        parent: element,
        offset: if element.kind() == Kind::Paragraph { 0 } else { element.len() },
        is_end: true,
    };
    (index == 0).then(|| end.unwrap_or(empty))
}

pub(crate) fn resolve<'a>(tree: &'a Tree, path: &str) -> Result<Place<'a>, EditError> {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let index = |part: &str| Some(part).filter(|part| is_number(part))?.parse::<u32>().ok()?.checked_sub(1);
    let indices: Option<Vec<u32>> = path.strip_prefix('/').unwrap_or(path).split('/').map(index).collect();
    let shown = || path.chars().take(80).collect::<String>();
    let indices = indices.filter(|_| path.contains('/')).ok_or_else(|| EditError::BadPath(shown()))?;
    let (mut place, mut element) = (None, Some(tree.body()));
    for index in indices {
        place = element.and_then(|element| component(element, index));
        element = place.and_then(Place::element);
    }
    place.ok_or_else(|| EditError::NoSuchComponent(shown()))
}

pub(crate) fn of_element(element: ElementRef<'_>) -> Option<String> {
    match element.parent() {
        None => Some(String::new()),
        Some(_) if element.kind() == Kind::Mark => None,
        Some(parent) => of_position(parent, element.offset()),
    }
}

pub(crate) fn of_position(parent: ElementRef<'_>, offset: Offset) -> Option<String> {
    let head = parent.head();
    let earlier: u32 = segments(head).take_while(|segment| *segment != parent).map(ElementRef::parts).sum();
    Some(format!("{}/{}", of_element(head)?, earlier + parent.parts_before(offset) + 1))
}
