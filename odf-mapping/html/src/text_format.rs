//! The character formatting that tags and CSS add up to.

use super::css::{self, Colour, Length, Style};
use super::dom::Element;
use super::properties::Properties;
use lychgate_xml::is_xml_char;
use std::rc::Rc;

/// The default value leaves everything to the document that is pasted into.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct TextFormat {
    bold: bool,
    italic: bool,
    small_caps: bool,
    underline: bool,
    line_through: bool,
    pub position: Option<&'static str>,
    colour: Option<Colour>,
    pub background: Option<Colour>,
    pub size: Option<Length>,
    family: Option<Rc<str>>,
    /// Whether the font is also that of Asian and complex scripts. One that is named for Latin text seldom has them.
    has_other_scripts: bool,
}

const MONOSPACE: &str = "Liberation Mono";
/// Points for `<font size>` 1 to 7, which are also CSS's `x-small` to `xxx-large`.
const SIZE_STEPS: [f64; 7] = [7.5, 10.0, 12.0, 13.5, 18.0, 24.0, 36.0];

pub(super) fn heading_size(level: u8) -> Length {
    Length::from_points(match level {
        1 => 18.0,
        2 => 16.0,
        3 => 14.0,
        4 => 13.0,
        _ => 12.0,
    })
}

impl TextFormat {
    pub(super) fn bold_at(size: Length) -> Self {
        Self { bold: true, size: Some(size), ..Self::default() }
    }

    /// The format inside `element`. `style_size` is the font size that the paragraph's style gives.
    pub(super) fn inside(&self, element: &Element, style: &Style, is_inline: bool, style_size: Length) -> Self {
        let mut format = self.clone();
        format.apply_tag(element, style_size);
        for (name, value) in style.iter() {
            format.apply_declaration(name, value, self, style_size);
        }
        if is_inline {
            format.background = Colour::background(element, style, format.background);
        } else {
            // On a cell, `vertical-align` means something else.
            format.position = self.position;
        }
        // Google Docs and browsers spell out black on every run.
        format.colour = format.colour.filter(|&colour| colour != Colour::BLACK);
        format
    }

    /// The format that `text` needs to keep its font, if that is another.
    pub(super) fn for_scripts_of(&self, text: &str) -> Option<Self> {
        let is_other = |c: char| c >= '\u{590}' && c.is_alphabetic() && !('\u{1e00}'..'\u{2e80}').contains(&c);
        (self.family.is_some() && text.contains(is_other)).then(|| Self { has_other_scripts: true, ..self.clone() })
    }

    fn apply_tag(&mut self, element: &Element, style_size: Length) {
        match &*element.name {
            "b" | "strong" | "th" => self.bold = true,
            "i" | "em" | "cite" | "dfn" | "var" | "address" => self.italic = true,
            "u" | "ins" => self.underline = true,
            "s" | "strike" | "del" => self.line_through = true,
            "sub" => self.position = Some("sub 58%"),
            "sup" => self.position = Some("super 58%"),
            "mark" => self.background = Some(Colour([255, 255, 0])),
            "code" | "kbd" | "samp" | "tt" | "pre" | "listing" | "xmp" => self.family = Some(MONOSPACE.into()),
            "big" => self.set_size("larger", self.size, style_size),
            "small" => self.set_size("smaller", self.size, style_size),
            "font" => {
                self.colour = element.attribute("color").and_then(Colour::parse).or(self.colour);
                self.family = element.attribute("face").and_then(first_family).or(self.family.take());
                self.size = element.attribute("size").and_then(legacy_size).or(self.size);
            }
            _ => {}
        }
    }

    fn apply_declaration(&mut self, name: &str, value: &str, parent: &Self, style_size: Length) {
        let keyword = value.to_ascii_lowercase();
        match (name, keyword.as_str()) {
            ("font-weight", "inherit") => self.bold = parent.bold,
            ("font-style", "inherit") => self.italic = parent.italic,
            (_, "inherit" | "unset" | "revert") => {}
            ("font-weight", weight) => self.bold = is_bold(weight).unwrap_or(self.bold),
            ("font-style", slant) => self.italic = slant == "italic" || slant.starts_with("oblique"),
            ("font-variant" | "font-variant-caps", variant) => self.small_caps = variant.contains("small-caps"),
            ("font-size", size) => self.set_size(size, parent.size, style_size),
            ("font-family", _) => self.family = first_family(value),
            ("font", _) => self.apply_font_shorthand(value, parent, style_size),
            ("color", "initial") => self.colour = None,
            ("color", colour) => self.colour = Colour::parse(colour).or(self.colour),
            // These two can cancel the element's own tag, but not what an ancestor draws.
            ("text-decoration" | "text-decoration-line", lines) => {
                self.underline = parent.underline || lines.contains("underline");
                self.line_through = parent.line_through || lines.contains("line-through");
            }
            ("vertical-align", "sub") => self.position = Some("sub 58%"),
            ("vertical-align", "super") => self.position = Some("super 58%"),
            ("vertical-align", "baseline") => self.position = parent.position,
            _ => {}
        }
    }

