//! An `img` element as a frame that is anchored as a character.

use super::css::{Length, Style};
use super::dom::Element;
use super::xml::{self, push_attribute};
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use lychgate_xml::picture::sniff;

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

enum Source {
    Embedded(Vec<u8>),
    Reference(String),
}

impl Image {
    /// `None` if the source is missing, unsafe, or data that is no picture.
    pub(super) fn of(element: &Element, style: &Style, font_size: Length) -> Option<Self> {
        let url = element.attribute("src")?;
        let (source, pixels) = match decode_data_uri(url) {
            Some(bytes) => {
                let pixels = sniff(&bytes)?.pixels;
                (Source::Embedded(bytes), pixels)
            }
            None => (Source::Reference(xml::safe_uri(url)?), None),
        };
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
        Some(Self { source, width, height, description: element.attribute("alt").unwrap_or("").to_owned() })
    }

    pub(super) fn write(&self, out: &mut String) {
        out.push_str(r#"<draw:frame text:anchor-type="as-char""#);
        push_attribute(out, "svg:width", Some(self.width));
        push_attribute(out, "svg:height", Some(self.height));
        match &self.source {
            Source::Embedded(bytes) => {
                out.push_str("><draw:image><office:binary-data>");
                STANDARD.encode_string(bytes, out);
                out.push_str("</office:binary-data></draw:image>");
            }
            Source::Reference(uri) => {
                out.push_str(r#"><draw:image xlink:type="simple""#);
                push_attribute(out, "xlink:href", Some(uri));
                out.push_str(r#" xlink:show="embed" xlink:actuate="onLoad"/>"#);
            }
        }
        if !self.description.is_empty() {
            out.push_str("<svg:desc>");
            xml::push_escaped(out, &self.description);
            out.push_str("</svg:desc>");
        }
        out.push_str("</draw:frame>");
    }
}

/// The declared media type is ignored; the bytes decide.
fn decode_data_uri(url: &str) -> Option<Vec<u8>> {
    let (_, rest) = url.split_at_checked("data:".len()).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("data:"))?;
    let (header, data) = rest.split_once(',')?;
    let mut bytes = Vec::with_capacity(data.len());
    let mut rest = data.as_bytes();
    while let Some(&first) = rest.first() {
        let (byte, length) = xml::escaped_byte(rest).map_or((first, 1), |byte| (byte, 3));
        bytes.push(byte);
        rest = &rest[length..];
    }
    if !header.rsplit(';').next()?.trim().eq_ignore_ascii_case("base64") {
        return Some(bytes);
    }
    bytes.retain(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
    STANDARD_NO_PAD.decode(bytes).ok()
}
