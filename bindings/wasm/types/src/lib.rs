//! The TypeScript types of all that crosses the boundary as JSON, and of all that those types name.
//!
//! The build runs this as WebAssembly, so that the engine is compiled only once.

use std::collections::BTreeMap;

use ts_rs::{TS, TypeVisitor};
use wasm_bindgen::prelude::wasm_bindgen;

#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Only types with a name of their own have a path.
        if T::output_path().is_none() {
            return;
        }
        let declaration = format!("{}export {}", T::docs().unwrap_or_default(), T::decl());
        match self.0.insert(T::ident(), declaration.clone()) {
            None => T::visit_dependencies(self),
            Some(other) => assert_eq!(other, declaration, "two types have one name"),
        }
    }
}

macro_rules! declare {
    ($($type:ty),* $(,)?) => {{
        let mut declarations = Declarations::default();
        $(declarations.visit::<$type>();)*
        declarations.0
    }};
}

#[wasm_bindgen]
pub fn declarations() -> String {
    use lychgate::{events, operations, query};
    let declarations =
        declare![operations::Operation, query::Query, query::Answers<'static>, events::Update, lychgate::Proposal];
    let header = "// Generated from the Rust types by bindings/wasm/types.".to_owned();
    declarations.values().fold(header, |all, declaration| format!("{all}\n\n{declaration}"))
}
