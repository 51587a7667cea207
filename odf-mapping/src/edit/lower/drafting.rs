//! Steps that are worked out while the tree is borrowed, and pushed afterwards. None of them may shift another's path.

use lychgate_core::{Atom, ChangeId, ElementRef, Node, Path, Range, Root, Tree};
use lychgate_ops::{Attribute, Step, Transaction, Write};

use super::Lowered;

pub(crate) struct Draft {
    id: ChangeId,
    /// How many steps the transaction had, which makes the names given here unique in it.
    base: usize,
    steps: Vec<Step>,
    /// Values that an element has already, and who wrote them. `None` while the document has no suggestions.
    repeated: Option<Vec<Repeated>>,
}

struct Repeated {
    range: Range,
    key: Atom,
    value: Option<Atom>,
    writers: Vec<ChangeId>,
}

/// Works steps out on the transaction's tree, and pushes them.
pub(crate) fn draft<T>(
    transaction: &mut Transaction<'_>,
    plan: impl FnOnce(&Tree, &mut Draft) -> Lowered<T>,
) -> Lowered<T> {
    let repeated = (!transaction.history().suggestions().is_empty()).then(Vec::new);
    let mut draft = Draft { id: transaction.id(), base: transaction.steps().len(), steps: Vec::new(), repeated };
    let result = plan(transaction.tree(), &mut draft)?;
    // A value that is only suggested is written again, or a rejection would take this edit along.
    for Repeated { range, key, value, writers } in draft.repeated.into_iter().flatten() {
        if writers.iter().any(|writer| transaction.history().suggestions().is_open(transaction.tree(), *writer)) {
            transaction.write(range, key, value.as_deref())?;
        }
    }
    draft.steps.into_iter().try_for_each(|step| transaction.push(step))?;
    Ok(result)
}

impl Draft {
    pub(crate) fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    /// A name that no other change, and no other step of this one, gives.
    pub(crate) fn fresh_name(&self) -> String {
        format!("L{}.{}", self.id, self.base + self.steps.len())
    }

    /// Appends records to a root. Those of one draft go before each other, so all other paths hold.
    pub(crate) fn append(&mut self, tree: &Tree, root: Root, records: Vec<Node>) {
        let end = tree.root(root).map_or(0, ElementRef::len);
        self.steps.extend((!records.is_empty()).then(|| Step::insert(Path::new(root, &[end]), records)));
    }

    pub(crate) fn write(&mut self, range: Range, key: impl Into<Atom>, value: Option<&str>) -> &mut Self {
        let (key, value) = (key.into(), value.map(Atom::from));
        self.push(Step::Attribute(Attribute::Write(Write {
            range,
            key,
            value,
            writer: self.id,
            depth: 0,
            follows_merge: false,
        })));
        self
    }

    /// Lets the last write reach the paragraph into which another member merges its own.
    pub(crate) fn follow_merges(&mut self) {
        if let Some(Step::Attribute(Attribute::Write(write))) = self.steps.last_mut() {
            write.follows_merge = true;
        }
    }

    /// Makes one write of those that give neighbours the same value. Of two concurrent writes the narrower wins, so a
    /// selection has to travel as one range.
    pub(crate) fn join_writes(&mut self) {
        let (mut joined, mut last_of) = (Vec::new(), foldhash::HashMap::<Atom, usize>::default());
        for step in self.steps.drain(..) {
            if let Step::Attribute(Attribute::Write(next)) = &step {
                if let Some(Step::Attribute(Attribute::Write(last))) =
                    last_of.get(&next.key).and_then(|x| joined.get_mut(*x))
                    && (&last.value, last.follows_merge) == (&next.value, next.follows_merge)
                    && last.range.start.with_offset(last.range.end()) == next.range.start
                {
                    last.range.len += next.range.len;
                    continue;
                }
                last_of.insert(next.key.clone(), joined.len());
            }
            joined.push(step);
        }
        self.steps = joined;
    }

    /// Writes on one element, unless it has the value already.
    pub(crate) fn ensure(&mut self, element: ElementRef<'_>, key: &str, value: Option<&str>) {
        if element.attribute(key) != value {
            self.write(only(element), key, value);
        } else if let Some(repeated) = &mut self.repeated {
            let written = element.attributes().written_values().filter(|(other, ..)| ***other == *key);
            let writers = written.map(|(.., writer)| writer).collect();
            repeated.push(Repeated { range: only(element), key: key.into(), value: value.map(Atom::from), writers });
        }
    }

    /// Gives an element the values that `model` has for the keys that `is_meant` accepts, and takes the others away.
    pub(crate) fn imitate(
        &mut self,
        element: ElementRef<'_>,
        model: &lychgate_core::Attributes,
        is_meant: impl Fn(&str) -> bool,
    ) {
        let spare = element.attributes().iter().filter(|(key, _)| model.get(key).is_none());
        for (key, _) in model.iter().chain(spare).filter(|(key, _)| is_meant(key)) {
            self.ensure(element, key, model.get(key));
        }
    }

    pub(crate) fn remove(&mut self, element: ElementRef<'_>) {
        self.push(Step::remove(only(element)));
    }
}

pub(crate) fn only(element: ElementRef<'_>) -> Range {
    Range::new(element.path(), 1)
}

/// The blocks from one to another of the same parent, with the paragraphs that are merged into the last.
pub(crate) fn blocks(first: ElementRef<'_>, last: ElementRef<'_>) -> Range {
    let end = if last.kind() == lychgate_core::Kind::Paragraph { last.segments().last().unwrap_or(last) } else { last };
    let start = first.path();
    let len = end.offset() + 1 - start.offset();
    Range::new(start, len)
}
