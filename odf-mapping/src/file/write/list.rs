//! From flat lists to `text:list` elements.

use super::Scribe;
use crate::model::keys::{self, CONTINUE_LIST, CONTINUE_NUMBERING, LIST_KIND, STYLE_NAME, XML_ID};
use crate::model::lists::ListBlock;
use crate::model::nesting::Nested;
use crate::model::numbering::{Continues, default_list_style, definition};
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

    fn start_list(&mut self, first: ListBlock<'a>, resumes: bool) {
        self.xml.start("text:list");
        if resumes {
            self.xml.attribute(CONTINUE_NUMBERING, "true");
        }
        let Some(list) = self.continuations.of(self.tree, first).cloned() else { return };
        let is_as_recorded = matches!(list.continues, Continues::AsRecorded(_));
        let is_kept = |name: &str| match name {
            STYLE_NAME | CONTINUE_LIST => false,
            CONTINUE_NUMBERING => is_as_recorded,
            XML_ID => list.added_id.is_none(),
            _ => true,
        };
        if let Some(record) = list.style_record
            && let Some(name) = record.attribute(STYLE_NAME)
        {
            self.xml.attribute(STYLE_NAME, name);
            if let Some(kind) = record.attribute(LIST_KIND).filter(|_| definition(self.tree, name).is_none()) {
                let key = styles::key(LIST_FAMILY, name);
                self.styles.entry(key).or_insert_with(|| default_list_style(name, kind == "number"));
            }
        }
        let recorded = list.record.into_iter().flat_map(|record| keys::xml_attributes(record.attributes()));
        self.attributes(recorded.filter(|(name, _)| is_kept(name)));
        if resumes {
            return;
        }
        list.added_id.inspect(|id| self.xml.attribute(XML_ID, id));
        match &list.continues {
            Continues::AsRecorded(None) | Continues::Nothing => {}
            Continues::AsRecorded(Some(id)) => self.xml.attribute(CONTINUE_LIST, id),
            Continues::Id(id) => self.xml.attribute(CONTINUE_LIST, id),
            Continues::ListBefore => self.xml.attribute(CONTINUE_NUMBERING, "true"),
        }
    }
}
