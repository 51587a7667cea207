//! What a picture's bytes say about it.

use imagesize::ImageType;

/// The kind and size of a picture, read from its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sniffed {
    /// Such as `image/png`.
    pub media_type: &'static str,
    /// Without the dot.
    pub extension: &'static str,
    /// Width and height as it is shown, neither of them zero. `None` if it states none, or its header is cut short.
    pub pixels: Option<(u32, u32)>,
}

/// Recognises PNG, JPEG, GIF, BMP, WebP, TIFF and SVG.
pub fn sniff(bytes: &[u8]) -> Option<Sniffed> {
    let (media_type, extension) = match imagesize::image_type(bytes) {
        Ok(ImageType::Png) => ("image/png", "png"),
        Ok(ImageType::Jpeg) => ("image/jpeg", "jpg"),
        Ok(ImageType::Gif) => ("image/gif", "gif"),
        Ok(ImageType::Webp) => ("image/webp", "webp"),
        Ok(ImageType::Tiff) => ("image/tiff", "tif"),
        Ok(ImageType::Bmp) => {
            return bmp_pixels(bytes).map(|(width, height)| Sniffed {
                media_type: "image/bmp",
                extension: "bmp",
                pixels: non_empty(width, height),
            });
        }
        _ => {
            let pixels = svg_pixels(&svg_attributes(bytes)?);
            return Some(Sniffed { media_type: "image/svg+xml", extension: "svg", pixels });
        }
    };
    let pixels = imagesize::blob_size(bytes)
        .ok()
        .and_then(|size| non_empty(size.width.try_into().ok()?, size.height.try_into().ok()?));
    // EXIF's orientations 5 to 8 are those of a camera that was held on its side.
    let is_turned = extension == "jpg" && matches!(jpeg_exif(bytes).and_then(orientation), Some(5..=8));
    let pixels = pixels.map(|(width, height)| if is_turned { (height, width) } else { (width, height) });
    Some(Sniffed { media_type, extension, pixels })
}

/// The EXIF data among the segments before a JPEG's pixels.
fn jpeg_exif(bytes: &[u8]) -> Option<&[u8]> {
    const APPLICATION_1: u8 = 0xe1;
    const START_OF_SCAN: u8 = 0xda;
    let mut rest = bytes.get(2..)?;
    loop {
        let &[0xff, marker, high, low, ..] = rest else { return None };
        let (segment, after) = rest.split_at_checked(2 + usize::from(u16::from_be_bytes([high, low])))?;
        match (marker, segment.get(4..)?.strip_prefix(b"Exif\0\0")) {
            (APPLICATION_1, Some(exif)) => return Some(exif),
            (START_OF_SCAN, _) => return None,
            _ => rest = after,
        }
    }
}

/// EXIF is laid out like TIFF: the byte order, the offset of a directory, and there entries of twelve bytes.
fn orientation(exif: &[u8]) -> Option<usize> {
    const ORIENTATION: usize = 0x112;
    let number = |at: usize, length: usize| {
        let bytes = exif.get(at..)?.get(..length)?.iter();
        let append = |sum: usize, byte: &u8| sum << 8 | usize::from(*byte);
        Some(if exif.starts_with(b"MM") { bytes.fold(0, append) } else { bytes.rev().fold(0, append) })
    };
    let directory = number(4, 4)?;
    let mut entries = (0..number(directory, 2)?).map(|index| directory + 2 + 12 * index);
    number(entries.find(|&entry| number(entry, 2) == Some(ORIENTATION))? + 8, 2)
}

/// From the `width` and `height` of an `svg` element. Its `viewBox` makes up for what they leave open.
fn svg_pixels(attributes: &str) -> Option<(u32, u32)> {
    const UNITS: [(&str, f64); 7] = [
        ("px", 1.0),
        ("pt", 96.0 / 72.0),
        ("pc", 16.0),
        ("in", 96.0),
        ("cm", 96.0 / 2.54),
        ("mm", 96.0 / 25.4),
        ("", 1.0),
    ];
    let value = |name: &str| {
        let mut all = quick_xml::events::attributes::Attributes::new(attributes, 0).map_while(Result::ok);
        all.find(|attribute| attribute.key.as_ref() == name).map(|attribute| attribute.value)
    };
    let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite() && *number > 0.0);
    let side = |name: &str| {
        let text = value(name)?;
        UNITS.iter().find_map(|(unit, pixels)| Some(number(text.trim().strip_suffix(unit)?)? * pixels))
    };
    let view = value("viewBox").and_then(|text| {
        let mut numbers = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|x| !x.is_empty()).skip(2);
        number(numbers.next()?).zip(number(numbers.next()?))
    });
    let (width, height) = match (side("width"), side("height"), view) {
        (Some(width), Some(height), _) => (width, height),
        (Some(width), None, Some((across, down))) => (width, width * down / across),
        (None, Some(height), Some((across, down))) => (height * across / down, height),
        _ => view?,
    };
    non_empty(width.round().max(1.0) as u32, height.round().max(1.0) as u32)
}

