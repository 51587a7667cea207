//! Changes to the look of characters. What each writes depends on what the characters have.

use lychgate_core::{Attributes, ElementRef, Range, Tree};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::Draft;
use crate::edit::operations::Properties;
use crate::model::keys::{self, LINK, SPANS, STYLE_NAME, TEXT_PROPERTIES};
use crate::model::limits::MAX_NAME_BYTES;
use crate::model::styles::scripts::{Script, Scripts};
use crate::model::styles::{self, encode_name, rivals, values};
use crate::model::{EditError, packed, resolved};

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

/// Starts the key under which the look at a caret holds a property of another class of scripts, until text of that
/// class is typed. No such key gets into the tree.
const IF_TYPED: &str = "~if-typed ";

/// Refuses values that would make the file invalid.
pub(crate) fn ensure_values(properties: &Properties) -> Lowered {
    properties.iter().try_for_each(|(_, name, value)| values::check(name, value).map_err(EditError::InvalidValue))
}

/// The names and values that give other classes of scripts what `properties` give to Latin text. A caller who names a
/// property for another class has chosen for each.
pub(crate) fn for_other_scripts(properties: &Properties, scripts: Scripts) -> Vec<(String, &str)> {
    let of_text = || properties.iter().filter(|(group, ..)| *group == TEXT_PROPERTIES);
    let is_chosen = |latin: &str| {
        let is_alike = |other| other == latin || rivals::displaces((latin, "any"), other);
        of_text()
            .filter_map(|(_, name, _)| Script::of_property(name))
            .any(|(x, own)| x != Script::Latin && is_alike(own))
    };
    let mut found = Vec::new();
    for (_, name, value) in
        of_text().filter(|(_, name, _)| Script::of_property(name).is_some_and(|x| x.0 == Script::Latin))
    {
        if !is_chosen(name) {
            found.extend(scripts.iter().filter(|x| *x != Script::Latin).map(|script| (script.property(name), value)));
        }
    }
    found
}

/// The keys of the directly set properties that `writes` displace, and do not write themselves.
pub(crate) fn displaced(attributes: &Attributes, writes: &[(String, Option<String>)]) -> Vec<String> {
    let is_displaced = |group: &str, other: &str| {
        let is_rival = |(key, value): &(String, Option<String>)| {
            let name = key.strip_prefix(&keys::of_property(group, ""));
            name.is_some_and(|name| rivals::displaces((name, value.as_deref().unwrap_or_default()), other))
        };
        writes.iter().any(is_rival)
    };
    let held =
        keys::properties(attributes).filter(|(group, name, value)| !value.is_empty() && is_displaced(group, name));
    let held = held.map(|(group, name, _)| keys::of_property(group, name));
    held.filter(|key| writes.iter().all(|(written, _)| written != key)).collect()
}

