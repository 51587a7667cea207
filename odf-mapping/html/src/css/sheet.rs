//! The rules of `style` elements, in which Word and Excel keep most of their formatting.
//!
//! Selectors of a tag, a class or both count, alone or below one other such: `.xl65`, `p.MsoQuote`, `th p`.

use super::{Declaration, Parsed, Style, declarations};
use crate::dom::{Content, Dom, Element, NodeId};
use crate::limits::{HtmlError, MAX_STYLE_STEPS};
use cssparser::{Delimiter, ParseError, Parser, Token};
use std::collections::HashMap;
use std::rc::Rc;

/// All that is taken from a rule without a class. The rest is a page's defaults, which yield to the document's.
const EMPHASIS: [&str; 4] = ["font-weight", "font-style", "text-decoration", "text-decoration-line"];

#[derive(Default)]
struct Simple {
    tag: Option<String>,
    class: Option<String>,
}

impl Simple {
    fn matches(&self, element: &Element) -> bool {
        self.tag.as_ref().is_none_or(|tag| **tag == *element.name)
            && self.class.as_ref().is_none_or(|class| element.has_class(class))
    }
}

struct Rule {
    ancestor: Option<Simple>,
    subject: Simple,
    /// How many classes and tags it names, and its place in the sheet. The greatest wins.
    rank: (usize, usize, usize),
    declarations: Rc<[Declaration]>,
}

#[derive(Default)]
pub(crate) struct Sheet {
    /// By the subject's `.class`, or else its tag. The input chooses the keys, hence the standard hasher.
    rules: HashMap<String, Vec<Rule>>,
    rule_count: usize,
    steps: usize,
}

impl Sheet {
    pub(crate) fn of(dom: &Dom) -> Self {
        let mut sheet = Self::default();
        for id in dom.descendants(Dom::ROOT) {
            if let Content::Text(css) = &dom[id].content
                && dom[id].parent.and_then(|parent| dom.element(parent)).is_some_and(|parent| &*parent.name == "style")
            {
                sheet.read(&mut Parser::new(css));
            }
        }
        sheet
    }

    fn read(&mut self, input: &mut Parser<'_>) {
        loop {
            let start = input.state();
            match input.next() {
                Err(_) => return,
                Ok(Token::CDO | Token::CDC) => {}
                Ok(Token::AtKeyword(_)) => {
                    while !matches!(input.next(), Ok(Token::Semicolon | Token::CurlyBracketBlock) | Err(_)) {}
                    input.skip_whitespace();
                }
                Ok(_) => {
                    input.reset(&start);
                    // What cannot be read is passed over, as in a browser.
                    let _ = self.read_rule(input);
                }
            }
        }
    }

    fn read_rule(&mut self, input: &mut Parser<'_>) -> Parsed<()> {
        let selectors = input.parse_until_before(Delimiter::CurlyBracketBlock, |input| {
            Parsed::Ok(input.parse_comma_separated_ignoring_errors(selector))
        });
        input.expect_curly_bracket_block()?;
        let all: Rc<[Declaration]> = input.parse_nested_block(|input| Parsed::Ok(declarations(input)))?.into();
        let emphasis: Rc<[Declaration]> = all.iter().filter(|each| EMPHASIS.contains(&&*each.name)).cloned().collect();
        for (ancestor, subject) in selectors? {
            let parts = || ancestor.iter().chain([&subject]);
            let classes = parts().filter(|part| part.class.is_some()).count();
            let rank = (classes, parts().filter(|part| part.tag.is_some()).count(), self.rule_count);
            let key = subject.class.as_ref().map(|class| format!(".{class}")).or_else(|| subject.tag.clone());
            let declarations = Rc::clone(if classes > 0 { &all } else { &emphasis });
            if let Some(key) = key.filter(|_| !declarations.is_empty()) {
                self.rules.entry(key).or_default().push(Rule { ancestor, subject, rank, declarations });
                self.rule_count += 1;
            }
        }
        if self.rule_count > crate::limits::MAX_STYLE_RULES {
            // The first element is refused, so the rest need not be read.
            self.steps = MAX_STYLE_STEPS + 1;
            while input.next().is_ok() {}
        }
        Ok(())
    }

    /// What the rules and its `style` attribute say of the element `id`.
    pub(crate) fn style_of(&mut self, dom: &Dom, id: NodeId, element: &Element) -> Result<Style, HtmlError> {
        if self.rules.is_empty() {
            return Ok(Style::of(element));
        }
        let classes = element.attribute("class").unwrap_or("").split_ascii_whitespace();
        let keys = classes.map(|class| format!(".{class}")).chain([element.name.to_string()]);
        let cost = |element: &Element| 1 + element.attribute("class").map_or(0, str::len) / 64;
        let mut matched = Vec::new();
        for rule in keys.filter_map(|key| self.rules.get(&key)).flatten() {
            let ancestors = dom.ancestry(id).skip(1).filter_map(|up| dom.element(up));
            let mut ancestors = ancestors.inspect(|up| self.steps += cost(up));
            if rule.subject.matches(element)
                && rule.ancestor.as_ref().is_none_or(|wanted| ancestors.any(|up| wanted.matches(up)))
            {
                self.steps += rule.declarations.len();
                matched.push(rule);
            }
            self.steps += cost(element);
            if self.steps > MAX_STYLE_STEPS {
                break;
            }
        }
        if self.steps > MAX_STYLE_STEPS {
            return Err(HtmlError::StyleSheets);
        }
        matched.sort_by_key(|rule| rule.rank);
        Ok(Style::over(matched.iter().flat_map(|rule| rule.declarations.iter().cloned()).collect(), element))
    }
}

/// An ancestor, if one is named, and the subject.
fn selector(input: &mut Parser<'_>) -> Parsed<(Option<Simple>, Simple)> {
    let first = simple_selector(input)?;
    if input.is_exhausted() { Ok((None, first)) } else { Ok((Some(first), simple_selector(input)?)) }
}

fn simple_selector(input: &mut Parser<'_>) -> Parsed<Simple> {
    let (mut simple, mut follows_dot) = (Simple::default(), false);
    input.skip_whitespace();
    loop {
        match input.next_including_whitespace() {
            Ok(Token::Ident(class)) if std::mem::take(&mut follows_dot) => simple.class = Some(class.to_string()),
            Ok(Token::Ident(tag)) => simple.tag = Some(tag.to_ascii_lowercase()),
            Ok(Token::Delim('.')) if simple.class.is_none() => follows_dot = true,
            Ok(Token::WhiteSpace(_)) | Err(_) if !follows_dot => return Ok(simple),
            _ => return Err(ParseError::custom(())),
        }
    }
}
