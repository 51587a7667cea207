//! What stands in a paragraph like a character: images, fields and notes.

use lychgate_core::{Child, ElementRef, Kind, Node};
use lychgate_xml::Writer;
use serde::{Deserialize, Serialize};

use super::{Handle, TextFormat};
use crate::model::anchors::{self, CITATION, NOTE, NOTE_CLASS, own_text, part};
use crate::model::fields::{self, Value};
use crate::model::length;
use crate::model::opaque::{self, is_drawing};

/// An image, a field or a note.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "InlineObject"))]
pub struct Object {
    handle: Handle,
    format: TextFormat,
    kind: Box<ObjectKind>,
    #[serde(skip)]
    xml: String,
}

/// What an [`Object`] or a floating drawing is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase")]
#[non_exhaustive]
pub enum ObjectKind {
    /// A picture.
    Image(Image),
    /// A text box, a shape, a chart or another drawing. Sizes are in hundredths of a millimetre.
    #[non_exhaustive]
    Drawing {
        /// Its width.
        width: Option<u32>,
        /// Its height.
        height: Option<u32>,
        /// What it shows.
        description: Option<String>,
    },
    /// A footnote or an endnote.
    #[non_exhaustive]
    Note {
        /// Which of the two.
        class: NoteClass,
        /// Its own mark, such as `*`. Notes without one are numbered.
        label: Option<String>,
        /// Its own mark, or else its number.
        citation: String,
    },
    /// A page number, a date, a reference or another field.
    #[non_exhaustive]
    #[serde(rename_all = "camelCase")]
    Field {
        /// Its XML name, such as `text:page-number`.
        name: String,
        /// What it shows. That is worked out for the number of a caption, a reference and a user field. What needs
        /// a layout or a clock shows its saved text.
        text: String,
        /// Whether it refers to something that the document does not have. Its text then says so.
        is_broken: bool,
    },
}

/// A picture.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Image {
    /// Its width in hundredths of a millimetre.
    pub width: Option<u32>,
    /// Its height in hundredths of a millimetre.
    pub height: Option<u32>,
    /// The path of a part of the package, or an address outside it.
    pub source: Option<String>,
    /// Whether the source lies outside the package. Fetching it tells others that the document is being read.
    pub is_external: bool,
    /// Its bytes in base64, if a flat file holds them in place of a source.
    pub data: Option<String>,
    /// What it shows.
    pub description: Option<String>,
}

/// Where a note is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum NoteClass {
    /// At the foot of its page.
    Footnote,
    /// At the end of the document.
    Endnote,
}

impl NoteClass {
    pub(super) fn of(note: ElementRef<'_>) -> Self {
        if note.attribute(NOTE_CLASS) == Some("endnote") { Self::Endnote } else { Self::Footnote }
    }
}

fn label_of(note: ElementRef<'_>) -> Option<String> {
    part(note, CITATION)?.attribute(anchors::LABEL).filter(|label| !label.is_empty()).map(String::from)
}

impl ObjectKind {
    pub(super) fn of(element: ElementRef<'_>) -> Self {
        match &**element.name() {
            NOTE => Self::Note {
                class: NoteClass::of(element),
                label: label_of(element),
                citation: fields::text_of(element),
            },
            name if is_drawing(name) => Self::of_drawing(anchors::frame_of(element).unwrap_or(element)),
            name => {
                let value = Value::of(element);
                Self::Field { name: name.into(), is_broken: value == Value::Broken, text: value.into_text(element) }
            }
        }
    }

    fn of_drawing(frame: ElementRef<'_>) -> Self {
        let [width, height] = ["svg:width", "svg:height"].map(|name| length::size(frame.attribute(name)?));
        let description = anchors::description(frame);
        let Some(image) = part(frame, "draw:image") else { return Self::Drawing { width, height, description } };
        let source = image.attribute("xlink:href").filter(|source| !source.is_empty());
        let is_outside = |source: &str| {
            source.starts_with(['/', '\\'])
                || source.starts_with("..")
                || source.split('/').next().is_some_and(|x| x.contains(':'))
        };
        Self::Image(Image {
            width,
            height,
            source: source.map(String::from),
            is_external: source.is_some_and(is_outside),
            data: part(image, "office:binary-data").map(|data| own_text(data).split_ascii_whitespace().collect()),
            description,
        })
    }
}

impl Object {
    pub(super) fn of(element: ElementRef<'_>) -> Self {
        let (kind, mut node) = (ObjectKind::of(element), without_blocks(element));
        if let ObjectKind::Field { text, .. } = &kind
            && fields::is_worked_out(element)
        {
            fields::set_text(&mut node, text);
        }
        let mut writer = Writer::fragment();
        writer.children(&[opaque::to_xml(&node)]);
        Self {
            handle: Handle(element.id()),
            format: TextFormat::of(element.attributes()),
            kind: Box::new(kind),
            xml: writer.finish(),
        }
    }

    /// Its handle.
    pub fn handle(&self) -> Handle {
        self.handle
    }

    /// The formatting around it.
    pub fn format(&self) -> &TextFormat {
        &self.format
    }

    /// What it is.
    pub fn kind(&self) -> &ObjectKind {
        &self.kind
    }

    /// Its XML, without the paragraphs and tables that it holds, and without a description that an edit gave it.
    pub fn xml(&self) -> &str {
        &self.xml
    }
}

fn without_blocks(element: ElementRef<'_>) -> Node {
    let is_fixed = |child: ElementRef<'_>| {
        child.kind() == Kind::Mark && !element.name().ends_with("-body") && !element.name().ends_with("-box")
    };
    let children = element.children().filter_map(|slot| match slot.child {
        Child::Text(text) => (!text.buried).then(|| Node::text(&text.to_string(), Default::default())),
        Child::Element(child) => (child.is_shown()
            && (is_fixed(child) || child.kind() == Kind::Block && element.kind() == Kind::Object))
            .then(|| without_blocks(child)),
    });
    Node::element(element.kind(), element.name().clone(), element.attributes().clone(), children.collect())
}
