// Uses every function of the header as a host would.

#include "check.h"

static const char *const TYPE_X = JSON({"optype":"Type","position":0,"text":"x"});
static const LychgateBytes NO_BYTES = {0};

static void malformed_arguments_change_nothing(void) {
  Session s = start();
  LychgateEditor *editor = s.ann;
  const LychgateBytes junk = {(const uint8_t *)"junk", 4};
  FAILS(lychgate_editor_apply(s.ann, NULL, NULL), NULL_ARGUMENT, "nullArgument");
  FAILS(lychgate_editor_receive(s.ann, (LychgateBytes){NULL, 1}), NULL_ARGUMENT, "nullArgument");
  FAILS(lychgate_editor_receive(s.ann, (LychgateBytes){junk.data, SIZE_MAX}), INVALID_ARGUMENT, "invalidArgument");
  const char *malformed[] = {"", "{", "\xff", JSON({"optype":"Fly"}), JSON({"optype":"Type","position":-1,"text":""})};
  for (size_t i = 0; i < sizeof malformed / sizeof *malformed; i++) {
    FAILS(lychgate_editor_apply(s.ann, malformed[i], NULL), INVALID_ARGUMENT, "invalidArgument");
    FAILS(lychgate_editor_view(s.ann, malformed[i], &out), INVALID_ARGUMENT, "invalidArgument");
    FAILS(lychgate_editor_save(s.ann, malformed[i], &out), INVALID_ARGUMENT, "invalidArgument");
  }
  FAILS(lychgate_editor_receive(s.ann, junk), REFUSED, "unreadable");
  FAILS(lychgate_editor_join(junk, 3, &editor), REFUSED, "unreadable");
  CHECK(!editor && lychgate_editor_select(s.ann, 9, 0) == LYCHGATE_STATUS_REFUSED && strchr(lychgate_error_message(), '9'));
  READS(s.ann, "ab");

  OK(lychgate_editor_apply(s.ann, TYPE_X, NULL));
  FAILS(lychgate_editor_poll_message(s.ann, NULL), NULL_ARGUMENT, "nullArgument");
  sync_all(&s);
  READS(s.bob, "xab");
  end(&s);
}

static void files_and_views(void) {
  LychgateEditor *empty, *editor;
  LychgateSequencer *sequencer;
  LychgateBuffer file;
  OK(lychgate_editor_new(1, &empty));
  OK(lychgate_editor_apply(empty, JSON({"optype":"Paste","position":0,"html":"<ol><li>a🌿b</ol><table><td>c"}), NULL));
  OK(lychgate_editor_save(empty, "odt", &file));
  OK(lychgate_editor_open(lend(file), 2, &editor));
  OK(lychgate_sequencer_open(lend(file), NO_BYTES, &sequencer));
  HAS(lychgate_sequencer_save(sequencer, "fodt", &out), "a🌿b");
  NOTHING(lychgate_editor_part(editor, "Pictures/none.png", &out));
  const char *views[][2] = {
      {JSON({"view":"stepCount"}), "8"},
      {JSON({"view":"xml"}), "<text:list"},
      {JSON({"view":"blocks"}), JSON("type":"table")},
      {JSON({"view":"labels"}), JSON("1.")},
      {JSON({"view":"styles"}), "Heading_20_1"},
      {JSON({"view":"paragraphAt","position":1}), JSON("listLevel":1)},
      {JSON({"view":"step","position":"/1/2"}), "1"},
      {JSON({"view":"path","position":1}), "/1/2"},
      {JSON({"view":"toUtf16","position":3}), JSON("offset":3)},
      {JSON({"view":"fromUtf16","position":0,"offset":3}), "3"},
      {JSON({"view":"pieces","start":1,"end":2}), JSON("text":"a")},
      {JSON({"view":"find","search":{"text":"B"}}), JSON({"start":3,"end":4})},
      {JSON({"view":"properties","family":"paragraph","styles":["Heading_20_1"]}), JSON("fo:font-weight":"bold")},
      {JSON({"view":"block","handle":4000000000}), "null"},
  };
  for (size_t i = 0; i < sizeof views / sizeof *views; i++) {
    HAS(lychgate_editor_view(editor, views[i][0], &out), views[i][1]);
    HAS(lychgate_sequencer_view(sequencer, views[i][0], &out), views[i][1]);
  }
  lychgate_buffer_free(&file), lychgate_buffer_free(&file);
  lychgate_editor_free(empty), lychgate_editor_free(editor), lychgate_sequencer_free(sequencer);
}

