//! From ODF's formatting properties to CSS.
//!
//! A value is passed on only if it has the form that its property expects, so that a document cannot name an address,
//! add declarations or cover the page. What is here is plain CSS that any program reads, and serves the clipboard as it
//! is. The view adds what a browser needs to draw a page.

use crate::model::cell_look::SIDES;
use crate::model::length;
use crate::model::resolved::{self, Resolved};

/// Properties with their values, in the order in which they are written.
#[derive(Default)]
pub(crate) struct Css(pub(crate) Vec<(String, String)>);

impl Css {
    /// Sets a property, if there is a value.
    pub(crate) fn set(&mut self, name: &str, value: Option<impl Into<String>>) {
        if let Some(value) = value {
            self.0.retain(|(old, _)| old != name);
            self.0.push((name.into(), value.into()));
        }
    }

    fn into_attribute(self) -> String {
        self.0.iter().flat_map(|(name, value)| [name, ":", value, ";"]).collect()
    }
}

const MAX_POINTS: f64 = 2000.0;

/// Reads properties, each in the form that it should have.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a>(pub(crate) &'a Resolved);

impl<'a> Values<'a> {
    pub(crate) fn get(self, name: &str) -> Option<&'a str> {
        self.0.get(name).map(String::as_str)
    }

    pub(crate) fn word(self, name: &str, allowed: &str) -> Option<&'a str> {
        self.get(name).filter(|value| allowed.split(' ').any(|word| word == *value))
    }

    pub(crate) fn color(self, name: &str) -> Option<&'a str> {
        self.get(name).filter(|value| is_color(value))
    }

    pub(crate) fn percentage(self, name: &str) -> Option<&'a str> {
        self.get(name).filter(|value| share(value).is_some_and(|share| (0.0..10.0).contains(&share)))
    }

    pub(crate) fn length(self, name: &str) -> Option<String> {
        let value = self.get(name)?;
        let points = points(value)?;
        Some(if points.abs() < MAX_POINTS { value.replace("inch", "in") } else { format!("{points}pt") })
    }

    pub(crate) fn length_or_percentage(self, name: &str) -> Option<String> {
        self.length(name).or(self.percentage(name).map(String::from))
    }

    /// The name of the property that decides one side: its own, or else the one for all four.
    pub(crate) fn side(self, name: &str, side: &str) -> String {
        Some(format!("{name}-{side}")).filter(|own| self.0.contains_key(own)).unwrap_or(name.into())
    }

    /// The width in points, the style and the color of a border. `None` if it draws nothing.
    pub(crate) fn border(self, name: &str) -> Option<(f64, &'static str, &'a str)> {
        const STYLES: [&str; 8] = ["solid", "double", "dotted", "dashed", "groove", "ridge", "inset", "outset"];
        const MAX_WIDTH: f64 = 12.0;
        let words = self.get(name)?.split(' ');
        let style = words.clone().find_map(|word| STYLES.into_iter().find(|style| word.contains(style)))?;
        let width = words.clone().find_map(points).unwrap_or(1.0).min(MAX_WIDTH);
        Some((width, style, words.clone().find(|word| is_color(word)).unwrap_or("#000000")))
    }

    /// `super` or `sub`, for text that is raised or lowered.
    pub(crate) fn vertical_align(self) -> Option<&'static str> {
        match self.get("style:text-position")?.split_whitespace().next()? {
            "super" => Some("super"),
            "sub" => Some("sub"),
            rise => share(rise).filter(|rise| *rise != 0.0).map(|rise| if rise > 0.0 { "super" } else { "sub" }),
        }
    }

    /// The lines that are drawn along text.
    pub(crate) fn lines(self) -> Option<String> {
        let all = [("style:text-underline-style", "underline"), ("style:text-line-through-style", "line-through")];
        let drawn = all.into_iter().filter(|(name, _)| self.get(name).is_some_and(|style| style != "none"));
        Some(drawn.map(|(_, line)| line).collect::<Vec<_>>().join(" ")).filter(|lines| !lines.is_empty())
    }

    /// What a clipboard and a screen have in common for characters.
    pub(crate) fn characters(self) -> Css {
        let mut css = Css::default();
        css.set("font-weight", self.word("fo:font-weight", "normal bold 100 200 300 400 500 600 700 800 900"));
        css.set("font-style", self.word("fo:font-style", "normal italic oblique"));
        css.set("font-variant", self.word("fo:font-variant", "normal small-caps"));
        css.set("font-size", self.length_or_percentage("fo:font-size"));
        css.set("color", self.color("fo:color"));
        css.set("background-color", self.color("fo:background-color"));
        css.set("text-transform", self.word("fo:text-transform", "none uppercase lowercase capitalize"));
        css.set("letter-spacing", self.length("fo:letter-spacing"));
        css
    }

    pub(crate) fn text_align(self) -> Option<&'a str> {
        self.word("fo:text-align", "start end left right center justify")
    }
}

