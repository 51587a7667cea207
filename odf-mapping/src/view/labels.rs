//! Counting list items and headings as LibreOffice does.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind, Tree};

use super::Handle;
use crate::model::keys::{CONTINUE_NUMBERING, LIST_KIND, OUTLINE_LEVEL, STYLE_NAME, TAG, XML_ID};
use crate::model::lists::{MAX_LEVEL, Member};
use crate::model::nesting::{Continuations, Item, Nested, nest};
use crate::model::numbering::{ListStyle, default_list_style};
use crate::model::styles::{self, LIST_FAMILY};

/// What a reader sees before each list item and numbered heading.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels(BTreeMap<Handle, String>);

impl Labels {
    pub(super) fn of(tree: &Tree) -> Self {
        let outline =
            styles::find(tree, "text:outline-style", "").map(|style| Rc::new(ListStyle::read(&styles::to_xml(style))));
        let mut counter = Counter {
            tree,
            labels: BTreeMap::new(),
            styles: HashMap::default(),
            chains: vec![Chain::default()],
            chain_of_id: HashMap::default(),
            last_list: None,
            continuations: Continuations::new(tree.body()),
            outline,
        };
        counter.container(tree.body());
        Self(counter.labels)
    }

    /// A paragraph's label.
    pub fn get(&self, paragraph: Handle) -> Option<&str> {
        self.0.get(&paragraph).map(String::as_str)
    }

    /// Every paragraph that has a label.
    pub fn iter(&self) -> impl Iterator<Item = (Handle, &str)> {
        self.0.iter().map(|(handle, label)| (*handle, label.as_str()))
    }
}

/// The count that lists share when one continues another. The first is that of the headings.
#[derive(Default)]
struct Chain {
    /// The last number at each level down to that of the last item.
    numbers: Vec<u32>,
    total: u32,
}

impl Chain {
    fn count(&mut self, style: &ListStyle, level: usize, start: Option<u32>) -> &[u32] {
        let last = self.numbers.get(level - 1).copied();
        self.numbers.truncate(level - 1);
        // A level that is skipped takes its start value, and uses it up.
        self.numbers.extend((self.numbers.len() + 1..level).map(|skipped| style.start_value(skipped)));
        let last = if style.is_consecutive() && self.total > 0 { Some(self.total) } else { last };
        self.total = start.unwrap_or_else(|| last.map_or(style.start_value(level), |last| last.saturating_add(1)));
        self.numbers.push(self.total);
        &self.numbers
    }
}

struct OpenList<'a> {
    style: Option<&'a str>,
    /// The open item, until something in it has taken its label or passed it over.
    unlabelled: Option<Item<'a>>,
    has_sublist: bool,
}

struct Counter<'a> {
    tree: &'a Tree,
    labels: BTreeMap<Handle, String>,
    styles: HashMap<Option<&'a str>, Rc<ListStyle>>,
    chains: Vec<Chain>,
    chain_of_id: HashMap<&'a str, usize>,
    last_list: Option<(usize, Option<&'a str>)>,
    continuations: Continuations<'a>,
    outline: Option<Rc<ListStyle>>,
}

