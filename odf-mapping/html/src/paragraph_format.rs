//! The direction, alignment, margins and background that the blocks around a paragraph add up to.

use super::css::{self, Colour, Length, Style};
use super::dom::Element;
use super::properties::Properties;

#[derive(Clone, Copy, Default)]
enum Align {
    #[default]
    Start,
    End,
    Left,
    Right,
    Centre,
    Justify,
}

/// The default value leaves everything to the document that is pasted into.
#[derive(Clone, Copy, Default)]
pub(super) struct ParagraphFormat {
    pub is_right_to_left: bool,
    align: Align,
    /// Top, right, bottom and left.
    margins: [Length; 4],
    first_line_indent: Length,
    background: Option<Colour>,
}

impl ParagraphFormat {
    /// The format inside the block `element`. Side margins add up; top and bottom are the innermost block's.
    pub(super) fn inside(self, element: &Element, style: &Style, font_size: Length) -> Self {
        let aligned = self.aligned_by(element, style);
        let [top, right, bottom, left] = margins(element, style, font_size, aligned.start_side());
        let [_, outer_right, _, outer_left] = self.margins;
        let indent = style.last_of(&["text-indent"]).and_then(|value| Length::parse(value, font_size));
        Self {
            margins: [top, right.plus(outer_right), bottom, left.plus(outer_left)],
            first_line_indent: indent.unwrap_or(self.first_line_indent),
            background: Colour::background(element, style, self.background),
            ..aligned
        }
    }

    pub(super) fn aligned_by(mut self, element: &Element, style: &Style) -> Self {
        let by_tag = matches!(&*element.name, "center" | "th" | "caption").then_some("center");
        let align = style.last_of(&["text-align"]).or(element.attribute("align")).or(by_tag);
        match align.map(str::to_ascii_lowercase).as_deref() {
            Some("start" | "initial") => self.align = Align::Start,
            Some("end") => self.align = Align::End,
            Some("left") => self.align = Align::Left,
            Some("right") => self.align = Align::Right,
            Some("center" | "-webkit-center") => self.align = Align::Centre,
            Some("justify") => self.align = Align::Justify,
            _ => {}
        }
        self.directed_by(element, style)
    }

    pub(super) fn directed_by(mut self, element: &Element, style: &Style) -> Self {
        match style.last_of(&["direction"]).or(element.attribute("dir")).map(str::to_ascii_lowercase).as_deref() {
            Some("rtl") => self.is_right_to_left = true,
            Some("ltr") => self.is_right_to_left = false,
            _ => {}
        }
        self
    }

    /// The index of the margin at which lines start.
    fn start_side(&self) -> usize {
        if self.is_right_to_left { 1 } else { 3 }
    }

    /// All that a table hands down from the blocks around it.
    pub(super) fn direction_only(self) -> Self {
        Self { is_right_to_left: self.is_right_to_left, ..Self::default() }
    }

    /// Programs disagree on what `start` and `end` mean in right-to-left text, so there a side is named.
    fn text_align(&self) -> Option<&'static str> {
        match (self.align, self.is_right_to_left) {
            (Align::Centre, _) => Some("center"),
            (Align::Justify, _) => Some("justify"),
            (Align::Start | Align::Left, false) => None,
            (Align::End | Align::Right, false) => Some("end"),
            (Align::Start | Align::Right, true) => Some("right"),
            (Align::End | Align::Left, true) => Some("left"),
        }
    }

    /// For a list item, whose indents would otherwise replace those of its level.
    pub(super) fn without_indents(mut self) -> Self {
        let start = self.start_side();
        (self.margins[start], self.first_line_indent) = (Length::ZERO, Length::ZERO);
        self
    }

    /// Empty for the default.
    pub(super) fn properties(&self) -> Properties {
        let mut out = Properties::new("style:paragraph-properties");
        out.set("style:writing-mode", self.is_right_to_left.then_some("rl-tb"));
        out.set("fo:text-align", self.text_align());
        let names = ["fo:margin-top", "fo:margin-right", "fo:margin-bottom", "fo:margin-left"];
        // Writer takes the left margin for the one at which lines start.
        let mut margins = self.margins;
        margins.swap(3, self.start_side());
        for (name, margin) in names.into_iter().zip(margins) {
            out.set(name, (margin > Length::ZERO).then_some(margin));
        }
        // Pages push text out of sight with a huge negative indent; it must not leave the paper.
        let indent = self.first_line_indent.max(margins[3].max(Length::ZERO).times(-1.0));
        out.set("fo:text-indent", (indent != Length::ZERO).then_some(indent));
        out.set("fo:background-color", self.background);
        out
    }
}

fn margins(element: &Element, style: &Style, font_size: Length, start: usize) -> [Length; 4] {
    let length = |value| Length::parse(value, font_size).unwrap_or_default();
    let (none, inset) = (Length::ZERO, Length::from_pixels(40.0));
    let mut margins = match &*element.name {
        "blockquote" => [none, inset, none, inset],
        "dd" => std::array::from_fn(|side| if side == start { inset } else { none }),
        _ => [none; 4],
    };
    for (name, value) in style.iter() {
        match name {
            "margin-top" => margins[0] = length(value),
            "margin-right" => margins[1] = length(value),
            "margin-bottom" => margins[2] = length(value),
            "margin-left" => margins[3] = length(value),
            "margin-inline-start" => margins[start] = length(value),
            "margin-inline-end" => margins[4 - start] = length(value),
            "margin" => {
                margins = match css::words(value).map(length).collect::<Vec<_>>()[..] {
                    [all] => [all; 4],
                    [ends, sides] => [ends, sides, ends, sides],
                    [top, sides, bottom] => [top, sides, bottom, sides],
                    [top, right, bottom, left] => [top, right, bottom, left],
                    _ => margins,
                }
            }
            _ => {}
        }
    }
    margins
}