/// The look that waits at a caret, as text of these scripts gets it.
pub(crate) fn typed_look(look: &Attributes, scripts: Scripts) -> Attributes {
    let due = look.iter().filter_map(|(key, value)| {
        let name = key.strip_prefix(IF_TYPED)?;
        let (script, _) = Script::of_property(name)?;
        scripts.iter().find(|typed| *typed == script)?;
        Some((keys::of_property(TEXT_PROPERTIES, name), Some(value.to_string())))
    });
    let look_alone = look.plain(|key| !key.starts_with(IF_TYPED));
    let mut writes: Writes = due.collect();
    writes.extend(displaced(&look_alone, &writes).into_iter().map(|key| (key, None)));
    written(&look_alone, writes)
}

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
    /// The look that waits at a caret in `paragraph` afterwards. See [`typed_look`].
    pub(crate) fn applied(self, paragraph: ElementRef<'_>, attributes: &Attributes) -> Attributes {
        let mut writes = self.writes(paragraph, attributes, Scripts::default());
        let waiting = attributes.iter().filter_map(|(key, _)| Some((key, key.strip_prefix(IF_TYPED)?)));
        match self {
            Self::Properties(properties) => {
                let is_named = |name: &str| properties.iter().any(|(_, own, _)| own == name);
                writes.extend(waiting.filter(|(_, name)| is_named(name)).map(|(key, _)| (key.to_string(), None)));
                for (name, value) in for_other_scripts(properties, Scripts::ALL) {
                    let value = if value.is_empty() { off(paragraph, attributes, &name) } else { value };
                    writes.push((format!("{IF_TYPED}{name}"), Some(value.into())));
                }
            }
            Self::Clear => writes.extend(waiting.map(|(key, _)| (key.to_string(), None))),
            Self::Style(_) | Self::Like(_) => {}
        }
        written(attributes, writes)
    }

    /// Writes on ranges of characters, with one step for each stretch that gets the same values.
    pub(crate) fn write(self, tree: &Tree, draft: &mut Draft, ranges: &[Range]) -> Lowered {
        let depends_on_scripts = match self {
            Self::Properties(properties) => {
                ensure_values(properties)?;
                !for_other_scripts(properties, Scripts::ALL).is_empty()
            }
            Self::Like(model) => model.iter().any(|(key, _)| key.starts_with(IF_TYPED)),
            Self::Style(name) => {
                EditError::check_limit("bytes in the name of a style", encode_name(name).len(), MAX_NAME_BYTES)?;
                false
            }
            Self::Clear => false,
        };
        let scripts = if depends_on_scripts { Scripts::in_ranges(tree, ranges) } else { Scripts::default() };
        // A long selection has few formats, and resolving one is what takes time.
        let mut known: foldhash::HashMap<(&Attributes, &Attributes), Writes> = Default::default();
        for range in ranges {
            let parent = tree.element(range.start.parent())?;
            let paragraph = parent.head();
            let mut stretches: Vec<(u32, Writes)> = Vec::new();
            let slots = parent.children_from(range.start.offset()).take_while(|slot| slot.offset < range.end());
            for slot in slots.filter(|slot| slot.steps > 0) {
                let own = slot.child.attributes();
                let writes =
                    known.entry((paragraph.attributes(), own)).or_insert_with(|| self.writes(paragraph, own, scripts));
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

    fn writes(self, paragraph: ElementRef<'_>, attributes: &Attributes, scripts: Scripts) -> Writes {
        let own = |is_meant: fn(&str) -> bool| attributes.iter().map(|(key, _)| key).filter(move |key| is_meant(key));
        match self {
            Self::Properties(properties) => {
                let of_text = properties.iter().filter(|(group, ..)| *group == TEXT_PROPERTIES);
                let named = of_text.map(|(_, name, value)| (name.to_owned(), value));
                let write = |(name, value): (String, &str)| {
                    let value = if value.is_empty() { off(paragraph, attributes, &name) } else { value };
                    (keys::of_property(TEXT_PROPERTIES, &name), Some(value.into()))
                };
                let mut writes: Writes = named.chain(for_other_scripts(properties, scripts)).map(write).collect();
                writes.extend(displaced(attributes, &writes).into_iter().map(|key| (key, Some(String::new()))));
                writes
            }
            Self::Style(name) => with_style(paragraph.tree(), attributes, name),
            Self::Clear => {
                let spans = Some(named_spans(paragraph.tree(), attributes)).filter(|spans| !spans.is_empty());
                let changed = (spans.as_deref() != attributes.get(SPANS)).then(|| (SPANS.into(), spans));
                own(keys::is_property).map(|key| (key.to_string(), None)).chain(changed).collect()
            }
            Self::Like(model) => {
                let model = &typed_look(model, scripts);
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
    held.retain(|other, _| {
        !keys::properties(attributes).any(|(_, name, value)| rivals::displaces((name, value), other))
    });
    let direct = held.into_iter().map(|(name, value)| (keys::of_property(TEXT_PROPERTIES, &name), Some(value)));
    let span = (!name.is_empty()).then(|| packed::single("", [(STYLE_NAME, &*encode_name(name))]));
    direct.filter(|(key, _)| attributes.get(key).is_none()).chain([(SPANS.into(), span)]).collect()
}
