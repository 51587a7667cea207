//! Tab stops. ODF has them as elements among a paragraph's properties. An edit sets them all as one packed property.

use lychgate_core::ElementRef;
use lychgate_xml::{Child, Element};
use serde::{Deserialize, Serialize};

use super::keys::{self, PARAGRAPH_PROPERTIES, STYLE_NAME};
use super::{length, styles};

/// The element that holds them, and the name of the property.
pub(crate) const TAB_STOPS: &str = "style:tab-stops";

/// Where a tab leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TabStop {
    /// Its distance from the paragraph's indent, in hundredths of a millimetre.
    pub position: i32,
    /// How the text after the tab stands to it.
    #[serde(default)]
    pub align: TabAlign,
    /// Whether dots fill the gap.
    #[serde(default)]
    pub dotted: bool,
}

/// How text stands to a [`TabStop`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum TabAlign {
    /// It starts there.
    #[default]
    Left,
    /// Its middle is there.
    Center,
    /// It ends there.
    Right,
    /// Its decimal point is there.
    Decimal,
}

impl TabAlign {
    fn spelled(self) -> &'static str {
        ["left", "center", "right", "char"][self as usize]
    }

    fn parse(text: &str) -> Self {
        [Self::Center, Self::Right, Self::Decimal].into_iter().find(|x| x.spelled() == text).unwrap_or_default()
    }
}

impl TabStop {
    /// A stop without dots.
    pub fn new(position: i32, align: TabAlign) -> Self {
        Self { position, align, dotted: false }
    }

    /// The same with dots in the gap.
    #[must_use]
    pub fn with_dots(self) -> Self {
        Self { dotted: true, ..self }
    }

    fn to_xml(self) -> Element {
        let mut stop = Element::new("style:tab-stop")
            .with_attribute("style:position", &length::to_millimetres(self.position))
            .with_attribute("style:type", self.align.spelled());
        if self.align == TabAlign::Decimal {
            stop.set_attribute("style:char", ".");
        }
        if self.dotted {
            stop.set_attribute("style:leader-style", "dotted");
            stop.set_attribute("style:leader-text", ".");
        }
        stop
    }

    fn of_xml(stop: &Element) -> Option<Self> {
        Some(Self {
            position: length::from_odf(stop.attribute("style:position")?)?,
            align: TabAlign::parse(stop.attribute("style:type").unwrap_or_default()),
            dotted: stop.attribute("style:leader-style") == Some("dotted"),
        })
    }
}

/// The value of the property, such as `2000 left; 17000 right dotted`. It is never empty, which would unset it.
pub(crate) fn pack(stops: &[TabStop]) -> String {
    let spell = |x: &TabStop| format!("{} {}{}", x.position, x.align.spelled(), if x.dotted { " dotted" } else { "" });
    if stops.is_empty() { "none".into() } else { stops.iter().map(spell).collect::<Vec<_>>().join("; ") }
}

fn unpack(value: &str) -> impl Iterator<Item = TabStop> {
    value.split(';').filter_map(|stop| {
        let mut words = stop.split_whitespace();
        let (position, align) = (words.next()?.parse().ok()?, TabAlign::parse(words.next()?));
        Some(TabStop { position, align, dotted: words.next().is_some() })
    })
}

/// Gives a style's paragraph properties the stops of a packed value in place of their own.
pub(crate) fn set(properties: &mut Element, value: &str) {
    properties.children.retain(|child| !matches!(child, Child::Element(old) if &*old.name == TAB_STOPS));
    if !value.is_empty() {
        let stops = Element::new(TAB_STOPS).with_elements(unpack(value).map(TabStop::to_xml));
        properties.children.insert(0, Child::Element(stops));
    }
}

/// The stops that a paragraph has, by itself or by its style.
pub(crate) fn of(paragraph: ElementRef<'_>) -> Vec<TabStop> {
    let own = paragraph.attribute(&keys::of_property(PARAGRAPH_PROPERTIES, TAB_STOPS));
    if let Some(own) = own.filter(|own| !own.is_empty()) {
        return unpack(own).collect();
    }
    let name = paragraph.attribute(STYLE_NAME).unwrap_or_default();
    let of_style = |style: Element| {
        Some(style.child(PARAGRAPH_PROPERTIES)?.child(TAB_STOPS)?.elements().filter_map(TabStop::of_xml).collect())
    };
    styles::lineage(paragraph.tree(), "paragraph", name).map(styles::to_xml).find_map(of_style).unwrap_or_default()
}
