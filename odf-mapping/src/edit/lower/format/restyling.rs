//! Changes to the look of characters. What each writes depends on what the characters have.

use lychgate_core::{Attributes, ElementRef, Range, Tree};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::Draft;
use crate::edit::operations::Properties;
use crate::model::keys::{self, LINK, SPANS, STYLE_NAME, TEXT_PROPERTIES};
use crate::model::styles::{self, encode_name};
use crate::model::{packed, resolved};

/// Keys with their new values; `None` takes one away.
type Writes = Vec<(String, Option<String>)>;

/// The values that switch a property off. A style's value can be overridden, but not taken away.
const OFF: [(&str, &str); 16] = [
    ("fo:font-weight", "normal"),
    ("style:font-weight-asian", "normal"),
    ("style:font-weight-complex", "normal"),
    ("fo:font-style", "normal"),
    ("style:font-style-asian", "normal"),
    ("style:font-style-complex", "normal"),
    ("fo:font-variant", "normal"),
    ("fo:text-transform", "none"),
    ("fo:text-shadow", "none"),
    ("fo:letter-spacing", "normal"),
    ("fo:background-color", "transparent"),
    ("style:text-underline-style", "none"),
    ("style:text-overline-style", "none"),
    ("style:text-line-through-style", "none"),
    ("style:text-position", "0% 100%"),
    ("style:text-outline", "false"),
];

