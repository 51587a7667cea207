//! The operations of the OASIS proposal, which name components by their paths.

use lychgate_core::{Attributes, Caret, ElementRef, Kind, Node, Range, Tree};
use lychgate_ops::{Move, Step, Transaction};

use super::Lowered;
use super::anchored::images;
use super::drafting::{blocks, draft, only};
use super::format::direct::set_properties;
use super::format::headings::give_style;
use super::format::restyling::Restyling;
use super::format::styles;
use super::tables::grid::Axis;
use super::tables::line_removal::remove_lines;
use super::text::removal::Removal;
use super::text::{inherited, insertion, paragraphs, removal};
use crate::edit::operations::{Add, AddStyle, Addition, Del, InsertImage, UpdateImage};
use crate::model::EditError;
use crate::model::keys::{LEVEL, LIST, OUTLINE_LEVEL, SPANS, STYLE_NAME, TAG, of_property};
use crate::model::lists::{ListBlock, neighbours};
use crate::model::opaque::{Capacity, capacity};
use crate::model::packed;
use crate::model::styles::encode_name;
use crate::view::Position;
use crate::view::paths::{self, Place};
use crate::view::selection::{Selection, Span, flow};

fn missing(field: &str) -> EditError {
    EditError::InvalidValue(format!("this add needs the field {field}"))
}

fn place<'a>(tree: &'a Tree, position: Option<&Position>) -> Lowered<Place<'a>> {
    let path = position.ok_or_else(|| missing("s"))?.as_path();
    paths::resolve(
        tree,
        path.ok_or_else(|| EditError::InvalidValue("s and e are component paths such as \"/2/5\"".into()))?,
    )
}

/// The position just after the component before a place in a paragraph.
fn caret<'a>(tree: &'a Tree, position: Option<&Position>) -> Lowered<Caret<'a>> {
    let place = place(tree, position)?;
    if place.parent.kind() != Kind::Paragraph {
        return Err(EditError::WrongComponent("text and images go into a paragraph, at a path such as /1/1"));
    }
    let caret = tree.caret(place.units_before() - 1)?;
    // After a floating frame that holds paragraphs, the step is that of the end of its last paragraph.
    let is_inside_frame = caret.parent.head() != place.parent.head();
    Ok(if is_inside_frame { flow::caret_in(place.parent, place.offset) } else { caret })
}

pub(crate) fn add(transaction: &mut Transaction<'_>, operation: &Add) -> Lowered {
    let tree = transaction.tree();
    match operation.r#type {
        Addition::Paragraph => add_paragraph(transaction, operation),
        Addition::Property => add_property(transaction, operation),
        Addition::Style => add_style(transaction, operation),
        Addition::Text => {
            let caret = caret(tree, operation.s.as_ref())?;
            let mut format = inherited::inherited_at(&caret);
            if let Some(name) = &operation.style_name {
                format = Restyling::Style(name).applied(caret.parent.head(), &format);
            }
            if let Some(properties) = &operation.properties {
                styles::ensure_groups("text", properties)?;
                format = Restyling::Properties(properties).applied(caret.parent.head(), &format);
            }
            let at = caret.path;
            // A character is a component, so a line end here is a line break, and makes no paragraph.
            let content = operation.text.as_ref().ok_or_else(|| missing("text"))?.replace("\r\n", "\n");
            insertion::insert_lines(transaction, &at, &content.replace(['\n', '\r', '\u{2029}'], "\u{2028}"), &format)
        }
        Addition::Image => {
            let Add { url, data, width, height, description, .. } = operation.clone();
            let at = caret(tree, operation.s.as_ref())?.path;
            images::insert_at(
                transaction,
                at,
                &InsertImage { url, data, width, height, description, position: 0.into() },
            )
        }
    }
}

