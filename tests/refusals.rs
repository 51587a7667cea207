//! Each precondition has an error of its own, and a refused operation changes nothing.
#![cfg(feature = "script")]

use lychgate::EditError::{self, *};
use lychgate::Error;
use lychgate::operations::*;
use lychgate::script::Session;

/// Paragraphs start at: 0 `ab`, 3 `c` and 5 `d` (a list), 7 `e` (another), 9 the face, 12 `f` (a list), 14 `g` (a cell),
/// 16 `h`.
const BODY: &str = "<text:p>ab</text:p>\
    <text:list><text:list-item><text:p>c</text:p></text:list-item><text:list-item><text:p>d</text:p></text:list-item></text:list>\
    <text:list><text:list-item><text:p>e</text:p></text:list-item></text:list>\
    <text:p>😀</text:p>\
    <text:list><text:list-item><text:p>f</text:p></text:list-item></text:list>\
    <table:table><table:table-column/><table:table-row><table:table-cell><text:p>g</text:p></table:table-cell></table:table-row></table:table>\
    <text:p>h</text:p>";

#[track_caller]
fn refusal_in(body: &str, operation: impl Into<Operation>) -> EditError {
    let mut session = Session::from_xml(body, &["a", "b"]).unwrap();
    let failure = session.edit("a", operation).map(drop).expect_err("the operation is accepted");
    assert_eq!(session.editor("a").unwrap().undo_depth(), 0);
    session.expect_converged().unwrap().sync().unwrap().expect_xml(body).unwrap();
    assert_eq!(failure.to_string().lines().count(), 1);
    let Some(Error::Edit(error)) = failure.error() else { panic!("not a refusal: {failure}") };
    error.clone()
}

#[track_caller]
fn refusal(operation: impl Into<Operation>) -> EditError {
    refusal_in(BODY, operation)
}

#[test]
fn positions() {
    assert_eq!(refusal(InsertText::new(18, "x")), OutsideDocument(18));
    assert_eq!(refusal(RemoveText::new(16, 2)), OutsideDocument(18));
    assert_eq!(refusal(RemoveText::new(1, u32::MAX)), OutsideDocument(u32::MAX));
    assert_eq!(refusal(MakeList::new(1).length(-2)), BeforeDocument);
    assert_eq!(refusal(InsertText::new(10, "x")), HalfCharacter(10));
    assert_eq!(refusal(RemoveText::new(9, 1)), HalfCharacter(10));
    assert_eq!(refusal(InsertText::new("1/x", "x")), BadPath("1/x".into()));
    assert_eq!(refusal(InsertText::new("/99/1", "x")), NoSuchComponent("/99/1".into()));
}

#[test]
fn adding_and_removing_a_list() {
    assert_eq!(refusal(AddList::new(1, 1)), NotParagraphStart(1));
    assert_eq!(refusal(AddList::new(14, 16)), DifferentParents);
    assert_eq!(refusal(AddList::new(0, 3)), AlreadyInList);
    assert_eq!(refusal(AddList::new(0, 9)), AlreadyInList);
    assert_eq!(refusal(AddList::new(9, 0)), Backwards);
    assert_eq!(refusal(RemoveList::new(0)), NotInList);
    assert_eq!(refusal(RemoveList::new(5)), NotListStart(5));
    assert_eq!(refusal(RemoveList::new(3).last_paragraph_position(7)), NotListEnd(7));
}

#[test]
fn splitting_and_merging_lists() {
    assert_eq!(refusal(SplitList::new(3, 3)), SplitAtListStart);
    assert_eq!(refusal(SplitList::new(3, 7)), OutsideList);
    assert_eq!(refusal(SplitList::new(3, 6)), NotParagraphStart(6));
    assert_eq!(refusal(MergeList::new(3, 7)), WrongDirection);
    assert_eq!(refusal(MergeList::new(12, 7)), ListsNotAdjacent);
    assert_eq!(refusal(MergeList::new(3, 3)), ListsNotAdjacent);
}

