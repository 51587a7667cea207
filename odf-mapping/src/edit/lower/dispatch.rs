//! Which function lowers which operation.

use lychgate_ops::Transaction;

use super::{
    Lowered, Outcome, bookmarks, caret_formats, cells, comments, convert, format, headings, images, keys,
    list_commands, lists, notes, numbering, oasis, paragraphs, paste, removal, styles, table_removal, tables, text,
    tracked, whole,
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
        Delete => keys::delete,
        SetParagraphStyle => headings::set_paragraph_style,
        ApplyDirectStyling => format::apply_direct_styling,
        SetHeading => headings::set_heading,
        SetCharacterStyle => format::set_character_style,
        ClearFormatting => format::clear,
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
        SetListLevel => list_commands::set_level,
        SetItemStyle => list_commands::set_item_style,
        MoveListItems => list_commands::move_items,
        InsertTable => tables::insert_table,
        InsertRow => tables::insert_row,
        InsertColumn => tables::insert_column,
        RemoveRow => table_removal::remove_row,
        RemoveColumn => table_removal::remove_column,
        MergeCells => cells::merge,
        SplitCell => cells::split,
        SetCellProperties => cells::set_properties,
        SetColumnWidth => cells::set_column_width,
        InsertImage => images::insert,
        UpdateImage => images::update,
        RemoveImage => images::remove,
        AddComment => comments::add,
        ReplyToComment => comments::reply,
        EditComment => comments::edit,
        ResolveComment => comments::resolve,
        RemoveComment => comments::remove,
        InsertNote => notes::insert,
        UpdateNote => notes::update,
        RemoveNote => notes::remove,
        AddBookmark => bookmarks::add,
        RenameBookmark => bookmarks::rename,
        RemoveBookmark => bookmarks::remove,
        Paste => paste::paste,
        AutoConvert => convert::auto_convert,
        ReplaceAll => whole::replace_all,
        Batch => caret_formats::batch,
        Add => oasis::add,
        Del => oasis::del,
        AcceptChange => tracked::accept,
        RejectChange => tracked::reject,
    }
}
