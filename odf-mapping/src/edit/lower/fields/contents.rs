//! Inserting and updating a table of contents. Its entries are content, which changes only on a command.

use foldhash::HashMap;
use lychgate_core::{Attributes, Child, ElementRef, Kind, Node, NodeId, Range, Tree};
use lychgate_ops::{Move, Step, Subject, Transaction, exclusively};
use lychgate_xml::Element;

use super::references::bookmark_around;
use super::sections::can_stand_beside;
use super::values::{ensure_value, text_node};
use crate::edit::lower::Lowered;
use crate::edit::lower::anchored::asides::ensure_outside_asides;
use crate::edit::lower::drafting::{draft, only};
use crate::edit::lower::text::blank::{blank_paragraph, ensure_paragraph};
use crate::edit::operations::{InsertTableOfContents, UpdateTableOfContents};
use crate::model::anchors::{self, BOOKMARK_NAME, is, part};
use crate::model::fields::{self, NAME};
use crate::model::keys::{LINK, OUTLINE_LEVEL, PARAGRAPH_PROPERTIES, STYLE_NAME, TEXT_PROPERTIES};
use crate::model::{EditError, STYLES, length, packed, protection, shown_inline, styles, tab_stops};
use crate::view::fields::outline_of;
use crate::view::{TabAlign, TabStop};

const CONTENTS: &str = "text:table-of-content";
const SOURCE: &str = "text:table-of-content-source";
const BODY: &str = "text:index-body";
const ENTRY_TEMPLATE: &str = "text:table-of-content-entry-template";
const TITLE_STYLE: &str = "Contents_20_Heading";
const MAX_LEVELS: u32 = 10;

/// The page of each entry, by the bookmark that it links to.
type Pages = HashMap<String, String>;

pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertTableOfContents) -> Lowered {
    let (levels, title) = (operation.levels.unwrap_or(3), operation.title.as_deref().unwrap_or_default());
    if !(1..=MAX_LEVELS).contains(&levels) {
        return Err(EditError::InvalidValue(format!("a table of contents lists from 1 to {MAX_LEVELS} levels")));
    }
    ensure_value(title)?;
    ensure_paragraph(transaction)?;
    let step = operation.position.step(transaction.tree())?;
    let paragraph = transaction.tree().caret(step)?.parent.head();
    ensure_outside_asides(paragraph, "table of contents")?;
    let next = paragraph.ancestors().find(|block| can_stand_beside(*block)).map(ElementRef::id);
    let next = next.ok_or(EditError::NotAllowedHere("table of contents"))?;

    let level_styles: Vec<String> = (1..=levels).map(usual_style).collect();
    let entries = entries(transaction, &level_styles, &Pages::default(), None)?;
    let at = transaction.path_of(next)?;
    draft(transaction, |tree, draft| {
        let name = format!("Contents {}", draft.fresh_name());
        let heading = text_node(title).map(|title| {
            let line = element(Kind::Paragraph, "", &[(STYLE_NAME, TITLE_STYLE)], vec![title]);
            element(Kind::Block, "text:index-title", &[(NAME, &format!("{name} title"))], vec![line])
        });
        let body = element(Kind::Block, BODY, &[], heading.into_iter().chain(entries).collect());
        draft.push(Step::insert(
            at,
            element(Kind::Block, CONTENTS, &[(NAME, &name)], vec![source(title, levels), body]),
        ));
        draft.append(tree, STYLES, missing_styles(tree, levels));
        Ok(())
    })
}

