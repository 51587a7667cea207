//! One definition gives an operation its Rust constructor and its script form.
//!
//! Fields are private and optional ones are set by methods, so that an operation can gain options without breaking
//! a program.

/// What a constructor takes for a field.
macro_rules! argument {
    (Position) => { impl Into<Position> };
    (Text) => { &str };
    (Bytes) => { &[u8] };
    ($other:ident) => { $other };
}

/// The field that an argument becomes.
macro_rules! field {
    (Text, $argument:ident) => {
        lychgate_core::owned_text($argument)
    };
    ($other:ident, $argument:ident) => {
        $argument.into()
    };
}

/// Gives a type the TypeScript type of another.
#[cfg(feature = "typescript")]
macro_rules! typescript_like {
    ($type:ty, $twin:ty) => {
        impl ts_rs::TS for $type {
            type WithoutGenerics = Self;
            type OptionInnerType = Self;

            typescript_like!($twin: name inline inline_flattened decl decl_concrete);

            fn docs() -> Option<String> {
                <$twin>::docs()
            }

            fn visit_dependencies(visitor: &mut impl ts_rs::TypeVisitor) {
                <$twin>::visit_dependencies(visitor);
            }

            fn output_path() -> Option<std::path::PathBuf> {
                <$twin>::output_path()
            }
        }
    };
    ($twin:ty: $($method:ident)*) => {
        $(fn $method() -> String {
            <$twin>::$method()
        })*
    };
}

macro_rules! operations {
    ($(
        $(#[$doc:meta])*
        $name:ident($($field:ident: $type:ident),*) $({
            $($(#[doc = $option_doc:literal])* $(#[serde($($serde:tt)*)])? $option:ident: $option_type:ident,)*
        })?;
    )*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
            #[serde(rename_all = "camelCase", deny_unknown_fields)]
            pub struct $name {
                $(pub(crate) $field: $type,)*
                $($(
                    #[serde(skip_serializing_if = "Option::is_none" $(, $($serde)*)?)]
                    pub(crate) $option: Option<$option_type>,
                )*)?
            }

            // The TypeScript type is that of a twin with plain strings.
            #[cfg(feature = "typescript")]
            #[allow(dead_code, reason = "the twin is only described, and not every operation has text")]
            const _: () = {
                type Text = String;

                $(#[$doc])*
                #[derive(ts_rs::TS)]
                #[ts(rename_all = "camelCase")]
                struct $name {
                    $($field: $type,)*
                    $($($(#[doc = $option_doc])* #[ts(optional)] $option: Option<$option_type>,)*)?
                }

                typescript_like!(self::$name, $name);
            };

            impl $name {
                /// The operation with none of its options.
                #[inline]
                pub fn new($($field: argument!($type)),*) -> Self {
                    Self { $($field: field!($type, $field),)* $($($option: None,)*)? }
                }

                $($(
                    $(#[doc = $option_doc])*
                    #[must_use]
                    pub fn $option(self, $option: argument!($option_type)) -> Self {
                        Self { $option: Some($option.into()), ..self }
                    }
                )*)?
            }
        )*
    };
}

/// Gathers the operations in [`Operation`](super::Operation), each with its kind of change.
macro_rules! any_of {
    ($($name:ident is $kind:ident,)*) => {
        $(
            impl From<$name> for Operation {
                #[inline]
                fn from(operation: $name) -> Self {
                    Self(Any::$name(operation))
                }
            }
        )*

        #[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[serde(tag = "optype")]
        pub(crate) enum Any {
            $($name($name),)*
        }

        /// The names of all operations, as scripts spell them.
        pub(crate) const NAMES: &[&str] = &[$(stringify!($name)),*];

        impl Any {
            #[inline]
            fn kind(&self) -> ChangeKind {
                match self {
                    $(Self::$name(_) => ChangeKind::$kind,)*
                }
            }
        }
    };
}
