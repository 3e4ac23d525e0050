#pragma once

#include "google/protobuf/message.h"

namespace subfloor {

// Replaces each decoder's file by the settings in it, and gives the file's LLR settings to the
// channel beside it. Whatever the spec says itself stays. Throws InputError.
void LoadDecoders(google::protobuf::Message& spec);

}  // namespace subfloor
