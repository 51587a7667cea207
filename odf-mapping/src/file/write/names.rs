//! Start tags, with each name and id on one element only.

use lychgate_core::ElementRef;

use super::Scribe;
use crate::file::cell_value::current_attributes;
use crate::file::keys::COPY;
use crate::file::names::{Bearer, Family, Role, Verdict};
use crate::file::parts;
use crate::model::keys::{self, XML_ID};
use crate::model::lists::IdNote;
use crate::model::styles::{self, CELL_STYLE};

impl<'a> Scribe<'a> {
    pub(super) fn is_omitted(&self, element: ElementRef<'_>) -> bool {
        self.verdicts.get(&element.id()) == Some(&Verdict::Omit)
    }

    /// Writes the attributes of an element that is no paragraph, with the name that is its due.
    pub(super) fn named_attributes(&mut self, element: ElementRef<'a>) {
        let mut replaced = None;
        if let Some((family, role, name)) = family_of(element) {
            match self.verdicts.get(&element.id()).cloned() {
                Some(Verdict::Unname) => replaced = Some(family.attribute()),
                Some(Verdict::Rename(name)) => {
                    replaced = Some(family.attribute());
                    self.xml.attribute(family.attribute(), &name);
                    self.count(element, family, role, &name);
                }
                _ => self.count(element, family, role, name),
            }
        }
        self.attributes_of(element, current_attributes(element).filter(|(name, _)| Some(*name) != replaced));
    }

    /// Writes the end of a range right after its start, if the range has lost its own.
    pub(super) fn close_if_collapsed(&mut self, start: ElementRef<'a>) {
        if self.verdicts.get(&start.id()) == Some(&Verdict::Collapse)
            && let Some(((family, _, name), stem)) = family_of(start).zip(start.name().strip_suffix("-start"))
        {
            self.xml.start(&format!("{stem}-end"));
            self.xml.attribute(family.attribute(), name);
            self.xml.end();
            self.count(start, family, Role::End, name);
        }
    }

    fn count(&mut self, element: ElementRef<'a>, family: Family, role: Role, name: &str) {
        let bearer = Bearer { role, node: element.id(), copy: element.attribute(COPY), flow: self.around.flow };
        self.census.add(family, name, bearer);
    }

    /// Writes attributes of an element. A copy leaves its `xml:id` to the original, wherever that stands.
    pub(super) fn attributes_of(
        &mut self,
        element: ElementRef<'a>,
        attributes: impl Iterator<Item = (&'a str, &'a str)>,
    ) {
        let id = element.attribute(XML_ID).or_else(|| element.attribute(keys::of_paragraph(XML_ID)));
        match id {
            Some(id) if element.attribute(COPY).is_none() => self.copy_took_id |= self.ids.note_original(id),
            Some(id) if self.ids.originals.contains(id) => {
                return self.attributes(attributes.filter(|(name, _)| *name != XML_ID && !is_twin(name)));
            }
            Some(id) => self.ids.copies.extend([id]),
            None => {}
        }
        self.attributes(attributes);
    }

    /// Of two elements with one `xml:id`, only the first is given it.
    pub(super) fn attributes(&mut self, attributes: impl Iterator<Item = (&'a str, &'a str)>) {
        let (mut has_id, mut twin) = (true, None);
        for (name, value) in attributes.filter(|(name, _)| !name.starts_with('~')) {
            match name {
                XML_ID => has_id = self.ids.written.insert(value) || IdNote::Doubled.find(self.tree, value).is_some(),
                _ if is_twin(name) => twin = Some((name, value)),
                "table:style-name" if value == CELL_STYLE => self.need_style(styles::cell_style()),
                _ if parts::may_refer(name) => self.references.extend([value.into()]),
                _ => {}
            }
            if (name != XML_ID || has_id) && !is_twin(name) {
                self.xml.attribute(name, value);
            }
        }
        twin.filter(|_| has_id).inspect(|(name, value)| self.xml.attribute(name, value));
    }
}

/// The `xml:id`s met so far.
#[derive(Default)]
pub(super) struct Ids<'a> {
    pub(super) written: foldhash::HashSet<&'a str>,
    /// Those of elements that no paste brought. They are known from one round of writing to the next.
    pub(super) originals: foldhash::HashSet<&'a str>,
    copies: foldhash::HashSet<&'a str>,
}

impl<'a> Ids<'a> {
    /// Returns whether a copy has been given the id already.
    fn note_original(&mut self, id: &'a str) -> bool {
        self.originals.insert(id) && self.copies.contains(id)
    }
}

/// On paragraphs and shapes these are valid only beside an `xml:id`.
fn is_twin(attribute: &str) -> bool {
    matches!(attribute, "text:id" | "draw:id")
}

fn family_of(element: ElementRef<'_>) -> Option<(Family, Role, &str)> {
    Family::of(element.name(), |key| element.attribute(key))
}
