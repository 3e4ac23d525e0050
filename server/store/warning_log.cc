#include "server/store/warning_log.h"

#include <absl/time/clock.h>
#include <array>
#include <cstdio>
#include <fstream>

namespace subfloor {
namespace {

class AppendingLogger final : public rocksdb::Logger {
 public:
  explicit AppendingLogger(std::string path)
      : Logger(rocksdb::InfoLogLevel::WARN_LEVEL), path_(std::move(path)) {}

  using Logger::Logv;

  void LogHeader(const char* /*format*/, va_list /*arguments*/) override {}

  void Logv(const char* format, va_list arguments) override {
    std::array<char, 1024> text{};
    if (std::vsnprintf(text.data(), text.size(), format, arguments) < 0) return;
    std::ofstream(path_, std::ios::app) << absl::Now() << ' ' << text.data() << '\n';
  }

 private:
  std::string path_;
};

}  // namespace

std::shared_ptr<rocksdb::Logger> WarningLog(std::string path) {
  return std::make_shared<AppendingLogger>(std::move(path));
}

}  // namespace subfloor
