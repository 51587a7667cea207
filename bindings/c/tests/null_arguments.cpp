// Calls every function of the header with nothing but zeros and nulls.

#include <cstdio>
#include <cstring>

#include "lychgate.h"

template <class... Arguments>
bool refuses_nulls(const char* name, LychgateStatus (*function)(Arguments...)) {
  bool refuses = function(Arguments{}...) == LYCHGATE_STATUS_NULL_ARGUMENT &&
                 std::strcmp(lychgate_error_code(), "nullArgument") == 0;
  if (!refuses) std::printf("%s takes nulls\n", name);
  return refuses;
}

int main() {
  int functions = 0, faults = 0;
#define FUNCTION(name) functions++, faults += !refuses_nulls(#name, name);
#include "functions.inc"
  lychgate_editor_free(nullptr);
  lychgate_sequencer_free(nullptr);
  lychgate_past_free(nullptr);
  lychgate_buffer_free(nullptr);
  std::printf("%d of %d functions refuse nulls\n", functions - faults, functions);
  return functions == 0 || faults > 0;
}
