//! From a fragment's XML to blocks that fit this document, with the styles, lists and pictures that they need.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foldhash::{HashMap, HashSet};
use lychgate_core::{Node, Tree};
use lychgate_ops::Transaction;

use super::notes::Barred;
use super::{bookmarks, names};
use crate::edit::clipboard::fragment::{FONT_FACE, FRAGMENT_VERSION, VERSION_ATTRIBUTE, is_style_reference};
use crate::edit::lower::Lowered;
use crate::edit::lower::anchored::images::{Embedded, link_attributes};
use crate::edit::lower::drafting::draft;
use crate::file::read;
use crate::model::EditError;
use crate::model::lists::return_to_sources;
use crate::model::{LISTS, PICTURES, STYLES, styles};
use lychgate_xml::is_safe_url;
use lychgate_xml::{Child, Element, Writer};

/// Pushes the steps that add what the blocks need, and returns the blocks.
pub(super) fn import(transaction: &mut Transaction<'_>, xml: &str, barred: Barred) -> Lowered<Vec<Node>> {
    let (mut body, named, automatic) = take_apart(xml)?;
    barred.remove_from(&mut body);
    draft(transaction, |tree, draft| {
        bookmarks::left_by_cut(tree, &body).into_iter().for_each(|edge| draft.remove(edge));
        Ok(())
    })?;
    draft(transaction, |tree, draft| {
        let mut import = Import::default();
        let styles = import.styles(tree, named, automatic);
        import.clean(&mut body, false)?;
        names::keep_unique(tree, &mut body, &draft.fresh_name());
        let mut writer = Writer::fragment();
        writer.children(&body.children);
        let (mut blocks, mut records) = read::blocks(&writer.finish(), &format!("{}.", draft.fresh_name()))?;
        return_to_sources(tree, &mut blocks, &mut records);
        records.retain(|record| !record.attributes().is_empty());
        if !blocks.is_empty() {
            draft.append(tree, STYLES, styles);
            draft.append(tree, LISTS, records);
            draft.append(tree, PICTURES, import.pictures);
        }
        Ok(blocks)
    })
}

/// The body, the named styles with the fonts, and the automatic ones of a flat document, or of bare content.
pub(super) fn take_apart(xml: &str) -> Lowered<(Element, Vec<Element>, Vec<Element>)> {
    let xml = xml.trim_start_matches('\u{feff}');
    let start = xml.trim_start();
    let content = if start.starts_with("<?xml") {
        vec![Child::Element(Element::parse(start)?)]
    } else {
        Element::parse_fragment(xml)?
    };
    let mut bare = Element { children: content, ..Element::new("office:text") };
    let Some(document) = bare.elements_mut().find(|root| root.name.starts_with("office:document")) else {
        let inner = bare.child_mut("office:text").map(|text| std::mem::take(&mut text.children));
        return Ok((
            Element { children: inner.unwrap_or(bare.children), ..Element::new("office:text") },
            Vec::new(),
            Vec::new(),
        ));
    };
    if let Some(version) = document.attribute(VERSION_ATTRIBUTE).filter(|version| *version != FRAGMENT_VERSION) {
        return Err(EditError::Clipboard(format!(
            "the fragment has format version {version}, which this release cannot read"
        )));
    }
    let mut take = |name| document.child_mut(name).map(|group| std::mem::take(&mut group.children)).unwrap_or_default();
    let [mut named, fonts, automatic, body] =
        ["office:styles", "office:font-face-decls", "office:automatic-styles", "office:body"]
            .map(|name| take(name).into_iter().filter_map(Child::into_element).collect::<Vec<_>>());
    let faces = fonts.into_iter().filter(|face| &*face.name == FONT_FACE);
    named.extend(faces.map(|face| Element { children: Vec::new(), ..face }));
    let text = body.into_iter().find(|text| &*text.name == "office:text");
    Ok((text.ok_or_else(|| EditError::Clipboard("the fragment is no text document".into()))?, named, automatic))
}

#[derive(Default)]
struct Import {
    renamed: HashMap<String, String>,
    pictures: Vec<Node>,
    picture_paths: HashSet<String>,
}

