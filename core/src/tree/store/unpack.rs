//! Reading a packed tree. Nothing in it is trusted.

use super::burials::{self, Burials};
use super::pack::{CLOSE, FADING, KINDS, OPEN, STUB, TEXT};
use crate::attributes::Attributes;
use crate::attributes::layers::{Atom, Layer};
use crate::error::TreeError;
use crate::ids::{ChangeId, IdRange, MemberId, NodeId};
use crate::limits::{MAX_DEPTH, MAX_OFFSET};
use crate::node::Kind;
use crate::packing::{Unpacked, Unpacker};
use crate::parts::ledger::Ledger;
use crate::path::Root;
use crate::sequence::{ElementKey, Run, Stub};
use crate::state::{Hold, Holds};
use crate::tree::Tree;

const UNKNOWN: TreeError = TreeError::Damaged("a node names what the stored tree lacks");
const SHARED_ID: TreeError = TreeError::Damaged("two nodes share an id");

struct Columns<'a> {
    atoms: Vec<Atom>,
    unread_sets: Unpacker<'a>,
    sets: Vec<Attributes>,
    tokens: Unpacker<'a>,
    ids: Unpacker<'a>,
    lengths: Unpacker<'a>,
    text: &'a str,
    next_id: u32,
    /// The id after the tree's highest.
    end: u32,
    burials: Burials,
    /// Empty between texts; kept for its capacity.
    fresh: Vec<Run>,
}

impl Columns<'_> {
    fn set(&mut self) -> Unpacked<Attributes> {
        if let Some(index) = self.tokens.number()?.checked_sub(1) {
            return self.sets.get(index as usize).cloned().ok_or(UNKNOWN);
        }
        let atom = |number: u32| self.atoms.get(number as usize).cloned().ok_or(UNKNOWN);
        let layers: Vec<(Atom, Layer)> = self.unread_sets.list(|bytes| {
            let (key, value, flags) = (bytes.number()?, bytes.number()?.checked_sub(1), bytes.number()?);
            let (value, writer) = (value.map(atom).transpose()?, (flags & 1 == 1).then(|| bytes.change()).transpose()?);
            Ok((atom(key)?, Layer { value, writer, stands: flags & 2 == 2, writes: (flags >> 2) as u16 }))
        })?;
        let set = Attributes::from_layers(&layers).ok_or(TreeError::Damaged("attributes are out of order"))?;
        self.sets.push(set.clone());
        Ok(set)
    }

    fn id(&mut self, len: usize) -> Unpacked<NodeId> {
        let first = self.ids.near(&mut self.next_id)?;
        if first < Root::COUNT || len == 0 || len > self.end.saturating_sub(first) as usize {
            return Err(SHARED_ID);
        }
        self.next_id = first + len as u32;
        Ok(NodeId(first))
    }

    fn children(&mut self, tree: &mut Tree, parent: Kind, depth: usize) -> Unpacked<Vec<Run>> {
        let (mut runs, mut fading, mut forgotten) = (Vec::new(), 0, 0u32);
        loop {
            match self.tokens.number()? {
                CLOSE => break,
                FADING => fading = self.tokens.number()?,
                TEXT => {
                    let set = self.set()?;
                    let (text, rest) = self.text.split_at_checked(self.lengths.number()? as usize).ok_or(UNKNOWN)?;
                    (self.text, tree.next_id) = (rest, self.id(text.chars().count())?.0);
                    tree.build_text(text, set, parent, &mut self.fresh);
                    self.fresh.drain(..).for_each(|run| self.burials.add(run, parent == Kind::Paragraph, &mut runs));
                }
                STUB => {
                    let stub = Stub { holds: Holds(self.tokens.number()? as u8 & 7), attributes: self.set()? };
                    let len = self.lengths.number()?;
                    forgotten = forgotten.saturating_add(len);
                    let fits = (stub.holds.is_empty() && parent == Kind::Paragraph) || parent.holds_blocks();
                    if len == 0 || forgotten > 2 * MAX_OFFSET || !fits || stub.attributes.has_history() {
                        return Err(TreeError::Damaged("a stub does not fit where it stands"));
                    }
                    tree.has_stubs = true;
                    runs.push(Run::stub(stub, len));
                }
                _ if depth > MAX_DEPTH => return Err(TreeError::TooDeep),
                tag => {
                    let (kind, name) =
                        (KINDS.get((tag - OPEN) as usize), self.atoms.get(self.tokens.number()? as usize));
                    let (kind, name) = kind.copied().zip(name.cloned()).ok_or(UNKNOWN)?;
                    let set = self.set()?;
                    let key = tree.new_element(self.id(1)?, kind, name, set);
                    if fading != 0 {
                        let element = &mut tree.arena.elements[key];
                        (element.lasting, element.is_faded) = (Holds((fading >> 1) as u8 & 7), fading & 1 == 1);
                        tree.arena.unsettled.push(key);
                        fading = 0;
                    }
                    let children = self.children(tree, kind, depth + 1)?;
                    runs.push(tree.fill(key, children));
                }
            }
        }
        runs.shrink_to_fit();
        Ok(runs)
    }
}

