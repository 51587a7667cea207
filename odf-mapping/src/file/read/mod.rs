//! From ODF to the tree, one top-level block at a time.

mod inline;
mod interner;
mod list;
mod table;

use std::borrow::Cow;

use foldhash::HashSet;
use interner::Interner;
use lychgate_core::{Attributes, Kind, Node, Root, Tree, TreeError};

use crate::file::package::Package;
use crate::model::FileError;
use crate::model::keys::XML_ID;
use crate::model::limits::{MAX_BODY_ELEMENTS, MAX_EXPANSION};
use crate::model::lists::IdNote;
use crate::model::opaque::{is_drawing, is_foreign, is_marker};
use crate::model::{LISTS, STYLES, styles};
use lychgate_xml::{Event, Name, Reader};

/// Reads a file of any of the three formats.
pub(crate) fn open(bytes: &[u8]) -> Result<(Tree, Package), FileError> {
    let (mut tree, mut loader) = (Tree::default(), Loader::new("L"));
    let (package, found) = Package::open(bytes, &mut |reader| loader.body(reader, &mut tree))?;
    let automatic = found.automatic.iter().map(|style| styles::to_node(style, true, false));
    let named = found.named.iter().map(|style| styles::to_node(style, false, false));
    append(&mut tree, STYLES, automatic.chain(named).collect())?;
    tree.shrink();
    Ok((tree, package))
}

/// Reads the content of `office:text`.
pub(crate) fn body_xml(xml: &str) -> Result<Tree, FileError> {
    let mut tree = Tree::default();
    Loader::new("L").body(&mut Reader::fragment(xml), &mut tree)?;
    Ok(tree)
}

/// Reads blocks that are to be inserted, and the records of their lists, whose names start with `prefix`.
pub(crate) fn blocks(xml: &str, prefix: &str) -> Result<(Vec<Node>, Vec<Node>), FileError> {
    let mut loader = Loader::new(prefix);
    Ok((loader.children(&mut Reader::fragment(xml), false)?, loader.records))
}

fn append(tree: &mut Tree, root: Root, nodes: Vec<Node>) -> Result<(), FileError> {
    let refused = |error: TreeError| FileError::Invalid(error.to_string());
    if nodes.is_empty() { Ok(()) } else { tree.append(root, nodes).map_err(refused) }
}

struct Loader {
    interner: Interner,
    /// Starts the names of list records and merged areas, which must differ from all that the document has.
    prefix: String,
    serial: usize,
    records: Vec<Node>,
    paragraphs: usize,
    expansion: usize,
    nodes: usize,
    ids: HashSet<String>,
    doubled_ids: Vec<String>,
    continued_ids: Vec<String>,
    nameless: Name,
}

impl Loader {
    fn new(prefix: &str) -> Self {
        Self {
            interner: Interner::default(),
            prefix: prefix.into(),
            serial: 0,
            records: Vec::new(),
            paragraphs: 0,
            expansion: 0,
            nodes: 0,
            ids: HashSet::default(),
            doubled_ids: Vec::new(),
            continued_ids: Vec::new(),
            nameless: "".into(),
        }
    }

    fn fresh_name(&mut self) -> String {
        self.serial += 1;
        format!("{}{}", self.prefix, self.serial)
    }

    /// Accounts for an element or a span, each of which takes far more memory than its XML.
    fn count_node(&mut self) -> Result<(), FileError> {
        self.nodes += 1;
        FileError::check_limit("elements in a body", self.nodes, MAX_BODY_ELEMENTS)
    }

    /// Accounts for nodes that the file does not spell out.
    fn expand(&mut self, nodes: usize) -> Result<(), FileError> {
        self.expansion = self.expansion.saturating_add(nodes);
        FileError::check_limit("nodes that repeat counts add", self.expansion, MAX_EXPANSION)
    }

    fn body(&mut self, reader: &mut Reader<'_>, tree: &mut Tree) -> Result<(), FileError> {
        // Large enough to make the cost of an insertion vanish, small enough to stay in the cache.
        const BATCH: usize = 4;
        let mut blocks = Vec::new();
        loop {
            match reader.next_event()? {
                Event::Start(name) => self.block(reader, name, false, &mut blocks)?,
                Event::Text(text) if text.trim_ascii().is_empty() => {}
                Event::Text(text) => blocks.push(self.stray_text(&text)),
                Event::End | Event::Eof => break,
            }
            if blocks.len() >= BATCH {
                append(tree, Root::BODY, std::mem::replace(&mut blocks, Vec::with_capacity(BATCH)))?;
            }
        }
        append(tree, Root::BODY, blocks)?;
        let dangling = self.continued_ids.iter().filter(|id| !self.ids.contains(*id));
        self.records.extend(dangling.map(|id| IdNote::Dangling.node(id, None)));
        self.records.extend(self.doubled_ids.iter().map(|id| IdNote::Doubled.node(id, None)));
        append(tree, LISTS, std::mem::take(&mut self.records))
    }

