//! An `img` element as a frame that is anchored as a character.

use super::css::{Length, Style};
use super::dom::Element;
use super::pictures::Source;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use lychgate_xml::picture::sniff;
use lychgate_xml::{Writer, is_local_url, is_xml_char};

/// The text width of an A4 page. A picture that states no size is shrunk to it.
const PAGE_WIDTH_POINTS: f64 = 480.0;
/// Stands in for the size of a picture that is not at hand.
const UNKNOWN_PIXELS: (u32, u32) = (96, 96);

pub(super) struct Image {
    source: Source,
    width: Length,
    height: Length,
    description: String,
}

impl Image {
    pub(super) fn new(source: Source, element: &Element, style: &Style, font_size: Length) -> Self {
        let pixels =
            if let Source::Embedded(bytes) = &source { sniff(bytes).and_then(|kind| kind.pixels) } else { None };
        let stated = |name| {
            let length = |value| Length::parse(value, font_size).filter(|&length| length > Length::ZERO);
            style.last_of(&[name]).and_then(length).or_else(|| element.attribute(name).and_then(length))
        };
        let (across, down) = pixels.unwrap_or(UNKNOWN_PIXELS);
        let aspect = f64::from(across) / f64::from(down);
        let natural_width = Length::from_pixels(across.into()).min(Length::from_points(PAGE_WIDTH_POINTS));
        let width = stated("width").or(stated("height").map(|height| height.times(aspect))).unwrap_or(natural_width);
        let height = stated("height").unwrap_or(width.times(1.0 / aspect));
        let [width, height] = [width, height].map(|side| side.max(Length::from_pixels(1.0)));
        let description = element.attribute("alt").filter(|alt| !is_path(alt)).unwrap_or("");
        Self { source, width, height, description: description.chars().filter(|&c| is_xml_char(c)).collect() }
    }

    pub(super) fn write(&self, xml: &mut Writer) {
        xml.start("draw:frame");
        xml.attribute("text:anchor-type", "as-char");
        xml.attribute("svg:width", &self.width.to_string());
        xml.attribute("svg:height", &self.height.to_string());
        xml.start("draw:image");
        match &self.source {
            Source::Embedded(bytes) => write_text(xml, "office:binary-data", &STANDARD.encode(bytes)),
            Source::Reference(uri) => {
                for (name, value) in [("type", "simple"), ("href", uri), ("show", "embed"), ("actuate", "onLoad")] {
                    xml.attribute(&format!("xlink:{name}"), value);
                }
            }
        }
        xml.end();
        if !self.description.is_empty() {
            write_text(xml, "svg:desc", &self.description);
        }
        xml.end();
    }
}

fn write_text(xml: &mut Writer, element: &str, text: &str) {
    xml.start(element);
    xml.text(text);
    xml.end();
}

/// Word describes a picture by where it came from, which may name the user.
fn is_path(description: &str) -> bool {
    is_local_url(description)
        || [":Users:", "/Users/", "\\Users\\", "/home/"].iter().any(|part| description.contains(part))
}
