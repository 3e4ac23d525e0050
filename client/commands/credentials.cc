#include <sys/stat.h>
#include <unistd.h>
#include <array>
#include <filesystem>
#include <iostream>

#include "client/command.h"
#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "server/service/certificate.h"

namespace subfloor {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> Hosts(const Arguments& arguments) {
  std::array<char, 256> own{};
  gethostname(own.data(), own.size() - 1);
  std::vector<std::string> hosts = {"localhost", "127.0.0.1", "::1"};
  const std::string given = arguments.Get("--hosts", own.data());
  for (const std::string_view host : Split(given, ",")) hosts.emplace_back(Trim(host));
  return hosts;
}

void Put(const fs::path& folder, const std::string& name, const std::string& contents) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) Refuse("%s: cannot be made: %s", folder.string(), error.message());
  WriteFile(folder / name, contents);
}

ExitStatus Make(const Arguments& arguments) {
  const fs::path root = arguments.Get("DIR");
  const Certificate certificate = MakeCertificate(Hosts(arguments));
  std::error_code absent;
  for (const char* role : {"coordinator", "client", "worker", "monitor"}) {
    if (!fs::exists(root / role, absent) || fs::is_empty(root / role, absent)) continue;
    if (!arguments.Has("--keep"))
      Refuse("%s: is there already, and credentials are never overwritten", (root / role).string());
    // The key is written last, so this finds a set that was left unfinished.
    ReadServerCredentials(root / "coordinator");
    std::cout << "Kept the credentials in " << Printable(root.string()) << ".\n";
    return kExitDone;
  }

  umask(077);
  for (const std::string role : {"client", "worker", "monitor"}) {
    const std::string token = MakeToken() + "\n";
    Put(root / role, "ca.pem", certificate.certificate);
    Put(root / role, "token", token);
    Put(root / "coordinator", role + ".token", token);
  }
  Put(root / "coordinator", "cert.pem", certificate.certificate);
  Put(root / "coordinator", "key.pem", certificate.key);
  std::cout << "Made the folders coordinator, client, worker and monitor in "
            << Printable(root.string()) << ".\nGive each role its own folder with --credentials.\n";
  return kExitDone;
}

}  // namespace

Command CredentialsCommand() {
  return {
      "credentials",
      "Make a cluster's certificate and tokens",
      {{"DIR", "", "Where to put a folder for each role"},
       {"--hosts", "LIST",
        "The coordinator's names and addresses, besides loopback (default: this machine's name)"},
       {"--keep", "", "Succeed without a change if the credentials exist"}},
      Make};
}

}  // namespace subfloor