pub(crate) fn update(transaction: &mut Transaction<'_>, operation: &UpdateTableOfContents) -> Lowered {
    let tree = transaction.tree();
    let around = tree.caret(operation.position.step(tree)?)?.parent.ancestors().find(|above| is(*above, CONTENTS));
    let first = || anchors::all(tree.body(), |x| is(x, CONTENTS) && x.kind() == Kind::Block).first().copied();
    let missing = || EditError::InvalidValue("the document has no table of contents".into());
    let contents = around.or_else(first).ok_or_else(missing)?;
    let body = part(contents, BODY).filter(|body| body.kind() == Kind::Block).ok_or_else(missing)?;
    let (level_styles, pages) = (level_styles(contents), saved_pages(body));
    let (contents, body) = (contents.id(), body.id());
    exclusively(transaction, Subject::Nodes(&[contents]), |transaction| {
        let entries = entries(transaction, &level_styles, &pages, operation.pages.as_deref())?;
        replace_entries(transaction, body, entries)
    })
}

fn replace_entries(transaction: &mut Transaction<'_>, body: NodeId, entries: Vec<Node>) -> Lowered {
    draft(transaction, |tree, draft| {
        let body = tree.element_by_id(body).ok_or(EditError::NoComponent)?;
        draft.push(Step::insert(body.path().child(body.len()), entries));
        let old: Vec<_> = body.elements().filter(|x| x.kind() == Kind::Paragraph && !x.is_hidden()).collect();
        for entry in &old {
            for slot in entry.children() {
                let is_there = match slot.child {
                    Child::Text(text) => !text.buried,
                    Child::Element(element) => element.is_shown(),
                };
                if is_there {
                    draft.push(Step::remove(Range::new(entry.path().child(slot.offset), slot.len)));
                }
            }
        }
        old.into_iter().for_each(|entry| draft.push(Step::Move(Move::BuryWhole(only(entry)))));
        Ok(())
    })
}

/// A paragraph for each heading of a level that has a style. Headings get the bookmarks that the links need.
fn entries(
    transaction: &mut Transaction<'_>,
    level_styles: &[String],
    saved: &Pages,
    pages: Option<&[u32]>,
) -> Lowered<Vec<Node>> {
    let outline = outline_of(transaction.tree());
    if pages.is_some_and(|pages| pages.len() != outline.len()) {
        return Err(EditError::InvalidValue(format!("the outline has {} headings, each with a page", outline.len())));
    }
    let mut lines = Vec::new();
    for (index, (block, heading)) in outline.into_iter().enumerate() {
        let Some(style) = level_styles.get(heading.level.saturating_sub(1) as usize) else { continue };
        if heading.text.trim().is_empty() || protection::is_in_hidden_section(block) {
            continue;
        }
        let mut names = shown_inline(block).filter_map(|child| child.attributes().get(BOOKMARK_NAME));
        let page = pages.map(|pages| pages[index].to_string()).or_else(|| names.find_map(|x| saved.get(x).cloned()));
        let label = heading.label.map(|label| label + " ").unwrap_or_default();
        let page = page.map(|page| format!("\t{page}")).unwrap_or_default();
        lines.push((block.id(), style, format!("{label}{}{page}", heading.text)));
    }
    let mut entries = Vec::new();
    for (heading, style, text) in lines {
        let address = format!("#{}", bookmark_around(transaction, heading)?);
        let link = packed::single("0", [("xlink:type", "simple"), ("xlink:href", &address)]);
        let text = Node::text(&text, Attributes::default().with(LINK, &link));
        entries.push(element(Kind::Paragraph, "", &[(STYLE_NAME, style)], vec![text]));
    }
    Ok(if entries.is_empty() { vec![blank_paragraph()] } else { entries })
}

/// What the entries have after their last tab.
fn saved_pages(body: ElementRef<'_>) -> Pages {
    let page_of = |entry: ElementRef<'_>| {
        let text = |child: Child<'_>| match child {
            Child::Text(text) => text.to_string(),
            Child::Element(field) => fields::saved_text(field),
        };
        let line: String = shown_inline(entry).map(text).collect();
        let page = line.rsplit_once('\t')?.1.trim();
        let is_page = page.chars().all(|c| c.is_ascii_digit()) || page.chars().all(|c| "ivxlcdmIVXLCDM".contains(c));
        let link = shown_inline(entry).find_map(|child| packed::records(child.attributes().get(LINK)).next())?;
        let bookmark = link.attribute("xlink:href")?.strip_prefix('#')?;
        (is_page && !page.is_empty()).then(|| (bookmark.into(), page.into()))
    };
    anchors::all(body, |x| x.kind() == Kind::Paragraph).into_iter().filter_map(page_of).collect()
}

