#pragma once

#include <csignal>

namespace subfloor {

// Tells a keeper to end all that it keeps. It must be blocked from the start of the process.
inline constexpr int kEndKeptSignal = SIGUSR2;

// Forks, and returns only in the child. The parent waits until the child ends, or it gets that
// signal, or its own parent dies. It then kills every process that descends from it, and ends as
// the child did. It closes `file` at once.
void ForkUnderKeeper(int file);

}  // namespace subfloor
