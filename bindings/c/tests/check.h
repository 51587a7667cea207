// Checks that end the program at the first fault, and a session to use them on.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lychgate.h"

// Where the calls of a test put their buffer.
static LychgateBuffer out;

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define OK(call) CHECK((call) == LYCHGATE_STATUS_OK)
#define FAILS(call, status, code) CHECK((call) == LYCHGATE_STATUS_##status && !strcmp(lychgate_error_code(), code))
// The call leaves in `out` exactly `text`, something with `part` in it, or nothing.
#define GIVES(call, text) (OK(call), CHECK(out.data && !strcmp((char *)out.data, text)), lychgate_buffer_free(&out))
#define HAS(call, part) (OK(call), CHECK(out.data && strstr((char *)out.data, part)), lychgate_buffer_free(&out))
#define NOTHING(call) (OK(call), CHECK(!out.data))
#define JSON(...) #__VA_ARGS__
#define READS(editor, text) GIVES(lychgate_editor_view(editor, JSON({"view":"text"}), &out), "\"" text "\"")

static void fail(int line, const char *what) {
  const char *result = out.data ? (char *)out.data : "none";
  fprintf(stderr, "line %d: %s\nresult: %s\nlast error: %s\n", line, what, result, lychgate_error_message());
  exit(1);
}

static LychgateBytes lend(LychgateBuffer buffer) { return (LychgateBytes){buffer.data, buffer.len}; }

typedef struct {
  LychgateSequencer *sequencer;
  LychgateEditor *ann, *bob;
  uint8_t log[1 << 14];
  size_t log_len;
} Session;

static Session start(void) {
  Session session = {0};
  OK(lychgate_sequencer_from_xml("<text:p>ab</text:p>", (LychgateBytes){0}, &session.sequencer));
  OK(lychgate_editor_from_xml("<text:p>ab</text:p>", 1, &session.ann));
  OK(lychgate_editor_from_xml("<text:p>ab</text:p>", 2, &session.bob));
  return session;
}

static void end(Session *session) {
  lychgate_sequencer_free(session->sequencer);
  lychgate_editor_free(session->ann);
  lychgate_editor_free(session->bob);
}

// Carries one member's messages both ways until there are none, and keeps the log.
static void exchange(Session *session, LychgateEditor *editor) {
  uint32_t member, revision;
  OK(lychgate_editor_member(editor, &member));
  for (bool is_busy = true; is_busy;) {
    LychgateBuffer up, records, down;
    OK(lychgate_editor_poll_message(editor, &up));
    if (up.data) OK(lychgate_sequencer_receive(session->sequencer, member, lend(up)));
    OK(lychgate_sequencer_poll_log(session->sequencer, &records, &revision));
    if (records.data) {
      CHECK(session->log_len + records.len <= sizeof session->log);
      memcpy(session->log + session->log_len, records.data, records.len);
      session->log_len += records.len;
      OK(lychgate_sequencer_confirm_stored(session->sequencer, revision));
    }
    OK(lychgate_sequencer_poll_message(session->sequencer, member, &down));
    if (down.data) OK(lychgate_editor_receive(editor, lend(down)));
    is_busy = up.data || down.data;
    lychgate_buffer_free(&up), lychgate_buffer_free(&records), lychgate_buffer_free(&down);
  }
}

static void sync_all(Session *session) {
  exchange(session, session->ann), exchange(session, session->bob), exchange(session, session->ann);
}
