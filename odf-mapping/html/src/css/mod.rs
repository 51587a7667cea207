//! The CSS that applies to an element, read with cssparser.

mod sheet;
mod values;

pub(super) use sheet::Sheet;
pub(super) use values::{Colour, Length, fraction};

use super::dom::Element;
use cssparser::{Delimiter, ParseError, Parser, Token, parse_important};

/// No value that is understood here is longer, and a bound keeps the work for each one small.
const MAX_VALUE_BYTES: usize = 512;
const MAX_DECLARATIONS: usize = 1024;

type Parsed<T> = Result<T, ParseError<()>>;

#[derive(Clone)]
struct Declaration {
    /// In lower case.
    name: String,
    /// Without comments.
    value: String,
    is_important: bool,
}

/// Properties with their values. Each wins over those before it.
pub(super) struct Style(Vec<Declaration>);

impl Style {
    /// The `style` attribute alone. [`Sheet::style_of`] adds the style sheets.
    pub(super) fn of(element: &Element) -> Self {
        Self::over(Vec::new(), element)
    }

    fn over(mut from_sheet: Vec<Declaration>, element: &Element) -> Self {
        from_sheet.extend(declarations(&mut Parser::new(element.attribute("style").unwrap_or(""))));
        from_sheet.sort_by_key(|declaration| declaration.is_important);
        Self(from_sheet)
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &str)> {
        self.0.iter().map(|declaration| (declaration.name.as_str(), declaration.value.as_str()))
    }

    /// The last value given for any of `names`.
    pub(super) fn last_of(&self, names: &[&str]) -> Option<&str> {
        self.iter().rev().find(|(name, _)| names.contains(name)).map(|(_, value)| value)
    }

    pub(super) fn is(&self, name: &str, keyword: &str) -> bool {
        self.last_of(&[name]).is_some_and(|value| value.eq_ignore_ascii_case(keyword))
    }
}

/// One that is malformed is passed over, as in a browser.
fn declarations(input: &mut Parser<'_>) -> Vec<Declaration> {
    let mut found = Vec::new();
    while !input.is_exhausted() && found.len() < MAX_DECLARATIONS {
        let parsed = input.parse_until_after(Delimiter::Semicolon, declaration);
        found.extend(parsed.ok().filter(|declaration| declaration.value.len() <= MAX_VALUE_BYTES));
    }
    found
}

fn declaration(input: &mut Parser<'_>) -> Parsed<Declaration> {
    let name = input.expect_ident()?.to_ascii_lowercase();
    input.expect_colon()?;
    let mut value = String::new();
    input.parse_until_before(Delimiter::Bang, |input| copy_without_comments(input, &mut value))?;
    Ok(Declaration { name, value: value.trim().to_owned(), is_important: input.try_parse(parse_important).is_ok() })
}

fn copy_without_comments(input: &mut Parser<'_>, out: &mut String) -> Parsed<()> {
    loop {
        let start = input.position();
        let Ok(token) = input.next_including_whitespace_and_comments() else { return Ok(()) };
        let (is_space, closing) = (matches!(token, Token::Comment(_) | Token::WhiteSpace(_)), closing_of(token));
        out.push_str(if is_space { " " } else { input.slice_from(start) });
        if let Some(closing) = closing {
            input.parse_nested_block(|input| copy_without_comments(input, out))?;
            out.push(closing);
        }
    }
}

fn closing_of(token: &Token<'_>) -> Option<char> {
    match token {
        Token::Function(_) | Token::ParenthesisBlock => Some(')'),
        Token::SquareBracketBlock => Some(']'),
        Token::CurlyBracketBlock => Some('}'),
        _ => None,
    }
}

/// The space-separated parts of a value. A string or a function is one part.
pub(super) fn words(value: &str) -> impl Iterator<Item = &str> {
    let mut input = Parser::new(value);
    std::iter::from_fn(move || {
        input.skip_whitespace();
        let start = input.position();
        while !matches!(input.next_including_whitespace(), Ok(Token::WhiteSpace(_)) | Err(_)) {}
        Some(input.slice_from(start).trim_ascii_end()).filter(|word| !word.is_empty())
    })
}

/// The text of the quoted string with which a value starts.
pub(super) fn string(value: &str) -> Option<String> {
    Parser::new(value).expect_string().ok().map(|text| text.to_string())
}
