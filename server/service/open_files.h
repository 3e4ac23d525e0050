#pragma once

namespace subfloor {

// How a coordinator divides the files that it may have open. The system always gives the lowest
// free number to a new file, so a connection's number says how many files are open below it, and
// refusing the connections with high numbers keeps those for the store and the web port.
struct FileBudget {
  // Raises this process's soft limit to its hard one, and divides that.
  static FileBudget Claim();

  // Whether a connection to the gRPC port would be taken now.
  bool HasRoom() const;

  int limit = 0;
  int web_connections = 0;
  // Connections with these numbers and above are refused. The store's socket gets a few more than
  // the port, so that a coordinator that is full can still be managed from its own machine.
  int first_refused_on_port = 0;
  int first_refused_on_socket = 0;
};

}  // namespace subfloor
