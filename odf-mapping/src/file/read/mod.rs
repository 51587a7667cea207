//! From ODF to the tree, one top-level block at a time.

mod element;
mod inline;
mod interner;
mod list;
mod table;
mod wrapper;

use std::borrow::Cow;

use element::Surroundings;
use foldhash::HashSet;
use interner::Interner;
use lychgate_core::{Attributes, Kind, Node, Root, Tree, TreeError};

use crate::file::names::Census;
use crate::file::package::Package;
use crate::file::parts::Parts;
use crate::file::{Opened, Shell};
use crate::model::FileError;
use crate::model::keys::XML_ID;
use crate::model::limits::{MAX_BODY_ELEMENTS, MAX_EXPANSION};
use crate::model::lists::IdNote;
use crate::model::{LISTS, STYLES, styles};
use lychgate_xml::{Event, Name, Reader};

/// Reads a file of any of the three formats.
pub(super) fn open(bytes: &[u8]) -> Result<Opened, FileError> {
    let mut loader = Loader::new("L");
    let (tree, package) = Tree::load(|tree| {
        let (package, found) = Package::open(bytes, &mut |reader, is_from_word| {
            loader.is_from_word = is_from_word;
            loader.body(reader, tree)
        })?;
        let automatic = found.automatic.iter().map(|style| styles::to_node(style, true, false));
        let named = found.named.iter().map(|style| styles::to_node(style, false, false));
        append(tree, STYLES, automatic.chain(named).collect()).map(|()| package)
    })?;
    Ok(loader.finish(tree, package, bytes))
}

/// Reads the content of `office:text`.
pub(super) fn body_xml(xml: &str) -> Result<Opened, FileError> {
    let mut loader = Loader::new("L");
    let (tree, ()) = Tree::load(|tree| loader.body(&mut Reader::fragment(xml), tree))?;
    Ok(loader.finish(tree, Package::empty(), xml.as_bytes()))
}

/// Reads blocks that are to be inserted, and the records of their lists, whose names start with `prefix`.
pub(crate) fn blocks(xml: &str, prefix: &str) -> Result<(Vec<Node>, Vec<Node>), FileError> {
    let mut loader = Loader::new(prefix);
    let mut blocks = loader.children(&mut Reader::fragment(xml), false)?;
    element::tag_as_copies(&mut blocks, prefix);
    Ok((blocks, loader.records))
}

fn append(tree: &mut Tree, root: Root, nodes: Vec<Node>) -> Result<(), FileError> {
    let refused = |error: TreeError| FileError::Invalid(error.to_string());
    if nodes.is_empty() { Ok(()) } else { tree.append(root, nodes).map_err(refused) }
}

#[derive(Default)]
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
    /// Whether a whole body is read, whose own faults are kept, and not something to insert.
    is_file: bool,
    /// Whether Microsoft Word wrote the file.
    is_from_word: bool,
    is_in_ruby: bool,
    around: Surroundings,
    census: Census<'static>,
    /// The paths of what the drawings embed.
    embedded: Vec<String>,
    /// Whether the tree has another shape than release 0.1 gave this file.
    reads_anew: bool,
}

impl Loader {
    fn new(prefix: &str) -> Self {
        Self { prefix: prefix.into(), ..Self::default() }
    }

    fn finish(self, tree: Tree, package: Package, source: &[u8]) -> Opened {
        // Replicas that read one file into different trees must not take each other for the same document.
        let checksum = crc32fast::hash(source) ^ u32::from(self.reads_anew);
        Opened { shell: Shell::new(package, &tree, Parts::new(self.embedded)), tree, checksum }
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
        self.is_file = true;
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
        let notes = self.census.notes();
        self.reads_anew |= !notes.is_empty();
        self.records.extend(notes);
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
            local if self.around.is_opaque => {
                let mixed = mixed || matches!(local, "text:p" | "text:h");
                blocks.push(self.other(reader, name, None, mixed)?);
            }
            "text:p" | "text:h" => blocks.push(self.paragraph(reader, &name, &Attributes::default())?),
            "text:list" => self.list(reader, blocks)?,
            _ => blocks.push(self.other(reader, name, None, mixed)?),
        }
        Ok(())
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
