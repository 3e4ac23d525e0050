#pragma once

#include "common/formats/frames/frame_table.h"

namespace subfloor {

// Lines are cut into cells as those of a matrix are. Throws InputError.
FrameTable ReadFrameText(InputStream& input, const FrameShape& shape);

}  // namespace subfloor
