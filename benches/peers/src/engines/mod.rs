//! The engines that are measured, one a file.

mod diamond_types;
mod jumprope;
mod loro;
mod lychgate;
mod yrs;

use crate::works::Contender;

/// The `Engine::NAME` of the engine that the targets are set for.
pub const LYCHGATE: &str = "Lychgate";
pub const LYCHGATE_POLLING: &str = "Lychgate, polling";
pub const YRS: &str = "Yrs";
pub const YRS_GROUPING: &str = "Yrs, grouping";
pub const LORO: &str = "Loro";
pub const DIAMOND_TYPES: &str = "diamond-types";

/// Every engine gets ids of 32 bits, since their width shows on the wire.
const MEMBERS: [u32; 2] = [0x9a71_e408, 0xc42d_5bc4];
const FOUNDER: u32 = 0x839e_a365;

/// Every engine, in the order of the table's columns.
pub fn all() -> Vec<Contender> {
    vec![
        Contender::undoable::<lychgate::Lychgate<true>>(),
        Contender::undoable::<lychgate::Lychgate<false>>(),
        Contender::undoable::<yrs::Yrs<false>>(),
        Contender::local::<yrs::Yrs<true>>().with_undo(),
        Contender::undoable::<loro::Loro>(),
        Contender::replicated::<diamond_types::DiamondTypes>(),
        Contender::local::<jumprope::Rope>(),
    ]
}
