//! The limits that keep time and memory linear in the input, and the refusal that each gives.

/// The longest input.
pub(crate) const MAX_INPUT_BYTES: usize = 32 << 20;
/// The longest result. A link around many paragraphs is repeated in each, so short input can ask for much.
pub(crate) const MAX_OUTPUT_BYTES: usize = 128 << 20;
/// The most elements open at once. A formatting element such as `b` counts twice, as the parser also lists it apart.
pub(crate) const MAX_DEPTH: usize = 512;
/// The most elements, attributes, comments and pieces of text, taken together.
pub(crate) const MAX_NODES: usize = 1_000_000;
/// The most attributes on one tag.
pub(crate) const MAX_ATTRIBUTES: usize = 256;
/// The most parser steps, a step being about one look at one open element.
pub(crate) const MAX_PARSER_STEPS: usize = 50_000_000;
/// The most selectors in all style sheets.
pub(crate) const MAX_STYLE_RULES: usize = 200_000;
/// The most steps in applying them, a step being one element looked at or one declaration taken.
pub(crate) const MAX_STYLE_STEPS: usize = 20_000_000;
/// The most cells in all tables together, with those that are covered or that fill a short row.
pub(crate) const MAX_CELLS: usize = 100_000;
/// The most tables inside each other. Each takes up to four levels of XML, which keeps the result under 150.
pub(crate) const MAX_TABLE_DEPTH: usize = 24;
/// The levels of an ODF list style. Deeper items are not refused: they stay on the last level.
pub(crate) const LIST_LEVELS: usize = 10;

/// The limit that made a paste be refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message says it")]
pub enum HtmlError {
    #[error("the HTML is larger than {} MiB", MAX_INPUT_BYTES >> 20)]
    InputBytes,
    #[error("the HTML expands to more than {} MiB", MAX_OUTPUT_BYTES >> 20)]
    OutputBytes,
    #[error("the HTML nests elements more than {MAX_DEPTH} deep (formatting elements count twice)")]
    Depth,
    #[error("the HTML has more than {MAX_NODES} nodes")]
    Nodes,
    #[error("an HTML tag has more than {MAX_ATTRIBUTES} attributes")]
    Attributes,
    #[error("the HTML takes more than {MAX_PARSER_STEPS} steps to parse")]
    ParserSteps,
    #[error(
        "the HTML's style sheets have more than {MAX_STYLE_RULES} selectors or take {MAX_STYLE_STEPS} steps to apply"
    )]
    StyleSheets,
    #[error("the HTML has more than {MAX_CELLS} table cells")]
    Cells,
    #[error("the HTML nests tables more than {MAX_TABLE_DEPTH} deep")]
    TableDepth,
}
