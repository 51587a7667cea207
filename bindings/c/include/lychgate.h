// Lychgate: real-time collaboration and undo on OpenDocument text. See docs/c.md.
//
// Generated from bindings/c/src by `bindings/c/test --write-header`.
//
// - Arguments are only borrowed, for the length of the call.
// - Results are written through the last pointers, and are zero after a failure. You own each handle and buffer that
//   you get, and give it back with its `_free` function.
// - No pointer may be null, unless its function says so.
// - A handle may move between threads, but only one may use it at a time.

#ifndef LYCHGATE_H
#define LYCHGATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// How a call ended. After a failure, `lychgate_error_code` and `lychgate_error_message` say more.
typedef enum LychgateStatus {
  // It did what it says.
  LYCHGATE_STATUS_OK = 0,
  // A pointer is null that may not be. Nothing has changed.
  LYCHGATE_STATUS_NULL_ARGUMENT = 1,
  // Text is not UTF-8, or JSON is not of the expected form. Nothing has changed.
  LYCHGATE_STATUS_INVALID_ARGUMENT = 2,
  // The engine refused, for the reason that its error code names.
  LYCHGATE_STATUS_REFUSED = 3,
  // A fault in Lychgate. The handle gives this from now on, and can only be freed.
  LYCHGATE_STATUS_PANIC = 4,
} LychgateStatus;

// One member's replica of a document, with their undo stack.
typedef struct LychgateEditor LychgateEditor;

// A document at one revision. It can be read and saved, and nothing changes it.
typedef struct LychgatePast LychgatePast;

// Puts the changes of one document's members in order.
typedef struct LychgateSequencer LychgateSequencer;

// Bytes that you lend. `data` may be null if `len` is 0.
typedef struct LychgateBytes {
  const uint8_t *data;
  size_t len;
} LychgateBytes;

// UTF-8 that ends with a NUL.
typedef const char *LychgateText;

// Bytes that you own until `lychgate_buffer_free`. Change neither field.
//
// A NUL follows the `len` bytes, so text and JSON are C strings. Where there is nothing to give, `data` is null.
typedef struct LychgateBuffer {
  uint8_t *data;
  size_t len;
} LychgateBuffer;

// Names a change: its author, and how many changes they had made before it.
typedef struct LychgateChange {
  uint32_t author;
  uint32_t serial;
} LychgateChange;

// Judges a change, given as JSON with `id`, `kind` and `reverts`. Returns null to allow it, or else the reason, which
// is copied at once. It must not throw, and must not use the sequencer.
typedef LychgateText (*LychgateVeto)(void *context, const char *proposal);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The stable name of this thread's last failure, such as `tooOld`. It is yours to read until the next failure.
const char *lychgate_error_code(void);

// The cause of this thread's last failure, for people. It is yours to read until the next failure.
const char *lychgate_error_message(void);

// Starts an empty document with the usual styles. Each editor of a session needs a `member` id of its own.
enum LychgateStatus lychgate_editor_new(uint32_t member, struct LychgateEditor **editor);

// Opens the bytes of an `.odt`, `.ott` or `.fodt` file.
enum LychgateStatus lychgate_editor_open(struct LychgateBytes file, uint32_t member, struct LychgateEditor **editor);

// Starts a document from the content of an `office:text`.
enum LychgateStatus lychgate_editor_from_xml(LychgateText xml, uint32_t member, struct LychgateEditor **editor);

// Frees an editor. It may be null.
void lychgate_editor_free(struct LychgateEditor *editor);

// Who this is.
enum LychgateStatus lychgate_editor_member(const struct LychgateEditor *editor, uint32_t *member);

// The document as a file. `format` is `odt`, `ott` or `fodt`.
enum LychgateStatus lychgate_editor_save(const struct LychgateEditor *editor,
                                         LychgateText format,
                                         struct LychgateBuffer *file);

// The bytes of a picture or another part, by the path that the document refers to it with; nothing if there is none.
enum LychgateStatus lychgate_editor_part(const struct LychgateEditor *editor,
                                         LychgateText path,
                                         struct LychgateBuffer *bytes);

// Applies an operation, given as the JSON of a script's step, as one change and one undo step. `change` may be null.
enum LychgateStatus lychgate_editor_apply(struct LychgateEditor *editor,
                                          LychgateText operation,
                                          struct LychgateChange *change);

// Applies what was typed at `milliseconds` on any clock. It joins the typing just before it in one undo step. `change`
// may be null.
enum LychgateStatus lychgate_editor_apply_typed(struct LychgateEditor *editor,
                                                LychgateText operation,
                                                uint64_t milliseconds,
                                                struct LychgateChange *change);

