//! Steps spelled out as their primitives, for people.

use std::fmt;

use lychgate_core::{Claim, Lot, Path, Range};

use crate::{Attribute, Insert, InsertLike, Merge, Move, Step, Write};

impl Step {
    /// The step's primitives, with the roots called by these names.
    pub fn describe(&self, roots: &[&str]) -> String {
        let path = |path: &Path| match path.first().and_then(|root| roots.get(*root as usize)) {
            Some(root) => path.iter().skip(1).fold((*root).to_owned(), |text, offset| format!("{text}/{offset}")),
            None => path.to_string(),
        };
        let range = |x: &Range| if x.len == 1 { path(&x.start) } else { format!("{}..{}", path(&x.start), x.end()) };
        match self {
            Self::Insert(Insert { at, content }) => format!("Insert {content} at {}", path(at)),
            Self::Move(Move::Bury(nodes, Claim::Removal)) => format!("Move {} to graveyard", range(nodes)),
            Self::Move(Move::Bury(nodes, Claim::Withdrawal)) => {
                format!("Move {} to graveyard, withdrawn", range(nodes))
            }
            Self::Move(Move::Revive(grave)) => format!("Move the grave of {grave} to its scars"),
            Self::Move(Move::Rebury(grave)) => format!("Move back to the grave of {grave}"),
            Self::Move(Move::Relocate(nodes, to)) => format!("Move {} to {}", range(nodes), path(to)),
            Self::Attribute(Attribute::Write(Write { range: nodes, key, value, depth, .. })) => {
                let what = value.as_ref().map_or("removed from".into(), |value| format!("= {value:?} on"));
                let beneath = if *depth > 0 { format!(", beneath {depth}") } else { String::new() };
                format!("Attribute {key} {what} {}{beneath}", range(nodes))
            }
            Self::Attribute(Attribute::Retract(writer)) => format!("Attribute values of {writer} retracted"),
            Self::Attribute(Attribute::Restore(writer)) => format!("Attribute values of {writer} restored"),
            Self::Split(split) => {
                format!("Insert <Paragraph> at {} + Move {}.. into it", path(&split.second()), path(&split.at))
            }
            Self::Merge(Merge { paragraph, into }) => {
                format!("Move {} to graveyard; its children stay, and continue {}", path(paragraph), path(into))
            }
            Self::Move(Move::BuryWhole(paragraphs)) => format!("Move {} to graveyard, whole", range(paragraphs)),
            Self::Move(Move::Vacate(containers)) => format!("Move {} to graveyard, while empty", range(containers)),
            Self::Move(Move::BuryWithin(nodes)) => format!("Move {} to graveyard, with its container", range(nodes)),
            Self::Move(Move::Stake(nodes, bid)) => format!("Move {} to graveyard, while {bid} is lost", range(nodes)),
            Self::Bid(bid) => {
                let lot = match &bid.lot {
                    Lot::Nodes([first, last]) | Lot::Match([first, last]) if first == last => path(first),
                    Lot::Nodes([first, last]) | Lot::Match([first, last]) => {
                        format!("{} to {}", path(first), path(last))
                    }
                    Lot::Name(name) => format!("{name:?}"),
                };
                let rivals: String = bid.earlier.iter().map(|rival| format!(", after {rival}")).collect();
                format!("Attribute bid {} on {lot}{rivals}", bid.id)
            }
            Self::InsertLike(InsertLike { insert: Insert { at, content }, values, .. }) => {
                let values = values.iter().map(|(key, value)| format!(" + Attribute {key} = {value:?} on it"));
                format!("Insert {content} at {}{}", path(at), values.collect::<String>())
            }
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(&[]))
    }
}
