//! What counting needs to know of the document's styles, read once and kept until a style changes.

use std::sync::{Arc, LazyLock};

use foldhash::HashMap;
use lychgate_core::{ElementRef, Tree};

use super::definition::{OUTLINE_KEY, definition, outline, outline_name};
use super::{LEVELS, ListStyle, default_list_style};
use crate::model::keys::STYLE_NAME;
use crate::model::lists::LIST_STYLE_NAME;
use crate::model::styles::{self, LIST_FAMILY};
use crate::model::{STYLES, root_children};

const DEFAULT_OUTLINE_LEVEL: &str = "style:default-outline-level";

/// The name of a list, a style or an id, as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Name(u32);

impl Name {
    /// The name of the headings' chain, which no text has.
    pub(super) const OUTLINE: Self = Self(u32::MAX);
}

/// What a paragraph's style means for its label.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ParagraphStyle {
    /// The list style that it names or inherits.
    pub(super) list_style: Option<Name>,
    /// The level of the outline whose heading style it is.
    pub(super) outline_level: Option<usize>,
}

/// The attributes of a paragraph style from which a [`ParagraphStyle`] is worked out.
type Inputs = [Option<Name>; 3];

/// Whose labels the change of a style can alter.
pub(super) enum Affected {
    Nobody,
    UsersOf(Name),
    Anybody,
}

#[derive(Clone, Debug)]
pub(super) struct Catalog {
    names: HashMap<Arc<str>, Name>,
    texts: Vec<Arc<str>>,
    /// `None` for a style that the document lacks.
    list_styles: HashMap<Name, Option<Arc<ListStyle>>>,
    paragraph_styles: HashMap<Name, ParagraphStyle>,
    inputs: HashMap<Name, Inputs>,
    /// The heading style of each level of the outline.
    heading_styles: [Option<Name>; LEVELS],
    pub(super) outline: Option<Arc<ListStyle>>,
    pub(super) outline_name: Option<Name>,
}

impl Catalog {
    pub(super) fn of(tree: &Tree) -> Self {
        let mut catalog = Self {
            names: HashMap::default(),
            texts: Vec::new(),
            list_styles: HashMap::default(),
            paragraph_styles: HashMap::default(),
            inputs: HashMap::default(),
            heading_styles: [None; LEVELS],
            outline: outline(tree).map(read),
            outline_name: None,
        };
        catalog.outline_name = outline_name(tree).map(|name| catalog.name(name));
        catalog.find_heading_styles(tree);
        catalog
    }

    pub(super) fn name(&mut self, text: &str) -> Name {
        self.known(text).unwrap_or_else(|| {
            let (name, text) = (Name(self.texts.len() as u32), Arc::<str>::from(text));
            self.texts.push(text.clone());
            self.names.insert(text, name);
            name
        })
    }

    pub(super) fn known(&self, text: &str) -> Option<Name> {
        self.names.get(text).copied()
    }

    pub(super) fn text(&self, name: Name) -> &Arc<str> {
        &self.texts[name.0 as usize]
    }

    /// A list style, if the document has it.
    pub(super) fn list_style(&mut self, tree: &Tree, name: Name) -> Option<Arc<ListStyle>> {
        self.list_styles.entry(name).or_insert_with(|| definition(tree, &self.texts[name.0 as usize]).map(read)).clone()
    }

    /// The style that is made on saving in place of one that the document lacks.
    pub(super) fn default_style(has_numbers: bool) -> Arc<ListStyle> {
        static BULLETS: LazyLock<Arc<ListStyle>> = LazyLock::new(|| ListStyle::fallback().into());
        static NUMBERS: LazyLock<Arc<ListStyle>> =
            LazyLock::new(|| ListStyle::read(&default_list_style("", true)).into());
        Arc::clone(if has_numbers { &NUMBERS } else { &BULLETS })
    }

