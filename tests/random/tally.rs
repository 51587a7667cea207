//! How often each operation was drawn and applied. A session accepts any refusal, so only this sees one that never ends.

use std::collections::BTreeMap;

use lychgate::operations::Operation;

/// So many draws of an operation must hold one that is applied.
const ENOUGH_DRAWS: u32 = 30;

#[derive(Default)]
pub(crate) struct Tally(BTreeMap<String, Count>);

#[derive(Default)]
struct Count {
    drawn: u32,
    applied: u32,
}

pub(crate) fn name_of(operation: &Operation) -> String {
    serde_json::to_value(operation).unwrap()["optype"].as_str().unwrap().into()
}

/// The parser names every operation when it meets one that it does not know.
fn all_names() -> Vec<String> {
    let error = serde_json::from_str::<Operation>(r#"{"optype":"?"}"#).unwrap_err().to_string();
    let names: Vec<String> = error.split('`').skip(3).step_by(2).map(String::from).collect();
    assert!(names.iter().any(|name| name == "Type"), "{error}");
    names
}

impl Tally {
    pub(crate) fn note(&mut self, operation: &Operation, is_applied: bool) {
        let count = self.0.entry(name_of(operation)).or_default();
        count.drawn += 1;
        count.applied += u32::from(is_applied);
    }

    pub(crate) fn add(&mut self, other: Self) {
        for (name, count) in other.0 {
            let sum = self.0.entry(name).or_default();
            sum.drawn += count.drawn;
            sum.applied += count.applied;
        }
    }

    pub(crate) fn always_refused(&self) -> Vec<&str> {
        let refused = self.0.iter().filter(|(_, count)| count.drawn >= ENOUGH_DRAWS && count.applied == 0);
        refused.map(|(name, _)| &**name).collect()
    }

    /// Of all operations that exist.
    pub(crate) fn never_applied(&self) -> Vec<String> {
        all_names().into_iter().filter(|name| self.0.get(name).is_none_or(|count| count.applied == 0)).collect()
    }
}
