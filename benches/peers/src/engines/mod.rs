//! The engines that are measured, one a file.

mod diamond_types;
mod jumprope;
mod loro;
mod lychgate;
mod yrs;

use crate::works::Contender;

/// The `Engine::NAME` of the engine that the targets are set for.
pub const LYCHGATE: &str = "Lychgate";
pub const YRS: &str = "Yrs";
pub const LORO: &str = "Loro";
pub const DIAMOND_TYPES: &str = "diamond-types";

/// Every engine, in the order of the table's columns.
pub fn all() -> Vec<Contender> {
    vec![
        Contender::undoable::<lychgate::Lychgate>(),
        Contender::undoable::<yrs::Yrs>(),
        Contender::undoable::<loro::Loro>(),
        Contender::replicated::<diamond_types::DiamondTypes>(),
        Contender::local::<jumprope::Rope>(),
    ]
}
