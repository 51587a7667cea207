//! A change names another's change as a writer only to pass on a value that this change wrote.

use lychgate_core::{Attributes, ChangeId, MemberId, Range};
use lychgate_ops::{Attribute, Client, EditTag, Error, Follows, Merge, Split, Step, Write};

use crate::{at, start, text};

const ANNS: ChangeId = ChangeId::new(MemberId(1), 0);

fn write(range: Range, value: &str, follows_merge: bool) -> Step {
    let (key, value) = ("~style".into(), Some(value.into()));
    Step::Attribute(Attribute::Write(Write { range, key, value, writer: ANNS, depth: 0, follows_merge }))
}

fn merge() -> Step {
    Step::Merge(Merge { paragraph: at(&[1]), into: at(&[0]) })
}

fn typed(value: Option<&str>) -> Step {
    let values = Attributes::default().written((&"~style".into(), value.map(Into::into).as_ref()), ANNS, 0);
    Step::insert_like(at(&[0, 1]), text("x"), values, Follows::Before)
}

fn make(client: &mut Client, steps: &[Step]) {
    client.change(EditTag(5), |x| steps.iter().try_for_each(|step| x.push(step.clone()))).unwrap();
}

/// Ann styles the second paragraph. Bob has seen that, and sends the steps.
fn outcome(steps: &[Step]) -> Result<(), Error> {
    let (mut session, mut ann, mut bob) = start(&["aa", "bb", "cc"]);
    make(&mut ann, &[write(Range::new(at(&[1]), 1), "real", true)]);
    session.settle([&mut ann, &mut bob]).unwrap();
    make(&mut bob, steps);
    let outcome = session.settle([&mut bob]);
    assert!(outcome.is_ok() || session.0.replica().tree().to_string() == ann.tree().to_string());
    outcome
}

#[test]
fn a_value_cannot_be_put_in_anothers_name() {
    let on = |offsets: &[u32], len, value| write(Range::new(at(offsets), len), value, false);
    for steps in [
        vec![on(&[0], 1, "real")],
        vec![typed(Some("forged"))],
        vec![typed(None)],
        vec![Step::insert(at(&[0, 0]), text("x")), on(&[0, 0], 1, "forged")],
        vec![merge(), on(&[0], 1, "forged")],
        vec![merge(), on(&[2], 1, "real")],
        vec![merge(), on(&[0], 3, "real")],
        vec![merge(), on(&[0, 0], 1, "real")],
    ] {
        let refusal = Error::Schema("a write names 1.0, another member's change, as its writer".into());
        assert_eq!(outcome(&steps), Err(refusal), "{steps:?}");
    }
}

#[test]
fn a_value_that_the_other_wrote_is_passed_on() {
    assert_eq!(outcome(&[typed(Some("real"))]), Ok(()));
    assert_eq!(outcome(&[merge(), write(Range::new(at(&[0]), 1), "real", false)]), Ok(()));
}

#[test]
fn a_merge_carries_a_concurrent_style_into_both_halves_of_a_split() {
    for is_resent in [false, true] {
        let (mut session, mut ann, mut bob) = start(&["aa", "bb", "cc"]);
        make(&mut ann, &[write(Range::new(at(&[1]), 1), "real", true)]);
        make(&mut ann, &[Step::Split(Split { at: at(&[0, 1]), like: at(&[0]) })]);
        make(&mut bob, &[merge()]);
        if is_resent {
            session.drop_connection(&mut bob);
        }
        session.settle([&mut ann, &mut bob]).unwrap();
        assert_eq!(ann.tree().to_string(), bob.tree().to_string());
        assert_eq!([0, 1].map(|index| ann.tree().element(&[0, index]).unwrap().attribute("~style")), [Some("real"); 2]);
    }
}
