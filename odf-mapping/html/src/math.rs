//! MathML as a line of text that means the same: `(a+b)/2`, `√(x)`, and powers and indices raised and lowered.

use super::dom::{Dom, Element, NodeId};
use super::model::Look;

const RAISED: &str = "super 58%";
const LOWERED: &str = "sub 58%";

/// What a part of a formula needs around its own text.
#[derive(Default)]
pub(super) struct Notation {
    /// Between it and the part before.
    pub separator: &'static str,
    pub opening: &'static str,
    pub closing: &'static str,
    pub position: Option<&'static str>,
}

pub(super) fn is_formula(element: &Element) -> bool {
    &*element.name == "math"
}

impl Notation {
    /// `look` is that of the text around the part.
    pub(super) fn of(dom: &Dom, id: NodeId, look: &Look) -> Self {
        let parent = dom[id].parent.and_then(|parent| dom.element(parent));
        let before = std::iter::successors(dom[id].previous, |&id| dom[id].previous).filter_map(|id| dom.element(id));
        let follows_number = before.clone().next().is_some_and(|element| &*element.name == "mn");
        let is_stacked = parent.and_then(|parent| parent.attribute("linethickness")).is_some_and(is_zero);
        let plain = Self::of_element(dom, id);
        let enclosed = || if is_compound(dom, id) { plain.enclosed() } else { Self { ..plain } };
        let script = |position, sign| match look.format.position {
            // Text has only one level above and below the line.
            Some(_) => Self { separator: sign, ..enclosed() },
            None => Self { position: Some(position), ..plain },
        };
        match (parent.map_or("", |parent| &*parent.name), before.take(2).count()) {
            ("mfrac", 1) if is_stacked => Self { separator: "; ", ..plain },
            ("mfrac", 1) => Self { separator: "/", ..enclosed() },
            ("mfrac", 0) if is_stacked => plain,
            ("mfrac" | "msup" | "msub" | "msubsup" | "mroot", 0) => enclosed(),
            ("msup" | "mover", 1) | ("msubsup" | "munderover", 2) => script(RAISED, "^"),
            ("msub" | "msubsup" | "munder" | "munderover", 1) => script(LOWERED, "_"),
            ("mroot", 1) => {
                Self { separator: "^(1/", closing: if is_compound(dom, id) { "))" } else { ")" }, ..enclosed() }
            }
            ("mtable", 1..) => Self { separator: "; ", ..plain },
            ("mtr" | "mfenced", 1..) => Self { separator: ", ", ..plain },
            // One and a half is not eleven halves.
            _ if follows_number && name(dom, id) == "mfrac" => Self { separator: " ", ..plain },
            _ => plain,
        }
    }

    fn of_element(dom: &Dom, id: NodeId) -> Self {
        let is_followed = || {
            let mut later = std::iter::successors(dom[id].next, |&id| dom[id].next).filter_map(|id| dom.element(id));
            later.next().is_some_and(|next| &*next.name != "mo" && !next.name.starts_with("annotation"))
        };
        match name(dom, id) {
            "msqrt" => Self { opening: "√(", closing: ")", ..Self::default() },
            "mfenced" => Self::default().enclosed(),
            // A factor after a fraction must not join its denominator.
            "mfrac" if is_followed() => Self::default().enclosed(),
            _ => Self::default(),
        }
    }

    fn enclosed(&self) -> Self {
        Self { opening: "(", closing: ")", ..*self }
    }
}

fn name(dom: &Dom, id: NodeId) -> &str {
    dom.element(id).map_or("", |element| &element.name)
}

fn is_zero(length: &str) -> bool {
    length.trim_end_matches(char::is_alphabetic).parse() == Ok(0.0)
}

/// Whether a part needs brackets to be read as one.
fn is_compound(dom: &Dom, mut id: NodeId) -> bool {
    loop {
        let mut children = dom.child_elements(id);
        match (name(dom, id), children.next(), children.next()) {
            ("mrow" | "mstyle" | "mpadded", Some((only, _)), None) => id = only,
            ("mrow" | "mstyle" | "mpadded", Some(_), Some(_)) | ("mfrac" | "mroot", ..) => return true,
            _ => return false,
        }
    }
}
