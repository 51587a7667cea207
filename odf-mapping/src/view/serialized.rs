//! The serialized form of the views that are handles into the tree, or that hold packed attributes.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::{self as view, ContainerKind, Handle, PieceKind, TableCell};
use crate::model::ListKind;

macro_rules! forms {
    ($($item:item)*) => {
        $(
            #[derive(Serialize)]
            #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
            #[serde(rename_all = "camelCase")]
            $item
        )*
    };
}

forms! {
    pub(super) struct TextFormat<'a> {
        styles: Vec<&'a str>,
        properties: BTreeMap<&'a str, &'a str>,
        link: Option<Link<'a>>,
    }

    struct Link<'a> {
        url: &'a str,
        is_safe: bool,
    }

    pub(super) struct ParagraphFormat<'a> {
        style: Option<&'a str>,
        properties: BTreeMap<&'a str, &'a str>,
        heading_level: Option<u32>,
        list_level: u32,
        is_list_header: bool,
        continues_item: bool,
    }

    #[serde(tag = "type", rename_all_fields = "camelCase")]
    pub(super) enum Piece<'a> {
        Paragraph {
            depth: u32,
            handle: Handle,
            format: &'a view::ParagraphFormat,
            containers: &'a [Handle],
            container_kinds: &'a [ContainerKind],
            list_kind: Option<ListKind>,
        },
        Text { depth: u32, text: &'a str, format: &'a view::TextFormat },
        Object { depth: u32, object: &'a view::Object },
    }

    #[serde(tag = "type")]
    pub(super) enum Block<'a> {
        Paragraph(view::Paragraph<'a>),
        Table(view::Table<'a>),
        Container(view::Container<'a>),
    }

    #[serde(tag = "type")]
    pub(super) enum Inline<'a> {
        Text { text: &'a str, format: &'a view::TextFormat },
        Object { object: &'a view::Object, content: view::Container<'a> },
        Anchored { content: view::Container<'a> },
    }

    pub(super) struct Paragraph<'a> {
        handle: Handle,
        position: u32,
        format: view::ParagraphFormat,
        list_kind: Option<ListKind>,
        is_protected: bool,
        runs: Vec<view::Inline<'a>>,
    }

    pub(super) struct Container<'a> {
        handle: Handle,
        kind: ContainerKind,
        name: &'a str,
        is_protected: bool,
        is_hidden: bool,
        blocks: Vec<view::Block<'a>>,
    }

    pub(super) struct Table<'a> {
        handle: Handle,
        cells: Vec<Vec<TableCell>>,
        /// The content of each cell, by row and then by column.
        contents: Vec<Vec<Vec<view::Block<'a>>>>,
    }
}

macro_rules! serialize {
    ($($view:ty: |$it:ident| $form:expr;)*) => {
        $(impl Serialize for $view {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $it = self;
                $form.serialize(serializer)
            }
        })*
    };
}

serialize! {
    view::TextFormat: |format| TextFormat {
        styles: format.styles().collect(),
        properties: format.properties().collect(),
        link: format.link().map(|url| Link { url, is_safe: format.is_link_safe() }),
    };
    view::ParagraphFormat: |format| ParagraphFormat {
        style: format.style(),
        properties: format.properties().collect(),
        heading_level: format.heading_level(),
        list_level: format.list_level(),
        is_list_header: format.is_list_header(),
        continues_item: format.continues_item(),
    };
    view::Piece: |piece| match (piece.kind(), piece.depth()) {
        (PieceKind::Paragraph { handle, format, containers, container_kinds, list_kind }, depth) => {
            Piece::Paragraph { depth, handle: *handle, format, containers, container_kinds, list_kind: *list_kind }
        }
        (PieceKind::Text(text, format), depth) => Piece::Text { depth, text, format },
        (PieceKind::Object(object), depth) => Piece::Object { depth, object },
    };
    view::Block<'_>: |block| match *block {
        view::Block::Paragraph(paragraph) => Block::Paragraph(paragraph),
        view::Block::Table(table) => Block::Table(table),
        view::Block::Container(container) => Block::Container(container),
    };
    view::Inline<'_>: |inline| match inline {
        view::Inline::Text(text, format) => Inline::Text { text, format },
        view::Inline::Object(object, content) => Inline::Object { object, content: *content },
        view::Inline::Anchored(content) => Inline::Anchored { content: *content },
    };
    view::Paragraph<'_>: |paragraph| Paragraph {
        handle: paragraph.handle(),
        position: paragraph.position(),
        format: paragraph.format(),
        list_kind: ListKind::of(paragraph.0),
        is_protected: paragraph.is_protected(),
        runs: paragraph.runs(),
    };
    view::Container<'_>: |container| Container {
        handle: container.handle(),
        kind: container.kind(),
        name: container.name(),
        is_protected: container.is_protected(),
        is_hidden: container.is_hidden(),
        blocks: container.blocks(),
    };
    view::Table<'_>: |table| Table {
        handle: table.handle(),
        cells: table.cells(),
        contents: crate::model::table::Layout::of(table.0)
            .cells
            .iter()
            .map(|row| row.iter().map(|cell| view::Container(cell.element).blocks()).collect())
            .collect(),
    };
    view::Document<'_>: |document| document.blocks();
    view::Labels: |labels| labels.iter().collect::<Vec<_>>();
}
