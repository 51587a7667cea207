//! A tree's stored form in format 1: flat, with ids and history, and checked when it is read.

use compact_str::CompactString;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::attributes::Attributes;
use crate::attributes::layers::{Atom, Layer};
use crate::error::TreeError;
use crate::ids::{ChangeId, Clock, IdRange, NodeId};
use crate::limits::MAX_DEPTH;
use crate::node::Kind;
use crate::parts::ledger::Ledger;
use crate::path::Root;
use crate::sequence::{ElementKey, Run};
use crate::state::Claim;
use crate::tree::Tree;
use crate::tree::read::view::{ElementRef, TextRef};

/// All of a tree, ready for serde.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct StoredTree {
    atoms: Vec<CompactString>,

    sets: Vec<Vec<StoredLayer>>,
    /// The children of each root in turn, each root's ended by a `Close`.
    pub(super) tokens: Vec<Token>,
    pub(super) graves: StoredLedger<Claim>,
    pub(super) writers: StoredLedger<()>,
    pub(super) expired: Clock,
    pub(super) next_id: u32,
}

/// The key, the value and the writer of one layer of a set of attributes.
type StoredLayer = (u32, Option<u32>, Option<ChangeId>);

pub(super) type StoredLedger<T> = Vec<(ChangeId, i32, Vec<(IdRange, T)>)>;

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Token {
    Text {
        id: NodeId,
        text: CompactString,
        set: u32,
    },
    Open {
        id: NodeId,
        kind: Kind,
        name: u32,
        set: u32,
    },
    Close,
    /// All of a later tree, as [`Tree::pack`] gives it.
    Packed(Vec<u8>),
}

/// Writes a stored tree of the nodes that it is given.
#[derive(Default)]
pub(super) struct Storer {
    pub(super) stored: StoredTree,
    atoms: HashMap<Atom, u32>,
    sets: HashMap<Attributes, u32>,
    /// Saves flattening and hashing a set that many nodes share.
    sets_by_address: HashMap<usize, u32>,
}

impl Storer {
    fn atom(&mut self, atom: &Atom) -> u32 {
        if let Some(index) = self.atoms.get(atom) {
            return *index;
        }
        self.stored.atoms.push(CompactString::new(atom));
        *self.atoms.entry(atom.clone()).or_insert(self.stored.atoms.len() as u32 - 1)
    }

    fn set(&mut self, attributes: &Attributes) -> u32 {
        if let Some(index) = self.sets_by_address.get(&attributes.address()) {
            return *index;
        }
        let flat = attributes
            .flattened(|writer| self.stored.expired.contains(writer))
            .remade(|_, stack| stack.without_spent());
        let index = self.sets.get(&flat).copied().unwrap_or_else(|| {
            let layer =
                |(key, x): (&Atom, Layer)| (self.atom(key), x.value.as_ref().map(|value| self.atom(value)), x.writer);
            let layers = flat.layers().map(layer).collect();
            self.stored.sets.push(layers);
            *self.sets.entry(flat).or_insert(self.stored.sets.len() as u32 - 1)
        });
        *self.sets_by_address.entry(attributes.address()).or_insert(index)
    }

    pub(super) fn text(&mut self, id: NodeId, text: TextRef<'_>) {
        let set = self.set(text.attributes);
        self.stored.tokens.push(Token::Text { id, text: text.chars().collect(), set });
    }

    pub(super) fn open(&mut self, element: ElementRef<'_>) {
        let (name, set) = (self.atom(element.name()), self.set(element.attributes()));
        self.stored.tokens.push(Token::Open { id: element.id(), kind: element.kind(), name, set });
    }
}

pub(super) fn store<T: Clone>(ledger: &Ledger<T>, keep: impl Fn(ChangeId) -> bool) -> StoredLedger<T> {
    let kept = ledger.iter().filter(|(change, _)| keep(*change));
    kept.map(|(change, account)| (change, account.undone, account.nodes.to_vec())).collect()
}

fn restore<T, U: From<T>>(mut stored: StoredLedger<T>) -> Ledger<U> {
    let mut ledger = Ledger::default();
    stored.sort_by_key(|(change, ..)| *change);
    stored.into_iter().for_each(|(change, undone, nodes)| {
        let account = ledger.account(change);
        (account.undone, account.nodes) = (undone, nodes.into_iter().map(|(ids, tag)| (ids, tag.into())).collect());
    });
    ledger
}

