//! What each HTML element means for a text document.

use super::css::Style;
use super::dom::Element;
use super::table::Section;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Inline,
    LineBreak,
    Image,
    /// A run of tabs, which Word fills with spaces.
    Tabs(u8),
    /// The end of a paragraph, which Word Online fills with a space.
    ParagraphMark,
    /// `html` and `body`: their margins and background belong to the page.
    Page,
    Block,
    Heading(u8),
    List,
    Item,
    Table,
    RowGroup(Section),
    Row,
    Cell,
}

impl Role {
    /// `None` for an element that is left out with all that is in it.
    pub(super) fn of(element: &Element, style: &Style) -> Option<Self> {
        if is_hidden(element, style) {
            return None;
        }
        Some(match &*element.name {
            "script" | "style" | "head" | "title" | "template" | "noscript" | "iframe" | "object" | "svg" | "embed"
            | "applet" | "noembed" | "noframes" | "frameset" | "audio" | "video" | "canvas" | "select" | "datalist"
            | "colgroup" | "annotation" | "annotation-xml" | "mphantom" | "xml" => return None,
            "dialog" if element.attribute("open").is_none() => return None,
            // It marks the end of the selection and is no part of it.
            "br" if element.has_class("Apple-interchange-newline") => return None,
            "br" => Self::LineBreak,
            "span" if element.has_class("EOP") => Self::ParagraphMark,
            "span" if element.has_class("LineBreakBlob") => Self::LineBreak,
            "span" if element.has_class("TabRun") => Self::Tabs(1),
            "p" | "div" if element.attribute("role") == Some("heading") => {
                Self::Heading(element.number("aria-level").unwrap_or(2).clamp(1, 10) as u8)
            }
            "img" => Self::Image,
            "html" | "body" => Self::Page,
            "h1" => Self::Heading(1),
            "h2" => Self::Heading(2),
            "h3" => Self::Heading(3),
            "h4" => Self::Heading(4),
            "h5" => Self::Heading(5),
            "h6" => Self::Heading(6),
            "ul" | "ol" | "menu" | "dir" => Self::List,
            "li" => Self::Item,
            "table" => Self::Table,
            "thead" => Self::RowGroup(Section::Head),
            "tbody" => Self::RowGroup(Section::Body),
            "tfoot" => Self::RowGroup(Section::Foot),
            "tr" => Self::Row,
            "td" | "th" => Self::Cell,
            "p" | "div" | "pre" | "blockquote" | "address" | "article" | "aside" | "caption" | "center" | "dd"
            | "dl" | "dt" | "details" | "dialog" | "fieldset" | "figcaption" | "figure" | "footer" | "form"
            | "header" | "hgroup" | "hr" | "legend" | "listing" | "main" | "nav" | "plaintext" | "section"
            | "summary" | "xmp" => Self::Block,
            _ if style.is("display", "block") => Self::Block,
            _ => style.last_of(&["mso-tab-count"]).and_then(tab_count).map_or(Self::Inline, Self::Tabs),
        })
    }

    pub(super) fn is_inline(self) -> bool {
        self == Self::Inline || self.replaces_content()
    }

    /// Whether what is inside the element only stands in for it.
    pub(super) fn replaces_content(self) -> bool {
        matches!(self, Self::LineBreak | Self::Image | Self::Tabs(_) | Self::ParagraphMark)
    }
}

fn is_hidden(element: &Element, style: &Style) -> bool {
    const HIDING: [(&str, &str); 5] = [
        ("display", "none"),
        ("visibility", "hidden"),
        ("visibility", "collapse"),
        ("mso-hide", "all"),
        ("mso-list", "ignore"),
    ];
    element.attribute("hidden").is_some() || HIDING.iter().any(|(name, keyword)| style.is(name, keyword))
}

/// The count may be followed by the kind of leader, as in `1 dotted`.
fn tab_count(value: &str) -> Option<u8> {
    value.split_ascii_whitespace().next()?.parse().ok()
}
