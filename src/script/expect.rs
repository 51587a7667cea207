//! Expectations, whose failures show a diff.

use lychgate_core::Tree;
use similar::TextDiff;

use super::meaning::meaning;
use super::session::Member;
use super::{Failure, Session};

#[derive(Clone, Copy)]
pub(super) enum Expected<'a> {
    Xml(&'a str),
    Text(&'a str),
    Labels(&'a [Option<&'a str>]),
    /// As `Print` gives them.
    Cursors(&'a serde_json::Value),
}

impl Session {
    /// Fails unless every member's paragraphs, joined by line feeds, are this text.
    pub fn expect_text(&mut self, text: &str) -> Result<&mut Self, Failure> {
        self.expect(None, Expected::Text(text)).map(|()| self)
    }

    /// Fails unless every member's `office:text` has this content. It is compared as a document, not as bytes.
    pub fn expect_xml(&mut self, xml: &str) -> Result<&mut Self, Failure> {
        self.expect(None, Expected::Xml(xml)).map(|()| self)
    }

    /// Like [`expect_text`](Self::expect_text), for one member.
    pub fn expect_text_of(&mut self, member: &str, text: &str) -> Result<&mut Self, Failure> {
        self.expect(Some(member), Expected::Text(text)).map(|()| self)
    }

    /// Like [`expect_xml`](Self::expect_xml), for one member.
    pub fn expect_xml_of(&mut self, member: &str, xml: &str) -> Result<&mut Self, Failure> {
        self.expect(Some(member), Expected::Xml(xml)).map(|()| self)
    }

    /// Fails unless every member's paragraphs, in document order, have these labels.
    pub fn expect_labels(&mut self, labels: &[Option<&str>]) -> Result<&mut Self, Failure> {
        self.expect(None, Expected::Labels(labels)).map(|()| self)
    }

    /// Fails unless a member's tree keeps all its invariants. It holds at any moment.
    pub fn expect_invariants_of(&mut self, member: &str) -> Result<&mut Self, Failure> {
        check(self.members[self.index_of(member)?].editor.tree()).map(|()| self)
    }

    /// Fails unless every replica keeps the tree's invariants and has the sequencer's whole state: scars, graveyard and
    /// hidden attribute values too. It holds after a [`sync`](Self::sync).
    pub fn expect_converged(&mut self) -> Result<&mut Self, Failure> {
        let state = |tree: &Tree| check(tree).map(|()| tree.to_string().replace("</>", "</>\n"));
        let expected = state(self.sequencer.tree())?;
        self.members
            .iter()
            .try_for_each(|member| compare(member, "state", &expected, &state(member.editor.tree())?))?;
        Ok(self)
    }

    pub(super) fn expect(&self, member: Option<&str>, expected: Expected<'_>) -> Result<(), Failure> {
        let only = member.map(|name| self.index_of(name)).transpose()?;
        let mut members = self.members.iter().enumerate().filter(|(index, _)| only.is_none_or(|only| only == *index));
        members.try_for_each(|(_, member)| match expected {
            Expected::Text(text) => {
                compare(member, "text", &format!("{text}\n"), &(member.editor.document().text() + "\n"))
            }
            Expected::Labels(expected) => {
                let (document, labels) = (member.editor.document(), member.editor.document().labels());
                let actual: Vec<_> = document.paragraphs().iter().map(|x| labels.get(x.handle())).collect();
                let lines = |labels: &[Option<&str>]| labels.iter().map(|x| format!("{x:?}\n")).collect::<String>();
                compare(member, "numbering", &lines(expected), &lines(&actual))
            }
            Expected::Cursors(cursors) => compare(
                member,
                "set of cursors",
                &format!("{cursors}\n"),
                &format!("{}\n", self.cursors(&member.editor)),
            ),
            Expected::Xml(xml) => {
                let expected = meaning(xml).map_err(|failure| failure.at("the expected xml"))?;
                compare(member, "document", &expected, &meaning(&member.editor.document().xml())?)
            }
        })
    }
}

fn check(tree: &Tree) -> Result<(), Failure> {
    tree.check().map_err(|fault| Failure::new(format!("an invariant is broken: {fault}")))
}

fn compare(member: &Member, what: &str, expected: &str, actual: &str) -> Result<(), Failure> {
    if expected == actual {
        return Ok(());
    }
    let diff = TextDiff::from_lines(expected, actual).unified_diff().header("expected", "actual").to_string();
    Err(Failure::new(format!("the {what} of member {:?} is not as expected\n{}", member.name, diff.trim_end())))
}
