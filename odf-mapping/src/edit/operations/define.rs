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