/// The paragraph style of each level that a table of contents lists.
fn level_styles(contents: ElementRef<'_>) -> Vec<String> {
    let source = part(contents, SOURCE);
    let level_of = |element: ElementRef<'_>| element.attribute(OUTLINE_LEVEL)?.trim().parse::<u32>().ok();
    let style = |level| {
        let template = source?.elements().find(|x| is(*x, ENTRY_TEMPLATE) && level_of(*x) == Some(level))?;
        template.attribute(STYLE_NAME).map(String::from)
    };
    let levels = source.and_then(level_of).unwrap_or(MAX_LEVELS).min(MAX_LEVELS);
    (1..=levels).map(|level| style(level).unwrap_or_else(|| usual_style(level))).collect()
}

fn usual_style(level: u32) -> String {
    format!("Contents_20_{level}")
}

fn element(kind: Kind, name: &str, attributes: &[(&str, &str)], children: Vec<Node>) -> Node {
    Node::element(kind, name, attributes.iter().copied().collect(), children)
}

/// Tells LibreOffice how to make the same entries.
fn source(title: &str, levels: u32) -> Node {
    let mark = |name, attributes: &[(&str, &str)]| element(Kind::Mark, name, attributes, Vec::new());
    let template = |level: u32| {
        let parts = vec![
            mark("text:index-entry-link-start", &[]),
            mark("text:index-entry-chapter", &[]),
            mark("text:index-entry-text", &[]),
            mark("text:index-entry-tab-stop", &[("style:type", "right"), ("style:leader-char", ".")]),
            mark("text:index-entry-page-number", &[]),
            mark("text:index-entry-link-end", &[]),
        ];
        let own = [(OUTLINE_LEVEL, &*level.to_string()), (STYLE_NAME, &usual_style(level))];
        element(Kind::Mark, ENTRY_TEMPLATE, &own, parts)
    };
    let title = Vec::from_iter(text_node(title));
    let title = element(Kind::Mark, "text:index-title-template", &[(STYLE_NAME, TITLE_STYLE)], title);
    let templates = std::iter::once(title).chain((1..=levels).map(template)).collect();
    element(Kind::Mark, SOURCE, &[(OUTLINE_LEVEL, &levels.to_string())], templates)
}

/// The usual styles of a title and of entries, as far as the document lacks them.
fn missing_styles(tree: &Tree, levels: u32) -> Vec<Node> {
    // The text of an A4 page with margins of 2 cm, and the indent of each level.
    const WIDTH: i32 = 17_000;
    const INDENT: i32 = 500;
    let named = |name: &str, properties: Element| {
        styles::new_style("paragraph", name)
            .with_attribute("style:display-name", &name.replace("_20_", " "))
            .with_elements([properties])
    };
    let entry = |level: u32| {
        let indent = (level as i32 - 1) * INDENT;
        let mut properties =
            Element::new(PARAGRAPH_PROPERTIES).with_attribute("fo:margin-left", &length::to_millimetres(indent));
        tab_stops::set(&mut properties, &tab_stops::pack(&[TabStop::new(WIDTH - indent, TabAlign::Right).with_dots()]));
        named(&usual_style(level), properties)
    };
    let large = Element::new(TEXT_PROPERTIES).with_attribute("fo:font-size", "16pt");
    let all = std::iter::once(named(TITLE_STYLE, large.with_attribute("fo:font-weight", "bold")));
    let missing =
        all.chain((1..=levels).map(entry)).filter(|x| styles::find(tree, "paragraph", styles::name_of(x)).is_none());
    missing.map(|style| styles::to_node(&style, false, true)).collect()
}