// Applies an operation and keeps it off the undo stack. `change` may be null.
enum LychgateStatus lychgate_editor_apply_without_undo(struct LychgateEditor *editor,
                                                       LychgateText operation,
                                                       struct LychgateChange *change);

// The primitives that an operation would be lowered to, as lines for people. Nothing changes.
enum LychgateStatus lychgate_editor_lower(struct LychgateEditor *editor,
                                          LychgateText operation,
                                          struct LychgateBuffer *json);

// Has every edit, undo and revert refused, or allowed again.
enum LychgateStatus lychgate_editor_set_read_only(struct LychgateEditor *editor, bool is_read_only);

// Whether edits are refused.
enum LychgateStatus lychgate_editor_is_read_only(const struct LychgateEditor *editor, bool *is_read_only);

// Starts or stops collecting an update for every change. It is off at first.
enum LychgateStatus lychgate_editor_watch(struct LychgateEditor *editor, bool is_on);

// The oldest update that has not been taken yet, with its events; nothing if there is none.
enum LychgateStatus lychgate_editor_poll_update(struct LychgateEditor *editor, struct LychgateBuffer *json);

// A selection as an ODF fragment, for the `odf` of a paste.
enum LychgateStatus lychgate_editor_copy(const struct LychgateEditor *editor,
                                         uint32_t position,
                                         int32_t length,
                                         struct LychgateBuffer *fragment);

// A selection as HTML.
enum LychgateStatus lychgate_editor_copy_html(const struct LychgateEditor *editor,
                                              uint32_t position,
                                              int32_t length,
                                              struct LychgateBuffer *html);

// A selection as plain text.
enum LychgateStatus lychgate_editor_copy_text(const struct LychgateEditor *editor,
                                              uint32_t position,
                                              int32_t length,
                                              struct LychgateBuffer *text);

// Applies a `Paste`, given as JSON without `optype`, and tells what it left out: `{"pictures":[],"notes":0}`.
enum LychgateStatus lychgate_editor_paste(struct LychgateEditor *editor,
                                          LychgateText paste,
                                          struct LychgateBuffer *json);

// What such a paste would leave out. Nothing changes.
enum LychgateStatus lychgate_editor_paste_omissions(const struct LychgateEditor *editor,
                                                    LychgateText paste,
                                                    struct LychgateBuffer *json);

// Sets this member's selection, which the others see.
enum LychgateStatus lychgate_editor_select(struct LychgateEditor *editor, uint32_t position, int32_t length);

// Takes this member's cursor away.
enum LychgateStatus lychgate_editor_deselect(struct LychgateEditor *editor);

// A member's selection, or `null`.
enum LychgateStatus lychgate_editor_selection(const struct LychgateEditor *editor,
                                              uint32_t member,
                                              struct LychgateBuffer *json);

// All selections, each as `[member, selection]`.
enum LychgateStatus lychgate_editor_selections(const struct LychgateEditor *editor, struct LychgateBuffer *json);

// What a selection has in common, for a toolbar.
enum LychgateStatus lychgate_editor_selection_format(const struct LychgateEditor *editor,
                                                     uint32_t position,
                                                     int32_t length,
                                                     struct LychgateBuffer *json);

// Starts to follow a position through all edits.
enum LychgateStatus lychgate_editor_mark(struct LychgateEditor *editor, uint32_t position, uint64_t *marker);

// Where a marker is now, or -1 if there is no such marker.
enum LychgateStatus lychgate_editor_marked_position(const struct LychgateEditor *editor,
                                                    uint64_t marker,
                                                    int64_t *position);

// Stops following a position.
enum LychgateStatus lychgate_editor_unmark(struct LychgateEditor *editor, uint64_t marker);

// Tells the others who this member is, such as `{"name":"Ann","color":"#0a6"}`. The JSON `null` takes that back.
enum LychgateStatus lychgate_editor_set_presence(struct LychgateEditor *editor, LychgateText presence);

// What a member says of themselves, or `null`.
enum LychgateStatus lychgate_editor_presence(const struct LychgateEditor *editor,
                                             uint32_t member,
                                             struct LychgateBuffer *json);

// All presences, each as `[member, presence]`.
enum LychgateStatus lychgate_editor_presences(const struct LychgateEditor *editor, struct LychgateBuffer *json);

// Takes back this member's last step that still shows. Others' changes stay. `had_step` may be null.
enum LychgateStatus lychgate_editor_undo(struct LychgateEditor *editor, bool *had_step);

