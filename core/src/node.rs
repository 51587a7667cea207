//! Nodes outside a tree: what an insertion carries.

use std::fmt;

use compact_str::CompactString;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use crate::attributes::Attributes;
use crate::attributes::layers::Atom;
use crate::bounded::read_bounded;
use crate::error::TreeError;
use crate::limits::MAX_DEPTH;
use crate::path::Offset;

/// The most runs of text, and starts and ends of elements, that one insertion can carry to another replica.
const MAX_TOKENS: usize = 4_000_000;

/// What the tree needs to know of an element. Its meaning is the business of the schema on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// Holds text, takes a step for its start, and can be split. Buried, it leaves its children to the one before.
    Paragraph,
    /// A container that is a component and keeps the paragraphs around it apart.
    Block,
    /// Stands in a paragraph and takes one step, after those of its content.
    Object,
    /// Takes no step, is no component and keeps nothing apart.
    Mark,
    /// An empty mark that keeps the paragraphs around it apart. The block moves of format 1 leave them.
    Fence,
    /// A table: one [`Kind::Columns`], then rows. Every row has a cell for every column, always.
    Grid,
    /// The columns of a grid.
    Columns,
    /// A column. Its cells are shown only while it is.
    Column,
    /// A row of a grid.
    Row,
    /// A container that its row and column make.
    Cell,
    /// Where blocks were moved to. It is never in sight; the blocks that name it stand right after it.
    Place,
    /// The graveyard root.
    Graveyard,
    /// What one change has removed: a child of the graveyard.
    Grave,
}

impl Kind {
    /// Whether this is a container of blocks.
    pub fn holds_blocks(self) -> bool {
        matches!(self, Self::Block | Self::Object | Self::Mark | Self::Cell)
    }

    /// Whether a child of this kind, or text for `None`, may stand at `offset`.
    pub(crate) fn may_hold(self, child: Option<Self>, offset: Offset) -> bool {
        match (self, child) {
            (Self::Paragraph, None | Some(Self::Object | Self::Mark | Self::Block))
            | (Self::Columns, Some(Self::Column))
            | (Self::Row, Some(Self::Cell)) => true,
            (Self::Grid, Some(Self::Columns)) => offset == 0,
            (Self::Grid, Some(Self::Row)) => offset > 0,
            (_, None | Some(Self::Paragraph | Self::Block | Self::Mark | Self::Fence | Self::Grid | Self::Place)) => {
                self.holds_blocks()
            }
            _ => false,
        }
    }
}

/// A copy of a text. With its length known, a keystroke is copied without a call.
#[inline]
pub fn owned_text(text: &str) -> CompactString {
    if text.len() == 1 { CompactString::new(&text[..1]) } else { CompactString::new(text) }
}

/// Text or an element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// Characters that share their attributes.
    Text(CompactString, Attributes),
    /// An element with all below it.
    Element(Box<Element>),
}

/// An element outside a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// What it is to the tree.
    pub kind: Kind,
    /// What it is to the schema.
    pub name: Atom,
    /// Its attributes.
    pub attributes: Attributes,
    /// What it holds.
    pub children: Vec<Node>,
}

impl Node {
    /// Characters that share their attributes.
    #[inline]
    pub fn text(text: &str, attributes: Attributes) -> Self {
        Self::Text(owned_text(text), attributes)
    }

    /// An element.
    pub fn element(kind: Kind, name: impl Into<Atom>, attributes: Attributes, children: Vec<Node>) -> Self {
        Self::Element(Box::new(Element { kind, name: name.into(), attributes, children }))
    }