#[test]
fn levels() {
    assert_eq!(refusal(PromoteListItems::new(3, 3, 5)), AtTopLevel);
    assert_eq!(refusal(Outdent::new(3)), AtTopLevel);
    assert_eq!(refusal(DemoteListItems::new(3, 5, 7)), OutsideList);
    assert_eq!(refusal(Indent::new(0)), NotInList);
    // The first item could go down, and must not.
    let (open, close) = ("<text:list><text:list-item>", "</text:list-item></text:list>");
    let deep = format!("{open}<text:p/>{}<text:p/>{}", open.repeat(9), close.repeat(10));
    assert_eq!(refusal_in(&deep, DemoteListItems::new(0, 0, 1)), AtDeepestLevel);
    assert_eq!(refusal_in(&deep, Indent::new(0).length(1)), AtDeepestLevel);
}

#[test]
fn numbering_and_list_properties() {
    assert_eq!(refusal(RestartNumbering::new(0, 1)), NotInList);
    assert_eq!(refusal(SetListHeader::new(0, true)), NotInList);
    assert_eq!(refusal(ContinueNumbering::new(3).list_position(7)), WrongDirection);
    for (name, value) in [("text:level", "1"), ("xml:id", "a b"), ("text:continue-numbering", "yes")] {
        assert!(matches!(refusal(SetListProperties::new(3, Attributes::default().set(name, value))), InvalidValue(_)));
    }
}

#[test]
fn paragraphs() {
    assert_eq!(refusal(SplitParagraph::new(4).source_paragraph_position(0)), NotInParagraph(0));
    assert_eq!(refusal(MergeParagraph::new(0, 3)), WrongDirection);
    assert_eq!(refusal(MergeParagraph::new(5, 0)), ParagraphsNotAdjacent);
    assert_eq!(refusal(MergeParagraph::new(16, 12)), ParagraphsNotAdjacent);
    assert_eq!(refusal(MergeParagraph::new(16, 14)), DifferentParents);
    assert_eq!(refusal(MoveBlocks::new(0, 5).before_position(3)), MoveIntoItself);
    assert_eq!(refusal(MoveBlocks::new(12, 16).before_position(14)), MoveIntoItself);
}

#[test]
fn tables_images_and_links() {
    assert_eq!(refusal(InsertRow::new(0)), NotInTable);
    assert_eq!(refusal(RemoveColumn::new(16)), NotInTable);
    assert!(matches!(refusal(InsertTable::new(1, 0, 2)), InvalidValue(_)));
    assert!(matches!(refusal(InsertTable::new(1, u32::MAX, u32::MAX)), Limit { .. }));
    let comment = "<text:p><office:annotation><text:p>a</text:p></office:annotation></text:p>";
    assert_eq!(refusal_in(comment, InsertTable::new(1, 1, 1)), NotAllowedHere("table"));
    assert_eq!(refusal(RemoveImage::new(0)), NoImage(0));
    assert!(matches!(refusal(InsertImage::new(0)), InvalidValue(_)));
    assert!(matches!(refusal(InsertImage::new(0).data(b"no picture")), InvalidValue(_)));
    assert!(matches!(refusal(SetLink::new(0, 1, "javascript:go()")), InvalidValue(_)));
}

#[test]
fn a_replacement_that_fails_late_brings_the_selection_back() {
    assert_eq!(refusal(ReplaceText::new(0, 6, "a\u{1}")), ForbiddenCharacter('\u{1}'));
    assert!(matches!(refusal(Paste::new(0).length(6).odf("<text:p>")), Clipboard(_)));
}