// Brings back what an undo took. `had_step` may be null.
enum LychgateStatus lychgate_editor_redo(struct LychgateEditor *editor, bool *had_step);

// Takes back exactly one step, even one with no visible effect left. `had_step` may be null.
enum LychgateStatus lychgate_editor_undo_one(struct LychgateEditor *editor, bool *had_step);

// Brings back exactly one step. `had_step` may be null.
enum LychgateStatus lychgate_editor_redo_one(struct LychgateEditor *editor, bool *had_step);

// How many steps can be undone.
enum LychgateStatus lychgate_editor_undo_depth(const struct LychgateEditor *editor, size_t *steps);

// How many steps can be redone.
enum LychgateStatus lychgate_editor_redo_depth(const struct LychgateEditor *editor, size_t *steps);

// All edits until the matching `lychgate_editor_end_group` are one undo step. Groups nest.
enum LychgateStatus lychgate_editor_begin_group(struct LychgateEditor *editor);

// Ends a group.
enum LychgateStatus lychgate_editor_end_group(struct LychgateEditor *editor);

// Keeps only the newest `steps` undoable. A negative number keeps all, as at first.
enum LychgateStatus lychgate_editor_set_undo_limit(struct LychgateEditor *editor, int32_t steps);

// Typing with shorter pauses than this is one undo step. It is 500 at first.
enum LychgateStatus lychgate_editor_set_typing_pause(struct LychgateEditor *editor, uint64_t milliseconds);

// Every member's changes that can still be reverted, in the order of history.
enum LychgateStatus lychgate_editor_changes(const struct LychgateEditor *editor, struct LychgateBuffer *json);

// Takes back any member's change and leaves the later ones in place. That is a change too; `revert` may be null.
enum LychgateStatus lychgate_editor_revert(struct LychgateEditor *editor,
                                           struct LychgateChange change,
                                           struct LychgateChange *revert);

// What has been removed and can still come back.
enum LychgateStatus lychgate_editor_graveyard(const struct LychgateEditor *editor, struct LychgateBuffer *json);

// Who wrote each range between two positions, as far back as history reaches.
enum LychgateStatus lychgate_editor_authors(const struct LychgateEditor *editor,
                                            uint32_t start,
                                            uint32_t end,
                                            struct LychgateBuffer *json);

// Makes every edit of the text from now on a suggestion by `author`. `date` is such as `2025-03-01T09:30:00Z`, or null.
enum LychgateStatus lychgate_editor_start_suggesting(struct LychgateEditor *editor,
                                                     LychgateText author,
                                                     LychgateText date);

// Makes edits direct again.
enum LychgateStatus lychgate_editor_stop_suggesting(struct LychgateEditor *editor);

// Joins a running session from the sequencer's snapshot.
enum LychgateStatus lychgate_editor_join(struct LychgateBytes snapshot,
                                         uint32_t member,
                                         struct LychgateEditor **editor);

// The next message for the sequencer. Call it until it gives nothing, after every edit and every message received.
enum LychgateStatus lychgate_editor_poll_message(struct LychgateEditor *editor, struct LychgateBuffer *message);

// Takes a message from the sequencer.
enum LychgateStatus lychgate_editor_receive(struct LychgateEditor *editor, struct LychgateBytes message);

// Starts the exchange afresh. Call it on every new connection, and when an acknowledgement is overdue.
enum LychgateStatus lychgate_editor_reconnect(struct LychgateEditor *editor);

// Whether the sequencer has stored all of this member's changes.
enum LychgateStatus lychgate_editor_is_acknowledged(const struct LychgateEditor *editor, bool *is_acknowledged);

// This member's changes that are not known to have arrived, the oldest first.
enum LychgateStatus lychgate_editor_undelivered(const struct LychgateEditor *editor, struct LychgateBuffer *json);

// The newest revision that has arrived.
enum LychgateStatus lychgate_editor_revision(const struct LychgateEditor *editor, uint32_t *revision);

// A hash of the history, as text. Replicas with the same revisions and no unacknowledged change have the same one.
enum LychgateStatus lychgate_editor_digest(const struct LychgateEditor *editor, struct LychgateBuffer *text);

// A hash of all that is in sight, as text. It takes one pass over the document.
enum LychgateStatus lychgate_editor_content_digest(const struct LychgateEditor *editor, struct LychgateBuffer *text);

// All of this editor, with its unsent changes and its undo stack.
enum LychgateStatus lychgate_editor_snapshot(const struct LychgateEditor *editor, struct LychgateBuffer *snapshot);

// The editor that `lychgate_editor_snapshot` saved.
enum LychgateStatus lychgate_editor_restore(struct LychgateBytes snapshot, struct LychgateEditor **editor);

