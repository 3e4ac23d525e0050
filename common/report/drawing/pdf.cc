#include "common/report/drawing/pdf.h"

#include <cairo-pdf.h>
#include <librsvg/rsvg.h>
#include <memory>
#include <stdexcept>

namespace subfloor {
namespace {

constexpr double kPointsInPixel = 0.75;

void CheckDrawn(bool drawn, GError* error) {
  const std::unique_ptr<GError, void (*)(GError*)> owned(error, g_error_free);
  if (!drawn)
    throw std::runtime_error(std::string("could not draw the PDF") +
                             (owned ? std::string(": ") + owned->message : ""));
}

cairo_status_t AppendBytes(void* bytes, const unsigned char* more, unsigned count) {
  static_cast<std::string*>(bytes)->append(more, more + count);
  return CAIRO_STATUS_SUCCESS;
}

}  // namespace

std::string PdfOfSvg(const std::string& svg) {
  GError* error = nullptr;
  const std::unique_ptr<RsvgHandle, void (*)(gpointer)> drawing(
      rsvg_handle_new_from_data(reinterpret_cast<const guint8*>(svg.data()), svg.size(), &error),
      g_object_unref);
  CheckDrawn(drawing != nullptr, error);
  RsvgRectangle page{};
  CheckDrawn(
      rsvg_handle_get_intrinsic_size_in_pixels(drawing.get(), &page.width, &page.height) != 0,
      nullptr);
  page.width *= kPointsInPixel;
  page.height *= kPointsInPixel;

  std::string bytes;
  const std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface(
      cairo_pdf_surface_create_for_stream(AppendBytes, &bytes, page.width, page.height),
      cairo_surface_destroy);
  // pdfTeX warns of a figure with a later version than its own.
  cairo_pdf_surface_restrict_to_version(surface.get(), CAIRO_PDF_VERSION_1_5);
  const std::unique_ptr<cairo_t, void (*)(cairo_t*)> pen(cairo_create(surface.get()),
                                                         cairo_destroy);
  const bool drawn = rsvg_handle_render_document(drawing.get(), pen.get(), &page, &error) != 0;
  CheckDrawn(drawn, error);
  cairo_surface_finish(surface.get());
  CheckDrawn(cairo_surface_status(surface.get()) == CAIRO_STATUS_SUCCESS, nullptr);
  return bytes;
}

}  // namespace subfloor
