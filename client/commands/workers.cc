#include <iostream>

#include "client/command.h"
#include "client/session/connection.h"
#include "client/spec/flags.h"
#include "common/report/text/json.h"
#include "common/report/text/listings.h"

namespace subfloor {

Command WorkersCommand() {
  return {"workers", "List a coordinator's workers", ConnectionFlags(),
          [](const Arguments& arguments) {
            const v1::WorkerList list = Connection(arguments).Workers();
            std::cout << (arguments.Has("--json") ? ToJson(list) : WorkersTable(list).Format());
            return kExitDone;
          }};
}

}  // namespace subfloor
