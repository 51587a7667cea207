//! One random session, and all that must hold during and after it.

use std::collections::HashSet;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use lychgate::operations::Operation;
use lychgate::script::Session;
use lychgate::view::PieceKind;
use lychgate::{ChangeId, Editor, Format, MemberId};
use serde_json::json;

use crate::edits::{self, Fresh, Group, START, is_unique};
use crate::mirror::Mirror;
use crate::model::{Model, Role};
use crate::tally::{Tally, name_of};
use crate::validity;

type Checked<T = ()> = Result<T, Box<dyn Error>>;

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

/// The operations that change the order of blocks.
const MOVING: [&str; 4] = ["MoveBlocks", "MoveListItems", "MergeCells", "InsertSection"];
/// Those that hand the text of a merged cell on to the next row or column.
const SHIFTING_CELLS: [&str; 3] = ["RemoveRow", "RemoveColumn", "Del"];

fn role_of(operation: &str) -> Role {
    match operation {
        "ReplaceText" => Role::Replacement,
        "ReplaceAll" => Role::ReplaceAll,
        "EditComment" | "UpdateNote" | "UpdateTableOfContents" => Role::Rewrite,
        "AcceptChange" | "RejectChange" | "AcceptAllChanges" | "RejectAllChanges" => Role::Decision,
        _ if MOVING.contains(&operation) || SHIFTING_CELLS.contains(&operation) => Role::Move,
        _ => Role::Plain,
    }
}

fn unique_chars(editor: &Editor) -> Vec<char> {
    let pieces = editor.document().pieces(0..editor.document().step_count());
    let texts = pieces.iter().filter_map(|piece| match piece.kind() {
        PieceKind::Text(text, _) => Some(text),
        _ => None,
    });
    texts.flat_map(|text| text.chars()).filter(|c| is_unique(*c)).collect()
}

fn keeps_order(before: &[char], after: &[char]) -> bool {
    before.iter().filter(|c| after.contains(c)).eq(after.iter().filter(|c| before.contains(c)))
}

/// In every plan, no character may be lost or come back, and undoing everything must take back all that no trim has
/// made final.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) start: &'static str,
    pub(crate) groups: &'static [Group],
    pub(crate) has_reverts_and_restarts: bool,
    pub(crate) has_trims: bool,
    /// Whether invariants, validity and the order of characters are checked after every step, or only when all is
    /// delivered.
    pub(crate) is_thorough: bool,
}

impl Plan {
    pub(crate) fn of(groups: &'static [Group]) -> Self {
        Self { start: START, groups, has_reverts_and_restarts: false, has_trims: false, is_thorough: true }
    }
}

pub(crate) struct End {
    pub(crate) steps: usize,
    /// The document before the final undos, if the plan is thorough.
    pub(crate) file: Vec<u8>,
    pub(crate) tally: Tally,
}

struct Member {
    mirror: Mirror,
    undo: Vec<ChangeId>,
    redo: Vec<ChangeId>,
}

/// A step of the script that shows a fault.
enum Line {
    Edit(Box<Operation>),
    Plain(&'static str),
    With(&'static str, &'static str, u32),
    Revert(ChangeId),
}

struct Play {
    plan: Plan,
    session: Session,
    members: Vec<Member>,
    fresh: Fresh,
    model: Model,
    /// Pairs of characters in the order in which somebody has seen them.
    pairs: HashSet<(char, char)>,
    /// The characters that somebody has seen in a container.
    enclosed: HashSet<char>,
    has_trimmed: bool,
    /// After a block move, members rightly see characters in different orders.
    has_moved: bool,
    tally: Tally,
    script: Vec<(usize, Line)>,
}

/// The error holds the script that shows the fault.
pub(crate) fn play(plan: Plan, members: usize, actions: &[u64]) -> Result<End, String> {
    let mut session = Session::from_xml(plan.start, &NAMES[..members]).unwrap();
    let member =
        |name: &&str| Member { mirror: Mirror::new(session.editor(name).unwrap()), undo: Vec::new(), redo: Vec::new() };
    let members: Vec<Member> = NAMES[..members].iter().map(member).collect();
    let (model, (fresh, pairs, enclosed, tally, script)) = (Model::new(members[0].mirror.sight()), Default::default());
    let mut play = Play {
        plan,
        session,
        members,
        fresh,
        model,
        pairs,
        enclosed,
        has_trimmed: false,
        has_moved: false,
        tally,
        script,
    };
    let played = catch_unwind(AssertUnwindSafe(|| play.run(actions))).unwrap_or_else(|_| Err("a panic".into()));
    played.map_err(|fault| format!("{fault}\n{}\n", play.script()))
}

impl Play {
    fn script(&self) -> String {
        let line = |(member, line): &(usize, Line)| {
            let mut step = match line {
                Line::Edit(edit) => serde_json::to_value(edit).unwrap(),
                Line::Plain(optype) => json!({"optype": optype}),
                Line::With(optype, field, number) => json!({"optype": optype, *field: number}),
                Line::Revert(id) => {
                    json!({"optype": "Revert", "change": format!("{}.{}", NAMES[id.author().0 as usize - 1], id.serial())})
                }
            };
            step["memberid"] = NAMES[*member].into();
            format!("\n{step}")
        };
        let open = json!({"optype": "Open", "xml": self.plan.start, "members": NAMES[..self.members.len()]});
        format!("{open}{}", self.script.iter().map(line).collect::<String>())
    }

