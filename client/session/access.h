#pragma once

#include <optional>
#include <string>

#include "client/command.h"
#include "common/wire/rpc/credentials.h"

namespace subfloor {

// The folder that --credentials or else $SUBFLOOR_CREDENTIALS names, if either does.
std::optional<std::string> CredentialsFolder(const Arguments& arguments);

// A client's or worker's credentials from that folder.
std::optional<Credentials> CredentialsOf(const Arguments& arguments);

// What to check when a coordinator cannot be reached, as a question.
std::string ConnectionHint(bool with_credentials);

}  // namespace subfloor
