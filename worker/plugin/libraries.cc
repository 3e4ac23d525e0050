#include "worker/plugin/libraries.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <algorithm>
#include <array>
#include <filesystem>
#include <system_error>

#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/scratch_file.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// For a file that is no library, it holds no list.
std::string OutputOfLdd(const std::string& path) {
  const ScratchFile output("", ScratchFile::Place::kMemory);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, output.path().c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  std::string program = "ldd";
  std::string library = std::filesystem::absolute(path);
  const std::array<char*, 3> arguments = {program.data(), library.data(), nullptr};
  pid_t process = 0;
  int error = posix_spawnp(&process, "ldd", &files, nullptr, arguments.data(), environ);
  if (error != 0)
    error = posix_spawn(&process, "/usr/bin/ldd", &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot run ldd on a plug-in");
  while (waitpid(process, nullptr, 0) < 0 && errno == EINTR) {
  }
  return ReadFile(output.path(), SIZE_MAX);
}

}  // namespace

bool IsRuntimeLibrary(std::string_view path) {
  constexpr std::array kRuntime = {"libc",      "libm",       "libmvec",     "libdl",
                                   "librt",     "libpthread", "libutil",     "libstdc++",
                                   "libgcc_s",  "libgomp",    "libgfortran", "libc++",
                                   "libc++abi", "libatomic",  "libquadmath"};
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return name.starts_with("ld-linux") || name.starts_with("linux-vdso") ||
         std::ranges::count(kRuntime, name.substr(0, name.find(".so"))) > 0;
}

std::vector<std::string> LinkedLibraries(const std::string& path) {
  const std::string output = OutputOfLdd(path);
  std::vector<std::string> libraries;
  // A line is "name => path (address)", or "path (address)", or "name => not found".
  for (std::string_view line : Split(output, "\n")) {
    const size_t arrow = line.find(" => ");
    if (line.ends_with(" => not found"))
      Refuse("%s: needs %s, which the loader does not find", path,
             Quote(Trim(line.substr(0, arrow))));
    const size_t address = line.rfind(" (0x");
    if (address == std::string_view::npos) continue;
    line = Trim(line.substr(0, address).substr(arrow == std::string_view::npos ? 0 : arrow + 4));
    if (!IsRuntimeLibrary(line)) libraries.emplace_back(line);
  }
  return libraries;
}

}  // namespace subfloor
