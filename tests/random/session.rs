//! One random session, and all that must hold during and after it.

use std::collections::{BTreeSet, HashSet};
use std::error::Error;

use fastrand::Rng;
use lychgate::script::Session;
use lychgate::{Editor, Format, MemberId};
use serde_json::{Value, json};

use crate::edits::{self, Fresh, Group, START, is_unique};
use crate::mirror::Mirror;
use crate::validity;

type Checked<T = ()> = Result<T, Box<dyn Error>>;

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) groups: &'static [Group],
    /// Whether undoing everything must give back the start.
    pub(crate) must_return: bool,
    pub(crate) has_trims: bool,
}

impl Plan {
    pub(crate) fn of(groups: &'static [Group]) -> Self {
        Self { groups, must_return: true, has_trims: false }
    }
}

pub(crate) struct End {
    pub(crate) has_returned: bool,
    pub(crate) script: Vec<String>,
    /// The document before the final undos.
    pub(crate) file: Vec<u8>,
}

/// What an edit did to the characters that its author saw.
struct Effect {
    typed: BTreeSet<char>,
    removed: BTreeSet<char>,
}

struct Member {
    mirror: Mirror,
    done: Vec<Effect>,
    undone: Vec<Effect>,
}

struct Play {
    plan: Plan,
    session: Session,
    members: Vec<Member>,
    fresh: Fresh,
    /// Pairs of characters in the order in which somebody has seen them.
    pairs: HashSet<(char, char)>,
    /// Characters in cells, notes and sections, which can also go with what holds them.
    nested: BTreeSet<char>,
    script: Vec<String>,
}

/// The error holds the script that shows the fault.
pub(crate) fn play(plan: Plan, members: usize, actions: &[u64]) -> Result<End, String> {
    let mut session = Session::from_xml(START, &NAMES[..members]).unwrap();
    let member = |name: &&str| Member {
        mirror: Mirror::new(session.editor(name).unwrap()),
        done: Vec::new(),
        undone: Vec::new(),
    };
    let script = vec![json!({"optype": "Open", "xml": START, "members": NAMES[..members]}).to_string()];
    let members = NAMES[..members].iter().map(member).collect();
    let mut play = Play {
        plan,
        session,
        members,
        fresh: Fresh::default(),
        pairs: HashSet::new(),
        nested: BTreeSet::new(),
        script,
    };
    play.run(actions).map_err(|fault| format!("{fault}\n{}\n", play.script.join("\n")))
}

impl Play {
    fn run(&mut self, actions: &[u64]) -> Checked<End> {
        let start = self.look(0)?;
        for action in actions {
            self.act(&mut Rng::with_seed(*action))?;
        }
        let left = self.settle()?;
        if !self.plan.has_trims {
            self.check_characters(&start, &left)?;
        }
        let file = self.session.editor("a")?.save(Format::Fodt)?;
        let text = self.session.editor("a")?.document().text();
        if Editor::open(&file, MemberId(1))?.document().text() != text {
            return Err("saving and opening changed the text".into());
        }

        let mut random = Rng::with_seed(actions[0]);
        while let Some(member) = random.choice(self.with_steps()) {
            self.note(member, json!({"optype": "Undo"})).undo(NAMES[member])?;
            while random.u8(..5) < 2 {
                self.carry(&mut random)?;
            }
        }
        let left = self.settle()?;
        let returned = self.session.expect_xml(START).map(drop);
        if !self.plan.has_trims && BTreeSet::from_iter(left) != BTreeSet::from_iter(start) {
            return Err("undoing everything left other characters than at the start".into());
        }
        match returned {
            Err(failure) if self.plan.must_return => Err(failure.into()),
            _ => Ok(End { has_returned: returned.is_ok(), script: self.script.clone(), file }),
        }
    }

    fn with_steps(&mut self) -> Vec<usize> {
        (0..self.members.len()).filter(|member| self.session.editor(NAMES[*member]).unwrap().can_undo()).collect()
    }

    fn note(&mut self, member: usize, mut step: Value) -> &mut Session {
        step["memberid"] = NAMES[member].into();
        self.script.push(step.to_string());
        &mut self.session
    }

    fn act(&mut self, random: &mut Rng) -> Checked {
        let member = random.usize(..self.members.len());
        let (name, editor) = (NAMES[member], self.session.editor(NAMES[member])?);
        match random.u8(..if self.plan.has_trims { 46 } else { 40 }) {
            0..20 => return self.edit(member, random),
            20..23 if editor.can_undo() => {
                self.note(member, json!({"optype": "Undo"})).undo(name)?;
                let Member { done, undone, .. } = &mut self.members[member];
                undone.extend(done.pop());
            }
            23..26 if editor.can_redo() => {
                self.note(member, json!({"optype": "Redo"})).redo(name)?;
                let Member { done, undone, .. } = &mut self.members[member];
                done.extend(undone.pop());
            }
            26 => {
                let position = random.u32(..editor.document().step_count().max(1));
                if editor.select(position, 0).is_ok() {
                    self.note(member, json!({"optype": "MoveCursor", "position": position}));
                }
            }
            kind if kind < 40 => return self.carry(random),
            40..43 => {
                let (keep, before) = (random.u32(..4), self.session.sequencer().document().xml());
                if self.note(member, json!({"optype": "Trim", "keep": keep})).trim(keep)?.sequencer().document().xml()
                    != before
                {
                    return Err("a trim changed the visible document".into());
                }
            }
            43 => {
                // A member who has lost messages from before a trim is rightly told to join anew.
                (0..99).try_for_each(|_| self.session.receive(name).map(drop))?;
                self.note(member, json!({"optype": "Restart"})).restart(name)?;
                self.members[member].mirror = Mirror::new(self.session.editor(name)?);
            }
            _ => {
                if let Some(id) =
                    random.choice(editor.changes()).map(|change| change.id).filter(|id| editor.revert(*id).is_ok())
                {
                    self.note(member, json!({"optype": "Revert", "change": format!("{}.{}", NAMES[id.author().0 as usize - 1], id.serial())}));
                }
            }
        }
        self.look(member).map(drop)
    }

