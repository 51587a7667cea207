//! [`lychgate::view::Document`], which borrows from an editor or a sequencer and so is a set of methods on both.

use std::collections::BTreeMap;

use lychgate::Position;
use lychgate::view::{Block, Document, Handle};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::boundary::{Result, from_json, to_json};
use crate::editor::Editor;
use crate::sequencer::Sequencer;

/// Defines each method once, as a function of the document that gives JSON.
macro_rules! views {
    ($document:ident; $(fn $name:ident($($argument:ident: $type:ty),*) => $value:expr;)*) => {
        $(fn $name($document: Document<'_>, $($argument: $type),*) -> Result<String> {
            Ok(to_json(&$value))
        })*
        views!(@on Editor; $($name($($argument: $type),*))*);
        views!(@on Sequencer; $($name($($argument: $type),*))*);
    };
    (@on $owner:ident; $($name:ident($($argument:ident: $type:ty),*))*) => {
        #[wasm_bindgen]
        impl $owner {
            $(pub fn $name(&self, $($argument: $type),*) -> Result<String> {
                $name(self.inner.document(), $($argument),*)
            })*
        }
    };
}

views! {
    document;
    fn step_count() => document.step_count();
    fn text() => document.text();
    fn xml() => document.xml();
    fn blocks() => document.blocks();
    fn block(handle: u32) => document.block(Handle::from_number(handle));
    fn paragraph_at(at: &str) => document.paragraph_at(from_json::<Position>(at)?)?;
    fn pieces(start: u32, end: u32) => document.pieces(start..end);
    fn anchors(start: u32, end: u32) => document.anchors(start..end);
    fn labels() => document.labels();
    fn step(at: &str) => document.step(from_json::<Position>(at)?)?;
    fn path(at: &str) => document.path(from_json::<Position>(at)?)?;
    fn comments() => document.comments();
    fn bookmarks() => document.bookmarks();
    fn notes() => document.notes();
    fn tracked_changes() => document.tracked_changes();
    fn find(search: &str) => document.find(&from_json(search)?);
    fn styles() => document.styles();
    fn style_xml(family: &str, name: &str) => document.style_xml(family, name);
    fn indentation(paragraph: u32) => document.indentation(Handle::from_number(paragraph));
    fn table(handle: u32) => match document.block(Handle::from_number(handle)) {
        Some(Block::Table(table)) => Some((table.units(), table.cells(), table.properties())),
        _ => None,
    };
    fn properties(family: &str, styles: &str, direct: &str) => resolve(document, family, styles, direct)?;
}

fn resolve(document: Document<'_>, family: &str, styles: &str, direct: &str) -> Result<impl Serialize + use<>> {
    let (styles, direct): (Vec<String>, BTreeMap<String, String>) = (from_json(styles)?, from_json(direct)?);
    Ok(document.properties(
        family,
        styles.iter().map(|name| &**name),
        direct.iter().map(|(name, value)| (&**name, &**value)),
    ))
}