fn unpack_ledger<T: Copy>(bytes: &mut Unpacker<'_>, tags: &[T]) -> Unpacked<Ledger<T>> {
    let (mut heads, mut starts, mut lengths) =
        (Unpacker(bytes.bytes()?), Unpacker(bytes.bytes()?), Unpacker(bytes.bytes()?));
    let (mut ledger, mut last, mut author, mut serial, mut start) = (Ledger::default(), None, 0, 0, 0);
    while !heads.0.is_empty() {
        let change = ChangeId::new(MemberId(heads.near(&mut author)?), heads.near(&mut serial)?);
        if last.replace(change) >= Some(change) {
            return Err(TreeError::Damaged("its changes are out of order"));
        }
        let account = ledger.account(change);
        account.undone = heads.near(&mut 0)?.cast_signed();
        for _ in 0..heads.number()? {
            let ids = IdRange::new(NodeId(starts.near(&mut start)?), lengths.number()?);
            account.nodes.push((ids, *tags.get(lengths.number()? as usize).ok_or(UNKNOWN)?));
        }
    }
    Ok(ledger)
}

/// Text was read with its graves counted.
fn count_graves_of_elements(tree: &mut Tree) {
    let mut elements: Vec<NodeId> = tree.arena.elements.values().map(|element| element.id).collect();
    elements.sort_unstable();
    let of_elements = burials::of_elements(&tree.graveyard.graves, &elements);
    let all = std::mem::replace(&mut tree.graveyard.graves, of_elements);
    tree.count_graves();
    tree.graveyard.graves = all;
}

pub(super) fn unpack(bytes: &[u8]) -> Result<Tree, TreeError> {
    let (bytes, mut tree) = (&mut Unpacker(bytes), Tree::default());
    let end = Some(bytes.number()?).filter(|end| (Root::COUNT..u32::MAX).contains(end)).ok_or(SHARED_ID)?;
    tree.expiry.expired = bytes.list(|bytes| Ok((MemberId(bytes.number()?), bytes.number()?)))?;
    (tree.expiry.pinned, tree.writers.retracted) = (bytes.list(Unpacker::change)?, bytes.list(Unpacker::change)?);
    tree.graveyard.sealed = bytes.list(|bytes| Ok((bytes.change()?, bytes.list(|x| x.number().map(NodeId))?)))?;
    (tree.graveyard.graves, tree.writers.ledger) = (unpack_ledger(bytes, &Hold::ALL)?, unpack_ledger(bytes, &[()])?);

    let (mut names, mut atoms) = (Unpacker(bytes.bytes()?), Vec::new());
    while !names.0.is_empty() {
        atoms.push(names.text()?.into());
    }
    let mut column = || bytes.bytes().map(Unpacker);
    let (unread_sets, tokens, ids, lengths) = (column()?, column()?, column()?, column()?);
    let (sets, text) = (Vec::new(), bytes.text()?);
    let (burials, fresh) = (Burials::of(&tree.graveyard.graves), Vec::new());
    let mut columns = Columns { atoms, unread_sets, sets, tokens, ids, lengths, text, next_id: 0, end, burials, fresh };
    tree.text.reserve(text.len(), true);
    tree.arena.begin_loading();
    for root in tree.arena.roots {
        let runs = columns.children(&mut tree, Kind::Block, 1)?;
        let elements: Vec<ElementKey> = runs.iter().filter_map(Run::element).collect();
        tree.arena.insert_runs(root, 0, runs);
        tree.indexes.register_names(&tree.arena, root, &elements);
    }
    if !tree.arena.finish_loading() {
        return Err(SHARED_ID);
    }
    tree.next_id = end;
    tree.check_structure().map_err(|_| TreeError::Damaged("an element holds what it may not"))?;
    count_graves_of_elements(&mut tree);
    tree.settle();
    tree.shrink();
    Ok(tree)
}
