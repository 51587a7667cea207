//! As-char images as operations.

use lychgate_core::ElementRef;

use super::omissions::Omissions;
use crate::edit::operations::{Add, Addition};
use crate::file::Opened;
use crate::model::length;
use crate::model::limits::{MAX_PART_BYTES, MAX_PICTURE_BYTES};
use crate::model::opaque;
use crate::oasis::read::decode_base64;
use lychgate_xml::Element;
use lychgate_xml::is_safe_url;
use lychgate_xml::picture::sniff;

/// Every use of a picture carries its bytes, and the operations must stay small enough to be read again.
const MAX_EMBEDDED_BYTES: usize = MAX_PART_BYTES / 2;

#[derive(Default)]
pub(super) struct Pictures {
    embedded_bytes: usize,
}

impl Pictures {
    /// The operation for a frame, without its path, if the frame is an image that can be added.
    pub(super) fn add_of(&mut self, document: &Opened, object: ElementRef<'_>, lost: &mut Omissions) -> Option<Add> {
        let frame = if &**object.name() == "draw:a" { object.elements().next()? } else { object };
        // An image that comes after something else only stands in for that.
        let images = frame.elements().take_while(|child| &**child.name() == "draw:image");
        let mut add = images.filter_map(as_xml).find_map(|image| self.source(document, &image))?;
        let size = |name| u32::try_from(length::from_odf(frame.attribute(name)?)?).ok().filter(|size| *size > 0);
        (add.width, add.height) = (size("svg:width"), size("svg:height"));
        let text = |name: &str| as_xml(frame.elements().find(|child| **child.name() == *name)?).map(|x| x.text());
        add.description =
            ["svg:desc", "svg:title"].into_iter().filter_map(text).find(|x| !x.is_empty()).map(Into::into);
        if frame != object {
            lost.note_at("link", object);
        }
        if frame.attribute("draw:style-name").is_some() {
            lost.note_at("style of an image", object);
        }
        Some(add)
    }

    fn source(&mut self, document: &Opened, image: &Element) -> Option<Add> {
        let add = Add::new(Addition::Image);
        let bytes = match (image.child("office:binary-data"), image.attribute("xlink:href")) {
            (None, Some(url)) if is_external(url) => return is_safe_url(url).then(|| add.url(url)),
            _ if self.embedded_bytes > MAX_EMBEDDED_BYTES => return None,
            (Some(data), _) => decode_base64(&data.text())?,
            (None, path) => match document.shell.part(&document.tree, path.filter(|path| !path.is_empty())?) {
                Some(bytes) => bytes,
                None => return path.map(|path| add.url(path)),
            },
        };
        self.embedded_bytes += bytes.len();
        (bytes.len() <= MAX_PICTURE_BYTES && sniff(&bytes).is_some()).then(|| add.data(&bytes))
    }
}

fn is_external(url: &str) -> bool {
    url.contains(':') || url.starts_with('/') || url.starts_with("../")
}

fn as_xml(element: ElementRef<'_>) -> Option<Element> {
    opaque::to_xml(&element.to_node()).into_element()
}
