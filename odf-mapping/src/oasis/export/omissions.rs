//! Naming and counting what the operations cannot express.

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind};

use crate::model::opaque::{is_drawing, is_foreign};
use crate::view::paths;

/// One kind of thing that the operations do not express.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Omitted {
    /// Its name, in the singular.
    pub what: String,
    /// The path of the first, or of the component that holds it. `None` for what belongs to the whole document.
    pub path: Option<String>,
    /// How many there are.
    pub count: usize,
}

#[derive(Default)]
pub(super) struct Omissions {
    list: Vec<Omitted>,
    index: HashMap<String, usize>,
}

impl Omissions {
    pub(super) fn note(&mut self, what: &str, path: impl FnOnce() -> Option<String>) {
        match self.index.get(what) {
            Some(index) => self.list[*index].count += 1,
            None => {
                self.index.insert(what.into(), self.list.len());
                self.list.push(Omitted { what: what.into(), path: path(), count: 1 });
            }
        }
    }

    pub(super) fn note_at(&mut self, what: &str, element: ElementRef<'_>) {
        self.note(what, || element.ancestors().find_map(paths::of_element).filter(|path| !path.is_empty()));
    }

    pub(super) fn note_element(&mut self, element: ElementRef<'_>) {
        if let Some(what) = name_of(element) {
            self.note_at(what, element);
        }
    }

    pub(super) fn into_list(self) -> Vec<Omitted> {
        self.list
    }
}

/// Whether the children of an element are things in their own right, and not its parts.
pub(super) fn holds_flow(element: ElementRef<'_>) -> bool {
    element.kind() == Kind::Cell
        || matches!(&**element.name(), "text:section" | "draw:text-box" | "text:note-body" | "text:index-body")
}

/// `None` for what is no loss: a cache, a declaration, or the end of something that is counted at its start.
fn name_of(element: ElementRef<'_>) -> Option<&str> {
    let name = &**element.name();
    Some(match name {
        _ if element.kind() == Kind::Grid => "table",
        "text:soft-page-break" | "text:number" | "text:span" | "text:a" | "text:index-title" => return None,
        "office:forms" | "text:tracked-changes" if element.is_empty() => return None,
        _ if name.starts_with('~') || name.ends_with("-decls") || name.ends_with("-end") => return None,
        "" => "text outside paragraphs",
        "table:table" => "table",
        "text:note" => "note",
        "text:section" => "section",
        "text:ruby" => "ruby",
        "office:annotation" => "comment",
        "office:forms" => "form",
        "text:tracked-changes" => "record of tracked changes",
        "text:change" | "text:change-start" => "tracked change",
        "text:bookmark" | "text:bookmark-start" => "bookmark",
        "text:reference-mark" | "text:reference-mark-start" => "reference mark",
        "draw:frame" | "draw:a" => "frame",
        _ if is_foreign(name) => "foreign element",
        _ if is_drawing(name) => "drawing",
        _ if element.kind() == Kind::Object => "field",
        _ if name.contains("-mark") => "index mark",
        _ if name.ends_with("-index") || matches!(name, "text:table-of-content" | "text:bibliography") => "index",
        _ => name,
    })
}
