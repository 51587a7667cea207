//! From the tree to ODF. Writing is total: whatever edits have left, the result is well-formed and valid.

mod inline;
mod list;
mod table;

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foldhash::{HashMap, HashSet};
use lychgate_core::{Attributes, Child, ElementRef, Kind, Tree};

use crate::file::package::{Picture, Styles};
use crate::model::keys::{self, ADDED, DATA, MEDIA_TYPE, STYLE_NAME, TAG, XML_ID};
use crate::model::lists::IdNote;
use crate::model::nesting::{Continuations, Nested, nest};
use crate::model::styles::{self, CELL_STYLE};
use crate::model::{PICTURES, STYLES, root_children};
use lychgate_xml::{Element, Writer};

/// A body as XML, and what it needs beside the document's own styles.
pub(crate) struct Written {
    pub(crate) xml: String,
    /// The automatic styles that were made for it, by their key.
    pub(crate) styles: BTreeMap<String, Element>,
    /// The targets of its `xlink:href`s.
    pub(crate) references: BTreeSet<String>,
}

/// Writes the blocks of `body`, which is the tree's own or a cutting of it.
pub(crate) fn body<'a>(tree: &'a Tree, body: ElementRef<'a>) -> Written {
    let mut scribe = Scribe {
        tree,
        xml: Writer::fragment(),
        styles: BTreeMap::new(),
        references: BTreeSet::new(),
        derived: HashMap::default(),
        ids: HashSet::default(),
        rescued: HashSet::default(),
        continuations: Continuations::new(body),
    };
    scribe.blocks(body);
    Written { xml: scribe.xml.finish(), styles: scribe.styles, references: scribe.references }
}

/// The document's styles, with those that were made for its body.
pub(crate) fn all_styles(tree: &Tree, made: BTreeMap<String, Element>) -> Styles {
    let mut all = Styles::default();
    // Members may have added one style at the same time.
    let is_spare =
        |style: &ElementRef<'_>| style.attribute(ADDED).is_some() && tree.named(STYLES, style.name()) != Some(*style);
    for style in root_children(tree, STYLES).filter(|style| style.is_shown() && !is_spare(style)) {
        if styles::is_automatic(style) { &mut all.automatic } else { &mut all.named }.push(styles::to_xml(style));
    }
    let is_new = |key: &String| tree.named(STYLES, key).is_none_or(|style| !style.is_shown());
    all.automatic.extend(made.into_iter().filter(|(key, _)| is_new(key)).map(|(_, style)| style));
    all
}

/// The picture that an edit added under this path. A buried one still resolves.
pub(crate) fn picture(tree: &Tree, path: &str) -> Option<Picture> {
    let part = tree.named(PICTURES, path).filter(|_| Picture::is_safe_path(path))?;
    let bytes = BASE64_STANDARD.decode(part.attribute(DATA)?).ok()?;
    Some(Picture { path: path.into(), media_type: part.attribute(MEDIA_TYPE)?.into(), bytes })
}

struct Scribe<'a> {
    tree: &'a Tree,
    xml: Writer,
    styles: BTreeMap<String, Element>,
    references: BTreeSet<String>,
    /// The name of the style that was derived for a set of attributes, by family and by the set's address.
    derived: HashMap<(&'static str, usize), String>,
    ids: HashSet<&'a str>,
    rescued: HashSet<(&'a str, Vec<(&'a str, &'a str)>)>,
    continuations: Continuations<'a>,
}

impl<'a> Scribe<'a> {
    /// Of two elements with one `xml:id`, only the first is given it.
    fn attributes(&mut self, attributes: impl Iterator<Item = (&'a str, &'a str)>) {
        let (mut has_id, mut twin) = (true, None);
        for (name, value) in attributes {
            match name {
                XML_ID => has_id = self.ids.insert(value) || IdNote::Doubled.find(self.tree, value).is_some(),
                // On paragraphs and shapes these are valid only beside an xml:id.
                "text:id" | "draw:id" => twin = Some((name, value)),
                "xlink:href" => drop(self.references.insert(value.into())),
                "table:style-name" if value == CELL_STYLE => self.need_style(styles::cell_style()),
                _ => {}
            }
            if (name != XML_ID || has_id) && twin.is_none_or(|(twin, _)| twin != name) {
                self.xml.attribute(name, value);
            }
        }
        twin.filter(|_| has_id).inspect(|(name, value)| self.xml.attribute(name, value));
    }

    fn need_style(&mut self, style: Element) {
        self.styles.entry(styles::key_of(&style)).or_insert(style);
    }

    /// The name of the automatic style for directly set properties.
    fn derived_style(&mut self, family: &'static str, base: Option<&str>, attributes: &'a Attributes) -> String {
        if let Some(name) = self.derived.get(&(family, attributes.address())) {
            return name.clone();
        }
        let style = styles::derive(self.tree, family, base, attributes);
        let name = styles::name_of(&style).to_owned();
        self.need_style(style);
        self.derived.entry((family, attributes.address())).or_insert(name).clone()
    }

    fn blocks(&mut self, container: ElementRef<'a>) {
        if container.children().any(|slot| slot.element().is_none()) || container.is_empty() {
            return self.mixed(container);
        }
        for tag in nest(container) {
            self.nested(tag);
        }
    }

    /// Text among elements: the data of something opaque.
    fn mixed(&mut self, container: ElementRef<'a>) {
        let mut tags = nest(container).into_iter().peekable();
        for slot in container.children() {
            match slot.child {
                Child::Text(text) if !text.buried => self.xml.text(&text.to_string()),
                Child::Element(element) if element.is_shown() => {
                    // All up to and including this element, and then whatever closes after it.
                    let is_due =
                        |tag: &Nested<'_>| !matches!(tag, Nested::Block(block) if block.offset() > slot.offset);
                    while let Some(tag) = tags.next_if(is_due) {
                        self.nested(tag);
                    }
                }
                _ => {}
            }
        }
        tags.for_each(|tag| self.nested(tag));
    }

    fn element(&mut self, element: ElementRef<'a>) {
        match element.kind() {
            Kind::Paragraph => {
                let is_heading = element.attribute(TAG).is_some();
                self.xml.start(if is_heading { "text:h" } else { "text:p" });
                if keys::properties(element.attributes()).next().is_some() {
                    let style = self.derived_style("paragraph", element.attribute(STYLE_NAME), element.attributes());
                    self.xml.attribute(STYLE_NAME, &style);
                }
                self.paragraph_attributes(element, is_heading);
                self.inline(element, is_heading);
            }
            Kind::Grid => self.table(element),
            _ => {
                self.xml.start(element.name());
                self.attributes(keys::xml_attributes(element.attributes()));
                self.blocks(element);
            }
        }
        self.xml.end();
    }

    /// Concurrent edits can leave a heading's attributes without the heading, or the other way round.
    fn paragraph_attributes(&mut self, paragraph: ElementRef<'a>, is_heading: bool) {
        let is_edited = paragraph.attributes().has_history();
        let is_for_headings = |name: &str| {
            matches!(name, keys::OUTLINE_LEVEL | "text:is-list-header" | "text:restart-numbering" | "text:start-value")
        };
        let is_valid = |(name, _): &(&str, &str)| is_heading || !is_edited || !is_for_headings(name);
        self.attributes(keys::xml_attributes(paragraph.attributes()).filter(is_valid));
        if is_heading && is_edited {
            self.xml.attribute(keys::OUTLINE_LEVEL, "1");
        }
    }
}
