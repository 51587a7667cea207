//! Trimming: forgetting what expired changes removed and overwrote, and keeping every offset.
//!
//! No address changes, so a change from before a trim applies after it, and gives the same tree in either order. The
//! cost is that of what is forgotten. Text and empty paragraphs become stubs. Other elements stay as empty frames.

mod stubs;
mod undecided;

use std::collections::BTreeSet;

use crate::attributes::Attributes;
use crate::attributes::layers::{Atom, Layer};
use crate::ids::{ChangeId, Clock, IdRange, NodeId};
use crate::node::Kind;
use crate::parts::writers::Expiry;
use crate::path::Root;
use crate::reserved::{KEPT_WHILE_NAMED, OUTLIVES, PAYLOAD, PLACE, SEAM};
use crate::sequence::{ElementKey, Stub};
use crate::state::Hold;
use crate::tree::Tree;
use crate::tree::read::view::Child;

/// What a member has done that the sequencer had not seen when it trimmed. A trim decides as if it were not there.
#[derive(Debug, Default)]
pub struct Unsent {
    /// The oldest such change.
    pub oldest: Option<ChangeId>,
    /// The nodes that they made, in order.
    pub made: Vec<IdRange>,
}

impl Unsent {
    pub(crate) fn has(&self, change: ChangeId) -> bool {
        self.oldest.is_some_and(|oldest| oldest.author() == change.author() && oldest <= change)
    }

    fn has_made(&self, id: NodeId) -> bool {
        self.made.get(self.made.partition_point(|made| made.end <= id.0)).is_some_and(|made| made.contains(id))
    }
}

/// What one trim has found that no undo can bring back.
struct Doomed<'a> {
    unsent: &'a Unsent,
    text: Vec<IdRange>,
    /// Elements in which nothing can be typed.
    inert: Vec<ElementKey>,
    /// Paragraphs that may be ready to become stubs.
    paragraphs: Vec<ElementKey>,
}

impl Tree {
    /// Makes the changes in `expired` final, but for those that are `pinned`.
    #[doc(hidden)]
    pub fn forget(&mut self, expired: Clock, pinned: BTreeSet<ChangeId>, unsent: &Unsent) {
        let expiry = Expiry { expired, pinned };
        self.decide(|change| expiry.is_expired(change), unsent);
        self.expiry = expiry;
        let written = self.writers.expire(&self.expiry);
        let graves = self.graveyard.graves.take(&self.expiry.expired, |change| self.expiry.is_expired(change));
        let mut doomed = Doomed { unsent, text: Vec::new(), inert: Vec::new(), paragraphs: Vec::new() };

        doomed.paragraphs.extend(written.iter().flat_map(|ids| self.elements_among(*ids)));
        self.flatten(&written);
        self.enclosures.unsettled.clear();
        self.close_bids(&mut doomed);

        for (grave, account) in &graves {
            for (ids, hold) in &account.nodes {
                for key in self.elements_among(*ids) {
                    self.arena.elements[key].listings = self.data(key).listings.wrapping_sub(1);
                    doomed.paragraphs.push(key);
                    if account.stands() {
                        self.make_lasting(key, *hold, *grave, &mut doomed);
                    }
                }
                doomed.text.extend(account.stands().then_some(*ids));
            }
        }
        let named: Vec<Atom> =
            std::mem::take(&mut doomed.inert).into_iter().flat_map(|key| self.strip(key, &mut doomed)).collect();
        self.forget_text(&mut doomed);
        self.settle();
        self.release_forgotten_matches();
        doomed.paragraphs.into_iter().for_each(|key| self.forget_paragraph(key));
        self.forget_payloads(named, unsent);
        self.settle();
        self.interner.clear();
        if self.text.is_half_forgotten() {
            self.text.compact(&mut self.arena);
            self.focus = None;
        }
    }

    /// The changes that have outlasted a trim because newer ones name them.
    #[doc(hidden)]
    pub fn pinned(&self) -> &BTreeSet<ChangeId> {
        &self.expiry.pinned
    }

    /// For an undo that came too late: the containers that the change removed show again if something is typed in them.
    #[doc(hidden)]
    pub fn unseal(&mut self, grave: ChangeId) {
        for id in self.graveyard.sealed.remove(&grave).unwrap_or_default() {
            self.edit_nodes(IdRange::new(id, 1), |tree, at| {
                if let Some(key) = tree.arena.run(at).element() {
                    tree.arena.elements[key].lasting = tree.data(key).lasting.with(Hold::Withdrawal);
                }
                tree.count_claim(at, Hold::Removal, false);
            });
        }
        self.settle();
    }

    fn make_lasting(&mut self, key: ElementKey, hold: Hold, grave: ChangeId, doomed: &mut Doomed<'_>) {
        let element = self.view(key);
        let in_body = element.ancestors().last() == Some(self.body());
        if in_body && element.is_inert() {
            doomed.inert.push(key);
        } else if in_body && hold == Hold::Removal && !matches!(element.kind(), Kind::Paragraph | Kind::Place) {
            match element.kind() {
                Kind::Column => self.arena.cells_of(key).for_each(|(_, cell)| self.doom_content(cell, doomed)),
                _ => self.doom_content(key, doomed),
            }
            let id = element.id();
            return self.graveyard.sealed.entry(grave).or_default().push(id);
        }
        let element = &mut self.arena.elements[key];
        element.claims[hold as usize] = element.claims[hold as usize].wrapping_sub(1);
        element.lasting = element.lasting.with(hold);
    }