static void undo_and_history(void) {
  Session s = start();
  size_t depth;
  bool had_step;
  LychgateChange change, revert;
  OK(lychgate_editor_set_typing_pause(s.ann, 100));
  OK(lychgate_editor_apply_typed(s.ann, TYPE_X, 0, NULL));
  OK(lychgate_editor_apply_typed(s.ann, JSON({"optype":"Type","position":1,"text":"y"}), 50, NULL));
  OK(lychgate_editor_apply_typed(s.ann, JSON({"optype":"Type","position":2,"text":"z"}), 200, &change));
  OK(lychgate_editor_undo_depth(s.ann, &depth)), CHECK(depth == 2 && change.author == 1 && change.serial == 2);
  OK(lychgate_editor_undo(s.ann, NULL)), OK(lychgate_editor_undo_one(s.ann, NULL)), READS(s.ann, "ab");
  OK(lychgate_editor_undo(s.ann, &had_step)), OK(lychgate_editor_redo_depth(s.ann, &depth)), CHECK(!had_step && depth == 2);
  OK(lychgate_editor_redo(s.ann, NULL)), OK(lychgate_editor_redo_one(s.ann, &had_step)), CHECK(had_step);
  OK(lychgate_editor_set_undo_limit(s.ann, 1)), OK(lychgate_editor_undo_depth(s.ann, &depth)), CHECK(depth == 1);

  OK(lychgate_editor_apply_without_undo(s.bob, JSON({"optype":"RemoveText","position":1,"length":1}), &change));
  OK(lychgate_editor_begin_group(s.bob)), OK(lychgate_editor_end_group(s.bob));
  FAILS(lychgate_editor_end_group(s.bob), REFUSED, "noGroup");
  sync_all(&s);
  HAS(lychgate_editor_changes(s.ann, &out), JSON({"author":2,"serial":0}));
  HAS(lychgate_editor_authors(s.bob, 0, 3, &out), JSON("author":1));
  HAS(lychgate_editor_graveyard(s.ann, &out), JSON("b"));
  HAS(lychgate_editor_lower(s.ann, TYPE_X, &out), "Insert");
  OK(lychgate_editor_revert(s.ann, change, &revert)), CHECK(revert.author == 1), READS(s.ann, "xyzab");
  end(&s);
}

static void events_cursors_and_presence(void) {
  Session s = start();
  uint64_t marker;
  int64_t position;
  OK(lychgate_editor_select(s.bob, 1, 1)), OK(lychgate_editor_mark(s.bob, 2, &marker));
  OK(lychgate_editor_set_presence(s.bob, JSON({"name":"Bob"})));
  sync_all(&s);
  OK(lychgate_editor_watch(s.bob, true)), OK(lychgate_editor_apply(s.ann, TYPE_X, NULL));
  sync_all(&s);
  HAS(lychgate_editor_poll_update(s.bob, &out), JSON("origin":"remote"));
  NOTHING(lychgate_editor_poll_update(s.bob, &out));
  GIVES(lychgate_editor_selection(s.ann, 2, &out), JSON({"position":2,"length":1}));
  HAS(lychgate_editor_selection_format(s.ann, 0, 1, &out), "bold");
  HAS(lychgate_editor_presence(s.ann, 2, &out), JSON("name":"Bob"));
  OK(lychgate_editor_marked_position(s.bob, marker, &position)), CHECK(position == 3);
  OK(lychgate_editor_unmark(s.bob, marker));
  OK(lychgate_editor_marked_position(s.bob, marker, &position)), CHECK(position == -1);
  OK(lychgate_editor_deselect(s.bob)), GIVES(lychgate_editor_selections(s.bob, &out), "[]");
  OK(lychgate_sequencer_disconnect(s.sequencer, 2)), GIVES(lychgate_sequencer_members(s.sequencer, &out), "[1]");
  exchange(&s, s.ann);
  GIVES(lychgate_editor_presences(s.ann, &out), "[]");
  end(&s);
}

