//! What a selection has in common, for a toolbar.

use std::collections::{BTreeMap, BTreeSet};

use lychgate_core::{Attributes, ElementRef, Tree};
use serde::Serialize;

use super::{ParagraphFormat, TextFormat};
use crate::model::keys::PARAGRAPH_PROPERTIES;
use crate::model::resolved::{self, Resolved};
use crate::model::styles::scripts::{Script, Scripts};
use crate::model::{ListKind, styles};

/// Whether all, none or some of a selection has something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Toggle {
    /// All of it.
    On,
    /// None of it.
    Off,
    /// Some of it.
    Mixed,
}

/// A value that all of a selection has, if there is one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "type", content = "value", rename_all = "camelCase")]
pub enum Common<T> {
    /// All of it has this value.
    Same(T),
    /// Its parts differ.
    Mixed,
}

/// The formatting of a selection, with all styles resolved. At a caret it is that of the text that would be typed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SelectionFormat {
    /// Whether it is bold. Asian and complex text have properties of their own for this, and for the slant, the font and
    /// the size.
    pub bold: Toggle,
    /// Whether it is italic.
    pub italic: Toggle,
    /// Whether it is underlined.
    pub underline: Toggle,
    /// Whether it is struck through.
    pub strikethrough: Toggle,
    /// The name of its font, if a style names one.
    pub font: Common<Option<String>>,
    /// Its font size, such as `12pt`, if a style states one.
    pub font_size: Common<Option<String>>,
    /// The target of the link around it.
    pub link: Common<Option<String>>,
    /// The innermost named style of its characters.
    pub character_style: Common<Option<String>>,
    /// The named style of its paragraphs.
    pub paragraph_style: Common<Option<String>>,
    /// The level of its headings; 0 for other paragraphs.
    pub heading_level: Common<u32>,
    /// What its lists show; `None` outside a list.
    pub list_kind: Common<Option<ListKind>>,
    /// Each property of text that any of it has, such as `fo:font-size`.
    pub text_properties: BTreeMap<String, Common<String>>,
    /// Each property of paragraphs that any of it has, such as `fo:text-align`.
    pub paragraph_properties: BTreeMap<String, Common<String>>,
}

fn common<T: PartialEq + Default>(mut values: impl Iterator<Item = T>) -> Common<T> {
    let first = values.next().unwrap_or_default();
    if values.all(|value| value == first) { Common::Same(first) } else { Common::Mixed }
}

fn common_properties(all: &[Resolved]) -> BTreeMap<String, Common<String>> {
    let names: BTreeSet<&String> = all.iter().flat_map(Resolved::keys).collect();
    let of = |name: &String| common(all.iter().map(|one| one.get(name).cloned().unwrap_or_default()));
    names.into_iter().map(|name| (name.clone(), of(name))).collect()
}

fn toggle(all: &[Resolved], name: &str, is_on: impl Fn(&str) -> bool) -> Toggle {
    match common(all.iter().map(|one| one.get(name).is_some_and(|value| is_on(value)))) {
        Common::Same(true) => Toggle::On,
        Common::Same(false) => Toggle::Off,
        Common::Mixed => Toggle::Mixed,
    }
}

impl SelectionFormat {
    /// Each of the `runs` is the attributes of selected characters, with their paragraph and the scripts of their letters.
    pub(crate) fn of_runs(
        tree: &Tree,
        paragraphs: &[ElementRef<'_>],
        runs: &[(ElementRef<'_>, Attributes, Scripts)],
    ) -> Self {
        // A long selection has few formats, and resolving one is what takes time.
        let mut seen = foldhash::HashSet::default();
        let runs: Vec<_> = runs
            .iter()
            .filter(|(paragraph, run, scripts)| seen.insert((paragraph.attributes(), run, scripts)))
            .collect();
        let mut seen = foldhash::HashSet::default();
        let paragraphs: Vec<_> = paragraphs.iter().copied().filter(|x| seen.insert(x.attributes())).collect();

        let text: Vec<Resolved> = runs.iter().map(|(paragraph, run, _)| resolved::of_text(*paragraph, run)).collect();
        // Spaces and signs go with the letters in the selection.
        let usual: Scripts = runs.iter().flat_map(|(.., scripts)| scripts.iter()).collect();
        let usual = if usual.is_empty() { [Script::Latin].into_iter().collect() } else { usual };
        let mut shown = Vec::new();
        for (all, (.., own)) in text.iter().zip(&runs) {
            let scripts = if own.is_empty() { usual } else { *own };
            shown.extend(scripts.iter().map(|script| resolved::for_script(all, script)));
        }
        let blocks: Vec<_> = paragraphs.iter().map(|x| resolved::of_paragraph(*x, PARAGRAPH_PROPERTIES)).collect();
        let formats = || runs.iter().map(|(_, run, _)| TextFormat::of(run));
        let named = |family: &str, name: &str| styles::named(tree, family, name).map(String::from);
        Self {
            bold: toggle(&shown, "fo:font-weight", |x| x == "bold" || x.parse().is_ok_and(|x: u32| x >= 600)),
            italic: toggle(&shown, "fo:font-style", |style| style != "normal"),
            underline: toggle(&text, "style:text-underline-style", |style| style != "none"),
            strikethrough: toggle(&text, "style:text-line-through-style", |style| style != "none"),
            font: common(shown.iter().map(|all| resolved::font(all).map(String::from))),
            font_size: common(shown.iter().map(|all| all.get("fo:font-size").cloned())),
            link: common(formats().map(|format| format.link().map(String::from))),
            character_style: common(formats().map(|format| format.styles().filter_map(|x| named("text", x)).last())),
            paragraph_style: common(paragraphs.iter().map(|x| named("paragraph", ParagraphFormat::of(*x).style()?))),
            heading_level: common(paragraphs.iter().map(|x| ParagraphFormat::of(*x).heading_level().unwrap_or(0))),
            list_kind: common(paragraphs.iter().map(|x| ListKind::of(*x))),
            text_properties: common_properties(&text),
            paragraph_properties: common_properties(&blocks),
        }
    }
}
