#include "common/report/drawing/markup.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_replace.h>

#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr const char* kStyle =
#include "embedded/page.css.inc"
    ;

std::string StartTag(const char* name, Markup::Attributes attributes) {
  std::string markup = std::string("<") + name;
  for (const auto& [key, value] : attributes)
    absl::StrAppendFormat(&markup, " %s=\"%s\"", key, Markup(value).str());
  return markup + ">";
}

}  // namespace

Markup::Markup(const std::string& text) {
  const char* separator = "";
  for (const std::string_view line : Split(text, "\n")) {
    // XML has no place for U+FFFE and U+FFFF.
    markup_ +=
        std::exchange(separator, "\n") + absl::StrReplaceAll(Printable(line), {{"&", "&amp;"},
                                                                               {"<", "&lt;"},
                                                                               {">", "&gt;"},
                                                                               {"\"", "&quot;"},
                                                                               {"\uFFFE", "?"},
                                                                               {"\uFFFF", "?"}});
  }
}

Markup Markup::Tag(const char* name, Attributes attributes, const Markup& inside) {
  return Trusted(absl::StrFormat("%s%s</%s>", StartTag(name, attributes), inside.str(), name));
}

Markup Markup::Input(Attributes attributes) { return Trusted(StartTag("input", attributes)); }

Markup Markup::Trusted(std::string markup) {
  Markup trusted;
  trusted.markup_ = std::move(markup);
  return trusted;
}

std::string Pixels(double value) { return absl::StrFormat("%.1f", value); }

std::string HtmlPage(const std::string& title, const Markup& body, const std::string& script) {
  Markup head =
      Markup::Trusted(
          R"(<meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">)") +
      Markup::Tag("title", {}, title) + Markup::Tag("style", {}, Markup::Trusted(kStyle));
  if (!script.empty()) head += Markup::Tag("script", {{"src", script}, {"defer", ""}});
  return "<!doctype html>\n" +
         Markup::Tag("html", {{"lang", "en"}},
                     Markup::Tag("head", {}, head) + Markup::Tag("body", {}, body))
             .str() +
         "\n";
}

}  // namespace subfloor