    fn carry(&mut self, random: &mut Rng) -> Checked {
        let member = random.usize(..self.members.len());
        if random.u8(..5) < 2 {
            self.note(member, json!({"optype": "Send"})).send(NAMES[member])?;
            return Ok(());
        }
        self.note(member, json!({"optype": "Receive"})).receive(NAMES[member])?;
        self.look(member).map(drop)
    }

    fn edit(&mut self, member: usize, random: &mut Rng) -> Checked {
        let before: BTreeSet<char> = self.look(member)?.into_iter().collect();
        let editor = self.session.editor(NAMES[member])?;
        let edit = edits::pick(random, self.plan.groups, editor, &mut self.fresh);
        match editor.apply(edit.clone()) {
            Err(fault @ lychgate::Error::Edit(lychgate::EditError::Refused(_))) => {
                self.note(member, serde_json::to_value(edit)?);
                return Err(format!("an operation was lowered to an invalid step: {fault}").into());
            }
            Err(_) => return Ok(()),
            Ok(_) => self.note(member, serde_json::to_value(edit)?),
        };
        let after: BTreeSet<char> = self.look(member)?.into_iter().collect();
        self.members[member].done.push(Effect { typed: &after - &before, removed: &before - &after });
        self.members[member].undone.clear();
        Ok(())
    }

    /// Checks a member's document, and returns its unique characters.
    fn look(&mut self, member: usize) -> Checked<Vec<char>> {
        let editor = self.session.expect_invariants_of(NAMES[member])?.editor(NAMES[member])?;
        self.members[member].mirror.follow(editor)?;
        let document = editor.document();
        let xml = document.xml();
        validity::check(&xml)?;
        let chars: Vec<char> = xml.chars().filter(|c| is_unique(*c)).collect();
        if chars.iter().collect::<HashSet<_>>().len() < chars.len() {
            return Err("a character is doubled".into());
        }
        for paragraph in
            document.paragraphs().iter().filter(|x| x.path().is_some_and(|path| path.matches('/').count() > 1))
        {
            self.nested.extend(paragraph.text().chars());
        }
        if !self.plan.groups.contains(&Group::Moves) {
            // The text of a merged cell moves on when its first row or column is removed.
            let fixed: Vec<char> = chars
                .iter()
                .copied()
                .filter(|c| !self.plan.groups.contains(&Group::Tables) || !self.nested.contains(c))
                .collect();
            for (index, left) in fixed.iter().enumerate() {
                if let Some(right) = fixed[index + 1..].iter().find(|right| self.pairs.contains(&(**right, *left))) {
                    return Err(format!("{left} and {right} changed their order").into());
                }
                self.pairs.extend(fixed[index + 1..].iter().map(|right| (*left, *right)));
            }
        }
        Ok(chars)
    }

    fn settle(&mut self) -> Checked<Vec<char>> {
        self.note(0, json!({"optype": "Sync"})).sync()?.expect_converged()?;
        let first = self.session.editor("a")?;
        let (xml, cursors) = (first.document().xml(), first.selections().len());
        for (member, name) in NAMES.iter().enumerate().take(self.members.len()).skip(1) {
            self.look(member)?;
            let editor = self.session.editor(name)?;
            if editor.document().xml() != xml || editor.selections().len() != cursors {
                return Err("equal documents print other XML, or a cursor is missing".into());
            }
        }
        self.look(0)
    }

    /// A character is there exactly if it was there or its insertion stands, and no removal of it stands.
    fn check_characters(&self, start: &[char], left: &[char]) -> Checked {
        let effects = || self.members.iter().flat_map(|member| &member.done);
        let typed = start.iter().chain(effects().flat_map(|effect| &effect.typed));
        let due: BTreeSet<char> =
            typed.copied().filter(|c| effects().all(|effect| !effect.removed.contains(c))).collect();
        // Blocks can be moved into a container that another member is removing, or out of it.
        let is_exempt = |c: &char| self.nested.contains(c) || self.plan.groups.contains(&Group::Moves);
        if let Some(lost) = due.iter().find(|c| !left.contains(c) && !is_exempt(c)) {
            return Err(format!("{lost} is lost").into());
        }
        left.iter()
            .find(|c| !due.contains(c) && !self.nested.contains(c))
            .map_or(Ok(()), |back| Err(format!("{back} is back").into()))
    }
}
