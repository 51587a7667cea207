//! Inserting and removing images.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use lychgate_core::{Attributes, KEPT_WHILE_NAMED, Kind, Node, Path};
use lychgate_ops::{Step, Transaction};

use super::Lowered;
use super::drafting::draft;
use super::format::{as_uri, ensure_url};
use super::selection::next_unit;
use super::text::{ensure_paragraph, ensure_xml};
use crate::edit::operations::{InsertImage, RemoveImage};
use crate::model::EditError;
use crate::model::keys::{DATA, MEDIA_TYPE};
use crate::model::limits::MAX_PICTURE_BYTES;
use crate::model::opaque::is_drawing;
use crate::model::{PICTURES, fingerprint};
use lychgate_xml::picture::sniff;

/// A picture that is to become a part of the package.
pub(super) struct Embedded {
    pub(super) path: String,
    pub(super) record: Node,
    pixels: Option<(u32, u32)>,
}

impl Embedded {
    /// Its path comes from its bytes, so that members who add different pictures never choose the same.
    pub(super) fn of(bytes: &[u8]) -> Lowered<Self> {
        EditError::check_limit("bytes of a picture", bytes.len(), MAX_PICTURE_BYTES)?;
        let kind = sniff(bytes).ok_or_else(|| {
            EditError::InvalidValue("the data is no PNG, JPEG, GIF, BMP, WebP, TIFF or SVG picture".into())
        })?;
        let (path, data) =
            (format!("Pictures/{}.{}", fingerprint(bytes), kind.extension), BASE64_STANDARD.encode(bytes));
        let attributes = [(MEDIA_TYPE, kind.media_type), (DATA, &data), (KEPT_WHILE_NAMED, "")].into_iter().collect();
        Ok(Self { record: Node::element(Kind::Mark, path.as_str(), attributes, Vec::new()), path, pixels: kind.pixels })
    }
}

pub(super) fn link_attributes(href: &str) -> [(&str, &str); 4] {
    [("xlink:href", href), ("xlink:type", "simple"), ("xlink:show", "embed"), ("xlink:actuate", "onLoad")]
}

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertImage) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let step = operation.position.step(transaction.tree())?;
    let at = transaction.tree().caret(step)?.path;
    insert_at(transaction, at, operation).map(|()| step + 1)
}

pub(super) fn insert_at(transaction: &mut Transaction<'_>, at: Path, image: &InsertImage) -> Lowered {
    draft(transaction, |tree, draft| {
        let (href, pixels) = match (&image.data, &image.url) {
            (Some(data), None) => {
                let Embedded { path, record, pixels } = Embedded::of(&data.0)?;
                draft.append(tree, PICTURES, vec![record]);
                (path, pixels)
            }
            (None, Some(url)) => ensure_url(url).map(|()| (as_uri(url), None))?,
            _ => return Err(EditError::InvalidValue("an image needs either data or a url".into())),
        };
        let [width, height] =
            size(image.width, image.height, pixels)?.map(|length| format!("{}.{:02}mm", length / 100, length % 100));
        let mut children =
            vec![Node::element(Kind::Mark, "draw:image", link_attributes(&href).into_iter().collect(), Vec::new())];
        if let Some(description) = image.description.as_deref().filter(|text| !text.is_empty()) {
            ensure_xml(description)?;
            let text = vec![Node::text(description, Attributes::default())];
            children.push(Node::element(Kind::Mark, "svg:desc", Attributes::default(), text));
        }
        let frame = [("text:anchor-type", "as-char"), ("svg:width", &width), ("svg:height", &height)];
        draft.push(Step::insert(at, Node::element(Kind::Object, "draw:frame", frame.into_iter().collect(), children)));
        Ok(())
    })
}

/// In hundredths of a millimetre. What is not given comes from the pixels, at 96 an inch and in their proportion.
fn size(width: Option<u32>, height: Option<u32>, pixels: Option<(u32, u32)>) -> Lowered<[u64; 2]> {
    // Between the usual margins of A4 and Letter. A photograph at its own size would be many pages wide.
    const TEXT_WIDTH: u64 = 16_000;
    let (across, down) = pixels.map_or((96, 96), |(across, down)| (u64::from(across).max(1), u64::from(down).max(1)));
    match (width.map(u64::from), height.map(u64::from)) {
        (Some(0), _) | (_, Some(0)) => {
            Err(EditError::InvalidValue("an image's width and height must be positive".into()))
        }
        (Some(width), Some(height)) => Ok([width, height]),
        (Some(width), None) => Ok([width, (width * down / across).max(1)]),
        (None, Some(height)) => Ok([(height * across / down).max(1), height]),
        (None, None) if across * 2540 / 96 > TEXT_WIDTH => Ok([TEXT_WIDTH, (TEXT_WIDTH * down / across).max(1)]),
        (None, None) => Ok([across * 2540 / 96, down * 2540 / 96]),
    }
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveImage) -> Lowered {
    draft(transaction, |tree, draft| {
        let step = operation.position.step(tree)?;
        let caret = tree.caret(step)?;
        let next = next_unit(caret.parent, caret.path.offset()).and_then(|slot| slot.element());
        draft.remove(
            next.filter(|next| next.kind() == Kind::Object && is_drawing(next.name()))
                .ok_or(EditError::NoImage(step))?,
        );
        Ok(())
    })
}