fn is_color(value: &str) -> bool {
    let is_hex = |digits: &str| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    value == "transparent" || value.strip_prefix('#').is_some_and(is_hex)
}

/// 0.5 for `50%`.
pub(crate) fn share(percentage: &str) -> Option<f64> {
    Some(length::decimal(percentage.strip_suffix('%')?)? / 100.0)
}

pub(crate) fn points(length: &str) -> Option<f64> {
    match length.strip_suffix("pt") {
        Some(number) => Some(length::decimal(number)?.clamp(-MAX_POINTS, MAX_POINTS)),
        None => length::from_odf(length).map(in_points),
    }
}

/// From hundredths of a millimetre.
pub(crate) fn in_points(hundredths: i32) -> f64 {
    ((f64::from(hundredths) * 7200.0 / 2540.0).round() / 100.0).clamp(-MAX_POINTS, MAX_POINTS)
}

/// A quoted string, without the characters that could end it.
pub(crate) fn string(text: &str) -> String {
    format!("'{}'", text.replace(|c: char| matches!(c, '\'' | '\\') || c.is_control(), ""))
}

/// The `style` attribute of copied characters.
pub(crate) fn of_text(properties: &Resolved) -> String {
    let values = Values(properties);
    let mut css = values.characters();
    css.set("text-decoration", values.lines());
    css.set("vertical-align", values.vertical_align());
    css.set("font-family", resolved::font(properties).map(string));
    css.into_attribute()
}

/// That of a copied paragraph. A list indents its items itself.
pub(crate) fn of_paragraph(properties: &Resolved, is_item: bool) -> String {
    let values = Values(properties);
    let margin = |side| values.length_or_percentage(&values.side("fo:margin", side));
    // Writer takes the left margin for the one at which lines start.
    let (start, end) = match resolved::is_right_to_left(properties) {
        true => ("margin-right", "margin-left"),
        false => ("margin-left", "margin-right"),
    };
    let mut css = Css::default();
    css.set("white-space", Some("pre-wrap"));
    css.set("margin", Some("0"));
    css.set("text-align", values.text_align());
    css.set("margin-top", margin("top"));
    css.set("margin-bottom", margin("bottom"));
    css.set(end, margin("right"));
    css.set("background-color", values.color("fo:background-color"));
    if !is_item {
        css.set(start, margin("left"));
        css.set("text-indent", values.length_or_percentage("fo:text-indent"));
    }
    css.into_attribute()
}

/// That of a copied cell.
pub(crate) fn of_cell(properties: &Resolved) -> String {
    let values = Values(properties);
    let mut css = Css::default();
    for name in ["border".into()].into_iter().chain(SIDES.map(|side| format!("border-{side}"))) {
        let property = format!("fo:{name}");
        let line = values.border(&property).map(|(width, style, color)| format!("{width}pt {style} {color}"));
        css.set(&name, values.get(&property).map(|_| line.unwrap_or("none".into())));
    }
    css.set("padding", values.length("fo:padding"));
    css.set("background-color", values.color("fo:background-color"));
    css.set("vertical-align", values.word("style:vertical-align", "top middle bottom"));
    css.into_attribute()
}
