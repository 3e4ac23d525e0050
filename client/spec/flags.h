#pragma once

#include "client/command.h"

namespace subfloor {

// Groups of flags that several commands share.

// The fields of these are in JobSpec.
Flags CodeFlags();
Flags JobFlags();

// The fields of these are in the spec of a kind of job.
Flags ChannelFlags();
Flags DecoderFlags();
Flags FloorFlags();
// They are among those.
Flags EffortFlags();
Flag TargetFlag();

// How a sweep is shown and saved.
Flags SweepOutputFlags();
Flag VerboseFlag();

// Where the coordinator is.
Flags StoreFlags();
// The same, and --json.
Flags ConnectionFlags();
Flag CredentialsFlag();
// How this machine works on tasks.
Flags MachineFlags();
// They are among those.
Flags PluginFlags();

}  // namespace subfloor
