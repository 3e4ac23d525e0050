#include "worker/plugin/keeper.h"

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace subfloor {
namespace {

void KillChildren() {
  std::error_code gone;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", gone)) {
    // As in "12 (a name) S 7", where the last is the parent.
    std::string line;
    std::getline(std::ifstream(entry.path() / "stat"), line, '\0');
    pid_t process = 0;
    pid_t parent = 0;
    char state = 0;
    std::istringstream(line) >> process;
    std::istringstream(line.substr(line.rfind(')') + 1)) >> state >> parent;
    if (process > 0 && parent == getpid()) kill(process, SIGKILL);
  }
}

[[noreturn]] void EndAs(int status) {
  if (WIFSIGNALED(status)) {
    prctl(PR_SET_DUMPABLE, 0);
    sigset_t none;
    sigemptyset(&none);
    static_cast<void>(std::signal(WTERMSIG(status), SIG_DFL));
    pthread_sigmask(SIG_SETMASK, &none, nullptr);
    static_cast<void>(raise(WTERMSIG(status)));
  }
  _exit(WEXITSTATUS(status));
}

}  // namespace

void ForkUnderKeeper(int file) {
  sigset_t awaited;
  sigemptyset(&awaited);
  for (const int signal : {SIGCHLD, kEndKeptSignal}) sigaddset(&awaited, signal);
  pthread_sigmask(SIG_BLOCK, &awaited, nullptr);
  prctl(PR_SET_PDEATHSIG, kEndKeptSignal);
  // Orphans then become its children, even those that start a session of their own.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const pid_t child = fork();
  if (child < 0) _exit(1);
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    pthread_sigmask(SIG_UNBLOCK, &awaited, nullptr);
    return;
  }
  close(file);
  int status = 0;
  for (pid_t ended = 0; ended != child;) {
    if ((ended = waitpid(-1, &status, WNOHANG)) != 0) continue;
    if (sigwaitinfo(&awaited, nullptr) == kEndKeptSignal) kill(child, SIGKILL);
  }
  for (pid_t ended = 0; (ended = waitpid(-1, nullptr, WNOHANG)) >= 0;) {
    if (ended > 0) continue;
    KillChildren();
    waitpid(-1, nullptr, 0);
  }
  EndAs(status);
}

}  // namespace subfloor