// Gives a snapshot, and starts an empty journal of all that happens after it.
enum LychgateStatus lychgate_editor_start_journal(struct LychgateEditor *editor, struct LychgateBuffer *snapshot);

// The bytes to append to the journal, or nothing. Call it after every edit and every message received.
enum LychgateStatus lychgate_editor_poll_journal(struct LychgateEditor *editor, struct LychgateBuffer *bytes);

// The editor at the end of a journal, or of any prefix of it. Cut the journal to `sound_len` before appending.
enum LychgateStatus lychgate_editor_recover(struct LychgateBytes snapshot,
                                            struct LychgateBytes journal,
                                            struct LychgateEditor **editor,
                                            size_t *sound_len);

// Opens a revision from a sequencer's snapshot that is no newer, and the log between the two.
enum LychgateStatus lychgate_past_open(struct LychgateBytes snapshot,
                                       struct LychgateBytes log,
                                       uint32_t revision,
                                       struct LychgatePast **past);

// Opens `revision` so that all which happened after `since` is a suggestion. `signatures` is JSON that names the
// members, such as `[{"member":1,"name":"Ann"}]`. Each may have a `date`, and a revision `from` which it holds.
enum LychgateStatus lychgate_past_difference(struct LychgateBytes snapshot,
                                             struct LychgateBytes log,
                                             uint32_t since,
                                             uint32_t revision,
                                             LychgateText signatures,
                                             struct LychgatePast **past);

// Frees a past revision. It may be null.
void lychgate_past_free(struct LychgatePast *past);

// As `lychgate_editor_view`.
enum LychgateStatus lychgate_past_view(const struct LychgatePast *past,
                                       LychgateText query,
                                       struct LychgateBuffer *json);

// The document as a file. `format` is `odt`, `ott` or `fodt`.
enum LychgateStatus lychgate_past_save(const struct LychgatePast *past,
                                       LychgateText format,
                                       struct LychgateBuffer *file);

// As `lychgate_editor_part`.
enum LychgateStatus lychgate_past_part(const struct LychgatePast *past,
                                       LychgateText path,
                                       struct LychgateBuffer *bytes);

// The oldest and the newest revision that can be opened from a sequencer's snapshot and a log.
enum LychgateStatus lychgate_revisions_kept(struct LychgateBytes snapshot,
                                            struct LychgateBytes log,
                                            uint32_t *oldest,
                                            uint32_t *newest);

// Who made those revisions: a JSON list with `author`, `first`, `last`, `changes` and `kinds` for each turn.
enum LychgateStatus lychgate_revisions_turns(struct LychgateBytes snapshot,
                                             struct LychgateBytes log,
                                             struct LychgateBuffer *json);

// Makes the document that of a past revision, in one change and one undo step. `change` may be null.
enum LychgateStatus lychgate_editor_restore_revision(struct LychgateEditor *editor,
                                                     const struct LychgatePast *past,
                                                     struct LychgateChange *change);

// Starts a session on the document of `lychgate_editor_new`. See `lychgate_sequencer_open` for `identity`.
enum LychgateStatus lychgate_sequencer_new(struct LychgateBytes identity, struct LychgateSequencer **sequencer);

// Starts a session on a file. With an empty `identity`, members can open the same bytes. With one that no other
// session has, such as random bytes, they must join from a snapshot, and editors of other sessions are refused.
enum LychgateStatus lychgate_sequencer_open(struct LychgateBytes file,
                                            struct LychgateBytes identity,
                                            struct LychgateSequencer **sequencer);

// Starts a session on the content of an `office:text`. See `lychgate_sequencer_open` for `identity`.
enum LychgateStatus lychgate_sequencer_from_xml(LychgateText xml,
                                                struct LychgateBytes identity,
                                                struct LychgateSequencer **sequencer);

// Carries on from a snapshot and the stored log. Cut the log to `sound_len` before appending.
enum LychgateStatus lychgate_sequencer_restore(struct LychgateBytes snapshot,
                                               struct LychgateBytes log,
                                               struct LychgateSequencer **sequencer,
                                               size_t *sound_len);

// Frees a sequencer. It may be null.
void lychgate_sequencer_free(struct LychgateSequencer *sequencer);

// The present state, for late joiners and for restoring. All must be confirmed as stored.
enum LychgateStatus lychgate_sequencer_snapshot(const struct LychgateSequencer *sequencer,
                                                struct LychgateBuffer *snapshot);

