//! From the tree to ODF. Writing is total: whatever edits have left, the result is well-formed and valid.

mod block;
mod fields;
mod inline;
mod list;
mod names;
mod object;
mod spaces;
mod table;
mod table_styles;

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foldhash::{HashMap, HashSet};
use lychgate_core::{Attributes, ElementRef, Tree};

use crate::file::names::{Census, Verdicts};
use crate::file::package::{Picture, Styles};
use crate::model::anchors::displaced::Displaced;
use crate::model::keys::{ADDED, DATA, MEDIA_TYPE};
use crate::model::nesting::Continuations;
use crate::model::{PICTURES, STYLES, root_children, styles};
use lychgate_xml::{Element, Writer};

/// A body as XML, and what it needs beside the document's own styles.
pub(crate) struct Written {
    pub(crate) xml: String,
    /// The automatic styles that were made for it, by their key.
    pub(crate) styles: BTreeMap<String, Element>,
    /// The values of its attributes that can name a part.
    pub(crate) references: BTreeSet<String>,
}

/// Writes the blocks of `body`, which is the tree's own or a cutting of it.
pub(crate) fn body<'a>(tree: &'a Tree, body: ElementRef<'a>) -> Written {
    // Leaving out one element can orphan others, as when a tracked deletion takes half a bookmark along.
    const MAX_ROUNDS: usize = 4;
    let is_excerpt = !std::ptr::eq(body.tree(), tree);
    let (mut verdicts, mut original_ids, mut rounds) = (Verdicts::default(), HashSet::default(), 0);
    loop {
        let mut scribe = Scribe::new(tree, body, verdicts);
        scribe.ids.originals = original_ids;
        scribe.body(body);
        scribe.release_last();
        rounds += 1;
        let has_faults = scribe.census.judge(tree, is_excerpt, &mut scribe.verdicts) || scribe.copy_took_id;
        if !has_faults || rounds == MAX_ROUNDS {
            return Written { xml: scribe.xml.finish(), styles: scribe.styles, references: scribe.references };
        }
        (verdicts, original_ids) = (scribe.verdicts, scribe.ids.originals);
    }
}

/// Writes some blocks that are in no list, whatever else has their names.
pub(super) fn blocks<'a>(tree: &'a Tree, blocks: impl Iterator<Item = ElementRef<'a>>) -> String {
    let mut scribe = Scribe::new(tree, tree.body(), Verdicts::default());
    blocks.for_each(|block| scribe.element(block));
    scribe.xml.finish()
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
    ids: names::Ids<'a>,
    copy_took_id: bool,
    census: Census<'a>,
    verdicts: Verdicts,
    around: block::Surroundings<'a>,
    /// What could not be written where it stands, and waits for the next place that can hold it.
    held_back: Vec<ElementRef<'a>>,
    displaced: Displaced<'a>,
    rescued: HashSet<(&'a str, Vec<(&'a str, &'a str)>)>,
    continuations: Continuations<'a>,
}

impl<'a> Scribe<'a> {
    fn new(tree: &'a Tree, body: ElementRef<'a>, verdicts: Verdicts) -> Self {
        Self {
            tree,
            xml: Writer::fragment(),
            styles: BTreeMap::new(),
            references: BTreeSet::new(),
            derived: HashMap::default(),
            ids: names::Ids::default(),
            copy_took_id: false,
            census: Census::default(),
            verdicts,
            around: block::Surroundings::default(),
            held_back: Vec::new(),
            displaced: Displaced::of(body.tree()),
            rescued: HashSet::default(),
            continuations: Continuations::new(body),
        }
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
}
