//! The whole state as text, without ids: two replicas have converged exactly if they print the same.

use std::collections::BTreeMap;
use std::fmt;

use super::{Child, ElementRef, Tree};
use crate::{Attributes, ChangeId, Claim, NodeId};

type Graves = BTreeMap<NodeId, Vec<(ChangeId, bool)>>;

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut graves = Graves::new();
        for (grave, record) in self.graveyard.graves.iter() {
            for (ids, claim) in &record.nodes {
                for slot in self.pieces(*ids).map(|piece| piece.slot) {
                    for id in slot.id.0..slot.id.0 + slot.len {
                        let held_by = graves.entry(NodeId(id)).or_default();
                        held_by.push((grave, *claim == Claim::Withdrawal));
                        held_by.sort_unstable();
                    }
                }
            }
        }
        for root in self.roots {
            print_children(self.view(root), &graves, f)?;
            f.write_str("\n")?;
        }
        for (grave, record) in self.graveyard.graves.iter().filter(|(_, record)| record.undone != 0) {
            writeln!(f, "grave {grave} undone {}", record.undone)?;
        }
        for (writer, record) in self.writers.iter().filter(|(_, record)| record.undone != 0) {
            writeln!(f, "writer {writer} undone {}", record.undone)?;
        }
        Ok(())
    }
}

fn print_children(parent: ElementRef<'_>, graves: &Graves, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for slot in parent.children() {
        match slot.child {
            Child::Text(text) => text.chars().zip(slot.id.0..).try_for_each(|(c, id)| {
                write!(f, "{c}")?;
                print_history(text.attributes, graves.get(&NodeId(id)), f)
            })?,
            Child::Element(element) => {
                write!(f, "<{:?} {} {:?}", element.kind(), element.name(), element.visibility())?;
                print_history(element.attributes(), graves.get(&slot.id), f)?;
                f.write_str(">")?;
                print_children(element, graves, f)?;
                f.write_str("</>")?;
            }
        }
    }
    Ok(())
}

fn print_history(
    attributes: &Attributes,
    graves: Option<&Vec<(ChangeId, bool)>>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    for layer in attributes.layers() {
        write!(f, "[{}={}", layer.key, layer.value.as_deref().unwrap_or("∅"))?;
        layer.writer.map_or(Ok(()), |writer| write!(f, " by {writer}"))?;
        f.write_str(if layer.stands { "]" } else { " retracted]" })?;
    }
    let mark = |(grave, withdrawn): &(ChangeId, bool)| write!(f, "({}{grave})", if *withdrawn { '‡' } else { '†' });
    graves.into_iter().flatten().try_for_each(mark)
}