    /// Text where ODF has none. It is kept in a mark without a name, of which only the content is written.
    fn stray_text(&self, text: &str) -> Node {
        Node::element(
            Kind::Mark,
            self.nameless.clone(),
            Attributes::default(),
            vec![Node::text(text, Attributes::default())],
        )
    }

    /// Notes the `xml:id` of the element just started, so that a document's own faults are saved as they were.
    fn note_id(&mut self, reader: &Reader<'_>) {
        if let Some(id) = attribute(reader, XML_ID).filter(|id| !self.ids.insert((*id).into())) {
            self.doubled_ids.push(id.into());
        }
    }

    /// Reads the content of an element that is no paragraph. In `mixed` content white space between elements counts.
    fn children(&mut self, reader: &mut Reader<'_>, mixed: bool) -> Result<Vec<Node>, FileError> {
        let (mut children, mut text, mut has_elements) = (Vec::new(), Cow::Borrowed(""), false);
        loop {
            let event = match reader.next_event()? {
                Event::Text(piece) => {
                    text += piece;
                    continue;
                }
                event => event,
            };
            has_elements |= matches!(event, Event::Start(_));
            let text = std::mem::take(&mut text);
            if !text.is_empty() && (mixed || !has_elements || !text.trim_ascii().is_empty()) {
                // A field holds its text and nothing else, and there are many.
                children.reserve_exact(usize::from(!has_elements));
                children.push(Node::text(&text, Attributes::default()));
            }
            match event {
                Event::Start(name) => self.block(reader, name, mixed, &mut children)?,
                _ => return Ok(children),
            }
        }
    }

    fn block(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        mixed: bool,
        blocks: &mut Vec<Node>,
    ) -> Result<(), FileError> {
        self.note_id(reader);
        match &*name {
            "text:p" | "text:h" => blocks.push(self.paragraph(reader, &name, &Attributes::default())?),
            "text:list" => self.list(reader, blocks)?,
            _ => blocks.push(self.other(reader, name, None, mixed)?),
        }
        Ok(())
    }

    /// Reads any element but a paragraph or a list. In a paragraph, `format` is that of the text around it.
    fn other(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        format: Option<&Attributes>,
        mixed: bool,
    ) -> Result<Node, FileError> {
        self.count_node()?;
        let attributes = self.interner.extend(format.unwrap_or(&Attributes::default()), attributes(reader));
        let is_text = name.starts_with("text:") && &*name != "text:note";
        let paragraphs = self.paragraphs;
        let children = self.children(reader, if format.is_some() { is_text || is_foreign(&name) } else { mixed })?;
        let mut element = lychgate_core::Element { kind: Kind::Mark, name, attributes, children };
        element.kind = match &*element.name {
            "table:table" => return self.table(element),
            "text:tracked-changes" => Kind::Mark,
            _ if format.is_some() && takes_step(&element) => Kind::Object,
            "text:section" | "draw:text-box" if format.is_none() => Kind::Block,
            _ if self.paragraphs > paragraphs => Kind::Block,
            _ => Kind::Mark,
        };
        Ok(Node::Element(Box::new(element)))
    }
}

/// Fields, notes and drawings that stand like a character take a step.
fn takes_step(element: &lychgate_core::Element) -> bool {
    let is_as_char = |attributes: &Attributes| attributes.get("text:anchor-type") == Some("as-char");
    match &*element.name {
        "draw:a" => element.children.iter().any(|shape| is_as_char(shape.attributes())),
        name if is_drawing(name) => is_as_char(&element.attributes),
        name => name.starts_with("text:") && !is_marker(name),
    }
}

fn attributes<'r>(reader: &'r Reader<'_>) -> impl Iterator<Item = (&'r str, &'r str)> + Clone {
    reader.attributes().iter().map(|(name, value)| (&**name, &**value))
}

fn attribute<'r>(reader: &'r Reader<'_>, name: &str) -> Option<&'r str> {
    attributes(reader).find(|(key, _)| *key == name).map(|(_, value)| value)
}

/// A count such as `text:c`. One that is no positive number counts as 1.
fn count(value: Option<&str>) -> Result<usize, FileError> {
    let digits =
        value.map(str::trim_ascii).filter(|value| !value.is_empty() && value.bytes().all(|x| x.is_ascii_digit()));
    let count = digits.map_or(1, |digits| digits.parse().unwrap_or(usize::MAX));
    FileError::check_limit("a repeat count", count, crate::model::limits::MAX_REPEAT).map(|()| count)
}
