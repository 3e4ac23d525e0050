#pragma once

#include <string>

#include "client/command.h"
#include "google/protobuf/message.h"

namespace subfloor {

// A plug-in is code, so it comes only from the flags of PluginFlags. All of these throw InputError.

// Lets this process run it, if one is given.
void LoadPlugin(const Arguments& arguments);

// Puts its hash in each DecoderSpec of `spec` that names no other decoder. That loads nothing.
void NamePlugin(const Arguments& arguments, google::protobuf::Message& spec);

// For work that no other process will do: refuses a spec that names a plug-in that is not given.
void RequirePlugins(const Arguments& arguments, google::protobuf::Message& spec);

}  // namespace subfloor
