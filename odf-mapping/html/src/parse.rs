//! Runs html5ever under the limits.
//!
//! Its cost for a token grows with the number of open elements, so a guard between the tokenizer and the tree builder
//! prices every token and passes none on after a refusal.

use super::attribute_watch::AttributeWatch;
use super::clipboard::BareRows;
use super::dom::Dom;
use super::limits::{HtmlError, MAX_ATTRIBUTES, MAX_DEPTH, MAX_NODES, MAX_OUTPUT_BYTES, MAX_PARSER_STEPS};
use super::sink::{Handle, Sink};
use html5ever::TokenizerResult;
use html5ever::tokenizer::{BufferQueue, Tag, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts};
use html5ever::tree_builder::{Tracer, TreeBuilder, TreeBuilderOpts, TreeSink};
use std::cell::{Cell, RefCell};

const CHUNK_BYTES: usize = 4096;
/// What text costs however shallow it is. Each line and each character reference is a token of its own.
const STEPS_PER_TOKEN: usize = 12;

/// The rest are dropped before the tree builder can copy and compare them.
const USED_ATTRIBUTES: [&str; 28] = [
    "align",
    "alt",
    "aria-level",
    "bgcolor",
    "class",
    "color",
    "colspan",
    "data-aria-level",
    "data-leveltext",
    "data-listid",
    "dir",
    "face",
    "height",
    "hidden",
    "href",
    "linethickness",
    "open",
    "reversed",
    "role",
    "rowspan",
    "size",
    "src",
    "start",
    "style",
    "type",
    "valign",
    "value",
    "width",
];

pub(super) fn parse(html: &str) -> Result<Dom, HtmlError> {
    let guard = Guard { builder: TreeBuilder::new(Sink::new(), TreeBuilderOpts::default()), state: RefCell::default() };
    let tokenizer = Tokenizer::new(guard, TokenizerOpts { discard_bom: false, ..TokenizerOpts::default() });
    let queue = BufferQueue::default();
    let mut watch = AttributeWatch::default();
    let (mut watched, mut fed) = (0, 0);
    while fed < html.len() {
        let end = (fed + CHUNK_BYTES..html.len()).find(|&at| html.is_char_boundary(at)).unwrap_or(html.len());
        queue.push_back(html[fed..end].into());
        while !matches!(tokenizer.feed(&queue), TokenizerResult::Done) {}
        let mut state = tokenizer.sink.state.borrow_mut();
        state.refusal.map_or(Ok(()), Err)?;
        if std::mem::take(&mut state.saw_token) {
            // A tag that is still unfinished began in this chunk.
            (watch, watched) = (AttributeWatch::default(), fed);
        } else if watch.read(&html[watched..end]) > MAX_ATTRIBUTES {
            return Err(HtmlError::Attributes);
        } else {
            watched = end;
        }
        fed = end;
    }
    tokenizer.end();
    let Guard { builder, state } = tokenizer.sink;
    state.into_inner().refusal.map_or(Ok(builder.sink.finish()), Err)
}

struct Guard {
    builder: TreeBuilder<Handle, Sink>,
    state: RefCell<GuardState>,
}

#[derive(Default)]
struct GuardState {
    refusal: Option<HtmlError>,
    saw_token: bool,
    depth: usize,
    steps: usize,
    attributes: usize,
    bare_rows: BareRows,
}

impl Guard {
    fn pass_on(&self, mut token: Token, state: &mut GuardState) -> Result<TokenSinkResult<Handle>, HtmlError> {
        state.saw_token |= !matches!(token, Token::ParseError(_));
        state.steps += match &mut token {
            Token::TagToken(tag) if tag.attrs.len() > MAX_ATTRIBUTES => return Err(HtmlError::Attributes),
            Token::TagToken(tag) => {
                state.attributes += tag.attrs.len();
                tag.attrs.retain(|attribute| USED_ATTRIBUTES.contains(&&*attribute.name.local));
                steps_for(tag, state.depth)
            }
            // This may be a repeated attribute, found by a search through the others.
            Token::ParseError(_) => MAX_ATTRIBUTES / 8,
            _ => STEPS_PER_TOKEN + state.depth,
        };
        if let Some(implied) = state.bare_rows.tag_before(&token) {
            // A table tag asks nothing of the tokenizer.
            let _ = self.builder.process_token(Token::TagToken(implied), 0);
        }
        let is_tag = matches!(token, Token::TagToken(_));
        let result = self.builder.process_token(token, 0);
        if is_tag {
            state.depth = self.depth();
        }
        self.check(state).map(|()| result)
    }

    fn depth(&self) -> usize {
        /// The document, `html`, `head` and `body`.
        const ALWAYS_HELD: usize = 4;
        let held = HandleCount::default();
        self.builder.trace_handles(&held);
        held.0.get().saturating_sub(ALWAYS_HELD)
    }

    fn check(&self, state: &GuardState) -> Result<(), HtmlError> {
        let sink = &self.builder.sink;
        if state.depth > MAX_DEPTH {
            Err(HtmlError::Depth)
        } else if sink.dom.borrow().node_count() + state.attributes > MAX_NODES {
            Err(HtmlError::Nodes)
        } else if state.steps > MAX_PARSER_STEPS {
            Err(HtmlError::ParserSteps)
        } else if sink.attribute_bytes.get() > MAX_OUTPUT_BYTES {
            Err(HtmlError::OutputBytes)
        } else {
            Ok(())
        }
    }
}

fn steps_for(tag: &Tag, depth: usize) -> usize {
    // A formatting tag is compared with each open one, which copies and sorts the attributes of both.
    let per_element = match &*tag.name {
        "a" | "b" | "big" | "code" | "em" | "font" | "i" | "nobr" | "s" | "small" | "strike" | "strong" | "tt"
        | "u" => 4 + 4 * tag.attrs.len(),
        _ => 2,
    };
    // Long names go into a table of fixed size, which slows down as it fills.
    let interning = if tag.name.len() > 7 { 256 } else { 0 };
    (depth + 1) * per_element + interning
}

impl TokenSink for Guard {
    type Handle = Handle;

    fn process_token(&self, token: Token, _line: u64) -> TokenSinkResult<Handle> {
        let mut state = self.state.borrow_mut();
        if state.refusal.is_none() {
            match self.pass_on(token, &mut state) {
                Ok(result) => return result,
                Err(refusal) => state.refusal = Some(refusal),
            }
        }
        TokenSinkResult::Continue
    }

    fn end(&self) {
        self.builder.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}

#[derive(Default)]
struct HandleCount(Cell<usize>);

impl Tracer for HandleCount {
    type Handle = Handle;

    fn trace_handle(&self, _: &Handle) {
        self.0.update(|count| count + 1);
    }
}
