//! The labels of items and headings. The numbers are those that LibreOffice 7.4 shows, except where a test says not.
#![cfg(feature = "script")]

#[path = "labels/indents.rs"]
mod indents;
#[path = "labels/sessions.rs"]
mod sessions;

use lychgate::operations::{ListKind, MakeList, RestartNumbering, SplitList};
use lychgate::script::{Failure, Session};

const DOCUMENT: &str = r#"<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
    xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0" xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0">
  <office:styles>
    <text:list-style style:name="N">
      <text:list-level-style-number text:level="1" style:num-format="1" style:num-suffix="."/>
      <text:list-level-style-number text:level="2" style:num-format="1" style:num-suffix="." text:display-levels="2"/>
      <text:list-level-style-number text:level="3" style:num-format="1" style:num-suffix="." text:display-levels="3"/>
    </text:list-style>
    <text:list-style style:name="A">
      <text:list-level-style-number text:level="1" style:num-format="A" style:num-suffix=". "/>
      <text:list-level-style-number text:level="2" style:num-format="i"/>
      <text:list-level-style-bullet text:level="3" text:bullet-char="-"/>
    </text:list-style>
    <text:list-style style:name="V">
      <text:list-level-style-number text:level="1" style:num-format="I" text:start-value="4"/>
      <text:list-level-style-number text:level="2" style:num-format="a" text:start-value="3" text:display-levels="2"
          style:num-prefix="(" style:num-suffix=")"/>
    </text:list-style>
    <text:outline-style style:name="Outline">
      <text:outline-level-style text:level="1" style:num-format="1"/>
      <text:outline-level-style text:level="2" style:num-format="1" text:display-levels="2"/>
    </text:outline-style>
    <style:style style:name="Lettered" style:family="paragraph" style:list-style-name="A"/>
    <style:style style:name="Chapter" style:family="paragraph" style:default-outline-level="1"/>
  </office:styles>
  <office:body><office:text>BODY</office:text></office:body>
</office:document>"#;

const P: &str = "<text:p/>";
const ITEM: &str = "<text:list-item><text:p/></text:list-item>";
const HEADER: &str = "<text:list-header><text:p/></text:list-header>";
const CONTINUES: &str = r#"text:continue-numbering="true""#;

