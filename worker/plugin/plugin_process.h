#pragma once

#include <sys/types.h>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace subfloor {

// A plug-in runs in another copy of this program. A program that is not Subfloor calls this first,
// and its plug-ins then run in the `subfloor` on the PATH.
void HostPluginsByCommand();

struct PluginFiles {
  std::string path;
  std::string bytes;                // Of that file.
  std::vector<std::string> others;  // The libraries and data that it uses, which its hash covers.
};

// Lets this process run a plug-in. A call of it that takes longer than `seconds` has hung. One that
// uses no other files runs from a copy in memory. Throws InputError if it is no plug-in.
void OfferPlugin(const std::string& hash, const PluginFiles& files, double seconds);

// Their hashes.
std::vector<std::string> OfferedPlugins();

// A plug-in in a process of its own, which can crash or hang without harm to this one. Either makes
// a call throw std::runtime_error, and a wait obeys the StopScope. Not thread-safe.
class PluginProcess {
 public:
  // Throws InputError if no plug-in with this hash was offered.
  explicit PluginProcess(const std::string& hash);
  ~PluginProcess() { End(); }
  PluginProcess(const PluginProcess&) = delete;
  PluginProcess& operator=(const PluginProcess&) = delete;

  // As in subfloor/plugin.h.
  uint32_t flags() const { return flags_; }

  template <typename T>
  void Send(const T* values, size_t count) {
    SendBytes(std::as_bytes(std::span(values, count)));
  }
  template <typename T>
  void Receive(T* values, size_t count) {
    ReceiveBytes(std::as_writable_bytes(std::span(values, count)));
  }

  // Takes the answer to the matrix.
  void AwaitReady();

  // Ends the process, and throws. `what` follows the plug-in's name.
  [[noreturn]] void Fail(const std::string& what);

 private:
  void SendBytes(std::span<const std::byte> bytes);
  void ReceiveBytes(std::span<std::byte> bytes);
  void Await(int16_t event);
  [[noreturn]] void FailAsDead();
  // Returns its wait status.
  int End();

  std::string hash_;
  std::string name_;
  double seconds_ = 0;
  pid_t process_ = 0;
  std::vector<std::byte> received_ = std::vector<std::byte>(64 << 10);
  std::span<const std::byte> unread_;  // Of those.
  int socket_ = -1;
  uint32_t flags_ = 0;
};

}  // namespace subfloor