fn add_paragraph(transaction: &mut Transaction<'_>, operation: &Add) -> Lowered {
    let place = place(transaction.tree(), operation.s.as_ref())?;
    if !place.parent.kind().holds_blocks() || matches!(&**place.parent.name(), "draw:frame" | "text:note") {
        return Err(EditError::WrongComponent("a paragraph goes among blocks"));
    }
    let level = operation.outline_level.filter(|level| *level > 0).map(|level| level.to_string());
    if level.is_some() && capacity(place.parent.name()) < Capacity::Everything {
        return Err(EditError::NotAllowedHere("heading"));
    }
    let style = operation.style_name.as_deref().filter(|name| !name.is_empty()).map(encode_name);
    let properties = operation.properties.clone().unwrap_or_default();
    styles::ensure_groups("paragraph", &properties)?;
    // Properties of text go on the paragraph too: they give an empty one its height, and spans override them.
    let direct: Vec<_> = properties.iter().map(|(group, name, value)| (of_property(group, name), value)).collect();
    let mut attributes: Vec<(&str, &str)> = style.iter().map(|style| (STYLE_NAME, &**style)).collect();
    attributes.extend(direct.iter().map(|(key, value)| (key.as_str(), *value)));
    attributes.extend(level.iter().flat_map(|level| [(TAG, "text:h"), (OUTLINE_LEVEL, level.as_str())]));
    // Between two items of one list it is an item too, or it would cut the list in two.
    if let Some(next) = place.element().and_then(ListBlock::of).filter(|next| next.others(false).next().is_some()) {
        attributes.extend([(LIST, next.list), (LEVEL, next.block.attribute(LEVEL).unwrap_or("1"))]);
    }
    let offset = if place.is_end { paragraphs::end_of_blocks(place.parent) } else { place.offset };
    let paragraph = Node::element(Kind::Paragraph, "", attributes.into_iter().collect::<Attributes>(), Vec::new());
    Ok(transaction.push(Step::insert(place.parent.path().child(offset), paragraph))?)
}

/// The components from `s` to `e`.
struct Components<'a> {
    first: Place<'a>,
    last: Place<'a>,
}

impl<'a> Components<'a> {
    fn of(tree: &'a Tree, s: Option<&Position>, e: Option<&Position>) -> Lowered<Self> {
        let existing = |position: Option<&Position>| match place(tree, position)? {
            Place { is_end: true, .. } => {
                Err(EditError::NoSuchComponent(position.and_then(Position::as_path).unwrap_or_default().into()))
            }
            place => Ok(place),
        };
        let (first, last) = (existing(s)?, existing(e.or(s))?);
        if (last.parent.path().child(last.offset)) < first.parent.path().child(first.offset) {
            return Err(EditError::Backwards);
        }
        Ok(Self { first, last })
    }

    fn are_characters(&self) -> bool {
        self.first.parent.kind() == Kind::Paragraph || self.last.parent.kind() == Kind::Paragraph
    }

    /// The steps from just before the first to just after the last.
    fn span(&self) -> Span {
        let starts_block = self.first.element().is_some() && self.first.parent.kind() != Kind::Paragraph;
        let end = Place { offset: self.last.offset + 1, ..self.last }.units_before();
        Span { start: self.first.units_before() - u32::from(!starts_block), end: end.saturating_sub(1) }
    }

    fn blocks(&self) -> Lowered<Vec<ElementRef<'a>>> {
        if self.first.parent != self.last.parent {
            return Err(EditError::DifferentParents);
        }
        let slots =
            self.first.parent.children_from(self.first.offset).take_while(|slot| slot.offset <= self.last.offset);
        Ok(slots.filter(|slot| slot.parts > 0).filter_map(|slot| slot.element()).collect())
    }
}

