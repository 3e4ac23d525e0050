#pragma once

#include <optional>
#include <string>

#include "common/wire/channels/channel.h"
#include "server/jobs/job_context.h"
#include "server/jobs/normalise_channel.h"

namespace subfloor {

inline constexpr const char* kPreparingChannel = "preparing the channel";

// n less the rank, or nothing while a worker finds the rank.
std::optional<int> InformationSymbols(JobContext& context, const std::string& code_hash);

// One point of a normalised sweep, or nothing while workers find the code's rank, place the reads
// or train the receiver.
std::optional<v1::ChannelPoint> ResolvePoint(JobContext& context, const v1::ChannelSpec& channel,
                                             int index, const std::string& code_hash);

// What an FER is divided by, on a channel that has a UBER. Nothing while it waits.
std::optional<double> BitsOfUber(JobContext& context, const v1::ChannelSpec& channel,
                                 const std::string& code_hash);

}  // namespace subfloor
