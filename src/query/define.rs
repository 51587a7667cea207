//! One row of the table gives a query its JSON form, its answer and its TypeScript types.

/// Each row is a query's name, its fields, the type of its answer and the expression that works the answer out. The
/// rows under `document` see a [`Document`](crate::view::Document), and those under `editor` an editor.
macro_rules! queries {
    (
        $document:ident { $($name:ident { $($(#[$option:meta])* $field:ident: $type:ty),* } -> $answer:ty = $work:expr;)* }
        $editor:ident { $($own:ident { $($(#[$own_option:meta])* $own_field:ident: $own_type:ty),* } -> $own_answer:ty = $own_work:expr;)* }
    ) => {
        #[derive(Clone, Debug, serde::Deserialize)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[serde(tag = "view", rename_all = "camelCase", rename_all_fields = "camelCase", deny_unknown_fields)]
        pub(crate) enum Any {
            $($name { $($(#[$option])* $field: $type),* },)*
            $($own { $($(#[$own_option])* $own_field: $own_type),* },)*
        }

        #[derive(Debug, serde::Serialize)]
        #[serde(untagged)]
        pub(super) enum AnyAnswer<'a> {
            $($name($answer),)*
            $($own($own_answer),)*
        }

        /// The type of each query's answer, by the query's name.
        #[cfg(feature = "typescript")]
        #[derive(ts_rs::TS)]
        #[ts(rename_all = "camelCase")]
        #[allow(dead_code, non_snake_case, reason = "it is only described, and its fields are named as the queries are")]
        pub struct Answers<'a> {
            $($name: $answer,)*
            $($own: $own_answer,)*
        }

        impl Any {
            pub(super) fn answer<'a>(
                &self,
                $document: Document<'a>,
                editor: Option<&'a Editor>,
            ) -> Result<AnyAnswer<'a>, Error> {
                Ok(match self.clone() {
                    $(Self::$name { $($field),* } => AnyAnswer::$name($work),)*
                    $(Self::$own { $($own_field),* } => {
                        let $editor = editor.ok_or(Error::NeedsEditor)?;
                        AnyAnswer::$own($own_work)
                    })*
                })
            }
        }
    };
}