fn add_property(transaction: &mut Transaction<'_>, operation: &Add) -> Lowered {
    let Add { width, height, description, .. } = operation.clone();
    let is_for_image = width.is_some() || height.is_some() || description.is_some();
    if operation.style_name.is_none() && operation.properties.is_none() && !is_for_image {
        return Err(missing("styleName or properties"));
    }
    draft(transaction, |tree, draft| {
        let components = Components::of(tree, operation.s.as_ref(), operation.e.as_ref())?;
        if is_for_image {
            let image = components.first.element().filter(|first| components.last.element() == Some(*first));
            let image = image.ok_or(EditError::WrongComponent("only one image takes a size or a description"))?;
            images::change(draft, image, &UpdateImage { width, height, description, position: 0.into() })?;
        }
        let (text, paragraphs): (Vec<Range>, Vec<ElementRef<'_>>) = if components.are_characters() {
            let Span { start, end } = components.span();
            let selection = Selection::between(tree, start, end)?;
            (selection.inline_ranges(), selection.paragraphs())
        } else {
            let paragraphs = components.blocks()?;
            if paragraphs.iter().any(|block| block.kind() != Kind::Paragraph) {
                return Err(EditError::WrongComponent("only characters and paragraphs take properties"));
            }
            let segments =
                paragraphs.iter().flat_map(|paragraph| paragraph.segments()).filter(|segment| !segment.is_empty());
            (segments.map(|x| Range::new(x.path().child(0), x.len())).collect(), paragraphs)
        };
        match operation.style_name.as_deref() {
            Some(name) if components.are_characters() => {
                let span = (!name.is_empty()).then(|| packed::single("", [(STYLE_NAME, &*encode_name(name))]));
                text.iter().for_each(|range| _ = draft.write(range.clone(), SPANS, span.as_deref()));
            }
            Some(name) => paragraphs.iter().for_each(|paragraph| give_style(draft, *paragraph, name)),
            None => {}
        }
        let paragraphs: Vec<Range> = paragraphs.into_iter().map(|x| blocks(x, x)).collect();
        operation
            .properties
            .as_ref()
            .map_or(Ok(()), |properties| set_properties(tree, draft, properties, &text, &paragraphs))
    })
}

fn add_style(transaction: &mut Transaction<'_>, operation: &Add) -> Lowered {
    let (family, name) = (
        styles::family_of(operation.family.as_deref().unwrap_or("text"))?,
        operation.style_name.as_ref().ok_or_else(|| missing("styleName"))?,
    );
    let Add { parent_style_name, properties, .. } = operation.clone();
    match styles::add(
        transaction,
        &AddStyle { parent_style_name, set_properties: properties.clone(), ..AddStyle::new(family, name) },
    ) {
        Err(EditError::StyleExists(_)) => draft(transaction, |tree, draft| {
            if let Some(parent) = &operation.parent_style_name {
                styles::set_parent(tree, draft, family, name, parent)?;
            }
            styles::change(tree, draft, family, name, &properties.unwrap_or_default())
        }),
        added => added,
    }
}

pub(crate) fn del(transaction: &mut Transaction<'_>, operation: &Del) -> Lowered {
    let components = Components::of(transaction.tree(), Some(&operation.s), operation.e.as_ref())?;
    let parent = components.first.parent;
    if components.are_characters() {
        let span = components.span();
        return removal::remove_selection(transaction, span).map(drop);
    }
    let count = components.blocks()?.len();
    match parent.kind() {
        Kind::Grid => {
            let (grid, row) = (parent.id(), parent.parts_before(components.first.offset) as usize);
            remove_lines(transaction, grid, Axis::Rows, row..=row + count - 1)
        }
        Kind::Row => Err(EditError::WrongComponent("a cell goes only with its row or column")),
        _ if matches!(&**parent.name(), "draw:frame" | "text:note") || parent.name().starts_with("table:table-r") => {
            Err(EditError::WrongComponent("this part goes only with what holds it"))
        }
        _ => draft(transaction, |tree, draft| {
            let doomed = Components::of(tree, Some(&operation.s), operation.e.as_ref())?.blocks()?;
            // A cell, a note or a frame without a paragraph could never be typed in again.
            let is_last = |block: ElementRef<'_>| {
                block.parent().is_some_and(|x| {
                    x != tree.body() && x.parts() as usize == count && neighbours(block, false).next().is_none()
                })
            };
            for block in doomed {
                let segments = block.segments().take(if block.kind() == Kind::Paragraph { usize::MAX } else { 0 });
                let mut content = Removal::default();
                segments.for_each(|segment| content.collect(segment, &segment.path(), 1, &(0..u32::MAX)));
                content.ranges.into_iter().for_each(|range| draft.push(Step::remove(range)));
                if block.kind() != Kind::Paragraph {
                    draft.remove(block);
                } else if !is_last(block) {
                    block.segments().for_each(|segment| draft.push(Step::Move(Move::BuryWhole(only(segment)))));
                }
            }
            Ok(())
        }),
    }
}
