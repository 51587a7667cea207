//! Which function lowers which operation.

use lychgate_ops::Transaction;

use super::anchored::{bookmarks, comments, images, notes};
use super::fields::{captions, contents, pages, references, sections, values};
use super::format::{direct, headings, styles};
use super::lists::{moving, numbering, structure, styling, toolbar};
use super::paste::convert;
use super::review::tracked;
use super::tables::{cells, line_removal, lines, making, widths};
use super::text::{insertion, paragraphs, removal, replacing, typing};
use super::{Lowered, Outcome, keys, oasis, paste};
use crate::edit::operations::{Any, Batch, Operation};
use crate::model::EditError;
use crate::model::protection::{Locks, SchemaAndLocks, lock_around};

#[inline]
pub(super) fn dispatch(transaction: &mut Transaction<'_>, operation: &Operation) -> Lowered<Outcome> {
    enforce_locks(transaction, operation);
    macro_rules! by {
        ($($name:ident => $lower:path,)*) => {
            match &operation.0 {
                $(Any::$name(operation) => $lower(transaction, operation).map(Outcome::from),)*
            }
        };
    }
    by! {
        Type => typing::type_text,
        InsertText => insertion::insert,
        RemoveText => removal::remove_text,
        ReplaceText => typing::replace,
        SplitParagraph => paragraphs::split,
        MergeParagraph => paragraphs::merge,
        MoveBlocks => paragraphs::move_blocks,
        Enter => keys::enter,
        EnterInItem => keys::enter_in_item,
        Backspace => keys::backspace,
        Delete => keys::delete,
        SetParagraphStyle => headings::set_paragraph_style,
        ApplyDirectStyling => direct::apply_direct_styling,
        SetHeading => headings::set_heading,
        SetCharacterStyle => direct::set_character_style,
        ClearFormatting => direct::clear,
        SetLink => direct::set_link,
        ClearLink => direct::clear_link,
        AddStyle => styles::add,
        UpdateStyle => styles::update,
        RemoveStyle => styles::remove,
        AddList => structure::add,
        RemoveList => structure::remove,
        SplitList => structure::split,
        MergeList => structure::merge,
        SetListProperties => structure::set_properties,
        PromoteListItems => structure::promote,
        DemoteListItems => structure::demote,
        MakeList => toolbar::make,
        UnmakeList => toolbar::unmake,
        Indent => toolbar::indent,
        Outdent => toolbar::outdent,
        SetListHeader => numbering::set_header,
        RestartNumbering => numbering::restart,
        ContinueNumbering => numbering::continue_list,
        SetListLevel => styling::set_level,
        SetItemStyle => styling::set_item_style,
        MoveListItems => moving::move_items,
        InsertTable => making::insert_table,
        InsertRow => lines::insert_row,
        InsertColumn => lines::insert_column,
        RemoveRow => line_removal::remove_row,
        RemoveColumn => line_removal::remove_column,
        MergeCells => cells::merge,
        SplitCell => cells::split,
        SetCellProperties => cells::set_properties,
        SetColumnWidth => widths::set_column_width,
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
        InsertCaption => captions::insert,
        InsertReference => references::insert,
        InsertField => values::insert,
        SetUserField => values::set_user_field,
        InsertTableOfContents => contents::insert,
        UpdateTableOfContents => contents::update,
        InsertSection => sections::insert,
        UpdateSection => sections::update,
        InsertPageBreak => pages::insert_break,
        RemovePageBreak => pages::remove_break,
        SetTabStops => pages::set_tab_stops,
        Paste => paste::paste,
        AutoConvert => convert::auto_convert,
        ReplaceAll => replacing::replace_all,
        Batch => refuse_inner_batch,
        Add => oasis::add,
        Del => oasis::del,
        AcceptAllChanges => tracked::accept_all,
        RejectAllChanges => tracked::reject_all,
        CommentOnChange => tracked::comment,
        AcceptChange => tracked::accept,
        RejectChange => tracked::reject,
    }
}

/// Has the steps to come refused if they touch what is protected.
#[inline]
fn enforce_locks(transaction: &mut Transaction<'_>, operation: &Operation) {
    let caret = match &operation.0 {
        Any::Type(typing) if typing.length.is_none_or(|length| length == 0) => &typing.position,
        Any::InsertText(insertion) => &insertion.position,
        _ if operation.is_keystroke() => return transaction.enforce(&Locks),
        _ => return transaction.enforce(&SchemaAndLocks),
    };
    // Asking a schema copies the step, which is too slow for typing. That stays in its paragraph, so this is enough.
    let tree = transaction.tree();
    let paragraph = caret.step(tree).ok().and_then(|step| tree.caret(step).ok()).map(|caret| caret.parent);
    if paragraph.is_none_or(|paragraph| lock_around(paragraph).is_some()) {
        transaction.enforce(&Locks);
    }
}

/// The lowerer takes a batch apart, so one that gets here lies in another.
fn refuse_inner_batch(_: &mut Transaction<'_>, _: &Batch) -> Lowered {
    Err(EditError::InvalidValue("a batch cannot hold a batch".into()))
}
