//! What a picture's bytes say about it.

use imagesize::ImageType;

/// The kind and size of a picture, read from its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sniffed {
    /// Such as `image/png`.
    pub media_type: &'static str,
    /// Without the dot.
    pub extension: &'static str,
    /// Width and height, neither of them zero. `None` for SVG and for a header that is cut short.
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
        _ => return is_svg(bytes).then_some(Sniffed { media_type: "image/svg+xml", extension: "svg", pixels: None }),
    };
    let pixels = imagesize::blob_size(bytes)
        .ok()
        .and_then(|size| non_empty(size.width.try_into().ok()?, size.height.try_into().ok()?));
    Some(Sniffed { media_type, extension, pixels })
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

/// Whether the first element, after any declarations and comments, is `svg`.
fn is_svg(bytes: &[u8]) -> bool {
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
    rest.strip_prefix("<svg").is_some_and(|after| after.starts_with([' ', '\t', '\r', '\n', '>', '/']))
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
    fn svg_is_told_from_other_text() {
        let svg = b"<?xml version='1.0'?>\n<!-- a > b --><!DOCTYPE svg [<!ENTITY a 'b'>]><svg/>";
        assert_eq!(sniff(svg).unwrap().media_type, "image/svg+xml");
        for other in ["", "<html><svg></svg></html>", "<svgx>", "<!--", "BMW makes cars and motorcycles"] {
            assert_eq!(sniff(other.as_bytes()), None, "{other}");
        }
    }
}
