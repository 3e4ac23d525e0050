#include "worker/decoder/frame_decoder.h"

#include "worker/decoder/batch_decoder.h"
#include "worker/decoder/window_decoder.h"

namespace subfloor {

std::unique_ptr<FrameDecoder> MakeDecoder(const Code& code, const DecoderSettings& settings,
                                          Reporting reporting) {
  if (settings.window) return std::make_unique<WindowDecoder>(code, settings, reporting);
  return std::make_unique<BatchDecoder>(code, settings, reporting);
}

}  // namespace subfloor
