//! Inserting, changing and removing images.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use lychgate_core::{Attributes, ElementRef, KEPT_WHILE_NAMED, Kind, Node, Path, Tree};
use lychgate_ops::{Step, Transaction};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft, only};
use crate::edit::lower::format::direct::{as_uri, ensure_url};
use crate::edit::lower::selection::next_unit;
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::{InsertImage, RemoveImage, UpdateImage};
use crate::model::EditError;
use crate::model::anchors::frame_of;
use crate::model::keys::{DATA, DESCRIPTION, MEDIA_TYPE, UPDATED};
use crate::model::limits::MAX_PICTURE_BYTES;
use crate::model::opaque::is_drawing;
use crate::model::{PICTURES, fingerprint, length};
use crate::view::Position;
use lychgate_xml::picture::sniff;

/// The attributes of a frame's width and height, each with the one that would override it.
const SIDES: [(&str, &str); 2] = [("svg:width", "style:rel-width"), ("svg:height", "style:rel-height")];

/// A picture that is to become a part of the package.
pub(crate) struct Embedded {
    pub(crate) path: String,
    pub(crate) record: Node,
    pixels: Option<(u32, u32)>,
}

impl Embedded {
    /// Its path comes from its bytes, so that members who add different pictures never choose the same.
    pub(crate) fn of(bytes: &[u8]) -> Lowered<Self> {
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

pub(crate) fn link_attributes(href: &str) -> [(&str, &str); 4] {
    [("xlink:href", href), ("xlink:type", "simple"), ("xlink:show", "embed"), ("xlink:actuate", "onLoad")]
}

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertImage) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let step = operation.position.step(transaction.tree())?;
    let at = transaction.tree().caret(step)?.path;
    insert_at(transaction, at, operation).map(|()| step + 1)
}

pub(crate) fn insert_at(transaction: &mut Transaction<'_>, at: Path, image: &InsertImage) -> Lowered {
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
        let [width, height] = size(image.width, image.height, pixels)?.map(spelled);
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

fn spelled(length: u64) -> String {
    format!("{}.{:02}mm", length / 100, length % 100)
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

fn image_after<'a>(tree: &'a Tree, position: &Position) -> Lowered<ElementRef<'a>> {
    let step = position.step(tree)?;
    let caret = tree.caret(step)?;
    let next = next_unit(caret.parent, caret.path.offset()).and_then(|slot| slot.element());
    next.filter(|next| next.kind() == Kind::Object && is_drawing(next.name())).ok_or(EditError::NoImage(step))
}

pub(crate) fn update(transaction: &mut Transaction<'_>, operation: &UpdateImage) -> Lowered {
    draft(transaction, |tree, draft| change(draft, image_after(tree, &operation.position)?, operation))
}

/// Resizes and describes a drawing, whatever position the operation names.
pub(crate) fn change(draft: &mut Draft, drawing: ElementRef<'_>, operation: &UpdateImage) -> Lowered {
    let frame = frame_of(drawing).ok_or(EditError::WrongComponent("only a frame can be resized and described"))?;
    if operation.width.is_some() || operation.height.is_some() {
        let [across, down] = SIDES.map(|(side, _)| length::size(frame.attribute(side)?));
        let lengths = size(operation.width, operation.height, across.zip(down))?.map(spelled);
        // Both sides are written, so that concurrent resizes cannot distort it.
        for ((side, relative), length) in SIDES.into_iter().zip(&lengths) {
            draft.write(only(frame), side, Some(length));
            draft.ensure(frame, relative, None);
        }
    }
    if let Some(description) = &operation.description {
        ensure_xml(description)?;
        draft.write(only(frame), DESCRIPTION, Some(description));
    }
    if frame != drawing {
        let name = draft.fresh_name();
        draft.write(only(drawing), UPDATED, Some(&name));
    }
    Ok(())
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveImage) -> Lowered {
    draft(transaction, |tree, draft| image_after(tree, &operation.position).map(|image| draft.remove(image)))
}
