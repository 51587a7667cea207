//! The whole state as text, without ids: two replicas have converged exactly if they print the same.
//!
//! A forgotten paragraph prints like one that was rebuilt, or that a member kept for their unsent work.

use std::collections::BTreeMap;
use std::fmt;

use crate::attributes::Attributes;
use crate::ids::{ChangeId, NodeId};
use crate::node::Kind;
use crate::state::{Hold, Holds};
use crate::tree::Tree;
use crate::tree::read::view::{Child, ElementRef};

type Graves = BTreeMap<NodeId, Vec<(ChangeId, Hold)>>;

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut graves = Graves::new();
        for (grave, account) in self.graveyard.graves.iter() {
            for (ids, hold) in &account.nodes {
                for slot in self.pieces(*ids).map(|piece| piece.slot) {
                    for id in slot.id.0..slot.id.0 + slot.len {
                        let held_by = graves.entry(NodeId(id)).or_default();
                        held_by.push((grave, *hold));
                        held_by.sort_unstable();
                    }
                }
            }
        }
        for (id, bid) in &self.bids.open {
            for slot in bid.stakes.iter().flat_map(|ids| self.pieces(*ids)).map(|piece| piece.slot) {
                for node in slot.id.0..slot.id.0 + slot.len {
                    graves.entry(NodeId(node)).or_default().push((id.change(), Hold::Withdrawal));
                }
            }
            let rivals: String = bid.yields_to.iter().map(|rival| format!(" after {rival}")).collect();
            writeln!(f, "bid {id}{rivals}{}", if bid.is_lost { " lost" } else { "" })?;
        }
        for root in self.arena.roots {
            print_children(self.view(root), &graves, f)?;
            f.write_str("\n")?;
        }
        for (grave, account) in self.graveyard.graves.iter().filter(|(_, account)| account.undone != 0) {
            writeln!(f, "grave {grave} undone {}", account.undone)?;
        }
        for (writer, account) in self.writers.ledger.iter().filter(|(_, account)| account.undone != 0) {
            writeln!(f, "writer {writer} undone {}", account.undone)?;
        }
        self.graveyard.sealed.keys().try_for_each(|grave| writeln!(f, "grave {grave} sealed"))
    }
}

fn print_children(parent: ElementRef<'_>, graves: &Graves, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (tree, mut forgotten) = (parent.tree(), 0);
    for slot in parent.slots() {
        let stub =
            tree.arena.at_offset(parent.key, slot.offset).and_then(|(at, _)| tree.arena.run(at).forgotten_paragraphs());
        if slot.id == NodeId::FORGOTTEN && stub.is_none() {
            forgotten += slot.len;
            continue;
        }
        if forgotten > 0 {
            write!(f, "…{}", std::mem::take(&mut forgotten))?;
        }
        match (slot.child, stub) {
            (Child::Text(text), Some(holds)) => (0..slot.len).try_for_each(|_| {
                print_start(Kind::Paragraph, "", holds, f)?;
                print_history(text.attributes, None, f)?;
                f.write_str("></>")
            })?,
            (Child::Text(text), None) => text.chars().zip(slot.id.0..).try_for_each(|(c, id)| {
                write!(f, "{c}")?;
                print_history(text.attributes, graves.get(&NodeId(id)), f)
            })?,
            (Child::Element(element), _) => {
                let data = tree.data(element.key);
                print_start(data.kind, &data.name, data.lasting, f)?;
                if data.kind == Kind::Paragraph || !data.is_faded {
                    print_history(element.attributes(), graves.get(&slot.id), f)?;
                    if data.lasting.is_empty() || element.inner_steps() > 0 {
                        write!(f, " {:?}", element.visibility())?;
                    }
                    f.write_str(">")?;
                    print_children(element, graves, f)?;
                }
                f.write_str("</>")?;
            }
        }
    }
    Ok(())
}

fn print_start(kind: Kind, name: &str, lasting: Holds, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "<{kind:?} {name}")?;
    Hold::ALL.into_iter().filter(|hold| lasting.has(*hold)).try_for_each(|hold| write!(f, "({})", sign(hold)))
}

fn sign(hold: Hold) -> char {
    ['†', '‡', '¶'][hold as usize]
}

fn print_history(
    attributes: &Attributes,
    graves: Option<&Vec<(ChangeId, Hold)>>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    for (key, layer) in attributes.layers().filter(|(_, layer)| !layer.is_spent()) {
        write!(f, "[{key}={}", layer.value.as_deref().unwrap_or("∅"))?;
        layer.writer.map_or(Ok(()), |writer| write!(f, " by {writer}"))?;
        f.write_str(if layer.stands { "]" } else { " retracted]" })?;
    }
    graves.into_iter().flatten().try_for_each(|(grave, hold)| write!(f, "({}{grave})", sign(*hold)))
}
