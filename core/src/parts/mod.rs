//! What a tree keeps beside its arena. No part knows the tree: each reads the arena at most.

pub(crate) mod bids;
pub(crate) mod effects;
pub(crate) mod enclosures;
pub(crate) mod graveyard;
pub(crate) mod indexes;
pub(crate) mod ledger;
pub(crate) mod memo;
pub(crate) mod places;
pub(crate) mod sight;
pub(crate) mod text;
pub(crate) mod writers;