fn list_with(style: &str, attributes: &str, items: &[&str]) -> String {
    let style = if style.is_empty() { String::new() } else { format!(r#"text:style-name="{style}""#) };
    format!("<text:list {style} {attributes}>{}</text:list>", items.concat())
}

fn list(style: &str, items: &[&str]) -> String {
    list_with(style, "", items)
}

fn item(attributes: &str, content: &[&str]) -> String {
    format!("<text:list-item {attributes}>{}</text:list-item>", content.concat())
}

fn open_for(body: &str, members: &[&str]) -> Result<Session, Failure> {
    Session::open(DOCUMENT.replace("BODY", body).as_bytes(), members)
}

fn open(blocks: &[&str]) -> Result<Session, Failure> {
    open_for(&blocks.concat(), &["a"])
}

/// `_` stands for a paragraph without a label.
fn labels(spelled: &str) -> Vec<Option<&str>> {
    spelled.split(' ').map(|label| (label != "_").then_some(label)).collect()
}

fn check(blocks: &[&str], expected: &str) -> Result<(), Failure> {
    open(blocks)?.expect_labels(&labels(expected)).map(drop)
}

#[test]
fn formats_affixes_and_start_values() -> Result<(), Failure> {
    let three_levels = item("", &[P, &list("", &[ITEM, &item("", &[P, &list("", &[ITEM])])])]);
    check(&[&list("N", &[&three_levels, ITEM])], "1. 1.1. 1.2. 1.2.1. 2.")?;
    check(&[&list("A", &[&three_levels, ITEM])], "A. i ii - B.")?;
    check(&[&list("V", &[ITEM, &item("", &[P, &list("", &[ITEM, ITEM])])])], "IV V (V.c) (V.d)")?;
    check(&[&list("N", &[ITEM, &item(r#"text:start-value="7""#, &[P]), ITEM])], "1. 7. 8.")
}

#[test]
fn overrides_change_the_look_but_not_the_count() -> Result<(), Failure> {
    check(&[&list("N", &[ITEM, &item(r#"text:style-override="A""#, &[P]), ITEM])], "1. B. 3.")?;
    check(&[&list("N", &[&item("", &[P, &list("A", &[ITEM, ITEM])]), ITEM])], "1. i ii 2.")
}

#[test]
fn only_the_first_paragraph_of_an_item_counts() -> Result<(), Failure> {
    let sub = list("", &[ITEM]);
    check(&[&list("N", &[HEADER, &item("", &[P, P]), &item("", &[]), ITEM])], "_ 1. _ 2.")?;
    check(&[&list("N", &[ITEM, &item("", &[&sub]), ITEM])], "1. 1.1. 2.")?;
    check(&[&list("N", &[&item("", &[&sub, P]), ITEM])], "1.1. _ 2.")
}

#[test]
fn a_second_sublist_restarts_unless_it_continues() -> Result<(), Failure> {
    let sub = list("", &[ITEM]);
    check(&[&list("N", &[&item("", &[P, &sub, &sub])])], "1. 1.1. 1.1.")?;
    check(&[&list("N", &[&item("", &[P, &sub, P, &list_with("", CONTINUES, &[ITEM])])])], "1. 1.1. _ 1.2.")
}

#[test]
fn lists_continue() -> Result<(), Failure> {
    let (first, between) = (list_with("N", r#"xml:id="k""#, &[ITEM]), list("A", &[ITEM]));
    let continuing = list_with("N", CONTINUES, &[ITEM]);
    check(&[&first, P, &continuing], "1. _ 2.")?;
    check(&[&first, &between, &continuing], "1. A. 1.")?;
    check(&[&first, &between, &list_with("A", r#"text:continue-list="k""#, &[ITEM])], "1. A. B.")
}

#[test]
fn headings_count_in_the_outline() -> Result<(), Failure> {
    let [one, two] = [1, 2].map(|level| format!(r#"<text:h text:outline-level="{level}"/>"#));
    check(&[&one, &two, &two, &one], "1 1.1 1.2 2")?;
    check(&[&one, &list("N", &[&item("", &[&one])]), &one], "1 1. 2")?;
    check(&[&one, &list("Outline", &[&item("", &[&one])]), &one], "1 2 3")
}

#[test]
fn a_paragraph_in_a_heading_style_counts_in_the_outline() -> Result<(), Failure> {
    let (heading, styled) = (r#"<text:h text:outline-level="1"/>"#, r#"<text:p text:style-name="Chapter"/>"#);
    check(&[heading, styled, P, heading], "1 2 _ 3")
}

#[test]
fn numbered_paragraphs_count_by_their_list_id() -> Result<(), Failure> {
    let numbered = |id: &str, more: &str| {
        format!(
            r#"<text:numbered-paragraph text:list-id="{id}" text:style-name="N" {more}>{P}</text:numbered-paragraph>"#
        )
    };
    let (first, deeper) = (numbered("u", ""), numbered("u", r#"text:level="2""#));
    check(
        &[&first, &deeper, &numbered("v", ""), &first, &numbered("u", r#"text:start-value="7""#)],
        "1. 1.1. 1. 2. 7.",
    )?;
    check(&[&list_with("N", r#"xml:id="u""#, &[ITEM]), &first], "1. 2.")
}

#[test]
fn a_list_cannot_continue_an_inner_list() -> Result<(), Failure> {
    let outer = list("N", &[&item("", &[P, &list_with("", r#"xml:id="k""#, &[ITEM])])]);
    check(&[&outer, &list_with("N", &format!(r#"text:continue-list="k" {CONTINUES}"#), &[ITEM])], "1. 1.1. 1.")
}

#[test]
fn a_start_value_that_is_too_large_is_ignored() -> Result<(), Failure> {
    let from = |value: u32| item(&format!(r#"text:start-value="{value}""#), &[P]);
    check(&[&list("N", &[&from(32_767), ITEM, &from(70_000)])], "32767. 32768. 32769.")
}

/// The specification says so. LibreOffice shows bullets.
#[test]
fn a_list_without_a_style_takes_that_of_its_paragraph() -> Result<(), Failure> {
    check(&[&list("", &[&item("", &[r#"<text:p text:style-name="Lettered"/>"#])])], "A.")
}

#[test]
fn labels_follow_edits() -> Result<(), Failure> {
    open(&[P, P, P])?
        .edit("a", MakeList::new(0).length(2).style_name("Missing"))?
        .expect_labels(&labels("• • •"))?
        .edit("a", MakeList::new(0).length(2).kind(ListKind::Number))?
        .edit("a", RestartNumbering::new(0, 5))?
        .expect_labels(&labels("5. 6. 7."))?
        .edit("a", SplitList::new(0, 2))?
        .expect_labels(&labels("5. 6. 1."))
        .map(drop)
}