pub(super) fn to_stored(tree: &Tree) -> StoredTree {
    StoredTree { tokens: vec![Token::Packed(tree.pack())], ..StoredTree::default() }
}

pub(super) fn from_stored(stored: StoredTree) -> Result<Tree, TreeError> {
    if let [Token::Packed(bytes)] = &stored.tokens[..] {
        return Tree::unpack(bytes);
    }
    let mut tree = Tree::default();
    (tree.writers.ledger, tree.expiry.expired) = (restore(stored.writers), stored.expired);
    let atoms: Vec<Atom> = stored.atoms.iter().map(|atom| atom.as_str().into()).collect();
    let sets = stored.sets.iter().map(|layers| read_set(&tree, layers, &atoms)).collect::<Option<Vec<_>>>();
    let sets = sets.ok_or(TreeError::Damaged("an attribute is unknown or out of order"))?;
    ensure_distinct_ids(&stored.tokens, stored.next_id)?;

    let mut tokens = stored.tokens.iter();
    for root in tree.arena.roots {
        let runs = read_children(&mut tree, &mut tokens, Kind::Block, 1, (&atoms, &sets))?;
        let elements: Vec<ElementKey> = runs.iter().filter_map(Run::element).collect();
        tree.arena.insert_runs(root, 0, runs);
        tree.indexes.register_names(&tree.arena, root, &elements);
    }
    tree.next_id = stored.next_id;
    tree.check_structure().map_err(|_| TreeError::Damaged("an element holds what it may not"))?;

    tree.graveyard.graves = restore(stored.graves);
    tree.count_graves();
    tree.settle();
    tree.shrink();
    Ok(tree)
}

fn read_set(tree: &Tree, layers: &[StoredLayer], atoms: &[Atom]) -> Option<Attributes> {
    let atom = |index: u32| atoms.get(index as usize).cloned();
    let layer = |&(key, value, writer): &StoredLayer| {
        let stands = writer.and_then(|writer| tree.writers.ledger.get(&writer)).is_none_or(|account| account.stands());
        let value = value.map_or(Some(None), |x| atom(x).map(Some))?;
        Some((atom(key)?, Layer { value, writer, stands, writes: writer.is_some().into() }))
    };
    Attributes::from_layers(&layers.iter().map(layer).collect::<Option<Vec<_>>>()?)
}

fn read_children(
    tree: &mut Tree,
    tokens: &mut std::slice::Iter<'_, Token>,
    parent: Kind,
    depth: usize,
    (atoms, sets): (&[Atom], &[Attributes]),
) -> Result<Vec<Run>, TreeError> {
    const UNKNOWN: TreeError = TreeError::Damaged("a node names what the stored tree lacks");
    let mut runs = Vec::new();
    loop {
        match tokens.next().ok_or(TreeError::Damaged("it ends early"))? {
            Token::Close => break,
            Token::Packed(_) => return Err(UNKNOWN),
            Token::Open { .. } if depth > MAX_DEPTH => return Err(TreeError::TooDeep),
            Token::Text { id, text, set } => {
                tree.next_id = id.0;
                tree.build_text(text, sets.get(*set as usize).ok_or(UNKNOWN)?.clone(), parent, &mut runs);
            }
            Token::Open { id, kind, name, set } => {
                let (name, set) = atoms.get(*name as usize).zip(sets.get(*set as usize)).ok_or(UNKNOWN)?;
                let key = tree.new_element(*id, *kind, name.clone(), set.clone());
                let children = read_children(tree, tokens, *kind, depth + 1, (atoms, sets))?;
                runs.push(tree.fill(key, children));
            }
        }
    }
    runs.shrink_to_fit();
    Ok(runs)
}

fn ensure_distinct_ids(tokens: &[Token], next_id: u32) -> Result<(), TreeError> {
    let span = |token: &Token| match token {
        Token::Text { id, text, .. } => Some((u64::from(id.0), text.chars().count() as u64)),
        Token::Open { id, .. } => Some((u64::from(id.0), 1)),
        Token::Close | Token::Packed(_) => None,
    };
    let mut spans: Vec<(u64, u64)> = tokens.iter().filter_map(span).collect();
    spans.sort_unstable();
    let end = spans.iter().try_fold(u64::from(Root::COUNT), |free, (id, len)| (*id >= free).then(|| id + len));
    end.filter(|end| *end <= u64::from(next_id)).map(drop).ok_or(TreeError::Damaged("two nodes share an id"))
}