    /// The element's kind; `None` for text.
    #[inline]
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::Text(..) => None,
            Self::Element(element) => Some(element.kind),
        }
    }

    /// The attributes of the text or the element.
    #[inline]
    pub fn attributes(&self) -> &Attributes {
        match self {
            Self::Text(_, attributes) => attributes,
            Self::Element(element) => &element.attributes,
        }
    }

    #[inline]
    fn slots(&self) -> usize {
        match self {
            Self::Text(text, _) if text.len() > 1 => text.chars().count(),
            Self::Text(text, _) => text.len(),
            Self::Element(_) => 1,
        }
    }

    /// Checks the structure below this node, and returns how many ids it needs at most.
    pub(crate) fn check(&self, depth: usize) -> Result<usize, TreeError> {
        if self.attributes().has_history() {
            return Err(TreeError::Structure("a new node has no history"));
        }
        let element = match self {
            Self::Text(text, _) => return Ok(text.len()),
            Self::Element(_) if depth > MAX_DEPTH => return Err(TreeError::TooDeep),
            Self::Element(element) => element,
        };
        if element.kind == Kind::Grid {
            let mut widths = element.children.iter().map(|child| match child {
                Self::Element(line) => line.children.len(),
                Self::Text(..) => 0,
            });
            if !widths.next().is_some_and(|columns| widths.all(|cells| cells == columns)) {
                return Err(TreeError::Structure("a grid needs columns, and in each row a cell for each"));
            }
            // The cells of a later row or column lie three levels down, with their paragraphs.
            if depth + 3 > MAX_DEPTH {
                return Err(TreeError::TooDeep);
            }
        }
        element.children.iter().zip(0..).try_fold(1, |ids, (child, offset)| {
            if !element.kind.may_hold(child.kind(), offset) {
                return Err(TreeError::Structure("an element holds a child of the wrong kind"));
            }
            Ok(ids + child.check(depth + 1)?)
        })
    }

    fn flatten<'a>(&'a self, tokens: &mut Vec<Token<&'a str>>) {
        match self {
            Self::Text(text, attributes) => tokens.push(Token::Text(text, attributes.clone())),
            Self::Element(element) => {
                tokens.push(Token::Open(element.kind, &element.name, element.attributes.clone()));
                element.children.iter().for_each(|child| child.flatten(tokens));
                tokens.push(Token::Close);
            }
        }
    }
}

/// The nodes of one insertion.
#[derive(Debug, PartialEq, Eq)]
pub struct Content {
    nodes: SmallVec<[Node; 1]>,
    len: Offset,
}

impl Clone for Content {
    // SmallVec's own clone is slow for one item, and every event of a remote keystroke needs a copy.
    #[inline]
    fn clone(&self) -> Self {
        let nodes = if let [only] = self.nodes() { SmallVec::from_buf([only.clone()]) } else { self.nodes.clone() };
        Self { nodes, len: self.len }
    }
}

impl Content {
    /// The nodes, in order.
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The nodes themselves.
    pub fn into_nodes(self) -> Vec<Node> {
        self.nodes.into_vec()
    }

    /// How many offsets they take.
    #[inline]
    pub fn len(&self) -> Offset {
        self.len
    }

    /// Whether another replica would take so many nodes at once.
    pub fn can_travel(&self) -> bool {
        fn tokens(node: &Node) -> usize {
            if let Node::Element(element) = node { 2 + element.children.iter().map(tokens).sum::<usize>() } else { 1 }
        }
        self.nodes.iter().map(tokens).sum::<usize>() <= MAX_TOKENS
    }

    /// Whether they take none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl From<Node> for Content {
    #[inline]
    fn from(node: Node) -> Self {
        Self { len: Offset::try_from(node.slots()).unwrap_or(Offset::MAX), nodes: SmallVec::from_buf([node]) }
    }
}

impl From<Vec<Node>> for Content {
    fn from(nodes: Vec<Node>) -> Self {
        let len = nodes.iter().map(Node::slots).sum::<usize>();
        Self { len: Offset::try_from(len).unwrap_or(Offset::MAX), nodes: nodes.into() }
    }
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, node) in self.nodes.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { " " })?;
            match node {
                Node::Text(text, _) => write!(f, "{text:?}")?,
                Node::Element(element) if element.name.is_empty() => write!(f, "<{:?}>", element.kind)?,
                Node::Element(element) => write!(f, "<{}>", element.name)?,
            }
        }
        Ok(())
    }
}

/// Content travels flat, so that decoding it needs no recursion.
#[derive(Serialize, Deserialize)]
enum Token<S> {
    Text(S, Attributes),
    Open(Kind, S, Attributes),
    Close,
}

impl Serialize for Content {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tokens = Vec::new();
        self.nodes.iter().for_each(|node| node.flatten(&mut tokens));
        tokens.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Content {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (mut top, mut open) = (Vec::new(), Vec::<Element>::new());
        read_bounded(deserializer, ("tokens in an insertion", MAX_TOKENS), |token: Token<CompactString>| {
            let node = match token {
                Token::Open(..) if open.len() == MAX_DEPTH => return Err(TreeError::TooDeep.to_string()),
                Token::Open(kind, name, attributes) => {
                    open.push(Element { kind, name: name.as_str().into(), attributes, children: Vec::new() });
                    return Ok(());
                }
                Token::Text(text, attributes) => Node::Text(text, attributes),
                Token::Close => Node::Element(Box::new(open.pop().ok_or("a close without an open")?)),
            };
            open.last_mut().map_or(&mut top, |parent| &mut parent.children).push(node);
            Ok(())
        })?;
        if open.is_empty() { Ok(top.into()) } else { Err(D::Error::custom("an element is never closed")) }
    }
}
