#include <iostream>

#include "client/command.h"
#include "client/session/connection.h"
#include "client/spec/flags.h"
#include "common/text/words.h"

namespace subfloor {

Command BackupCommand() {
  const Flags flags =
      Flags{{"DIR", "", "A new or empty directory, which becomes a store"}} + StoreFlags();
  return {"backup", "Copy a store as it is at this moment, even while it is in use", flags,
          [](const Arguments& arguments) {
            const size_t jobs = Connection(arguments).Backup(arguments.Get("DIR"));
            std::cout << "Copied " << jobs << (jobs == 1 ? " job to " : " jobs to ")
                      << Printable(arguments.Get("DIR")) << ".\n";
            return kExitDone;
          }};
}

}  // namespace subfloor