fn non_empty(width: u32, height: u32) -> Option<(u32, u32)> {
    (width > 0 && height > 0).then_some((width, height))
}

/// Plain text can start with "BM" too, so the header's length must be a known one.
fn bmp_pixels(bytes: &[u8]) -> Option<(u32, u32)> {
    let field = |at: usize| Some(i32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    match field(14)? {
        12 => field(18).map(i32::cast_unsigned).map(|both| (both & 0xffff, both >> 16)),
        // A negative height means that the rows run from the top.
        16 | 40 | 52 | 56 | 64 | 108 | 124 => Some((field(18)?.unsigned_abs(), field(22)?.unsigned_abs())),
        _ => None,
    }
}

/// What stands in the tag of the first element, after any declarations and comments, if that is `svg`.
fn svg_attributes(bytes: &[u8]) -> Option<String> {
    const PROLOG_BYTES: usize = 8192;
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(PROLOG_BYTES)]);
    let mut rest = head.trim_start_matches('\u{feff}').trim_start();
    while rest.starts_with("<?") || rest.starts_with("<!") {
        let has_subset = rest.split('>').next().is_some_and(|declaration| declaration.contains('['));
        let end = match (rest.starts_with("<!--"), has_subset) {
            (true, _) => "-->",
            (false, true) => "]>",
            (false, false) => ">",
        };
        rest = rest.split_once(end).map_or("", |(_, after)| after.trim_start());
    }
    let after = rest.strip_prefix("<svg").filter(|after| after.starts_with([' ', '\t', '\r', '\n', '>', '/']))?;
    after.split('>').next().map(String::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples() -> [(&'static str, Vec<u8>); 6] {
        [
            ("png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x03\0\0\0\x02".to_vec()),
            ("gif", b"GIF89a\x03\0\x02\0\0\0\0".to_vec()),
            ("jpg", b"\xff\xd8\xff\xc0\0\x11\x08\0\x02\0\x03\x03\0\0".to_vec()),
            ("bmp", [&b"BM"[..], &[0; 12], b"\x28\0\0\0\x03\0\0\0\xfe\xff\xff\xff"].concat()),
            ("webp", [&b"RIFF\0\0\0\0WEBPVP8X"[..], &[0; 8], b"\x02\0\0\x01\0\0"].concat()),
            (
                "tif",
                b"II*\0\x08\0\0\0\x02\0\0\x01\x03\0\x01\0\0\0\x03\0\0\0\x01\x01\x03\0\x01\0\0\0\x02\0\0\0".to_vec(),
            ),
        ]
    }

    #[test]
    fn bitmaps_give_their_kind_and_size() {
        for (extension, bytes) in samples() {
            let sniffed = sniff(&bytes).unwrap();
            assert_eq!((sniffed.extension, sniffed.pixels), (extension, Some((3, 2))));
            for cut in 0..bytes.len() {
                assert!(sniff(&bytes[..cut]).is_none_or(|short| short.extension == extension));
            }
        }
    }

    #[test]
    fn a_photo_that_was_taken_sideways_is_upright() {
        let photo = |exif: &[u8]| {
            let segment = [&[0xff, 0xe1, 0, exif.len() as u8 + 8][..], b"Exif\0\0", exif].concat();
            [&b"\xff\xd8"[..], &segment, b"\xff\xc0\0\x11\x08\0\x02\0\x03\x03\0\0"].concat()
        };
        for (turn, pixels) in [(1, (3, 2)), (3, (3, 2)), (6, (2, 3)), (8, (2, 3))] {
            let big = [&b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"[..], &[turn, 0, 0]].concat();
            let little = [&b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0"[..], &[turn, 0, 0, 0]].concat();
            for exif in [big, little] {
                assert_eq!(sniff(&photo(&exif)).unwrap().pixels, Some(pixels));
                assert_eq!(sniff(&photo(&exif[..15])).unwrap().pixels, Some((3, 2)));
            }
        }
    }

    #[test]
    fn svg_gives_its_size() {
        for (attributes, pixels) in [
            ("width='400' height=\"50px\"", Some((400, 50))),
            ("stroke-width='9'\r\n width = '1in' height='36pt'", Some((96, 48))),
            ("width='100%' height='100%' viewBox='0,0 400 50'", Some((400, 50))),
            ("height='100' viewBox='0 0 400 50'", Some((800, 100))),
            ("width='0' height='inf'", None),
        ] {
            assert_eq!(sniff(format!("<svg {attributes}/>").as_bytes()).unwrap().pixels, pixels, "{attributes}");
        }
    }

    #[test]
    fn svg_is_told_from_other_text() {
        let svg = b"<?xml version='1.0'?>\n<!-- a > b --><!DOCTYPE svg [<!ENTITY a 'b'>]><svg/>";
        assert_eq!(sniff(svg).unwrap().media_type, "image/svg+xml");
        for other in ["", "<html><svg></svg></html>", "<svgx>", "<!--", "BMW makes cars and motorcycles"] {
            assert_eq!(sniff(other.as_bytes()), None, "{other}");
        }
    }
}
