#pragma once

#include <sys/types.h>
#include <cstdint>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

namespace subfloor {

// A plug-in runs in another copy of this program. A program that is not Subfloor calls this first,
// and its plug-ins then run in the `subfloor` on the PATH.
void HostPluginsByCommand();

// Lets this process run the plug-in with these bytes, which it keeps a copy of. `name` is for
// messages, and a call of it that takes longer than `seconds` has hung. Throws InputError if it is
// no plug-in.
void OfferPlugin(const std::string& hash, std::string_view bytes, const std::string& name,
                 double seconds);

// Their hashes.
std::vector<std::string> OfferedPlugins();

// A plug-in in a process of its own, which can crash or hang without harm to this one. Either makes
// a call throw std::runtime_error. Not thread-safe.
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
  // Returns false if `stop` cut the wait short. The process is then of no more use.
  template <typename T>
  bool Receive(T* values, size_t count, const std::stop_token& stop = {}) {
    return ReceiveBytes(std::as_writable_bytes(std::span(values, count)), stop);
  }

  // Ends the process, and throws. `what` follows the plug-in's name.
  [[noreturn]] void Fail(const std::string& what);

 private:
  void SendBytes(std::span<const std::byte> bytes);
  bool ReceiveBytes(std::span<std::byte> bytes, const std::stop_token& stop);
  bool Await(int16_t event, const std::stop_token& stop);
  [[noreturn]] void FailAsDead();
  // Returns its wait status.
  int End();

  std::string name_;
  double seconds_ = 0;
  pid_t process_ = 0;
  int socket_ = -1;
  uint32_t flags_ = 0;
};

}  // namespace subfloor
