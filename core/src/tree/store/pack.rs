//! A tree's stored form: columns of small numbers, which compress well. `docs/formats.md` describes it.

use foldhash::HashMap;

use crate::attributes::Attributes;
use crate::attributes::layers::Atom;
use crate::ids::{ChangeId, NodeId};
use crate::node::Kind;
use crate::packing::Packer;
use crate::parts::ledger::Ledger;
use crate::sequence::{Body, ElementKey};
use crate::tree::Tree;
use crate::tree::read::view::Child;

/// Each kind's number is its place here.
pub(super) const KINDS: [Kind; 11] = {
    use Kind::*;
    [Paragraph, Block, Object, Mark, Fence, Grid, Columns, Column, Row, Cell, Place]
};

/// What a token is. An element's is `OPEN` and the number of its kind, and the tags after these are for flags.
pub(super) const CLOSE: u32 = 0;
pub(super) const TEXT: u32 = 1;
pub(super) const STUB: u32 = 2;
pub(super) const FADING: u32 = 3;
pub(super) const OPEN: u32 = 4;

#[derive(Default)]
struct Columns {
    atoms: Packer,
    sets: Packer,
    tokens: Packer,
    ids: Packer,
    lengths: Packer,
    text: String,
    atom_numbers: HashMap<Atom, u32>,
    set_numbers: HashMap<Attributes, u32>,
    /// Saves hashing a set that many nodes share.
    sets_by_address: HashMap<usize, u32>,
    next_id: u32,
}

impl Columns {
    fn atom(&mut self, atom: &Atom) -> u32 {
        if let Some(number) = self.atom_numbers.get(atom) {
            return *number;
        }
        let number = self.atom_numbers.len() as u32;
        self.atoms.bytes(atom.as_bytes());
        *self.atom_numbers.entry(atom.clone()).or_insert(number)
    }

    /// A set that is new is named as 0, and the others by their number from 1.
    fn set(&mut self, attributes: &Attributes) {
        let known =
            self.sets_by_address.get(&attributes.address()).or_else(|| self.set_numbers.get(attributes)).copied();
        self.tokens.number(known.unwrap_or(0));
        let number = known.unwrap_or_else(|| {
            let layers: Vec<_> = attributes.layers().collect();
            self.sets.count(layers.len());
            for (key, layer) in layers {
                let (key, value) = (self.atom(key), layer.value.map_or(0, |value| self.atom(&value) + 1));
                let flags =
                    u32::from(layer.writes) << 2 | u32::from(layer.stands) << 1 | u32::from(layer.writer.is_some());
                [key, value, flags].into_iter().for_each(|number| self.sets.number(number));
                layer.writer.into_iter().for_each(|writer| self.sets.change(writer));
            }
            let number = self.set_numbers.len() as u32 + 1;
            *self.set_numbers.entry(attributes.clone()).or_insert(number)
        });
        self.sets_by_address.insert(attributes.address(), number);
    }

    fn id(&mut self, id: NodeId, len: u32) {
        self.ids.near(id.0, &mut self.next_id);
        self.next_id += len;
    }

    fn children(&mut self, tree: &Tree, parent: ElementKey) {
        for slot in tree.children_at_home(parent) {
            match slot.child {
                Child::Text(text) if slot.id == NodeId::FORGOTTEN => {
                    let run = tree.arena.at_offset(parent, slot.offset).map(|(at, _)| &tree.arena.run(at).body);
                    self.tokens.number(STUB);
                    self.tokens.number(if let Some(Body::Stub(stub)) = run { stub.holds.0.into() } else { 0 });
                    self.set(text.attributes);
                    self.lengths.number(slot.len);
                }
                Child::Text(text) => {
                    let start = self.text.len();
                    self.text.extend(text.chars());
                    self.tokens.number(TEXT);
                    self.set(text.attributes);
                    self.lengths.count(self.text.len() - start);
                    self.id(slot.id, slot.len);
                }
                Child::Element(element) => {
                    let (data, name) = (tree.data(element.key), self.atom(element.name()));
                    if data.is_faded || !data.lasting.is_empty() {
                        self.tokens.number(FADING);
                        self.tokens.number(u32::from(data.lasting.0) << 1 | u32::from(data.is_faded));
                    }
                    self.tokens.number(OPEN + KINDS.iter().position(|kind| *kind == data.kind).unwrap_or(0) as u32);
                    self.tokens.number(name);
                    self.set(&data.attributes);
                    self.id(slot.id, 1);
                    self.children(tree, element.key);
                }
            }
        }
        self.tokens.number(CLOSE);
    }
}

fn pack_ledger<T: Copy>(out: &mut Packer, ledger: &Ledger<T>, tag: impl Fn(T) -> u32) {
    let (mut heads, mut starts, mut lengths) = <(Packer, Packer, Packer)>::default();
    let (mut author, mut serial, mut start) = (0, 0, 0);
    for (change, account) in ledger.iter() {
        heads.near(change.author().0, &mut author);
        heads.near(change.serial(), &mut serial);
        heads.near(account.undone.cast_unsigned(), &mut 0);
        heads.count(account.nodes.len());
        for (ids, own) in &account.nodes {
            starts.near(ids.start, &mut start);
            lengths.number(ids.end.saturating_sub(ids.start));
            lengths.number(tag(*own));
        }
    }
    [heads, starts, lengths].iter().for_each(|column| out.bytes(&column.0));
}

fn pack_changes<'a>(out: &mut Packer, changes: impl ExactSizeIterator<Item = &'a ChangeId>) {
    out.count(changes.len());
    changes.for_each(|change| out.change(*change));
}

pub(super) fn pack(tree: &Tree) -> Vec<u8> {
    let (mut out, mut columns) = (Packer::default(), Columns::default());
    tree.arena.roots.iter().for_each(|root| columns.children(tree, *root));
    out.number(tree.next_id);
    let expired: Vec<ChangeId> =
        tree.expiry.expired.counts().map(|(member, count)| ChangeId::new(member, count)).collect();
    pack_changes(&mut out, expired.iter());
    pack_changes(&mut out, tree.expiry.pinned.iter());
    pack_changes(&mut out, tree.writers.retracted.iter());
    out.count(tree.graveyard.sealed.len());
    for (grave, containers) in &tree.graveyard.sealed {
        out.change(*grave);
        out.count(containers.len());
        containers.iter().for_each(|id| out.number(id.0));
    }
    pack_ledger(&mut out, &tree.graveyard.graves, |hold| hold as u32);
    pack_ledger(&mut out, &tree.writers.whole_ledger(), |()| 0);
    let Columns { atoms, sets, tokens, ids, lengths, text, .. } = columns;
    [atoms, sets, tokens, ids, lengths].iter().for_each(|column| out.bytes(&column.0));
    out.bytes(text.as_bytes());
    out.0
}