impl Import {
    /// The document's own styles are never changed. A named style is added only if it is missing. An automatic one
    /// is named by its content, and always added, since another member's copy goes when they undo their paste.
    fn styles(&mut self, tree: &Tree, named: Vec<Element>, mut automatic: Vec<Element>) -> Vec<Node> {
        let is_style = |style: &Element| !styles::name_of(style).is_empty() && &*style.name != "style:page-layout";
        let is_missing = |style: &Element| tree.named(STYLES, &styles::key_of(style)).is_none_or(|own| !own.is_shown());
        let mut nodes: Vec<Node> =
            named.iter().filter(|x| is_style(x) && is_missing(x)).map(|x| styles::to_node(x, false, true)).collect();
        // Styles that name others, such as a paragraph style its list style, come after those.
        automatic.retain(is_style);
        automatic.sort_by_key(|style| (style.attribute("style:family") != Some("text"), &*style.name == "style:style"));
        for mut style in automatic {
            let old = styles::name_of(&style).to_owned();
            // A pasted paragraph must not start a page in a page style that this document may lack.
            style.remove_attribute("style:master-page-name");
            self.rename_references(&mut style, true);
            styles::name_by_content(&mut style);
            self.renamed.insert(old, styles::name_of(&style).into());
            nodes.push(styles::to_node(&style, true, true));
        }
        nodes
    }

    fn rename_references(&self, element: &mut Element, deep: bool) {
        for (name, value) in element.attributes.iter_mut().filter(|(name, _)| is_style_reference(name)) {
            if let Some(new) = self.renamed.get(value).filter(|_| &**name != "style:parent-style-name") {
                value.clone_from(new);
            }
        }
        element.elements_mut().filter(|_| deep).for_each(|child| self.rename_references(child, true));
    }

    /// Takes out what could run, and what means nothing away from its document.
    fn clean(&mut self, parent: &mut Element, is_in_line: bool) -> Lowered {
        let is_body = &*parent.name == "office:text";
        parent.children.retain(|child| !matches!(child, Child::Element(element) if is_dropped(&element.name, is_body)));
        for element in parent.elements_mut() {
            // Some programs write a paragraph inside a paragraph. Its text is kept.
            if is_in_line && matches!(&*element.name, "text:p" | "text:h" | "text:list" | "text:list-item") {
                keep_only_content(element);
            }
            self.rename_references(element, false);
            if element.attribute("xlink:href").is_some_and(|href| !is_safe_url(href)) {
                match &*element.name {
                    "text:a" => keep_only_content(element),
                    _ => element.set_attribute("xlink:href", ""),
                }
            }
            if &*element.name == "draw:image" {
                self.embed(element)?;
            }
            let is_wrapper = matches!(
                &*element.name,
                "text:span" | "text:a" | "text:meta" | "text:ruby" | "text:ruby-base" | "loext:content-control"
            );
            let holds_line = matches!(&*element.name, "text:p" | "text:h") || (is_in_line && is_wrapper);
            self.clean(element, holds_line)?;
        }
        Ok(())
    }

    /// Makes the inline data of a picture a part of the package. Data of a kind that we cannot tell stays inline.
    fn embed(&mut self, image: &mut Element) -> Lowered {
        const DATA: &str = "office:binary-data";
        let digits = image.child(DATA).map(|data| data.text().split_ascii_whitespace().collect::<String>());
        let picture =
            match digits.and_then(|digits| BASE64_STANDARD.decode(digits).ok()).map(|bytes| Embedded::of(&bytes)) {
                Some(Ok(picture)) => picture,
                Some(Err(limit @ EditError::Limit { .. })) => return Err(limit),
                _ => return Ok(()),
            };
        image.children.retain(|child| !matches!(child, Child::Element(data) if &*data.name == DATA));
        link_attributes(&picture.path).iter().for_each(|(name, value)| image.set_attribute(name, value));
        self.pictures.extend(self.picture_paths.insert(picture.path).then_some(picture.record));
        Ok(())
    }
}

/// A span without attributes is no more than its content.
fn keep_only_content(element: &mut Element) {
    (element.name, element.attributes) = ("text:span".into(), Vec::new());
}

fn is_dropped(name: &str, in_body: bool) -> bool {
    let runs =
        matches!(name, "text:script" | "office:event-listeners" | "text:execute-macro" | "draw:applet" | "draw:plugin");
    let refers_to_the_source = name.starts_with("text:change")
        || matches!(name, "text:tracked-changes" | "text:soft-page-break" | "draw:control");
    runs || refers_to_the_source || (in_body && (name.ends_with("-decls") || name == "office:forms"))
}
