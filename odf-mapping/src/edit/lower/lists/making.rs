//! Making paragraphs a list.
//!
//! Only the selected paragraphs decide which list they are put in. Whether that list joins those around it is a rule of
//! reading, so the result does not depend on what another member does to the neighbours, or undoes.

use lychgate_core::ElementRef;

use super::leaving::{Former, note_leaving};
use super::records;
use super::records::{Look, note};
use super::structure::{ensure_lists_allowed, join_first, start_as_items};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks};
use crate::model::keys::{INNER, LEFT, LEVEL, LIST, STYLE_OVERRIDE};
use crate::model::lists::{APART_FROM, BESIDE, JOINING, Joining, List, ListBlock, listed_beside, neighbours};

/// Neighbouring paragraphs that are to become one list.
struct Selected<'a, 'r> {
    paragraphs: &'r [ElementRef<'a>],
    first: ElementRef<'a>,
    last: ElementRef<'a>,
    look: &'r Look,
    /// The list blocks that touch them and have the look.
    above: Option<ListBlock<'a>>,
    below: Option<ListBlock<'a>>,
}

/// Makes neighbouring paragraphs one list, and returns its name. Where they need a new list, `spare` is taken for it.
pub(crate) fn make_list(
    draft: &mut Draft,
    paragraphs: &[ElementRef<'_>],
    look: &Look,
    spare: Option<String>,
) -> Lowered<Option<String>> {
    let Some((&first, &last)) = paragraphs.first().zip(paragraphs.last()) else { return Ok(spare) };
    ensure_lists_allowed(first)?;
    let beside = |block, forward| listed_beside(block, forward).filter(|listed| look.is_shown_by(*listed));
    let selected = Selected { paragraphs, first, last, look, above: beside(first, false), below: beside(last, true) };
    Ok(Some(selected.make(draft, spare)))
}

impl<'a> Selected<'a, '_> {
    fn make(&self, draft: &mut Draft, spare: Option<String>) -> String {
        let (done, to_do) = self.sort_out();
        if let Some(first) = done.first().filter(|first| to_do.is_empty() && self.is_one_stretch(**first, &done)) {
            return first.list.into();
        }
        let former = self.former_places(&to_do, !done.is_empty());
        let mut lists: Vec<List<'a>> = done.iter().map(|listed| listed.own_list()).collect();
        lists.extend(former.iter().map(|former| former.list));
        lists.dedup_by_key(|list| list.name);
        let name = match lists.first() {
            Some(list) => self.gather(draft, *list, &lists),
            None => spare.unwrap_or_else(|| self.new_list(draft)),
        };
        let restyled: Vec<ListBlock<'a>> = to_do.iter().copied().filter_map(ListBlock::of).collect();
        note_leaving(draft, &restyled);
        draft.write(blocks(self.first, self.last), LIST, Some(&name));
        for listed in &restyled {
            [INNER, STYLE_OVERRIDE].into_iter().for_each(|key| draft.ensure(listed.block, key, None));
        }
        if former.is_empty() {
            self.paragraphs
                .split(|block| ListBlock::of(*block).is_some())
                .for_each(|plain| start_as_items(draft, plain));
        }
        for (paragraph, former) in to_do.iter().zip(&former).filter(|(block, _)| ListBlock::of(**block).is_none()) {
            draft.ensure(*paragraph, LEVEL, Some(&former.level.to_string()));
            draft.ensure(*paragraph, LEFT, None);
        }
        for listed in self.paragraphs.iter().copied().filter_map(ListBlock::of) {
            let starts_run = listed.rest_of_run(false).next().is_none();
            if starts_run && (listed.block != self.first || self.above.is_some()) {
                join_first(draft, listed);
            }
        }
        name
    }

    /// The list blocks that have the look, and the paragraphs that do not.
    fn sort_out(&self) -> (Vec<ListBlock<'a>>, Vec<ElementRef<'a>>) {
        let (mut done, mut to_do) = (Vec::new(), Vec::new());
        // Finding a list block's look can take a walk along its list, so it is done once for those that are alike.
        let mut known: Vec<((&str, usize), bool)> = Vec::new();
        let mut has_look = |listed: &ListBlock<'a>| {
            if listed.opening(listed.level).style().is_some() {
                return self.look.is_shown_by(*listed);
            }
            let place = (listed.list, listed.level);
            known.retain(|((list, _), _)| *list == listed.list);
            known.iter().find(|(other, _)| *other == place).map(|(_, has)| *has).unwrap_or_else(|| {
                known.push((place, self.look.is_shown_by(*listed)));
                known[known.len() - 1].1
            })
        };
        for paragraph in self.paragraphs {
            match ListBlock::of(*paragraph).filter(&mut has_look) {
                Some(listed) => done.push(listed),
                None => to_do.push(*paragraph),
            }
        }
        (done, to_do)
    }

    /// Whether the list blocks are one list with each other and with the list above, so that there is nothing to do.
    fn is_one_stretch(&self, first: ListBlock<'a>, list_blocks: &[ListBlock<'a>]) -> bool {
        let is_joined_above = self.above.is_none() || first.others(false).next().is_some();
        is_joined_above && (list_blocks.len() == 1 || first.others(true).any(|listed| listed.block == self.last))
    }

    /// The places that all these paragraphs go back to, or none. A part of what was taken out of a list goes back only
    /// if it touches an item: else it is meant as a new list.
    fn former_places(&self, paragraphs: &[ElementRef<'a>], has_items: bool) -> Vec<Former<'a>> {
        let fits = |former: &Former<'a>| self.look.is_of(former.list, former.level);
        let places: Option<Vec<_>> = paragraphs.iter().map(|block| Former::of(*block).filter(fits)).collect();
        let is_part = |end: ElementRef<'a>, forward| {
            let occasion = |block| Former::of(block).map(|former| former.occasion);
            let beside = neighbours(end, forward).next();
            beside.is_some_and(|beside| occasion(beside) == occasion(end))
        };
        let touches_item = has_items || self.above.is_some() || self.below.is_some();
        places.filter(|_| touches_item || !(is_part(self.first, false) || is_part(self.last, true))).unwrap_or_default()
    }

    /// Makes `list` the one list of the selection, into which the others with the look are merged whole.
    fn gather(&self, draft: &mut Draft, list: List<'a>, others: &[List<'a>]) -> String {
        let is_cut_off = self.above.is_some_and(|above| {
            let own = ListBlock::of(self.first).filter(|first| first.list == list.name);
            above.list != list.name && own.is_none_or(|first| first.others(false).next().is_none())
        });
        if is_cut_off {
            self.let_join(draft, list);
        }
        for other in others.iter().filter(|other| other.name != list.name) {
            records::merge_into(draft, *other, list);
            if listed_beside(self.last, true).is_some_and(|below| below.list == other.name) {
                self.let_join(draft, *other);
            }
        }
        list.name.into()
    }

    fn let_join(&self, draft: &mut Draft, list: List<'a>) {
        if list.joining() == Joining::Never {
            note(draft, list, JOINING, self.joining().value().as_deref());
            note(draft, list, APART_FROM, None);
        }
    }

    fn joining(&self) -> Joining {
        self.look.joining(ListBlock::of(self.first).map_or(1, |listed| listed.level))
    }

    fn new_list(&self, draft: &mut Draft) -> String {
        let made_beside = |listed: ListBlock<'a>| listed.own_list().attribute(BESIDE);
        // If the item below was itself added on top of a list, its record serves for this one too.
        let is_top = |top: &ListBlock<'a>| made_beside(*top).is_some_and(|list| top.list_after() == Some(list));
        if let Some(top) = self.below.filter(|below| self.above.is_none() && is_top(below)) {
            return top.list.into();
        }
        let above = self.above.map(|above| match self.below {
            Some(below) if below.list == above.list => above.list,
            _ => made_beside(above).unwrap_or(above.list),
        });
        let beside = above.or(self.below.map(|below| below.list));
        // A list that is restyled whole keeps its attributes.
        let restyled = ListBlock::of(self.first).filter(|first| {
            let rest = first.rest_of_run(true).filter(ListBlock::is_paragraph);
            first.rest_of_run(false).next().is_none()
                && rest.take(self.paragraphs.len()).count() < self.paragraphs.len()
        });
        let joining = self.joining().value();
        let kept: Vec<_> = restyled.into_iter().flat_map(|first| self.look.kept_from(first.own_list())).collect();
        let ties = [(JOINING, joining.as_deref()), (BESIDE, beside)];
        let ties = ties.into_iter().filter_map(|(key, value)| Some((key, value?)));
        records::add(self.first.tree(), draft, kept.into_iter().chain(self.look.attributes()).chain(ties))
    }
}