    /// Reads `italic bold 12pt/1.5 Family, fallback`.
    fn apply_font_shorthand(&mut self, value: &str, parent: &Self, style_size: Length) {
        let mut keywords = Vec::new();
        let mut words = css::words(value);
        while let Some(word) = words.next() {
            let word = word.split('/').next().unwrap_or(word).to_ascii_lowercase();
            if is_bold(&word).is_some() || font_size(&word, style_size).is_none() {
                keywords.push(word);
                continue;
            }
            self.bold = keywords.iter().any(|keyword| is_bold(keyword) == Some(true));
            self.italic = keywords.iter().any(|keyword| keyword == "italic" || keyword == "oblique");
            self.small_caps = keywords.iter().any(|keyword| keyword == "small-caps");
            self.set_size(&word, parent.size, style_size);
            let is_line_height = |word: &&str| *word == "normal" || word.starts_with(|c| matches!(c, '/'..='9'));
            self.family = first_family(&words.skip_while(is_line_height).collect::<Vec<_>>().join(" "));
            return;
        }
    }

    fn set_size(&mut self, value: &str, inherited: Option<Length>, style_size: Length) {
        match value {
            "medium" | "initial" => self.size = None,
            "100%" | "1em" => self.size = inherited,
            _ => self.size = font_size(value, inherited.unwrap_or(style_size)).or(self.size),
        }
    }

    /// Empty for the default.
    pub(super) fn properties(&self) -> Properties {
        let mut out = Properties::new("style:text-properties");
        let size = self.size.map(|size| size.to_string());
        let quoted = |name: &str| if name.contains(' ') { format!("'{name}'") } else { name.to_owned() };
        let family = self.family.as_deref().map(quoted);
        for (property, value) in [
            ("font-weight", self.bold.then_some("bold")),
            ("font-style", self.italic.then_some("italic")),
            ("font-size", size.as_deref()),
        ] {
            if value.is_some() {
                // ODF formats Western, East Asian and complex scripts apart.
                out.set(&format!("fo:{property}"), value);
                out.set(&format!("style:{property}-asian"), value);
                out.set(&format!("style:{property}-complex"), value);
            }
        }
        out.set("fo:font-variant", self.small_caps.then_some("small-caps"));
        out.set("style:text-underline-style", self.underline.then_some("solid"));
        out.set("style:text-underline-width", self.underline.then_some("auto"));
        out.set("style:text-underline-color", self.underline.then_some("font-color"));
        out.set("style:text-line-through-style", self.line_through.then_some("solid"));
        out.set("style:text-position", self.position);
        out.set("fo:color", self.colour);
        out.set("fo:background-color", self.background);
        out.set("fo:font-family", family.as_deref());
        if self.has_other_scripts {
            out.set("style:font-family-asian", family.as_deref());
            out.set("style:font-family-complex", family.as_deref());
        }
        out
    }
}

fn is_bold(weight: &str) -> Option<bool> {
    match weight {
        "bold" | "bolder" => Some(true),
        "normal" | "lighter" | "initial" => Some(false),
        _ => weight.parse::<u16>().ok().map(|weight| weight >= 600),
    }
}

fn font_size(value: &str, inherited: Length) -> Option<Length> {
    const KEYWORDS: [&str; 7] = ["x-small", "small", "medium", "large", "x-large", "xx-large", "xxx-large"];
    let size = match (value, KEYWORDS.iter().position(|&keyword| keyword == value)) {
        (_, Some(step)) => Length::from_points(SIZE_STEPS[step]),
        ("xx-small", _) => Length::from_points(7.0),
        ("larger", _) => inherited.times(1.2),
        ("smaller", _) => inherited.times(1.0 / 1.2),
        _ => css::fraction(value).map(|share| inherited.times(share)).or_else(|| Length::parse(value, inherited))?,
    };
    (size > Length::ZERO).then(|| size.clamp(Length::from_points(1.0), Length::from_points(999.0)))
}

fn legacy_size(value: &str) -> Option<Length> {
    let step = i32::from(value.parse::<i16>().ok()?) + if value.starts_with(['+', '-']) { 3 } else { 0 };
    Some(Length::from_points(SIZE_STEPS[step.clamp(1, 7) as usize - 1]))
}

/// ODF names one font where CSS lists fallbacks.
fn first_family(families: &str) -> Option<Rc<str>> {
    const MAX_NAME_BYTES: usize = 96;
    let name = families.split(',').next()?.trim().trim_matches(['"', '\'']).trim();
    let is_plain = |c: char| is_xml_char(c) && !c.is_control() && !"\"'\\();".contains(c);
    if name.len() > MAX_NAME_BYTES || !name.chars().all(is_plain) {
        return None;
    }
    match name.to_ascii_lowercase().as_str() {
        "" | "initial" | "inherit" | "system-ui" | "-apple-system" => None,
        "monospace" | "ui-monospace" => Some(MONOSPACE.into()),
        "serif" | "ui-serif" => Some("Liberation Serif".into()),
        "sans-serif" | "ui-sans-serif" => Some("Liberation Sans".into()),
        _ => Some(name.into()),
    }
}
