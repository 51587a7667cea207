//! Defining and changing list styles, and giving items a style of their own.

use lychgate_core::{ElementRef, Node, Tree};
use lychgate_ops::Transaction;

use super::items::{item_starts, selected_items};
use super::records::Look;
use super::{outline, records};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft, only};
use crate::edit::lower::text::characters::ensure_xml;
use crate::edit::operations::{ListKind, SetItemStyle, SetListLevel};
use crate::model::keys::{ADDED, LIST_KIND, STYLE_NAME, STYLE_OVERRIDE};
use crate::model::lists::{MAX_LEVEL, Stretch};
use crate::model::numbering::{
    self, MAX_AFFIX_CHARS, MAX_START_VALUE, Setting, copies, default_list_style, definition,
};
use crate::model::{EditError, STYLES, styles};

/// On a copy of a list style: the member who added it.
const ADDED_BY: &str = "~added-by";

pub(crate) fn set_level(transaction: &mut Transaction<'_>, operation: &SetListLevel) -> Lowered {
    let (settings, author) = (settings(operation)?, transaction.id().author().0.to_string());
    draft(transaction, |tree, draft| {
        let (name, has_numbers) = style_to_change(tree, draft, operation)?;
        let own_outline = numbering::outline(tree);
        let style = definition(tree, &name).or(own_outline.filter(|_| name == outline::USUAL_NAME));
        let is_outline = style.map_or(name == outline::USUAL_NAME, |style| Some(style) == own_outline);
        if is_outline && operation.bullet.is_some() {
            return Err(EditError::NotAllowedHere("bullet in the outline"));
        }
        let known: Vec<ElementRef<'_>> = style.into_iter().flat_map(copies).collect();
        for (copy, (key, value)) in known.iter().flat_map(|copy| settings.iter().map(move |set| (copy, set))) {
            draft.write(only(*copy), key.as_str(), Some(value));
        }
        // A style that another member has added goes when they undo that, so each member keeps a copy.
        let is_safe =
            |copy: &ElementRef<'_>| copy.attribute(ADDED).is_none() || copy.attribute(ADDED_BY) == Some(&author);
        if !known.iter().any(is_safe) {
            let made = || match is_outline {
                true => styles::to_node(&outline::new_style(), false, true),
                false => styles::to_node(&default_list_style(&name, has_numbers), operation.position.is_some(), true),
            };
            let mut copy = style.map_or_else(made, ElementRef::to_node);
            if let Node::Element(copy) = &mut copy {
                let base = copy.attributes.plain(|key| !Setting::is_key(key)).with(ADDED_BY, &author);
                copy.attributes = settings.iter().fold(base, |all, (key, value)| all.with(key, value));
            }
            draft.append(tree, STYLES, vec![copy]);
        }
        Ok(())
    })
}

/// The style's name, and whether it starts out with numbers if it has to be made.
fn style_to_change(tree: &Tree, draft: &mut Draft, operation: &SetListLevel) -> Lowered<(String, bool)> {
    let asks_for_numbers = [&operation.number_format, &operation.prefix, &operation.suffix].iter().any(|x| x.is_some())
        || operation.display_levels.or(operation.start_value).is_some();
    let position = match (&operation.position, operation.style_name.as_deref()) {
        (Some(position), None) => position,
        (None, Some(name)) if !name.is_empty() => {
            let look = Look::new(Some(name), asks_for_numbers.then_some(ListKind::Number));
            return Ok((styles::encode_name(name).into_owned(), look.kind == "number"));
        }
        _ => return Err(EditError::InvalidValue("a list level needs either a styleName or a position".into())),
    };
    if outline::selected_heading(tree, position, None)?.is_some() {
        return Ok((numbering::outline_name(tree).unwrap_or(outline::USUAL_NAME).into(), true));
    }
    let listed = selected_items(tree, position, None)?.concat().first().copied().ok_or(EditError::NotInList)?;
    let list = Stretch::around(listed).host;
    let own = listed.opening(listed.level).style().or(list.style());
    if let Some(name) = own.filter(|name| !Look::is_standard(name)) {
        return Ok((name.into(), list.wants_numbers() == Some(true)));
    }
    // All lists of a kind share the standard style, so this one gets its own. Members who do so at once choose alike.
    let names = (1..=u32::MAX).map(|serial| format!("List_{}_{serial}", list.name));
    let name = names.into_iter().find(|name| definition(tree, name).is_none()).unwrap_or_default();
    let has_numbers = listed.shows_numbers();
    for (key, value) in [(STYLE_NAME, name.as_str()), (LIST_KIND, if has_numbers { "number" } else { "bullet" })] {
        records::note(draft, list, key, Some(value));
    }
    Ok((name, has_numbers))
}