// The document as a file. `format` is `odt`, `ott` or `fodt`.
enum LychgateStatus lychgate_sequencer_save(const struct LychgateSequencer *sequencer,
                                            LychgateText format,
                                            struct LychgateBuffer *file);

// Takes a message from a member whom the host has authenticated.
enum LychgateStatus lychgate_sequencer_receive(struct LychgateSequencer *sequencer,
                                               uint32_t sender,
                                               struct LychgateBytes message);

// Takes a message from a member who may only read. A change of theirs is refused, and ends their session.
enum LychgateStatus lychgate_sequencer_receive_read_only(struct LychgateSequencer *sequencer,
                                                         uint32_t sender,
                                                         struct LychgateBytes message);

// Takes a message, and puts each new change to `veto` first. `context` is passed on to it, and may be null.
enum LychgateStatus lychgate_sequencer_receive_with_veto(struct LychgateSequencer *sequencer,
                                                         uint32_t sender,
                                                         struct LychgateBytes message,
                                                         LychgateVeto veto,
                                                         void *context);

// The new records to append to the log, and the last revision among them; nothing if there are none.
enum LychgateStatus lychgate_sequencer_poll_log(struct LychgateSequencer *sequencer,
                                                struct LychgateBuffer *records,
                                                uint32_t *revision);

// All up to `revision` is stored safely, and may be acknowledged and passed on.
enum LychgateStatus lychgate_sequencer_confirm_stored(struct LychgateSequencer *sequencer, uint32_t revision);

// The next message for a member. Call it until it gives nothing.
enum LychgateStatus lychgate_sequencer_poll_message(struct LychgateSequencer *sequencer,
                                                    uint32_t member,
                                                    struct LychgateBuffer *message);

// The ids of the connected members.
enum LychgateStatus lychgate_sequencer_members(const struct LychgateSequencer *sequencer, struct LychgateBuffer *json);

// Forgets a member's connection, cursor and presence. They can come back at any time.
enum LychgateStatus lychgate_sequencer_disconnect(struct LychgateSequencer *sequencer, uint32_t member);

// The newest revision, stored or not.
enum LychgateStatus lychgate_sequencer_revision(const struct LychgateSequencer *sequencer, uint32_t *revision);

// The oldest revision from which a member is sure to catch up without a recall.
enum LychgateStatus lychgate_sequencer_oldest_revision(const struct LychgateSequencer *sequencer, uint32_t *revision);

// Keeps at least the last `revisions` undoable, and trims older ones. A negative number keeps all, as at first.
enum LychgateStatus lychgate_sequencer_set_retention(struct LychgateSequencer *sequencer, int32_t revisions);

// Trims now: all changes up to the revision `horizon` become final.
enum LychgateStatus lychgate_sequencer_trim(struct LychgateSequencer *sequencer, uint32_t horizon);

// Says that the host keeps old log records, and answers `lychgate_sequencer_poll_recall`.
enum LychgateStatus lychgate_sequencer_set_recall(struct LychgateSequencer *sequencer, bool is_on);

// `[member, revision]` for a member who needs the log records after that revision; nothing if there is none.
enum LychgateStatus lychgate_sequencer_poll_recall(struct LychgateSequencer *sequencer, struct LychgateBuffer *json);

// Takes a run of whole records for a member, among them the one after the revision that was asked for.
enum LychgateStatus lychgate_sequencer_recall(struct LychgateSequencer *sequencer,
                                              uint32_t member,
                                              struct LychgateBytes records);

// A hash of the history, as text. Replicas with the same revisions and no unacknowledged change have the same one.
enum LychgateStatus lychgate_sequencer_digest(const struct LychgateSequencer *sequencer, struct LychgateBuffer *text);

// A hash of all that is in sight, as text. It takes one pass over the document.
enum LychgateStatus lychgate_sequencer_content_digest(const struct LychgateSequencer *sequencer,
                                                      struct LychgateBuffer *text);

// Frees a buffer's bytes and leaves it empty. It may be empty already, or null.
void lychgate_buffer_free(struct LychgateBuffer *buffer);

// The library's version, such as `0.1.0`. The text is never freed.
const char *lychgate_version(void);

// Answers a query such as `{"view":"text"}` with JSON. docs/queries.md lists the queries.
enum LychgateStatus lychgate_editor_view(const struct LychgateEditor *editor,
                                         LychgateText query,
                                         struct LychgateBuffer *json);

// As `lychgate_editor_view`, for the document at the newest revision.
enum LychgateStatus lychgate_sequencer_view(const struct LychgateSequencer *sequencer,
                                            LychgateText query,
                                            struct LychgateBuffer *json);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LYCHGATE_H */
