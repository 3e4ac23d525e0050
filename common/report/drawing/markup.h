#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace subfloor {

// HTML or SVG. Text gets in only by being escaped, so a user's words can never become tags.
class Markup {
 public:
  using Attributes = std::initializer_list<std::pair<const char*, std::string>>;

  Markup() = default;
  // These take text.
  Markup(const std::string& text);
  Markup(const char* text) : Markup(std::string(text)) {}

  static Markup Tag(const char* name, Attributes attributes = {}, const Markup& inside = {});
  // A tag that has no end.
  static Markup Input(Attributes attributes);
  // For the project's own markup, never a user's.
  static Markup Trusted(std::string markup);

  Markup& operator+=(const Markup& more) {
    markup_ += more.markup_;
    return *this;
  }
  friend Markup operator+(Markup first, const Markup& second) { return first += second; }

  bool empty() const { return markup_.empty(); }
  const std::string& str() const { return markup_; }

 private:
  std::string markup_;
};

// A coordinate for an attribute.
std::string Pixels(double value);

// A whole page in Subfloor's style, which needs no other file but `script`, if that is given.
std::string HtmlPage(const std::string& title, const Markup& body, const std::string& script = "");

}  // namespace subfloor
