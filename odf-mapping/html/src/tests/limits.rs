use super::super::limits::{HtmlError, MAX_INPUT_BYTES, MAX_NODES, MAX_TABLE_DEPTH};
use super::{body, to_fragment};

fn numbered(count: usize, piece: fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn each_limit_is_named_in_its_refusal() {
    for (html, refusal) in [
        ("x".repeat(MAX_INPUT_BYTES + 1), HtmlError::InputBytes),
        ("<div>".repeat(1_000_000), HtmlError::Depth),
        (numbered(100_000, |n| format!("<p><b class={n}></p>")), HtmlError::Depth),
        ("<br>".repeat(MAX_NODES), HtmlError::Nodes),
        (format!("<p {}>", numbered(300, |n| format!("a{n} "))), HtmlError::Attributes),
        (format!("text <p {}", numbered(1_000_000, |n| format!("a{n}='>'"))), HtmlError::Attributes),
        ("<span>".repeat(500) + &"</q>".repeat(1_000_000), HtmlError::ParserSteps),
        (
            format!(
                "<style>{}</style>{}",
                "a b{font-weight:bold}".repeat(1000),
                "<b>".repeat(200) + &"<b></b>".repeat(200)
            ),
            HtmlError::StyleSheets,
        ),
        ("<tr><td colspan=1000>".repeat(101), HtmlError::Cells),
        ("<table><td colspan=1000></table>".repeat(101), HtmlError::Cells),
        ("<table><td>".repeat(MAX_TABLE_DEPTH + 1), HtmlError::TableDepth),
        (format!("<p><b class={}>{}", "x".repeat(1 << 20), "<p>x".repeat(200)), HtmlError::OutputBytes),
    ] {
        assert_eq!(to_fragment(&html).err(), Some(refusal));
    }
}

#[test]
fn long_values_and_comments_are_not_taken_for_attributes() {
    let words = "a b/c ".repeat(20_000);
    assert_eq!(body(&format!("<!-- {words} --><p title='{words}'>x")), "<p>x</p>");
}

#[test]
fn the_deepest_result_stays_under_150_levels() {
    let html = "<table><thead><td>".repeat(MAX_TABLE_DEPTH) + &"<ul><li>".repeat(100) + "<a href=a><img src=a alt=a>";
    let (mut depth, mut deepest) = (0, 0);
    for tag in to_fragment(&html).unwrap().split('<').skip(1) {
        depth += if tag.starts_with('/') { -1 } else { i32::from(!tag.contains("/>")) };
        deepest = deepest.max(depth);
    }
    assert_eq!(depth, 0);
    assert!((100..150).contains(&deepest), "{deepest}");
}
