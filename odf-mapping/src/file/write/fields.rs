//! What is worked out: the text of fields, the numbers of notes, and the declarations of user fields.

use std::collections::BTreeMap;

use lychgate_core::{ElementRef, Kind};

use super::Scribe;
use crate::file::keys::AS_READ;
use crate::model::anchors::is;
use crate::model::fields::user::{self, DECLARATION, DECLARATIONS, STRING_VALUE, VALUE_TYPE};
use crate::model::fields::{NAME, REFERENCE_FORMAT, Value, saved_text};
use crate::model::nesting::{Nested, nest};
use crate::model::shown_blocks;

/// What ODF puts before the declarations of user fields.
const EARLIER: [&str; 4] = ["office:forms", "text:tracked-changes", "text:variable-decls", "text:sequence-decls"];

fn shows_number(field: ElementRef<'_>) -> bool {
    field.attribute(REFERENCE_FORMAT).is_some_and(|format| format.starts_with("number"))
}

impl<'a> Scribe<'a> {
    /// The content of `holder`, which is the field `object` itself or the citation of the note `object`.
    pub(super) fn worked_out(&mut self, object: ElementRef<'a>, holder: ElementRef<'a>) {
        // A copy has its values already.
        let is_as_read = [object, holder].iter().any(|element| element.attribute(AS_READ).is_some());
        if is_as_read || !std::ptr::eq(object.tree(), self.tree) {
            return self.blocks(holder);
        }
        let saved = saved_text(holder);
        match Value::of(object) {
            // Older programs left the closing dot on a clause's number. It is the same number.
            Value::Text(text) if shows_number(object) && saved.strip_suffix('.') == Some(&text) => self.blocks(holder),
            Value::Text(text) if text != saved => self.xml.text(&text),
            // The target may lie in a header, which is not in the tree. If it does not, LibreOffice says so itself.
            Value::Broken if saved.is_empty() => self.xml.text(&Value::Broken.into_text(object)),
            _ => self.blocks(holder),
        }
    }

    /// The blocks of the body or of a copy, with declarations for the user fields that edits have set.
    pub(super) fn body(&mut self, body: ElementRef<'a>) {
        let mut values =
            if std::ptr::eq(body.tree(), self.tree) { user::set_values(self.tree) } else { BTreeMap::new() };
        if values.is_empty() {
            return self.blocks(body);
        }
        let is_earlier = |tag: &Nested<'_>| matches!(tag, Nested::Block(x) if EARLIER.contains(&&**x.name()));
        let is_own = |x: &ElementRef<'_>| x.kind() == Kind::Mark && is(*x, DECLARATIONS);
        let mut tags = nest(body).into_iter().peekable();
        while let Some(tag) = tags.next_if(is_earlier) {
            self.nested(tag);
        }
        self.xml.start(DECLARATIONS);
        for declaration in shown_blocks(body).filter(is_own).flat_map(shown_blocks) {
            match declaration.attribute(NAME).and_then(|name| values.remove_entry(name)) {
                Some((name, value)) => self.declare(name, value),
                None => self.element(declaration),
            }
        }
        values.into_iter().for_each(|(name, value)| self.declare(name, value));
        self.xml.end();
        tags.filter(|tag| !matches!(tag, Nested::Block(x) if is_own(x))).for_each(|tag| self.nested(tag));
    }

    fn declare(&mut self, name: &str, value: &str) {
        self.xml.start(DECLARATION);
        self.xml.attribute(VALUE_TYPE, "string");
        self.xml.attribute(STRING_VALUE, value);
        self.xml.attribute(NAME, name);
        self.xml.end();
    }
}