    fn run(&mut self, actions: &[u64]) -> Checked<End> {
        for action in actions {
            self.act(&mut Rng::with_seed(*action))?;
        }
        self.settle()?;
        let editor = self.session.editor("a")?;
        let file = if self.plan.is_thorough { editor.save(Format::Fodt)? } else { Vec::new() };
        if self.plan.is_thorough {
            validity::compare_reopened(editor.document(), Editor::open(&file, MemberId(1))?.document())?;
        }

        let mut random = Rng::with_seed(actions[0]);
        while let Some(member) = random.choice(self.with_steps()) {
            self.turn(member, "Undo")?;
            while random.u8(..5) < 2 {
                self.carry(&mut random)?;
            }
        }
        self.settle()?;
        if !self.has_trimmed {
            self.session.expect_xml_of("a", self.plan.start)?;
        }
        Ok(End { steps: self.script.len(), file, tally: std::mem::take(&mut self.tally) })
    }

    fn with_steps(&mut self) -> Vec<usize> {
        (0..self.members.len()).filter(|member| self.session.editor(NAMES[*member]).unwrap().can_undo()).collect()
    }

    fn note(&mut self, member: usize, line: Line) -> &mut Session {
        self.script.push((member, line));
        &mut self.session
    }

    fn act(&mut self, random: &mut Rng) -> Checked {
        let member = random.usize(..self.members.len());
        let (name, editor) = (NAMES[member], self.session.editor(NAMES[member])?);
        match random.u8(..92) {
            0..40 => self.edit(member, random),
            40..46 if editor.can_undo() => self.turn(member, "Undo"),
            46..52 if editor.can_redo() => self.turn(member, "Redo"),
            52..54 => {
                let position = random.u32(..editor.document().step_count().max(1));
                if editor.select(position, 0).is_ok() {
                    self.note(member, Line::With("MoveCursor", "position", position));
                }
                Ok(())
            }
            54..59 if self.plan.has_trims => self.trim(random.choice([0, 1, 3, 8]).unwrap()),
            59 if self.plan.has_reverts_and_restarts => {
                self.note(member, Line::Plain("Restart")).restart(name)?;
                self.members[member].mirror = Mirror::new(self.session.editor(name)?);
                self.look(member).map(drop)
            }
            60..64 if self.plan.has_reverts_and_restarts => {
                let (target, depth) = (random.choice(editor.changes()).map(|change| change.id), editor.undo_depth());
                let Some((target, id)) = target.and_then(|target| Some((target, editor.revert(target).ok()?))) else {
                    return Ok(());
                };
                self.note(member, Line::Revert(target));
                self.model.invert(id, target);
                if self.session.editor(name)?.undo_depth() > depth {
                    self.members[member].undo.push(id);
                    self.members[member].redo.clear();
                }
                self.look(member).map(drop)
            }
            _ => self.carry(random),
        }
    }

    fn trim(&mut self, keep: u32) -> Checked {
        let look = |session: &mut Session, is_thorough| {
            let document = session.sequencer().document();
            (document.pieces(0..document.step_count()), bool::then(is_thorough, || document.xml()))
        };
        let before = look(&mut self.session, self.plan.is_thorough);
        self.note(0, Line::With("Trim", "keep", keep)).trim(keep)?;
        self.has_trimmed = true;
        if look(&mut self.session, self.plan.is_thorough) == before {
            Ok(())
        } else {
            Err("a trim changed the visible document".into())
        }
    }

    fn turn(&mut self, member: usize, way: &'static str) -> Checked {
        let session = self.note(member, Line::Plain(way));
        if way == "Undo" { session.undo(NAMES[member]) } else { session.redo(NAMES[member]) }?;
        let Member { undo, redo, .. } = &mut self.members[member];
        let target = if way == "Undo" { undo.pop() } else { redo.pop() }.ok_or("a step that nobody made was turned")?;
        let [id] = self.look(member)?[..] else { return Err("a retained step was not turned".into()) };
        self.model.invert(id, target);
        let Member { undo, redo, .. } = &mut self.members[member];
        if way == "Undo" { redo } else { undo }.push(id);
        Ok(())
    }