static void clipboard(void) {
  Session s = start();
  const char *paste = JSON({"position":2,"html":"c<img src='blob:x'>"});
  HAS(lychgate_editor_copy(s.ann, 0, 1, &out), "<text:p>a</text:p>");
  HAS(lychgate_editor_copy_html(s.ann, 0, 2, &out), ">ab</p>");
  GIVES(lychgate_editor_copy_text(s.ann, 0, 0, &out), "");
  GIVES(lychgate_editor_paste_omissions(s.ann, paste, &out), JSON({"pictures":["blob:x"],"notes":0}));
  HAS(lychgate_editor_paste(s.ann, paste, &out), "blob:x"), READS(s.ann, "abc");
  end(&s);
}

static LychgateText refuse_insertions(void *calls, const char *proposal) {
  ++*(int *)calls;
  return strstr(proposal, JSON("kind":"insertion")) ? "no typing" : NULL;
}

static void access_and_identity(void) {
  Session s = start();
  LychgateStatus status = LYCHGATE_STATUS_OK;
  int calls = 0;
  bool is_read_only;
  sync_all(&s);
  OK(lychgate_editor_apply(s.ann, JSON({"optype":"RemoveText","position":0,"length":1}), NULL));
  OK(lychgate_editor_apply(s.ann, TYPE_X, NULL)), OK(lychgate_editor_apply(s.bob, TYPE_X, NULL));
  for (; !status; lychgate_buffer_free(&out)) {
    OK(lychgate_editor_poll_message(s.ann, &out));
    status = lychgate_sequencer_receive_with_veto(s.sequencer, 1, lend(out), refuse_insertions, &calls);
  }
  FAILS(status, REFUSED, "vetoed"), CHECK(calls == 2 && strstr(lychgate_error_message(), "no typing"));
  FAILS(lychgate_sequencer_receive_with_veto(s.sequencer, 1, NO_BYTES, NULL, NULL), NULL_ARGUMENT, "nullArgument");
  for (status = LYCHGATE_STATUS_OK; !status; lychgate_buffer_free(&out)) {
    OK(lychgate_editor_poll_message(s.bob, &out));
    status = lychgate_sequencer_receive_read_only(s.sequencer, 2, lend(out));
  }
  FAILS(status, REFUSED, "readOnly");
  OK(lychgate_editor_set_read_only(s.bob, true)), OK(lychgate_editor_is_read_only(s.bob, &is_read_only));
  CHECK(is_read_only), FAILS(lychgate_editor_apply(s.bob, TYPE_X, NULL), REFUSED, "readOnly");
  end(&s);

  LychgateBuffer digests[2];
  for (int i = 0; i < 2; i++) {
    OK(lychgate_sequencer_new((LychgateBytes){(const uint8_t *)"ab" + i, 1}, &s.sequencer));
    OK(lychgate_sequencer_digest(s.sequencer, &digests[i]));
    lychgate_sequencer_free(s.sequencer);
  }
  CHECK(strcmp((char *)digests[0].data, (char *)digests[1].data));
  lychgate_buffer_free(&digests[0]), lychgate_buffer_free(&digests[1]);
}

static void crashes_lose_nothing(void) {
  Session s = start();
  LychgateBuffer first, snapshot, journal, digest;
  size_t sound_len;
  bool is_acknowledged;
  OK(lychgate_sequencer_snapshot(s.sequencer, &first)), OK(lychgate_editor_start_journal(s.ann, &snapshot));
  OK(lychgate_editor_apply(s.ann, TYPE_X, NULL)), OK(lychgate_editor_poll_journal(s.ann, &journal));
  lychgate_editor_free(s.ann);
  OK(lychgate_editor_recover(lend(snapshot), lend(journal), &s.ann, &sound_len)), CHECK(sound_len == journal.len);
  HAS(lychgate_editor_undelivered(s.ann, &out), JSON("serial":0));
  sync_all(&s);
  OK(lychgate_editor_is_acknowledged(s.ann, &is_acknowledged)), CHECK(is_acknowledged);

  OK(lychgate_editor_snapshot(s.bob, &out)), lychgate_editor_free(s.bob);
  OK(lychgate_editor_restore(lend(out), &s.bob)), lychgate_buffer_free(&out), READS(s.bob, "xab");
  lychgate_sequencer_free(s.sequencer);
  OK(lychgate_sequencer_restore(lend(first), (LychgateBytes){s.log, s.log_len + 3}, &s.sequencer, &sound_len));
  CHECK(sound_len == s.log_len), OK(lychgate_editor_reconnect(s.ann));
  sync_all(&s);
  OK(lychgate_sequencer_digest(s.sequencer, &digest));
  GIVES(lychgate_editor_digest(s.bob, &out), (char *)digest.data), lychgate_buffer_free(&digest);
  OK(lychgate_sequencer_content_digest(s.sequencer, &digest));
  GIVES(lychgate_editor_content_digest(s.ann, &out), (char *)digest.data), lychgate_buffer_free(&digest);
  lychgate_buffer_free(&first), lychgate_buffer_free(&snapshot), lychgate_buffer_free(&journal);
  end(&s);
}