    /// Finds what a removed container holds, but for marks that outlive it and blocks that a move could still show.
    fn doom_content(&self, container: ElementKey, doomed: &mut Doomed<'_>) {
        let is_paragraph = self.data(container).kind == Kind::Paragraph;
        for slot in self.children_at_home(container) {
            let Child::Element(child) = slot.child else {
                doomed.text.extend(IdRange::new(slot.id, slot.len).parted_by(&doomed.unsent.made).1);
                continue;
            };
            let is_known = |layer: &Layer| !layer.is_spent() && !layer.writer.is_some_and(|x| doomed.unsent.has(x));
            if [PLACE, OUTLIVES].iter().any(|key| child.attributes().stack(key).layers().any(is_known)) {
                continue;
            }
            match is_paragraph && child.is_inert() {
                true => doomed.inert.extend((!doomed.unsent.has_made(slot.id)).then_some(child.key)),
                false => self.doom_content(child.key, doomed),
            }
        }
    }

    /// Empties an inert element and those below it, and returns the values that they had.
    fn strip(&mut self, key: ElementKey, doomed: &mut Doomed<'_>) -> Vec<Atom> {
        let (mut values, mut keys) = (Vec::new(), vec![key]);
        while let Some(key) = keys.pop() {
            for slot in self.view(key).slots() {
                match slot.element() {
                    Some(child) => keys.push(child.key),
                    None => doomed.text.push(IdRange::new(slot.id, slot.len)),
                }
            }
            self.indexes.unlist_names(&self.arena, key);
            let element = &mut self.arena.elements[key];
            values.extend(element.attributes.all_values().map(|(_, value)| value.clone()));
            element.attributes = element.attributes.only(|key| key == PLACE);
        }
        let element = &mut self.arena.elements[key];
        (element.is_faded, element.lasting) = (true, element.lasting.with(Hold::Removal));
        self.arena.unsettled.push(key);
        values
    }

    fn forget_text(&mut self, doomed: &mut Doomed<'_>) {
        for mut ids in IdRange::united(std::mem::take(&mut doomed.text)) {
            loop {
                let Some(located) = self.pieces(ids).next() else { break };
                let (parent, slot) = (located.parent.key, located.slot);
                ids.start = slot.id.0 + slot.len;
                if slot.element().is_none() {
                    self.make_stub(parent, slot.offset, slot.len, Stub::default());
                    doomed.paragraphs.push(parent);
                }
            }
        }
    }

    /// Whether this is a paragraph that is buried for good and holds nothing. Edits skip it: one that named it
    /// would keep it from becoming a stub.
    pub(crate) fn is_as_good_as_forgotten(&self, key: ElementKey) -> bool {
        let paragraph = self.data(key);
        paragraph.kind == Kind::Paragraph
            && !paragraph.lasting.is_empty()
            && self.view(key).slots().all(|slot| slot.id == NodeId::FORGOTTEN)
    }

    /// A paragraph goes once it is buried for good, holds nothing, and no undo can change it.
    fn forget_paragraph(&mut self, key: ElementKey) {
        let Some(paragraph) = self.arena.elements.get(key).filter(|x| x.kind == Kind::Paragraph) else { return };
        let (view, attributes) = (self.view(key), &paragraph.attributes);
        let is_final = paragraph.listings == 0 && !attributes.has_history();
        let is_plain = paragraph.name.is_empty() && !attributes.mentions(PLACE) && attributes.get(SEAM).is_none();
        if is_final
            && is_plain
            && self.is_as_good_as_forgotten(key)
            && let Some(parent) = view.parent()
        {
            let stub = Stub { holds: paragraph.lasting, attributes: attributes.clone() };
            self.make_stub(parent.key, view.offset(), 1, stub);
        }
    }

    /// Forgets the payloads of the records among `names` that nothing names any more.
    fn forget_payloads(&mut self, mut names: Vec<Atom>, unsent: &Unsent) {
        let has_payload = |key: &ElementKey| {
            let record = self.data(*key);
            record.attributes.mentions(PAYLOAD)
                && record.attributes.mentions(KEPT_WHILE_NAMED)
                && !unsent.has_made(record.id)
        };
        let records = |name: &Atom| {
            (0..Root::COUNT)
                .flat_map(|root| self.indexes.records(Root(root), name))
                .copied()
                .filter(has_payload)
                .collect::<Vec<_>>()
        };
        names.retain(|name| !records(name).is_empty());
        if names.is_empty() {
            return;
        }
        let mut unnamed: BTreeSet<Atom> = names.into_iter().collect();
        for element in self.arena.elements.values().filter(|element| !unsent.has_made(element.id)) {
            element.attributes.all_values().for_each(|(_, value)| _ = unnamed.remove(value));
        }
        for key in unnamed.iter().flat_map(records).collect::<Vec<_>>() {
            let root = self.arena.parent(key).unwrap_or(self.arena.roots[Root::BODY.0 as usize]);
            self.indexes.unregister_name(&self.arena, root, key);
            self.indexes.unlist_names(&self.arena, key);
            let record = &mut self.arena.elements[key];
            (record.name, record.attributes, record.is_faded) = (self.nameless.clone(), Attributes::default(), true);
            self.indexes.register_names(&self.arena, root, &[key]);
        }
    }
}