impl<'a> Counter<'a> {
    fn container(&mut self, container: ElementRef<'a>) {
        let (mut open, mut chain) = (Vec::<OpenList<'a>>::new(), 0);
        for tag in nest(container) {
            match tag {
                Nested::List { first, resumes } => {
                    let style = self.style_of(first);
                    chain = if resumes { chain } else { self.chain_of(first, style) };
                    open.push(OpenList { style, unlabelled: None, has_sublist: false });
                }
                Nested::InnerList { attributes, resumes } => {
                    let (attributes, level) = (attributes.unwrap_or_default(), open.len());
                    let Some(outer) = open.last_mut() else { continue };
                    let continues = resumes || attributes.attribute(CONTINUE_NUMBERING) == Some("true");
                    if std::mem::replace(&mut outer.has_sublist, true) && !continues {
                        self.chains[chain].numbers.truncate(level);
                    }
                    outer.unlabelled = None;
                    let style = attributes.attribute(STYLE_NAME).or(outer.style);
                    open.push(OpenList { style, unlabelled: None, has_sublist: false });
                }
                Nested::Item(item) => open
                    .last_mut()
                    .into_iter()
                    .for_each(|list| (list.unlabelled, list.has_sublist) = (Some(item), false)),
                Nested::EndItem => {}
                Nested::EndList => drop(open.pop()),
                Nested::Block(block) => {
                    let level = open.len();
                    match open.last_mut() {
                        _ if block.kind() != Kind::Paragraph => {}
                        Some(list) => list
                            .unlabelled
                            .take()
                            .into_iter()
                            .for_each(|item| self.item(block, item, list.style, (chain, level))),
                        None => self.heading(block),
                    }
                    self.descend(block);
                }
            }
        }
    }

    fn descend(&mut self, element: ElementRef<'a>) {
        if element.kind() == Kind::Paragraph {
            let inline = element.segments().flat_map(ElementRef::elements);
            inline.filter(|x| x.is_shown() && x.inner_steps() > 0).for_each(|inner| self.container(inner));
        } else if element.inner_steps() > 0 {
            self.container(element);
        }
    }

    fn chain_of(&mut self, first: Member<'a>, style: Option<&'a str>) -> usize {
        let record = first.record();
        let named =
            record.and_then(|record| self.continuations.target(record)).map(|id| self.chain_of_id.get(id).copied());
        let continues = record.and_then(|record| record.attribute(CONTINUE_NUMBERING)) == Some("true");
        let before = self.last_list.filter(|(_, last_style)| continues && *last_style == style).map(|(chain, _)| chain);
        // A list in the outline's style counts along with the headings.
        let headings = (style.is_some() && style == self.outline_name()).then_some(0);
        let chain = headings.or(named.unwrap_or(before)).unwrap_or_else(|| {
            self.chains.push(Chain::default());
            self.chains.len() - 1
        });
        self.chain_of_id.extend(record.and_then(|record| record.attribute(XML_ID)).map(|id| (id, chain)));
        self.last_list = Some((chain, style));
        chain
    }

    /// The name of a list's style. One that the document lacks is made as it will be on saving.
    fn style_of(&mut self, first: Member<'a>) -> Option<&'a str> {
        let name = first.style().or_else(|| self.inherited(first.block, "style:list-style-name"));
        if let Some((name, kind)) = name.zip(first.record().and_then(|record| record.attribute(LIST_KIND)))
            && styles::find(self.tree, LIST_FAMILY, name).is_none()
        {
            self.styles
                .entry(Some(name))
                .or_insert_with(|| Rc::new(ListStyle::read(&default_list_style(name, kind == "number"))));
        }
        name
    }

    fn outline_name(&self) -> Option<&'a str> {
        styles::find(self.tree, "text:outline-style", "")?.attribute("style:name")
    }

    /// An attribute of a paragraph's style or of that style's ancestors.
    fn inherited(&self, paragraph: ElementRef<'a>, key: &str) -> Option<&'a str> {
        styles::lineage(self.tree, "paragraph", paragraph.attribute(STYLE_NAME)?).find_map(|style| style.attribute(key))
    }

    fn style(&mut self, name: Option<&'a str>) -> Rc<ListStyle> {
        if let Some(style) = self.styles.get(&name) {
            return style.clone();
        }
        let outline = || {
            self.tree.named(crate::model::STYLES, "text:outline-style/").filter(|x| x.attribute("style:name") == name)
        };
        match name.and_then(|name| styles::find(self.tree, LIST_FAMILY, name).or_else(outline)) {
            Some(style) => self.styles.entry(name).or_insert(Rc::new(ListStyle::read(&styles::to_xml(style)))).clone(),
            None => self.styles.entry(None).or_insert_with(|| Rc::new(ListStyle::fallback())).clone(),
        }
    }

    fn item(
        &mut self,
        paragraph: ElementRef<'a>,
        item: Item<'a>,
        style: Option<&'a str>,
        (chain, level): (usize, usize),
    ) {
        if !item.is_header {
            let style = self.style(item.attribute("text:style-override").or(style));
            self.label(paragraph, &style, (chain, level), item.attribute("text:start-value"));
        }
    }

    fn heading(&mut self, heading: ElementRef<'a>) {
        let Some(outline) = self.outline.clone().filter(|_| heading.attribute(TAG).is_some()) else { return };
        let level = heading.attribute(OUTLINE_LEVEL).and_then(|level| level.parse().ok()).unwrap_or(1usize).max(1);
        // A paragraph style can take its headings out of the outline's numbering.
        if self.inherited(heading, "style:list-style-name").is_none_or(|name| Some(name) == self.outline_name()) {
            self.label(heading, &outline, (0, level), None);
            if !outline.is_numbered(level.min(MAX_LEVEL)) {
                self.labels.remove(&Handle(heading.id()));
            }
        }
    }

    fn label(
        &mut self,
        paragraph: ElementRef<'a>,
        style: &ListStyle,
        (chain, level): (usize, usize),
        start: Option<&str>,
    ) {
        if paragraph.attribute("text:is-list-header") == Some("true") {
            return;
        }
        let restart = paragraph.attribute("!text:restart-numbering").filter(|restarts| *restarts == "true");
        let start =
            start.or(restart.and(paragraph.attribute("!text:start-value"))).and_then(|start| start.trim().parse().ok());
        let level = level.min(MAX_LEVEL);
        let label =
            style.label(self.chains[chain].count(style, level, start.or(restart.map(|_| style.start_value(level)))));
        self.labels.extend(label.map(|label| (Handle(paragraph.id()), label)));
    }
}
