#include "worker/simulate/make_decoder.h"

#include "worker/decoder/batch_decoder.h"
#include "worker/decoder/window_decoder.h"
#include "worker/plugin/plugin_decoder.h"

namespace subfloor {

std::unique_ptr<FrameDecoder> MakeDecoder(const Code& code, const DecoderSettings& settings,
                                          const Reporting& reporting) {
  if (settings.algorithm == Algorithm::kPlugin) return MakePluginDecoder(code, settings, reporting);
  if (settings.window) return std::make_unique<WindowDecoder>(code, settings, reporting);
  return std::make_unique<BatchDecoder>(code, settings, reporting);
}

}  // namespace subfloor
