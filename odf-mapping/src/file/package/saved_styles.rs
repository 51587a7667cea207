//! What saving does to the styles that edits have made or changed.

use std::collections::{BTreeSet, HashSet};

use lychgate_core::Tree;
use lychgate_xml::{Child, Element, Event, Reader};

use super::Styles;
use super::style_names::{NAME, is_reference, unreached};
use crate::model::keys::{self, ADDED};
use crate::model::limits::{MAX_ATTRIBUTES, MAX_NEW_ATTRIBUTES};
use crate::model::{FileError, STYLES, root_children, styles};

const FONT_FACE: &str = "style:font-face";

impl Styles {
    /// Makes the styles of `tree` ready to be saved with `body`.
    pub(crate) fn prepare(&mut self, tree: &Tree, body: &str) -> Result<(), FileError> {
        let all = || root_children(tree, STYLES).filter(|style| style.is_shown());
        let added: HashSet<&str> = all().filter(|x| x.attribute(ADDED).is_some()).map(|x| &**x.name()).collect();
        let untouched =
            all().filter(|x| x.attribute(ADDED).is_none() && keys::properties(x.attributes()).next().is_none());
        let untouched: HashSet<&str> = untouched.map(|style| &**style.name()).collect();
        self.drop_unused(body, |style| added.contains(&*styles::key_of(style)))?;
        self.declare_fonts(|style| !untouched.contains(&*styles::key_of(style)));
        self.named.iter_mut().chain(&mut self.automatic).for_each(split_large_groups);
        Ok(())
    }

    /// Pastes and lists leave automatic styles behind, which stay in the tree for the sake of undo.
    fn drop_unused(&mut self, body: &str, is_added: impl Fn(&Element) -> bool) -> Result<(), FileError> {
        if !self.automatic.iter().any(&is_added) {
            return Ok(());
        }
        let (mut used, mut reader) = (HashSet::new(), Reader::fragment(body));
        loop {
            match reader.next_event()? {
                Event::Start(_) => {
                    let references = reader.attributes().iter().filter(|(name, _)| is_reference(name));
                    used.extend(references.map(|(_, names)| names.clone()));
                }
                Event::Eof => break,
                Event::End | Event::Text(_) => {}
            }
        }
        let staying = self.named.iter().chain(self.automatic.iter().filter(|style| !is_added(style)));
        let unused = unreached(used.iter().map(|names| &**names), staying, &self.automatic);
        let unused: HashSet<String> = unused.into_iter().map(String::from).collect();
        self.automatic.retain(|style| !is_added(style) || !unused.contains(style.attribute(NAME).unwrap_or("")));
        Ok(())
    }

    /// A font's name means nothing without a declaration. Those that were pasted lie among the named styles, and stay
    /// while they are used.
    fn declare_fonts(&mut self, is_edited: impl Fn(&Element) -> bool) {
        let all = || self.named.iter().chain(&self.automatic);
        let (used, wanted) = (fonts_in(all()), fonts_in(all().filter(|style| is_edited(style))));
        self.named.retain(|face| &*face.name != FONT_FACE || used.contains(styles::name_of(face)));
        // Of two declarations of one name, the first is saved.
        self.named.extend(wanted.iter().map(|name| {
            let family = format!("'{}'", name.replace('\'', ""));
            Element::new(FONT_FACE).with_attribute(NAME, name).with_attribute("svg:font-family", &family)
        }));
    }
}

fn fonts_in<'e>(styles: impl Iterator<Item = &'e Element>) -> BTreeSet<String> {
    let (mut names, mut waiting) = (BTreeSet::new(), styles.collect::<Vec<_>>());
    while let Some(element) = waiting.pop() {
        let fonts = element.attributes.iter().filter(|(name, _)| name.starts_with("style:font-name"));
        names.extend(fonts.map(|(_, font)| font.clone()));
        waiting.extend(element.elements());
    }
    names
}

/// Members can together give a style more properties than an element may have. They go on in further elements. ODF
/// itself defines far fewer, so no valid style is split.
fn split_large_groups(style: &mut Element) {
    let is_large = |group: &Element| {
        let prefixes: HashSet<_> =
            group.attributes.iter().filter_map(|(name, _)| name.rsplit_once(':')).map(|x| x.0).collect();
        let declarations = prefixes.iter().filter(|prefix| !matches!(**prefix, "fo" | "style")).count();
        group.attributes.len() + declarations > MAX_ATTRIBUTES
    };
    if style.elements().all(|group| group.attributes.len() <= MAX_NEW_ATTRIBUTES) {
        return;
    }
    for child in std::mem::take(&mut style.children) {
        match child {
            Child::Element(mut group) if is_large(&group) => {
                for attributes in group.attributes.chunks(MAX_NEW_ATTRIBUTES) {
                    let (name, children) = (group.name.clone(), std::mem::take(&mut group.children));
                    style.children.push(Child::Element(Element { name, attributes: attributes.into(), children }));
                }
            }
            other => style.children.push(other),
        }
    }
}
