//! From flat lists to `text:list` elements.

use super::Scribe;
use crate::model::keys::{self, CONTINUE_LIST, CONTINUE_NUMBERING, LIST_KIND, STYLE_NAME};
use crate::model::lists::Member;
use crate::model::nesting::Nested;
use crate::model::numbering::default_list_style;
use crate::model::styles::{self, LIST_FAMILY};

impl<'a> Scribe<'a> {
    pub(super) fn nested(&mut self, tag: Nested<'a>) {
        match tag {
            Nested::Block(block) => self.element(block),
            Nested::List { first, resumes } => self.start_list(first, resumes),
            Nested::InnerList { attributes, resumes } => {
                self.xml.start("text:list");
                if resumes {
                    self.xml.attribute(CONTINUE_NUMBERING, "true");
                }
                self.attributes(attributes.unwrap_or_default().attributes());
            }
            Nested::Item(item) => {
                self.xml.start(if item.is_header { "text:list-header" } else { "text:list-item" });
                self.attributes(item.attributes());
            }
            Nested::EndItem | Nested::EndList => self.xml.end(),
        }
    }

    fn start_list(&mut self, first: Member<'a>, resumes: bool) {
        self.xml.start("text:list");
        if resumes {
            self.xml.attribute(CONTINUE_NUMBERING, "true");
        }
        let Some(record) = first.record() else { return };
        self.attributes(keys::xml_attributes(record.attributes()).filter(|(name, _)| *name != CONTINUE_LIST));
        if let Some(target) = self.continuations.target(record).filter(|_| !resumes) {
            self.xml.attribute(CONTINUE_LIST, target);
        }
        if let Some((name, kind)) = record.attribute(STYLE_NAME).zip(record.attribute(LIST_KIND)) {
            self.styles
                .entry(styles::key(LIST_FAMILY, name))
                .or_insert_with(|| default_list_style(name, kind == "number"));
        }
    }
}
