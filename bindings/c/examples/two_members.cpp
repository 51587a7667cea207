// Two members edit at once, sync, undo and save. Usage: two_members OUT.odt

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <memory>
#include <string_view>

#include "lychgate.h"

void check(LychgateStatus status) {
  if (status != LYCHGATE_STATUS_OK) {
    std::cerr << lychgate_error_code() << ": " << lychgate_error_message() << '\n';
    std::exit(1);
  }
}

struct Buffer : LychgateBuffer {
  Buffer() : LychgateBuffer{} {}
  Buffer(const Buffer&) = delete;
  ~Buffer() { lychgate_buffer_free(this); }
  LychgateBytes bytes() const { return {data, len}; }
  std::string_view text() const { return {reinterpret_cast<const char*>(data), len}; }
};

using Editor = std::unique_ptr<LychgateEditor, decltype(&lychgate_editor_free)>;

Editor join(const LychgateSequencer* sequencer, uint32_t member) {
  Buffer snapshot;
  LychgateEditor* editor;
  check(lychgate_sequencer_snapshot(sequencer, &snapshot));
  check(lychgate_editor_join(snapshot.bytes(), member, &editor));
  return {editor, lychgate_editor_free};
}

// Stands in for the network, and for a host that stores the log before it confirms.
void exchange(LychgateSequencer* sequencer, LychgateEditor* editor) {
  uint32_t member, revision;
  check(lychgate_editor_member(editor, &member));
  for (;;) {
    Buffer up, records, down;
    check(lychgate_editor_poll_message(editor, &up));
    if (up.data) check(lychgate_sequencer_receive(sequencer, member, up.bytes()));
    check(lychgate_sequencer_poll_log(sequencer, &records, &revision));
    if (records.data) check(lychgate_sequencer_confirm_stored(sequencer, revision));
    check(lychgate_sequencer_poll_message(sequencer, member, &down));
    if (down.data) check(lychgate_editor_receive(editor, down.bytes()));
    if (!up.data && !down.data) return;
  }
}

int main(int argc, char** argv) {
  LychgateSequencer* sequencer;
  check(lychgate_sequencer_from_xml("<text:p>gate</text:p>", {}, &sequencer));
  Editor ann = join(sequencer, 1), bob = join(sequencer, 2);
  auto sync_and_show = [&] {
    for (auto* editor : {ann.get(), bob.get(), ann.get()}) exchange(sequencer, editor);
    for (auto* editor : {ann.get(), bob.get()}) {
      Buffer text;
      check(lychgate_editor_view(editor, R"({"view":"text"})", &text));
      std::cout << text.text() << '\n';
    }
  };

  check(lychgate_editor_apply(ann.get(), R"({"optype":"Type","position":0,"text":"The "})", nullptr));
  check(lychgate_editor_apply(bob.get(), R"({"optype":"Type","position":4,"text":" is open"})", nullptr));
  sync_and_show();  // "The gate is open"
  check(lychgate_editor_undo(ann.get(), nullptr));
  sync_and_show();  // "gate is open"

  Buffer file;
  check(lychgate_editor_save(bob.get(), "odt", &file));
  lychgate_sequencer_free(sequencer);
  std::ofstream out(argc > 1 ? argv[1] : "gate.odt", std::ios::binary);
  return out << file.text() << std::flush ? 0 : 1;
}