#[test]
fn paste_limits() {
    assert!(matches!(refusal(Paste::new(0)), InvalidValue(_)));
    assert!(matches!(refusal(Paste::new(0).text(&"x".repeat((24 << 20) + 1))), Limit { .. }));
    assert!(matches!(refusal(Paste::new(0).text(&"\n".repeat(200_000))), Limit { .. }));
    let deep = format!("<text:p>{}x{}</text:p>", "<text:span>".repeat(500), "</text:span>".repeat(500));
    assert!(matches!(refusal(Paste::new(0).odf(&deep)), Limit { .. }));
}

#[cfg(feature = "html")]
#[test]
fn html_limits() {
    let wide = format!("<table>{}", "<tr><td colspan=1000>x".repeat(200));
    for (html, cause) in [("<div>".repeat(100_000), "deep"), ("<table><tr><td>".repeat(25), "deep"), (wide, "cells")] {
        let error = refusal(Paste::new(0).length(2).html(&html));
        assert!(matches!(&error, Clipboard(reason) if reason.contains(cause)), "{error}");
    }
}

#[test]
fn cells() {
    assert_eq!(refusal(MergeCells::new(0, 1)), NotInTable);
    assert_eq!(refusal(MergeCells::new(14, 2)), NotInOneTable);
    assert_eq!(refusal(RemoveRow::new(14).length(2)), NotInOneTable);
    assert_eq!(refusal(SplitCell::new(14)), NotMerged);
    let bold = Properties::default().text("fo:font-weight", "bold");
    let invalid = [
        refusal(MergeCells::new(14, 1)),
        refusal(SetColumnWidth::new(14, 0)),
        refusal(SetCellProperties::new(14, bold)),
    ];
    assert!(invalid.iter().all(|error| matches!(error, InvalidValue(_))), "{invalid:?}");
    assert!(matches!(refusal(SetColumnWidth::new(14, u32::MAX)), Limit { .. }));
}

#[test]
fn comments_notes_and_bookmarks() {
    // The comment's text starts at 1, and the note's at 3.
    let body = r#"<text:p><text:bookmark text:name="m"/><text:bookmark text:name="n"/><office:annotation><text:p>k</text:p>
        </office:annotation><text:note text:note-class="footnote"><text:note-citation>1</text:note-citation>
        <text:note-body><text:p>n</text:p></text:note-body></text:note></text:p>"#;
    for inside in [1, 3] {
        assert_eq!(refusal_in(body, InsertNote::new(inside)), NotAllowedHere("note"));
        assert_eq!(refusal_in(body, AddComment::new(inside, "x")), NotAllowedHere("comment"));
    }
    assert_eq!(refusal_in(body, SetHeading::new(1, 1)), NotAllowedHere("heading"));
    assert_eq!(refusal_in(body, RemoveComment::new(3)), NotInComment(3));
    assert_eq!(refusal(RemoveNote::new(0)), NoNote(0));
    assert_eq!(refusal(AddComment::new(0, "x").author("\0")), ForbiddenCharacter('\0'));
    assert!(matches!(refusal(AddComment::new(0, "x").date("today")), InvalidValue(cause) if cause.contains("date")));
    assert_eq!(refusal_in(body, AddBookmark::new(0, "m")), BookmarkExists("m".into()));
    assert_eq!(refusal_in(body, RenameBookmark::new("m", "n")), BookmarkExists("n".into()));
    assert_eq!(refusal(RemoveBookmark::new("m")), NoSuchBookmark("m".into()));
}

#[test]
fn a_batch_is_refused_whole() {
    let batch = |last: Operation| Batch::new(vec![Type::new(0, "x").into(), InsertTable::new(0, 1, 1).into(), last]);
    assert_eq!(refusal(batch(UpdateImage::new(1).width(1).into())), NoImage(1));
    assert!(matches!(refusal(batch(SetHeading::new(0, 11).into())), InvalidValue(cause) if cause.contains("level")));
    assert!(matches!(refusal(batch(ReplaceAll::new("", "x").into())), InvalidValue(cause) if cause.contains("find")));
    assert!(matches!(refusal(batch(Batch::new(Vec::new()).into())), InvalidValue(cause) if cause.contains("batch")));
}