/// The keys and values that an operation sets, which are checked.
fn settings(operation: &SetListLevel) -> Lowered<Vec<(String, String)>> {
    let invalid = |what: &str| Err(EditError::InvalidValue(what.into()));
    let (format, bullet) = (operation.number_format.as_deref(), operation.bullet.as_deref());
    let lengths = [operation.indent.as_deref(), operation.first_line_indent.as_deref()];
    let is_level = |level: u32| (1..=MAX_LEVEL).contains(&(level as usize));
    if !is_level(operation.level) || !operation.display_levels.is_none_or(is_level) {
        return invalid("levels run from 1 to 10");
    }
    if bullet.is_some_and(|bullet| format.is_some() || bullet.chars().count() != 1) {
        return invalid("a bullet is one character, and leaves no room for a number format");
    }
    if !lengths.into_iter().flatten().all(is_length) {
        return invalid("an indent is a number and one of the units cm, mm, in, pt, pc and px");
    }
    EditError::check_limit("a start value", operation.start_value.unwrap_or(0) as usize, MAX_START_VALUE as usize)?;
    let marker = |start: &str, text: Option<&str>| text.map(|text| format!("{start}{text}"));
    // LibreOffice shows `%0%` for a level above the first.
    let values = [
        (Setting::Marker, marker(Setting::NUMBERS, format).or(marker(Setting::BULLET, bullet))),
        (Setting::Prefix, operation.prefix.as_deref().map(String::from)),
        (Setting::Suffix, operation.suffix.as_deref().map(String::from)),
        (Setting::DisplayLevels, operation.display_levels.map(|count| count.min(operation.level).to_string())),
        (Setting::StartValue, operation.start_value.map(|value| value.to_string())),
        (Setting::Indent, lengths[0].map(String::from)),
        (Setting::FirstLineIndent, lengths[1].map(String::from)),
    ];
    let checked = |(setting, value): (Setting, String)| {
        ensure_xml(&value)?;
        EditError::check_limit("characters in a part of a label", value.chars().count(), MAX_AFFIX_CHARS)?;
        Ok((setting.key(operation.level as usize), value))
    };
    values.into_iter().filter_map(|(setting, value)| Some((setting, value?))).map(checked).collect()
}

fn is_length(text: &str) -> bool {
    let number = ["cm", "mm", "in", "pt", "pc", "px"].into_iter().find_map(|unit| text.strip_suffix(unit));
    let digits = number.map(|number| number.strip_prefix('-').unwrap_or(number));
    digits
        .is_some_and(|digits| digits.bytes().all(|x| x.is_ascii_digit() || x == b'.') && digits.parse::<f64>().is_ok())
}

pub(crate) fn set_item_style(transaction: &mut Transaction<'_>, operation: &SetItemStyle) -> Lowered {
    draft(transaction, |tree, draft| {
        let name = styles::encode_name(&operation.style_name);
        let name = Some(&*name).filter(|name| !name.is_empty());
        if name.is_some_and(|name| definition(tree, name).is_none()) {
            return Err(EditError::NoSuchStyle(operation.style_name.to_string()));
        }
        for item in item_starts(tree, &operation.position, operation.length)? {
            if name.is_some() || item.block.attribute(STYLE_OVERRIDE).is_some() {
                draft.write(only(item.block), STYLE_OVERRIDE, name);
            }
        }
        Ok(())
    })
}