    pub(super) fn style_of(&mut self, tree: &Tree, paragraph: ElementRef<'_>) -> ParagraphStyle {
        let Some(name) = paragraph.attribute(STYLE_NAME) else { return ParagraphStyle::default() };
        let name = self.name(name);
        self.paragraph_styles.get(&name).copied().unwrap_or_else(|| {
            let style = self.work_out(tree, name);
            self.paragraph_styles.insert(name, style);
            style
        })
    }

    fn work_out(&mut self, tree: &Tree, name: Name) -> ParagraphStyle {
        // The bound ends a cycle.
        const MAX_ANCESTORS: usize = 32;
        let (mut found, mut next) = (ParagraphStyle::default(), Some(name));
        // An automatic style stands for its parent.
        let mut is_own = true;
        for _ in 0..MAX_ANCESTORS {
            let Some(name) = next else { break };
            let [parent, list_style, _] = self.inputs_of(tree, name);
            found.list_style = found.list_style.or(list_style);
            if is_own {
                found.outline_level = self.heading_styles.iter().position(|x| *x == Some(name)).map(|index| index + 1);
                is_own = styles::find(tree, "paragraph", self.text(name)).is_some_and(styles::is_automatic);
            }
            next = parent;
        }
        found
    }

    fn inputs_of(&mut self, tree: &Tree, name: Name) -> Inputs {
        self.inputs.get(&name).copied().unwrap_or_else(|| {
            let style = styles::find(tree, "paragraph", self.text(name));
            let inputs = ["style:parent-style-name", LIST_STYLE_NAME, DEFAULT_OUTLINE_LEVEL]
                .map(|key| Some(self.name(style?.attribute(key)?)));
            self.inputs.insert(name, inputs);
            inputs
        })
    }

    /// Each level of the outline belongs to the first named style that asks for it and for no other list.
    fn find_heading_styles(&mut self, tree: &Tree) {
        self.heading_styles = [None; LEVELS];
        let styles = root_children(tree, STYLES).filter(|style| style.is_shown() && !styles::is_automatic(*style));
        for style in styles.take(if self.outline.is_some() { usize::MAX } else { 0 }) {
            if let Some(level @ 1..=LEVELS) = style.attribute(DEFAULT_OUTLINE_LEVEL).and_then(|x| x.parse().ok())
                && self.heading_styles[level - 1].is_none()
                && style.attribute(LIST_STYLE_NAME).is_none_or(|list| Some(list) == outline_name(tree))
            {
                self.heading_styles[level - 1] = style.attribute("style:name").map(|name| self.name(name));
            }
        }
    }

    /// Reads the style with this name in the tree again.
    pub(super) fn refresh(&mut self, tree: &Tree, key: &str) -> Affected {
        match key.split_once('/') {
            _ if key == OUTLINE_KEY => Affected::Anybody,
            Some((LIST_FAMILY, name)) => {
                let name = self.name(name);
                self.list_styles.remove(&name);
                Affected::UsersOf(name)
            }
            Some(("paragraph", name)) => self.refresh_paragraph_style(tree, name),
            _ => Affected::Nobody,
        }
    }

    fn refresh_paragraph_style(&mut self, tree: &Tree, name: &str) -> Affected {
        let name = self.name(name);
        let before = self.inputs.remove(&name);
        let (now, heading_styles) = (self.inputs_of(tree, name), self.heading_styles);
        if before == Some(now) {
            return Affected::Nobody;
        }
        if now[2].is_some() || heading_styles.contains(&Some(name)) {
            self.find_heading_styles(tree);
        }
        if before.is_none() && heading_styles == self.heading_styles {
            return Affected::Nobody;
        }
        let known: Vec<_> = self.paragraph_styles.iter().map(|(name, style)| (*name, *style)).collect();
        let is_same = known.into_iter().all(|(name, style)| self.work_out(tree, name) == style);
        if is_same { Affected::Nobody } else { Affected::Anybody }
    }
}

fn read(style: ElementRef<'_>) -> Arc<ListStyle> {
    Arc::new(ListStyle::read(&styles::to_xml(style)))
}
