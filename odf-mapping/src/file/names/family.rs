//! Which elements have names, and in which attribute.

/// The elements among which a name is unique.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::file) enum Family {
    Bookmark,
    ReferenceMark,
    IndexMark,
    Comment,
    Change,
    /// Field marks pair by nesting, so all count as bearers of one empty name.
    Field,
    Note,
    Section,
    Table,
    Frame,
    Caption,
}

/// What an element is to its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::file) enum Role {
    Whole,
    Start,
    End,
    /// Parts a field's command from its result.
    Separator,
    /// The record of a tracked change, which its marks name.
    Record,
}

impl Role {
    /// Its spelling in the tree.
    pub(super) fn letter(self) -> char {
        ['w', 's', 'e', '|', 'r'][self as usize]
    }
}

impl Family {
    /// The family of an element, its role, and its name, which `attribute` looks up.
    pub(in crate::file) fn of<'a>(
        element: &str,
        attribute: impl Fn(&str) -> Option<&'a str>,
    ) -> Option<(Self, Role, &'a str)> {
        let (stem, role) = match (element.strip_suffix("-start"), element.strip_suffix("-end")) {
            (Some(stem), _) => (stem, Role::Start),
            (_, Some(stem)) => (stem, Role::End),
            _ => (element, Role::Whole),
        };
        let family = match stem {
            "text:bookmark" => Self::Bookmark,
            "text:reference-mark" => Self::ReferenceMark,
            "text:toc-mark" | "text:alphabetical-index-mark" | "text:user-index-mark" => Self::IndexMark,
            "office:annotation" => Self::Comment,
            "text:change" => Self::Change,
            "text:changed-region" => {
                return Some((Self::Change, Role::Record, attribute("text:id").or_else(|| attribute("xml:id"))?));
            }
            "field:fieldmark" if role != Role::Whole => return Some((Self::Field, role, "")),
            "field:fieldmark-separator" => return Some((Self::Field, Role::Separator, "")),
            "text:note" => Self::Note,
            "text:section" | "text:index-title" | "text:table-of-content" | "text:bibliography" => Self::Section,
            "table:table" => Self::Table,
            "draw:frame" => Self::Frame,
            "text:sequence" => Self::Caption,
            _ if stem.ends_with("-index") && stem.starts_with("text:") => Self::Section,
            _ => return None,
        };
        // Without its id, half an index mark can pair with nothing, like an end without a start.
        if family == Self::IndexMark && role != Role::Whole && attribute(family.attribute()).is_none() {
            return Some((family, Role::End, ""));
        }
        let role = if family == Self::Comment && role == Role::Whole { Role::Start } else { role };
        Some((family, role, attribute(family.attribute()).filter(|name| !name.is_empty())?))
    }

    /// The attribute that holds the name.
    pub(in crate::file) fn attribute(self) -> &'static str {
        match self {
            Self::Bookmark | Self::ReferenceMark | Self::Field | Self::Section => "text:name",
            Self::IndexMark | Self::Note => "text:id",
            Self::Comment => "office:name",
            Self::Change => "text:change-id",
            Self::Table => "table:name",
            Self::Frame => "draw:name",
            Self::Caption => "text:ref-name",
        }
    }

    /// Its spelling in the tree.
    pub(super) fn stored_name(self) -> &'static str {
        match self {
            Self::Bookmark => "bookmark",
            Self::ReferenceMark => "reference-mark",
            Self::IndexMark => "index-mark",
            Self::Comment => "comment",
            Self::Change => "change",
            Self::Field => "field",
            Self::Note => "note",
            Self::Section => "section",
            Self::Table => "table",
            Self::Frame => "frame",
            Self::Caption => "caption",
        }
    }
}