#[derive(Clone, Copy)]
pub(crate) enum Restyling<'a> {
    /// Sets and removes the properties of text among these.
    Properties(&'a Properties),
    /// Gives a named style, or none for an empty name. Direct formatting stays.
    Style(&'a str),
    /// Takes direct formatting away. Named styles and links stay.
    Clear,
    /// Gives the look that other characters have.
    Like(&'a Attributes),
}

/// The look of characters, without the spans that belong to their link.
pub(crate) fn look_of(attributes: &Attributes) -> Attributes {
    let look = attributes.plain(keys::is_look);
    let Some(link) = packed::records(attributes.get(LINK)).next() else { return look };
    let mut outside = String::new();
    for span in packed::records(attributes.get(SPANS)).take(link.head().parse().unwrap_or(0)) {
        packed::push(&mut outside, "", span.attributes());
    }
    written(&look, vec![(SPANS.into(), Some(outside).filter(|spans| !spans.is_empty()))])
}

fn written(attributes: &Attributes, writes: Writes) -> Attributes {
    let kept = attributes.plain(|key| writes.iter().all(|(written, _)| written != key));
    writes
        .iter()
        .filter_map(|(key, value)| Some((key, value.as_ref()?)))
        .fold(kept, |all, (key, value)| all.with(key, value))
}

impl Restyling<'_> {
    /// The attributes that characters of `paragraph` have afterwards.
    pub(crate) fn applied(self, paragraph: ElementRef<'_>, attributes: &Attributes) -> Attributes {
        written(attributes, self.writes(paragraph, attributes))
    }

    /// Writes on ranges of characters, with one step for each stretch that gets the same values.
    pub(crate) fn write(self, tree: &Tree, draft: &mut Draft, ranges: &[Range]) -> Lowered {
        // A long selection has few formats, and resolving one is what takes time.
        let mut known: foldhash::HashMap<(&Attributes, &Attributes), Writes> = Default::default();
        for range in ranges {
            let parent = tree.element(range.start.parent())?;
            let paragraph = parent.head();
            let mut stretches: Vec<(u32, Writes)> = Vec::new();
            let slots = parent.children_from(range.start.offset()).take_while(|slot| slot.offset < range.end());
            for slot in slots.filter(|slot| slot.steps > 0) {
                let own = slot.child.attributes();
                let writes = known.entry((paragraph.attributes(), own)).or_insert_with(|| self.writes(paragraph, own));
                if stretches.last().is_none_or(|(_, last)| last != writes) {
                    stretches
                        .push((if stretches.is_empty() { range.start.offset() } else { slot.offset }, writes.clone()));
                }
            }
            let ends = stretches.iter().skip(1).map(|(start, _)| *start).chain([range.end()]);
            for ((start, writes), end) in stretches.iter().zip(ends) {
                for (key, value) in writes {
                    draft.write(
                        Range::new(range.start.with_offset(*start), end - start),
                        key.as_str(),
                        value.as_deref(),
                    );
                }
            }
        }
        Ok(())
    }

    fn writes(self, paragraph: ElementRef<'_>, attributes: &Attributes) -> Writes {
        let own = |is_meant: fn(&str) -> bool| attributes.iter().map(|(key, _)| key).filter(move |key| is_meant(key));
        match self {
            Self::Properties(properties) => {
                let of_text = properties.iter().filter(|(group, ..)| *group == TEXT_PROPERTIES);
                let write = |(group, name, value): (&str, &str, &str)| {
                    let value = if value.is_empty() { off(paragraph, attributes, name) } else { value };
                    (keys::of_property(group, name), Some(value.into()))
                };
                of_text.map(write).collect()
            }
            Self::Style(name) => with_style(paragraph.tree(), attributes, name),
            Self::Clear => {
                let spans = Some(named_spans(paragraph.tree(), attributes)).filter(|spans| !spans.is_empty());
                let changed = (spans.as_deref() != attributes.get(SPANS)).then(|| (SPANS.into(), spans));
                own(keys::is_property).map(|key| (key.to_string(), None)).chain(changed).collect()
            }
            Self::Like(model) => {
                let spare = own(keys::is_look).filter(|key| model.get(key).is_none());
                let keys = model.iter().map(|(key, _)| key).chain(spare);
                let differing = keys.filter(|key| attributes.get(key) != model.get(key));
                differing.map(|key| (key.to_string(), model.get(key).map(String::from))).collect()
            }
        }
    }
}

/// The value that takes a property off characters: empty, unless a style would then show through.
fn off(paragraph: ElementRef<'_>, attributes: &Attributes, name: &str) -> &'static str {
    let Some((_, off)) = OFF.iter().find(|(property, _)| *property == name) else { return "" };
    let unset = attributes.with(&keys::of_property(TEXT_PROPERTIES, name), "");
    if resolved::of_text(paragraph, &unset).get(name).is_some_and(|left| left != off) { off } else { "" }
}

/// The spans with each automatic style replaced by its parent, or left out.
fn named_spans(tree: &Tree, attributes: &Attributes) -> String {
    let mut spans = String::new();
    for span in packed::records(attributes.get(SPANS)) {
        let style = span.attribute(STYLE_NAME).and_then(|name| styles::named(tree, "text", name));
        let others = span.attributes().filter(|(key, _)| *key != STYLE_NAME);
        let kept: Vec<_> = style.map(|style| (STYLE_NAME, style)).into_iter().chain(others).collect();
        if !kept.is_empty() {
            packed::push(&mut spans, "", kept);
        }
    }
    spans
}

/// The named style becomes the only span, and what automatic styles held becomes direct properties.
fn with_style(tree: &Tree, attributes: &Attributes, name: &str) -> Writes {
    let spans = packed::records(attributes.get(SPANS)).filter_map(|span| span.attribute(STYLE_NAME));
    let automatic = spans.filter_map(|name| styles::find(tree, "text", name)).filter(|x| styles::is_automatic(*x));
    let mut held = resolved::Resolved::new();
    automatic.for_each(|style| held.extend(resolved::of_group(&styles::to_xml(style), Some(TEXT_PROPERTIES))));
    let direct = held.into_iter().map(|(name, value)| (keys::of_property(TEXT_PROPERTIES, &name), Some(value)));
    let span = (!name.is_empty()).then(|| packed::single("", [(STYLE_NAME, &*encode_name(name))]));
    direct.filter(|(key, _)| attributes.get(key).is_none()).chain([(SPANS.into(), span)]).collect()
}
