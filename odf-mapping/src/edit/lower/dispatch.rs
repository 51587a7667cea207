//! Which function lowers which operation.

use lychgate_ops::Transaction;

use super::{
    Lowered, Outcome, convert, format, images, keys, list_commands, lists, numbering, oasis, paragraphs, paste,
    removal, styles, tables, text,
};
use crate::edit::operations::{Any, Operation};

#[inline]
pub(super) fn dispatch(transaction: &mut Transaction<'_>, operation: &Operation) -> Lowered<Outcome> {
    macro_rules! by {
        ($($name:ident => $lower:path,)*) => {
            match &operation.0 {
                $(Any::$name(operation) => $lower(transaction, operation).map(Outcome::from),)*
            }
        };
    }
    by! {
        Type => text::type_text,
        InsertText => text::insert,
        RemoveText => removal::remove_text,
        ReplaceText => text::replace,
        SplitParagraph => paragraphs::split,
        MergeParagraph => paragraphs::merge,
        MoveBlocks => paragraphs::move_blocks,
        Enter => keys::enter,
        EnterInItem => keys::enter_in_item,
        Backspace => keys::backspace,
        SetParagraphStyle => format::set_paragraph_style,
        ApplyDirectStyling => format::apply_direct_styling,
        SetLink => format::set_link,
        ClearLink => format::clear_link,
        AddStyle => styles::add,
        UpdateStyle => styles::update,
        RemoveStyle => styles::remove,
        AddList => lists::add,
        RemoveList => lists::remove,
        SplitList => lists::split,
        MergeList => lists::merge,
        SetListProperties => lists::set_properties,
        PromoteListItems => lists::promote,
        DemoteListItems => lists::demote,
        MakeList => list_commands::make,
        UnmakeList => list_commands::unmake,
        Indent => list_commands::indent,
        Outdent => list_commands::outdent,
        SetListHeader => numbering::set_header,
        RestartNumbering => numbering::restart,
        ContinueNumbering => numbering::continue_list,
        InsertTable => tables::insert_table,
        InsertRow => tables::insert_row,
        InsertColumn => tables::insert_column,
        RemoveRow => tables::remove_row,
        RemoveColumn => tables::remove_column,
        InsertImage => images::insert,
        RemoveImage => images::remove,
        Paste => paste::paste,
        AutoConvert => convert::auto_convert,
        Add => oasis::add,
        Del => oasis::del,
    }
}
