//! Small documents, and edits that are aimed at words, so that each means the same whatever came before it.

use fastrand::Rng;
use lychgate::Editor;
use lychgate::operations::*;
use lychgate::script::Session;
use lychgate::view::{Paragraph, Run};

const WORDS: [&str; 7] = ["abc", "def", "ghi", "jkl", "mno", "pqr", "stu"];

/// One paragraph for each word, perhaps with a heading, and perhaps with a list that has a sublist.
#[derive(Debug)]
pub(crate) struct Start {
    heading: usize,
    list: Option<(u32, u32)>,
    indented: Option<u32>,
}

impl Start {
    pub(crate) fn draw(rng: &mut Rng) -> Self {
        let first = rng.u32(..WORDS.len() as u32 - 1);
        let last = rng.u32(first + 1..WORDS.len() as u32);
        let list = (rng.u8(..5) > 0).then_some((first, last));
        let indented = list.filter(|_| rng.bool()).map(|_| rng.u32(first + 1..=last));
        Self { heading: rng.usize(..2 * WORDS.len()), list, indented }
    }

    pub(crate) fn open(&self, members: &[&str]) -> Session {
        let block = |(index, word): (usize, &&str)| match index == self.heading {
            true => format!(r#"<text:h text:outline-level="1">{word}</text:h>"#),
            false => format!("<text:p>{word}</text:p>"),
        };
        let mut session = Session::from_xml(&WORDS.iter().enumerate().map(block).collect::<String>(), members).unwrap();
        let editor = session.editor(members[0]).unwrap();
        if let Some((first, last)) = self.list {
            let list = MakeList::new(4 * first).length(4 * (last - first) as i32).kind(ListKind::Number);
            editor.apply_without_undo(list).unwrap();
        }
        if let Some(item) = self.indented {
            editor.apply_without_undo(Indent::new(4 * item)).unwrap();
        }
        session.sync().unwrap();
        session
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Type,
    Enter,
    Cut,
    Bold,
    Remove,
    Join,
    Move,
    Style,
    Heading,
    Table,
    PasteLines,
    PasteList,
    Number,
    Bullet,
    Unlist,
    Indent,
    Outdent,
}

#[rustfmt::skip]
pub(crate) const ALL_KINDS: &[Kind] = {
    use Kind::*;
    &[
        Type, Enter, Cut, Bold, Remove, Join, Move, Style, Number, Bullet, Unlist, Indent, Outdent,
        Heading, Table, PasteLines, PasteList,
    ]
};
/// Those of text, formatting and lists.
pub(crate) const BASIC_KINDS: &[Kind] = ALL_KINDS.split_at(13).0;

#[derive(Debug)]
pub(crate) struct Edit {
    kind: Kind,
    /// The characters at which it starts and ends.
    ends: [char; 2],
    /// What it writes.
    mark: char,
    /// The paragraphs that it touches, as bits.
    reach: u32,
}

impl Edit {
    pub(crate) fn draw(rng: &mut Rng, kinds: &[Kind], mark: char) -> Self {
        let (kind, first) = (kinds[rng.usize(..kinds.len())], rng.usize(..WORDS.len()));
        let letter = |word: usize, index: usize| char::from(WORDS[word].as_bytes()[index]);
        let (ends, reach) = match kind {
            Kind::Type | Kind::Enter | Kind::Table | Kind::PasteLines | Kind::PasteList => {
                ([letter(first, rng.usize(..3)); 2], 1 << first)
            }
            Kind::Cut => ([letter(first, 1); 2], 1 << first),
            Kind::Join => ([letter(first, 0); 2], 1 << first | 1 << first.saturating_sub(1)),
            Kind::Move => {
                let target = rng.usize(..WORDS.len());
                ([letter(first, 0), letter(target, 0)], 1 << first | 1 << target)
            }
            _ => {
                let last = (first + rng.usize(..4).saturating_sub(1)).min(WORDS.len() - 1);
                ([letter(first, 0), letter(last, 2)], (2 << last) - (1 << first))
            }
        };
        Self { kind, ends, mark, reach }
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.reach & other.reach != 0
    }

    pub(crate) fn is_same_shift(&self, other: &Self) -> bool {
        (self.kind, self.ends) == (other.kind, other.ends) && matches!(self.kind, Kind::Indent | Kind::Outdent)
    }

    /// `None` if what it names is gone, or it is refused, or it changes nothing.
    pub(crate) fn make(&self, editor: &mut Editor) -> Option<()> {
        let before = look(editor);
        editor.apply(self.operation(&editor.document().text())?).ok()?;
        (look(editor) != before).then_some(())
    }

    fn operation(&self, text: &str) -> Option<Operation> {
        let (first, last) = (text.find(self.ends[0])?, text.find(self.ends[1])?);
        let line_start = |index: usize| text[..index].rfind('\n').map_or(0, |before| before as u32 + 1);
        let (at, begin, mark) = (first as u32, line_start(first), self.mark.to_string());
        let length = if self.kind == Kind::Move { 0 } else { last.checked_sub(first)? as i32 + 1 };
        Some(match self.kind {
            Kind::Type => Type::new(at + 1, &mark).into(),
            Kind::Enter => Enter::new(at + 1).into(),
            Kind::Cut => RemoveText::new(at, 1).into(),
            Kind::Bold => {
                ApplyDirectStyling::new(at, length, Properties::default().text("fo:font-weight", "bold")).into()
            }
            Kind::Remove => RemoveText::new(begin, (last + text[last..].find('\n')?) as u32 + 1 - begin).into(),
            Kind::Join => RemoveText::new(begin.checked_sub(1).filter(|_| begin == at)?, 1).into(),
            Kind::Move => MoveBlocks::new(begin, begin).before_position(line_start(last)).into(),
            Kind::Style => SetParagraphStyle::new(at, &mark).length(length).into(),
            Kind::Heading => SetHeading::new(at, 2).length(length).into(),
            Kind::Table => InsertTable::new(at + 1, 1, 1).into(),
            Kind::PasteLines => Paste::new(at + 1).text(&format!("{mark}\n{mark}")).into(),
            Kind::PasteList => {
                let item = format!("<text:list-item><text:p>{mark}</text:p></text:list-item>");
                Paste::new(at + 1).odf(&format!("<text:list>{item}{item}</text:list>")).into()
            }
            Kind::Number => MakeList::new(at).length(length).kind(ListKind::Number).into(),
            Kind::Bullet => MakeList::new(at).length(length).kind(ListKind::Bullet).into(),
            Kind::Unlist => UnmakeList::new(at).length(length).into(),
            Kind::Indent => Indent::new(at).length(length).into(),
            Kind::Outdent => Outdent::new(at).length(length).into(),
        })
    }
}

/// What a reader sees, a line for each paragraph. Formatted text is followed by a star.
pub(crate) type Look = Vec<String>;

pub(crate) fn look(editor: &Editor) -> Look {
    let (document, labels) = (editor.document(), editor.document().labels());
    let line = |paragraph: &Paragraph<'_>| {
        let format = paragraph.format();
        let text = paragraph.runs().into_iter().map(|run| match run {
            Run::Text(text, format) if format.properties().next().is_some() => text + "*",
            Run::Text(text, _) => text,
            _ => String::new(),
        });
        let is_in_table = paragraph.path().is_some_and(|path| path.matches('/').count() > 1);
        let marks = [
            if is_in_table { "|" } else { "" },
            &">".repeat(format.list_level() as usize),
            labels.get(paragraph.handle()).unwrap_or_default(),
            &"#".repeat(format.heading_level().unwrap_or(0) as usize),
            format.style().unwrap_or_default(),
        ];
        format!("{} {}", marks.concat(), text.collect::<String>())
    };
    document.paragraphs().iter().map(line).collect()
}