static void a_long_absence_is_bridged_from_the_log(void) {
  Session s = start();
  uint32_t newest, oldest, arrived;
  OK(lychgate_sequencer_set_recall(s.sequencer, true)), OK(lychgate_sequencer_set_retention(s.sequencer, 2));
  for (int i = 0; i < 9; i++) OK(lychgate_editor_apply(s.ann, TYPE_X, NULL)), exchange(&s, s.ann);
  OK(lychgate_sequencer_revision(s.sequencer, &newest)), OK(lychgate_sequencer_trim(s.sequencer, newest));
  exchange(&s, s.ann);
  OK(lychgate_sequencer_oldest_revision(s.sequencer, &oldest)), CHECK(oldest > 0);
  OK(lychgate_editor_apply(s.bob, JSON({"optype":"Type","position":2,"text":"c"}), NULL));
  exchange(&s, s.bob);
  GIVES(lychgate_sequencer_poll_recall(s.sequencer, &out), "[2,0]");
  OK(lychgate_sequencer_recall(s.sequencer, 2, (LychgateBytes){s.log, s.log_len}));
  sync_all(&s);
  OK(lychgate_editor_revision(s.bob, &arrived)), CHECK(arrived > newest), READS(s.ann, "xxxxxxxxxabc");
  end(&s);
}

static void suggestions(void) {
  Session s = start();
  FAILS(lychgate_editor_start_suggesting(s.ann, "Ann", "today"), REFUSED, "invalid-value");
  OK(lychgate_editor_start_suggesting(s.ann, "Ann", NULL)), OK(lychgate_editor_apply(s.ann, TYPE_X, NULL));
  OK(lychgate_editor_stop_suggesting(s.ann)), OK(lychgate_editor_apply(s.ann, TYPE_X, NULL));
  sync_all(&s);
  HAS(lychgate_editor_view(s.bob, JSON({"view":"trackedChanges"}), &out), "Ann");
  OK(lychgate_editor_apply(s.bob, JSON({"optype":"RejectAllChanges"}), NULL)), READS(s.bob, "xab");
  end(&s);
}

static void past_revisions(void) {
  Session s = start();
  LychgateBuffer first;
  LychgatePast *past, *difference;
  uint32_t oldest, newest;
  OK(lychgate_sequencer_snapshot(s.sequencer, &first));
  for (int i = 0; i < 3; i++) OK(lychgate_editor_apply(s.ann, TYPE_X, NULL));
  sync_all(&s);
  LychgateBytes log = {s.log, s.log_len};
  OK(lychgate_revisions_kept(lend(first), log, &oldest, &newest)), CHECK(oldest == 0 && newest == 3);
  HAS(lychgate_revisions_turns(lend(first), log, &out), JSON("author":1,"first":1,"last":3));
  FAILS(lychgate_past_open(lend(first), log, 4, &past), REFUSED, "noSuchRevision");
  OK(lychgate_past_open(lend(first), log, 1, &past));
  GIVES(lychgate_past_view(past, JSON({"view":"text"}), &out), JSON("xab"));
  NOTHING(lychgate_past_part(past, "Pictures/none.png", &out));
  OK(lychgate_past_difference(lend(first), log, 1, 3, JSON([{"member":1,"name":"Ann"}]), &difference));
  HAS(lychgate_past_save(difference, "fodt", &out), "<dc:creator>Ann</dc:creator>");
  OK(lychgate_editor_restore_revision(s.bob, past, NULL)), sync_all(&s), READS(s.ann, "xab");
  lychgate_past_free(past), lychgate_past_free(difference), lychgate_buffer_free(&first);
  end(&s);
}

int main(void) {
  CHECK(!strcmp(lychgate_version(), INSTALLED_VERSION));
  malformed_arguments_change_nothing();
  files_and_views();
  undo_and_history();
  events_cursors_and_presence();
  clipboard();
  access_and_identity();
  crashes_lose_nothing();
  a_long_absence_is_bridged_from_the_log();
  suggestions();
  past_revisions();
  puts("the API holds");
}