    fn carry(&mut self, random: &mut Rng) -> Checked {
        let member = random.usize(..self.members.len());
        if random.u8(..5) < 2 {
            self.note(member, Line::Plain("Send")).send(NAMES[member])?;
            return Ok(());
        }
        self.note(member, Line::Plain("Receive")).receive(NAMES[member])?;
        self.look(member).map(drop)
    }

    fn edit(&mut self, member: usize, random: &mut Rng) -> Checked {
        let (editor, was_fresh) = (self.session.editor(NAMES[member])?, self.fresh.clone());
        let (edit, depth) = (edits::pick(random, self.plan.groups, editor, &mut self.fresh), editor.undo_depth());
        let (order, applied) = (unique_chars(editor), editor.apply(edit.clone()));
        let count = unique_chars(editor).len();
        self.tally.note(&edit, applied.is_ok());
        let name = name_of(&edit);
        self.has_moved |= applied.is_ok() && MOVING.contains(&&*name);
        if role_of(&name) != Role::Move && !keeps_order(&order, &unique_chars(editor)) {
            self.note(member, Line::Edit(edit.into()));
            return Err("an edit that moves nothing changed the order of characters".into());
        }
        match applied {
            Err(fault @ lychgate::Error::Edit(lychgate::EditError::Refused(_))) => {
                self.note(member, Line::Edit(edit.into()));
                Err(format!("an operation was lowered to an invalid step: {fault}").into())
            }
            Err(_) => Ok(()),
            Ok(id) => {
                let (is_step, can_redo) = (editor.undo_depth() > depth, editor.can_redo());
                self.note(member, Line::Edit(edit.into()));
                let before = self.members[member].mirror.sight();
                self.look(member)?;
                let Member { mirror, undo, redo } = &mut self.members[member];
                let after = mirror.sight();
                if after.chars.len() < count {
                    return Err("a character is doubled".into());
                }
                self.model.edit(id, role_of(&name), [before, after], |c| was_fresh.is_yet_to_give(c));
                undo.extend(is_step.then_some(id));
                redo.retain(|_| can_redo);
                Ok(())
            }
        }
    }

    /// Takes a member's updates and checks their document. Returns the changes that they have made since.
    fn look(&mut self, member: usize) -> Checked<Vec<ChangeId>> {
        let Member { mirror, undo, redo } = &mut self.members[member];
        let news = mirror.follow(self.session.editor(NAMES[member])?);
        for id in news.too_late {
            self.model.void(id);
            undo.retain(|step| *step != id);
            redo.retain(|step| *step != id);
        }
        if self.plan.is_thorough {
            self.inspect(member)?;
        }
        Ok(news.own_changes)
    }

    fn inspect(&mut self, member: usize) -> Checked {
        let editor = self.session.expect_invariants_of(NAMES[member])?.editor(NAMES[member])?;
        let mirror = &self.members[member].mirror;
        mirror.compare(editor)?;
        let xml = editor.document().xml();
        validity::check(&xml)?;
        // The address of a link can repeat its text.
        let text = xml.split('<').filter_map(|tag| tag.split_once('>')).flat_map(|(_, text)| text.chars());
        let mut chars: Vec<char> = text.filter(|c| is_unique(*c)).collect();
        if chars.iter().collect::<HashSet<_>>().len() < chars.len() {
            return Err("a character is doubled".into());
        }
        if self.has_moved {
            return Ok(());
        }
        // The text of a merged cell moves on when its first row or column is removed.
        if self.plan.groups.iter().any(|group| matches!(group, Group::Tables | Group::Cells)) {
            let sight = mirror.sight();
            self.enclosed.extend(sight.enclosed);
            chars.retain(|c| sight.chars.contains(c) && !self.enclosed.contains(c));
        }
        for (index, left) in chars.iter().enumerate() {
            if let Some(right) = chars[index + 1..].iter().find(|right| self.pairs.contains(&(**right, *left))) {
                return Err(format!("{left} and {right} changed their order").into());
            }
            self.pairs.extend(chars[index + 1..].iter().map(|right| (*left, *right)));
        }
        Ok(())
    }

    fn settle(&mut self) -> Checked {
        self.note(0, Line::Plain("Sync")).sync()?;
        let state = |editor: &Editor| (editor.content_digest(), editor.selections());
        let first = state(self.session.editor("a")?);
        for (member, name) in NAMES.iter().enumerate().take(self.members.len()) {
            self.look(member)?;
            if state(self.session.editor(name)?) != first {
                return Err("members have other documents or other cursors".into());
            }
        }
        self.members.iter().try_for_each(|member| self.model.check(&member.mirror.sight().chars))?;
        if self.plan.is_thorough {
            self.session.expect_converged().map(drop)?
        } else {
            self.inspect(0)?
        }
        Ok(())
    }
}
