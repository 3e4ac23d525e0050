#include <absl/strings/str_format.h>
#include <dlfcn.h>
#include <link.h>
#include <sys/socket.h>
#include <unistd.h>
#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstring>
#include <span>
#include <vector>

#include "library/include/subfloor/plugin.h"
#include "worker/plugin/keeper.h"
#include "worker/plugin/protocol.h"

namespace subfloor {
namespace {

template <typename T>
bool FromWorker(T* values, size_t count) {
  std::span<std::byte> rest = std::as_writable_bytes(std::span(values, count));
  while (!rest.empty()) {
    const ssize_t got = recv(kPluginSocket, rest.data(), rest.size(), 0);
    if (got == 0 || (got < 0 && errno != EINTR)) return false;
    rest = rest.subspan(std::max<ssize_t>(got, 0));
  }
  return true;
}

template <typename T>
bool ToWorker(const T* values, size_t count) {
  std::span<const std::byte> rest = std::as_bytes(std::span(values, count));
  while (!rest.empty()) {
    const ssize_t sent = send(kPluginSocket, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    rest = rest.subspan(std::max<ssize_t>(sent, 0));
  }
  return true;
}

// In the order of loading.
std::vector<std::string> LoadedLibraries() {
  std::vector<std::string> paths;
  dl_iterate_phdr(
      [](dl_phdr_info* library, size_t /*size*/, void* list) {
        static_cast<std::vector<std::string>*>(list)->emplace_back(library->dlpi_name);
        return 0;
      },
      &paths);
  return paths;
}

// Returns what is wrong, or nothing.
std::string OpenPlugin(const std::string& path, const subfloor_plugin*& plugin) {
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    const std::string error = dlerror();  // NOLINT(concurrency-mt-unsafe): there is one thread
    return "cannot be loaded: " + error.substr(error.starts_with(path) ? path.size() + 2 : 0);
  }
  auto* get =
      reinterpret_cast<decltype(&subfloor_get_plugin)>(dlsym(library, "subfloor_get_plugin"));
  if (get == nullptr || (plugin = get()) == nullptr)
    return "has no function subfloor_get_plugin, as subfloor/plugin.h declares it";
  if (plugin->version != SUBFLOOR_PLUGIN_VERSION)
    return absl::StrFormat("has version %d of the interface, and this Subfloor has %d",
                           plugin->version, SUBFLOOR_PLUGIN_VERSION);
  if ((plugin->flags & ~(SUBFLOOR_PLUGIN_SYMMETRIC | SUBFLOOR_PLUGIN_BELIEFS)) != 0)
    return "has flags that this Subfloor does not know";
  return plugin->create == nullptr || plugin->decode == nullptr ? "lacks create or decode" : "";
}

void ServeFrames(const subfloor_plugin& plugin, void* decoder, size_t n) {
  // It is no decision, so one that the plug-in leaves out is noticed.
  constexpr uint8_t kUnwritten = 255;
  // Each write wakes the worker, so quick answers go together. The worker times its waits.
  constexpr std::chrono::milliseconds kLongestHeld(5);
  std::vector<float> llrs;
  std::vector<uint8_t> answers;
  std::vector<float> beliefs(n);
  for (PluginBatch batch; FromWorker(&batch, 1);) {
    llrs.resize(batch.frames * n);
    if (!FromWorker(llrs.data(), llrs.size())) return;
    const size_t belief_bytes = batch.wants_beliefs != 0 ? n * sizeof(float) : 0;
    auto written_at = std::chrono::steady_clock::now();
    for (size_t first = 0; first < llrs.size(); first += n) {
      const size_t start = answers.size();
      answers.resize(start + sizeof(int32_t) + n + belief_bytes, kUnwritten);
      uint8_t* decisions = &answers[start + sizeof(int32_t)];
      const int32_t iterations =
          plugin.decode(decoder, &llrs[first], batch.max_iterations, decisions, beliefs.data());
      std::memcpy(&answers[start], &iterations, sizeof(iterations));
      std::memcpy(decisions + n, beliefs.data(), belief_bytes);
      const auto now = std::chrono::steady_clock::now();
      if (first + n < llrs.size() && now - written_at < kLongestHeld) continue;
      if (!ToWorker(answers.data(), answers.size())) return;
      answers.clear();
      written_at = now;
    }
  }
}

}  // namespace

int HostPlugin() {
  // Neither a plug-in that hangs nor any process that it starts may outlive its worker.
  ForkUnderKeeper(kPluginSocket);
  PluginPath path{};
  if (!FromWorker(&path, 1)) return 1;
  const size_t own_libraries = LoadedLibraries().size();
  const subfloor_plugin* plugin = nullptr;
  const std::string fault = OpenPlugin(
      path[0] != '\0' ? path.data() : absl::StrFormat("/proc/self/fd/%d", kPluginFile), plugin);
  PluginGreeting greeting{.flags = fault.empty() ? plugin->flags : 0};
  fault.copy(greeting.fault.data(), greeting.fault.size() - 1);
  std::array<int32_t, 3> sizes{};
  if (!ToWorker(&greeting, 1) || !fault.empty() || !FromWorker(sizes.data(), sizes.size()))
    return 1;
  const auto [columns, checks, edges] = sizes;
  std::vector<int32_t> rows(checks + 1 + edges);
  if (!FromWorker(rows.data(), rows.size())) return 1;
  const subfloor_matrix matrix = {columns, checks, rows.data(), rows.data() + checks + 1};
  void* decoder = plugin->create(&matrix);
  PluginReady ready{.taken = decoder != nullptr ? 1 : 0};
  const std::vector<std::string> loaded = LoadedLibraries();
  std::string lines;
  for (size_t i = own_libraries + 1; i < loaded.size(); ++i) lines += loaded[i] + "\n";
  lines.copy(ready.libraries.data(), ready.libraries.size() - 1);
  if (!ToWorker(&ready, 1) || decoder == nullptr) return 1;
  ServeFrames(*plugin, decoder, columns);
  if (plugin->destroy != nullptr) plugin->destroy(decoder);
  return 0;
}

}  // namespace subfloor
